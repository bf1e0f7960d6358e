"""Features work together, or the run says that they do not."""

from collections import Counter
from pathlib import Path

import numpy as np
import pysam
import pytest

from phaser.cli.main import run
from phaser.model.read_model import PseudoReads
from phaser.phasing.evidence import KINDS
from phaser.phasing.evidence.kind import Answer, Evidence
from tests.outputs.families import brief, findings, plant
from tests.phasing.test_panel import well_matched
from tests.world import World, phase, random_bases, read_calls


def reasons(name):
    return Counter(call.fields.get("PF", ".") for call in read_calls()[name])


@pytest.mark.parametrize("length", [50, 60])
@pytest.mark.parametrize("step", [1, 15, 290])
def test_the_panel_places_alleles_of_any_length(length, step):
    world = well_matched({}, 900)
    for site in world.hets("one")[::-step]:
        position, (ref, _) = world.sites[site]
        world.sites[site] = position, [ref, ref + random_bases(world.rng, length - 1)]
    assert (
        phase("--panel", world.write_panel(), world.write_vcf())["samples"]["one"]["phase_sets"]
        == 1
    )
    assert world.verdict("one") == (0, 0)


def test_the_panel_says_where_it_is_of_no_use(capsys):
    world = well_matched({"child": ("father", "mother")}, 50)
    world.contig = "chrM"
    panel = world.write_panel(contig="chrM")
    phase("--panel", panel, "--impute", "--ped", world.write_ped(), world.write_vcf())
    said = capsys.readouterr().err
    assert "the panel is not used on chrM" in said and "the panel adds no call" in said
    assert "|" not in "".join(call.fields["GT"] for call in read_calls()["child"])


def on_x_of_grch38(world):
    world.contig = "chrX"
    world.sites = [(position + 10_000_000, alleles) for position, alleles in world.sites]
    path = Path(world.write_vcf())
    path.write_text(path.read_text().replace(f"={len(world.reference)}>", "=156040895>"))
    return path


def write_truth(world, name="one"):
    pairs = {(name, site): f"{a}|{b}" for site, (a, b) in enumerate(world.people[name].T)}
    return world.write_vcf([name], pairs, "truth.vcf")


@pytest.mark.parametrize(("sex", "is_phased"), [(1, False), (2, True), (0, True)])
def test_a_lone_mans_x_is_treated_as_a_sons(sex, is_phased):
    world = World.random({}, 200)
    rows = findings(
        "--ped", world.write_ped({"one": sex}), on_x_of_grch38(world), write_truth(world)
    )
    hets = len(world.hets("one"))
    assert world.verdict("one") == (0 if is_phased else hets, 0)
    assert reasons("one")["skipped"] == (0 if is_phased else hets)
    assert brief(rows) == ([] if is_phased else [("sex", "one", ".")])


def test_a_phased_vcf_counts_on_the_mitochondrion():
    world = World.random({})
    world.contig = "chrM"
    phase(world.write_vcf(), write_truth(world))
    assert world.verdict("one") == (0, 0)


def test_in_a_heterodisomy_the_child_is_phased_and_tagged_by_its_own_reads():
    world = World.random(sites=400, spacing=300)
    plant(world, "heterodisomy", 0, slice(None))
    rows = findings(*world.arguments(length=4000), "--tagged-dir", "tagged", "--distrust-genotypes")
    assert brief(rows) == [("heterodisomy", "child", "father")]
    assert world.verdict("child") == (0, 0) and set(reasons("child")) == {"."}
    with pysam.AlignmentFile("tagged/child.bam") as file:
        pairs = Counter((one.query_name[0], one.get_tag("HP")) for one in file if one.has_tag("HP"))
    assert len(pairs) == 2 and pairs.total() > 200


def test_each_unphased_call_says_why_and_the_summary_agrees():
    world = World.random({}, 60)
    world.people["one"][:] = [[0], [1]]
    position, (ref, _) = world.sites[5]
    world.sites[5] = position, [ref, ref + "ACG"]
    world.set(20, one=(0, 0))
    world.set(21, one=(1, 1))
    reads = [read for read in world.reads("one", 20) if read["position"] < 4000]
    given = (
        world.write_vcf(calls={("one", 20): "0/1"}),
        world.write_bam("a.bam", reads, {"one": "one"}),
    )
    counts = phase("--only-snvs", "-r", world.write_fasta(), *given)["samples"]["one"]
    calls = [call.fields.get("PF") for call in read_calls()["one"]]
    assert [calls[site] for site in (5, 10, 20, 21, 59)] == [
        "skipped",
        None,
        "doubtful_call",
        None,
        "no_link",
    ]
    assert {
        f"unphased_{one}": calls.count(one) for one in set(calls) - {None}
    }.items() <= counts.items()
    assert "##FORMAT=<ID=PF,Number=1,Type=String," in Path("out.vcf").read_text()

    Path("out.vcf").rename("once.vcf")
    phase("-r", "ref.fa", "once.vcf", "a.bam")
    assert read_calls()["one"][5].is_phased and read_calls()["one"][5].fields["PF"] == "."
    assert run(["unphase", "-o", "plain.vcf", "once.vcf"]) == 0
    assert "PF" not in Path("plain.vcf").read_text()


class AltsInCis(Evidence):
    """A toy: everyone has all ALT alleles on one haplotype."""

    def on(self, variants, workers):
        return self.answer

    def answer(self, question):
        hets = map(np.flatnonzero, (question.part.sites.genotypes == 1).T)
        costs = np.full(len(question.wanted), 30)
        return Answer([PseudoReads.of(*one, costs, costs) for one in enumerate(hets)])


def test_a_new_kind_of_evidence_is_one_entry_and_reaches_large_variants_too(monkeypatch):
    world = World.random({}, 30)
    world.people["one"][:] = [[0], [1]]
    position, (ref, _) = world.sites[25]
    world.sites[25] = position, [ref, ref + "ACGT" * 20]
    bam = world.write_bam("a.bam", [world.read("one", 0, 0, 350)], {"one": "one"})
    monkeypatch.setattr("phaser.phasing.inputs.KINDS", [*KINDS, AltsInCis])
    assert phase(world.write_vcf(), bam)["samples"]["one"]["phase_sets"] == 1
    assert world.verdict("one") == (0, 0)
