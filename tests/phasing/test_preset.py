"""`--preset paper` never changes, so each run must give the files stored in `preset/expected/`.

The inputs are small families of `tests/world.py`, with 15% read errors and some wrong calls. They
are stored too, so that they depend on no random stream. chrX is GRCh38's, around the end of PAR1.
"""

import gzip
import json
import shutil
from pathlib import Path

import pysam
import pytest

from tests.world import phase

STORED = Path(__file__).parent / "preset"
RUNS = {
    "trio": "--ped trio.ped --use-ped-samples chr1.vcf chr1.bam",
    "quartet": "--ped quartet.ped --genmap chr1.map --recombination-list crossovers.txt"
    " chr1.vcf chr1.bam",
    "lone": "--sample son --max-coverage 5 chr1.vcf chr1.bam",
    "distrust": "--ped trio.ped --use-ped-samples --distrust-genotypes"
    " --changed-genotype-list changed.tsv chr1.vcf chr1.bam",
    "trio_on_x": "--ped trio.ped chrX.vcf chrX.bam",
    "heterozygous_man_on_x": "--ped man.ped two_x.vcf two_x.bam",
}


@pytest.mark.parametrize("name", RUNS)
def test_the_preset_gives_the_stored_output(name):
    shutil.copytree(STORED / "inputs", ".", dirs_exist_ok=True)
    words, expected = RUNS[name].split(), STORED / "expected" / name
    pysam.index(words[-1])
    summary = phase("--preset", "paper", *words)
    assert Path("out.vcf").read_bytes() == gzip.decompress((expected / "out.vcf.gz").read_bytes())
    for file in {"crossovers.txt", "changed.tsv"}.intersection(words):
        assert Path(file).read_bytes() == (expected / file).read_bytes()
    del summary["seconds"]
    assert summary == json.loads((expected / "summary.json").read_text())
