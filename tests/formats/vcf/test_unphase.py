import gzip
from pathlib import Path

import pytest

from phaser.cli.main import run
from tests.evaluation.phasings import HEADER, ORIGIN_HEADER, snvs, write_vcf

KEPT = '##fileformat=VCFv4.2\n##FORMAT=<ID=PSV,Number=1,Type=String,Description="ID=PS">\n'


@pytest.mark.parametrize(
    ("phased", "expected"),
    [
        ("GT:PS:DP:PQ:PO 1|0:5:30:40:1 0/0:.:7", "GT:DP 0/1:30 0/0:7"),
        ("GT:HP:PSV 0/1:5-2,5-1:a|b 1|1", "GT:PSV 0/1:a|b 1/1"),
        ("GT:PS 10|2:PATMAT 1|.", "GT 2/10 ./1"),
        ("GT 1 |1|0|1", "GT 1 0/1/1"),
        ("PS 5 .", ". . ."),
        ("GT:PSL:PSO:DP:PSQ |1/0:a,.:1,.:3:9,. 1|0|0:a,b,c", "GT:DP 0/1:3 0/0/1"),
    ],
)
def test_only_the_phase_goes(phased, expected, capsys):
    header = KEPT + ORIGIN_HEADER + "##phasing=partial\n"
    write_vcf(Path("in"), [f"1 5 A C {phased}"], ["a", "b"], header)
    wanted = write_vcf(Path("wanted"), [f"1 5 A C {expected}"], ["a", "b"], KEPT)
    assert run(["unphase", "in"]) == 0
    assert capsys.readouterr().out == wanted.read_text()


def test_a_long_file_is_compressed_whole(monkeypatch):
    monkeypatch.setattr("phaser.formats.streams.bgzf.BLOCK_DATA", 70)
    write_vcf(Path("in"), snvs("1|0:10 " * 30))
    header = HEADER[: HEADER.index("##FORMAT=<ID=PS")]
    wanted = write_vcf(Path("wanted"), snvs("0/1 " * 30, keys="GT"), header=header)
    assert run(["unphase", "-o", "out.gz", "in"]) == 0
    assert gzip.decompress(Path("out.gz").read_bytes()) == wanted.read_bytes()


def test_a_file_without_samples_is_copied(capsys):
    text = KEPT + "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n1\t5\t.\tA\tC\t.\t.\t.\n"
    Path("in").write_text(text)
    assert run(["unphase", "in"]) == 0
    assert capsys.readouterr().out == text
