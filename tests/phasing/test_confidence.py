"""Real data's faults, each of which once gave a confident wrong answer."""

import numpy as np
import pysam
import pytest

from tests.phasing.misreading import with_bases
from tests.world import World, phase, read_calls, rows_of, siblings


def phase_alone(world, reads, *options, calls=None):
    bam = world.write_bam("one.bam", reads, {"one": "one"})
    return phase("-r", world.write_fasta(), *options, world.write_vcf(calls=calls), bam)


def test_a_call_whose_alleles_fall_on_both_haplotypes_is_left_out_and_cuts_nothing():
    world = World.random(parents={})
    world.set(30, one=(0, 0))
    # By chance more of one haplotype's reads show it, which thirty independent reads would prove.
    reads = [
        with_bases(world, read, {30: int(index % 12 in (0, 2, 4, 3, 7))})
        for index, read in enumerate(world.reads("one", depth=40))
    ]
    counts = phase_alone(world, reads, calls={("one", 30): "0/1"})["samples"]["one"]
    assert not read_calls()["one"][30].is_phased
    assert (counts["phase_sets"], counts["heterozygous"] - counts["phased"]) == (1, 1)
    assert counts["unphased_doubtful_call"] + counts["unphased_no_link"] == 1


def test_a_true_call_that_some_reads_misread_is_still_placed():
    world = World.random(parents={})
    world.set(30, one=(1, 0))
    reads = world.reads("one", depth=40)
    reads = [with_bases(world, one, {30: 0} if i % 10 == 0 else {}) for i, one in enumerate(reads)]
    phase_alone(world, reads)
    assert world.verdict("one") == (0, 0) and read_calls()["one"][30].get("PQ") >= 30


def piled_world():
    """A second copy of sites 100 to 140, whose reads lie on the first."""
    world, copied = World.random(parents={}, sites=400, spacing=300, seed=3), range(100, 140)
    differences = [site for site in copied if not world.people["one"][:, site].any()]
    world.people["copy"] = np.zeros_like(world.people["one"])
    world.people["copy"][:, differences] = 1
    reads = world.reads("one", depth=30, length=3000)
    first, last = world.sites[copied[0]][0], world.sites[copied[-1]][0]
    for start in range(first - 3000, last, 100):
        reads.append(
            world.read("copy", 0, max(start, first), min(start + 3050, last), tags="RG:Z:one")
        )
    del world.people["copy"]
    return world, reads, differences


def test_calls_that_a_second_copy_causes_stay_unphased_unless_asked_for():
    world, reads, false = piled_world()
    calls = {("one", site): "0/1" for site in false}
    counts = phase_alone(world, reads, calls=calls)["samples"]["one"]
    assert not any(read_calls()["one"][site].is_phased for site in false)
    assert len(false) <= counts["unphased_unreliable_stretch"] < 50
    assert world.verdict("one")[1] == 0
    counts = phase_alone(world, reads, "--phase-unreliable", calls=calls)["samples"]["one"]
    assert counts["unphased_unreliable_stretch"] == 0


def test_pq_falls_towards_an_unreliable_stretch_however_clean_the_reads():
    world, stretch = World.random(parents={}, sites=200, spacing=300), range(90, 110)
    world.people["one"][1] = 1 - world.people["one"][0]
    reads = [
        with_bases(world, read, {site: world.rng.integers(2) for site in stretch})
        for read in world.reads("one", depth=10, length=3000)
    ]
    phase_alone(world, reads)
    qualities = [call.get("PQ") for call in read_calls()["one"]]
    before, after = (list(filter(None, part)) for part in (qualities[:90], qualities[110:]))
    assert not any(qualities[90:110])
    assert max(before[-1], after[0]) < 35 and min(before[-20], after[20]) > 50


@pytest.mark.parametrize("every", [2, 6])
def test_crowded_calls_on_two_haplotypes_are_believed_however_skewed(every):
    world = World.random(parents={}, sites=50, spacing=30)
    world.people["one"][:] = [[0], [1]]
    reads = [world.read("one", int(index % every == 0), 0, 1530) for index in range(30)]
    assert phase_alone(world, reads)["samples"]["one"]["phased"] == 50


def test_a_stretch_of_calls_that_fit_no_one_inheritance_gives_no_crossover_and_no_origin():
    world = World.random(siblings(4), sites=1500, spacing=1000, seed=5)
    calls = {}
    for block in range(700, 800, 20):  # each has the calls of another family, as a paralogue would
        other = World.random(siblings(4), sites=20, seed=block).people
        for name, offset in np.ndindex(len(other), 20):
            name = list(other)[name]
            calls[name, block + offset] = "{}/{}".format(*sorted(other[name][:, offset]))
    phase("--ped", world.write_ped(), "--recombination-list", "list", world.write_vcf(calls=calls))
    assert rows_of("list") == []
    child = read_calls()["child1"]
    assert not any(call.get("PO") for call in child[760:800])  # these fit least
    assert len({call.get("PS") for call in child if call.get("PO")}) == 1


