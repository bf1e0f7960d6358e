import re
import subprocess

import numpy as np
import pysam
import pytest

from phaser.study.files.genetic_maps import read_map
from phaser.study.files.sequence import read_chromosome, write_fasta
from phaser.study.planning.locations import ROOT
from phaser.study.simulating.family_folder import make_trio, simulate_reads
from phaser.study.simulating.variants import SHIFT, SV_TYPES
from tests.study.running import needs_tools

DEMO, START, LENGTH = ROOT / "resources/demo", 1_500_000, 400_000
pytestmark = needs_tools


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, region = tmp_path_factory.mktemp("trio"), f"20:{START + 1}-{START + LENGTH}"
    panel, names, reference = (folder / name for name in ("panel.vcf", "names", "whole.fa"))
    names.write_text("HG00096\nHG00097\n")
    chosen = ["-S", names, "-t", region, "-o", panel]
    subprocess.run(["bcftools", "view", *chosen, DEMO / "panel.vcf.gz"], check=True)
    write_fasta(reference, {"20": read_chromosome(DEMO / "reference.fa.gz", "20")})
    make_trio(panel, names, reference, DEMO / "genetic_map.txt.gz", folder / "truth.vcf", region, 1)
    return folder


def records(path):
    with pysam.VariantFile(str(path)) as vcf:
        return list(vcf)


def test_there_is_every_kind_of_variant_and_the_child_inherits_it(folder):
    truth = records(folder / "truth.vcf")
    assert {one.info.get("SVTYPE") for one in truth} == {None, *SV_TYPES}
    assert sum("TRID" in one.info and len(set(one.alleles)) == 4 for one in truth) == 12
    assert [one.pos for one in truth] == sorted({one.pos for one in truth})
    for one in truth:
        paternal, maternal = one.samples["child"]["GT"]
        assert paternal in one.samples["father"]["GT"] and maternal in one.samples["mother"]["GT"]


def test_small_variants_are_written_as_a_caller_would(folder):
    command = ["bcftools", "norm", "-f", folder / "reference.fa", folder / "small.vcf"]
    done = subprocess.run(command, check=True, capture_output=True, text=True)
    assert re.search(r"realigned\S*:\s+\d+(/0)+$", done.stderr, re.MULTILINE)
    assert sum(len(one.ref) != len(one.alts[0]) for one in records(folder / "small.vcf")) == 96


def test_a_haplotype_has_its_alleles_and_the_diverged_copy(folder):
    reference = read_chromosome(folder / "reference.fa", "20").decode()
    own = read_chromosome(folder / "haplotypes.fa", "child_1").decode()
    truth = records(folder / "truth.vcf")
    for one in truth:
        if one.ref != "N":
            assert reference[one.start : one.start + len(one.ref)] == one.ref
    apart = np.diff([0, *(one.pos for one in truth), LENGTH]) > 30 + SHIFT
    alone = [one for n, one in enumerate(truth) if apart[n] and apart[n + 1] and one.ref != "N"]
    assert len(alone) > 300
    for one in alone:
        left, right = reference[one.start - 20 : one.start], reference[one.start + len(one.ref) :]
        assert left + one.samples["child"].alleles[1] + right[:20] in own
    start, end = map(int, (folder / "duplication.bed").read_text().split()[1:])
    differences = sum(
        a != b for a, b in zip(reference[start:end], own[-40_000:-10_000], strict=True)
    )
    assert differences == pytest.approx(150, abs=40)
    assert not any(start < one.pos <= end for one in records(folder / "truth.snps.vcf"))


def test_the_map_is_that_of_the_region(folder):
    whole, own = (
        read_map(one, "20") for one in (DEMO / "genetic_map.txt.gz", folder / "genetic.map")
    )
    places = np.array([1, 123_456, LENGTH])
    assert np.diff(own.at(places)) == pytest.approx(np.diff(whole.at(places + START)), abs=1e-5)


def test_a_person_is_sequenced_as_the_seed_decides(folder, tmp_path):
    def simulated(seed):
        simulate_reads(folder / "haplotypes.fa", tmp_path / "fq", "mother", "illumina", 1, seed)
        return [(read.name, read.sequence) for read in pysam.FastxFile(str(tmp_path / "fq"))]

    assert simulated(2) != simulated(1) == simulated(1)
    names = [name for name, _ in simulated(1)]
    assert names[::2] == names[1::2] and len(set(names)) == len(names) / 2
    assert {name[:8] for name in names} == {"mother_0", "mother_1"}
    assert 150 * len(names) == pytest.approx(LENGTH + 50_000, rel=0.05)
