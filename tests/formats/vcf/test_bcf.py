"""BCF is the same data as text, in and out, as bcftools reads both."""

from pathlib import Path

import numpy as np
import pysam.bcftools
import pytest

from phaser.errors import InputError
from phaser.formats.vcf.stream import VcfSource, vcf_output

DECLARATIONS = [
    "##contig=<ID=1>",
    '##FILTER=<ID=low,Description="">',
    '##INFO=<ID=END,Number=1,Type=Integer,Description="">',
    '##INFO=<ID=SVLEN,Number=.,Type=Integer,Description="">',
    '##INFO=<ID=AF,Number=A,Type=Float,Description="">',
    '##INFO=<ID=DB,Number=0,Type=Flag,Description="">',
    '##FORMAT=<ID=GT,Number=1,Type=String,Description="">',
    '##FORMAT=<ID=AD,Number=R,Type=Integer,Description="">',
    '##FORMAT=<ID=LEN,Number=1,Type=Integer,Description="">',
    '##FORMAT=<ID=XS,Number=1,Type=String,Description="">',
]
COLUMNS = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta\tZoë"
ALTS = ["C", "C,GT", "<DEL>", "<INS>", "<TRA>", "T,<*>", "T,<NON_REF>", "*", ".", "A]2:5]"]


def random_record(rng, position):
    end = rng.choice([str(position + change) for change in (-50, 0, 3, 900)] + ["."])
    fields = [f"END={end}", f"SVLEN={rng.integers(-300, 300)}", "AF=0.25", "DB"]
    info = ";".join(rng.permutation(fields)[: rng.integers(5)]) or "."
    keys = ["GT", *rng.permutation(["AD", "LEN", "XS"])[: rng.integers(4)]]
    values = {
        "GT": ["0/0", "0|0", "./.", "0", ".", "0|0|0", ".|0"],
        "AD": ["1,70000", ".", "3,."],
        "LEN": ["12", "."],
        "XS": ["é", "a,b", "."],
    }
    calls = [":".join(rng.choice(values[key]) for key in keys[: rng.integers(1, 6)]) for _ in "ab"]
    alleles = rng.choice(["A", "ACGT", "N"]), rng.choice(ALTS)
    verdict = rng.choice([".", "9.5"]), rng.choice([".", "PASS", "low"])
    return "\t".join(["1", str(position), ".", *alleles, *verdict, info, ":".join(keys), *calls])


def vcf_text(records, declarations=DECLARATIONS, version=2):
    return "\n".join([f"##fileformat=VCFv4.{version}", *declarations, COLUMNS, *records, ""])


def write(name, text):
    with vcf_output(Path(name)) as output:
        output.write(text.encode())


def read(name):
    with VcfSource(Path(name)) as source:
        return b"".join(source.chunks()).decode()


def view(name):
    return pysam.bcftools.view("-H", name)


@pytest.mark.parametrize("seed", range(12))
def test_any_vcf_gives_the_same_records_through_bcf(seed):
    rng = np.random.default_rng(seed)
    declared = [line for line in DECLARATIONS if seed % 2 or rng.random() < 0.5]
    records = [random_record(rng, 100 * number) for number in range(1, 60)]
    text = vcf_text(records, declared, version=2 + seed % 4)
    Path("in.vcf").write_text(text)
    expected = view("in.vcf")
    assert [line.split("\t")[:8] for line in expected.splitlines()] == [
        line.split("\t")[:8] for line in records
    ]
    write("ours.bcf", text)
    assert view("ours.bcf") == read("ours.bcf") == expected
    for kind in "bu" if declared == DECLARATIONS else "":
        pysam.bcftools.view("-O", kind, "-o", "theirs", "in.vcf", catch_stdout=False)
        assert read("theirs") == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (vcf_text(["1\t2200000000\t.\tA\tC\t.\t.\t.\tGT\t0\t0"]), "record 1 .* past position"),
        (vcf_text([]).partition("\n")[2], "lacks its ##fileformat"),
    ],
)
def test_what_bcf_cannot_hold_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        write("out.bcf", text)
    assert not any(Path().iterdir())