def test_poor_calls_make_neither_good_ones_doubtful_nor_a_child_a_stranger(capsys):
    world, calls = World.random(sites=3000, spacing=10, seed=6), {}
    world.sites = [(2000 * position, alleles) for position, alleles in world.sites]
    for name, site in np.ndindex(3, 3000):
        name, is_poor = list(world.people)[name], site % 3 == 0
        pair = world.rng.integers(2, size=2) if is_poor else world.people[name][:, site]
        calls[name, site] = "{}/{}:{}".format(*sorted(pair), 3 if is_poor else 99)
    phase("--ped", world.write_ped(), "--min-pq", 20, world.write_vcf(calls=calls, keys="GT:GQ"))
    assert "swapped" not in capsys.readouterr().err
    phased = [(site, call) for site, call in enumerate(read_calls()["child"]) if call.is_phased]
    assert len(phased) > 600 and all(site % 3 for site, _ in phased)
    assert len({call.get("PS") for _, call in phased}) == 1


def test_siblings_alone_are_phased_where_they_share_one_haplotype():
    world = World.random(siblings(2), sites=2000, spacing=1000)
    father, mother = world.people["father"], world.people["mother"]
    world.people["child1"] = np.stack([father[0], mother[0]])
    world.people["child2"] = np.stack([father[0], mother[1]])
    phase("--ped", world.write_ped(), world.write_vcf(["child1", "child2"]))
    unphased, switches = world.verdict("child1")
    assert switches == 0 and unphased < 0.55 * len(world.hets("child1"))


@pytest.mark.parametrize(("pair", "flagged"), [((0, 1), True), ((1, 0), False)])
def test_in_a_duo_a_new_allele_on_the_present_parents_haplotype_is_de_novo(pair, flagged):
    world = World.random()
    world.set(30, father=(0, 0), mother=(0, 0), child=pair)
    duo = ["mother", "child"]
    files = world.write_vcf(duo), *world.write_bams(duo, depth=16)
    assert (
        phase("-r", world.write_fasta(), "--ped", world.write_ped(), *files)["counts"][
            "calls_de_novo"
        ]
        == flagged
    )
    call = read_calls()["child"][30]
    assert (call.fields["GT"], call.get("PO")) == ("{}|{}".format(*pair), 1)
    assert bool(call.get("DNV")) == flagged


@pytest.mark.parametrize(
    ("options", "warned"),
    [(["--preset", "paper"], 1), (["--no-reference"], 1), (["-r", "ref.fa"], 0)],
)
def test_a_family_that_mixes_reads_with_and_without_qualities_is_warned_of(options, warned, capsys):
    world = World.random()
    world.write_fasta()
    bams = world.write_bams(["father", "mother"], error_rate=0.05)
    bare = [read | {"qualities": "*"} for read in world.reads("child", error_rate=0.05)]
    bams.append(world.write_bam("child.bam", bare, {"child": "child"}))
    phase(*options, "--ped", world.write_ped(), world.write_vcf(), *bams)
    assert capsys.readouterr().err.count("the reads of child have no base qualities") == warned


def test_the_reasons_for_unphased_calls_add_up():
    world = World.random()
    world.sites[5] = (world.sites[5][0], [world.sites[5][1][0], world.sites[5][1][0] + "TT"])
    world.set(5, child=(0, 1), mother=(1, 1), father=(0, 0))
    counts = phase("--only-snvs", "--ped", world.write_ped(), world.write_vcf())["samples"]["child"]
    assert counts["unphased_skipped"] == 1
    assert counts["unphased_no_link"] == counts["heterozygous"] - counts["phased"] - 1 > 0


@pytest.mark.parametrize("pair", [(0, 1), (1, 0)])
def test_the_childs_reads_alone_place_a_de_novo_variant_and_keep_its_flag(pair):
    world = World.random()
    world.set(30, father=(0, 0), mother=(0, 0), child=pair)
    files = world.write_vcf(), *world.write_bams(["child"], depth=16)
    phase("-r", world.write_fasta(), "--ped", world.write_ped(), *files)
    call = read_calls()["child"][30]
    assert (call.fields["GT"], call.get("DNV")) == ("{}|{}".format(*pair), 1)


def test_lists_name_a_symbolic_allele():
    world = World.random()
    world.set(30, father=(0, 0), mother=(0, 0), child=(0, 1))
    world.sites[30][1][1] = "<DEL>"
    phase("--ped", world.write_ped(), "--contradiction-list", "list", world.write_vcf())
    assert [row[4] for row in rows_of("list")] == ["<DEL>"]


def test_another_persons_reads_are_not_tagged():
    world = World.random(sites=400)
    reads = [read | {"tags": "RG:Z:child"} for read in world.reads("father", depth=16)]
    files = world.write_vcf(), world.write_bam("child.bam", reads, {"child": "child"})
    phase("-r", world.write_fasta(), "--ped", world.write_ped(), "--tagged-dir", "tagged", *files)
    with pysam.AlignmentFile("tagged/child.bam") as tagged:
        assert [read.has_tag("HP") for read in tagged] == [False] * len(reads)


def test_many_doubtful_calls_draw_a_warning(capsys):
    world = World.random(parents={}, sites=200, spacing=1000)
    hets = world.hets("one")
    for count, is_warned in ((2, False), (10, True)):
        false = np.setdiff1d(np.arange(200), hets)[::9][:count]
        vcf = world.write_vcf(calls={("one", site): "0/1" for site in false})
        phase(vcf, *world.write_bams(depth=20, length=5000))
        assert (f"{count} are probably not heterozygous" in capsys.readouterr().err) == is_warned
