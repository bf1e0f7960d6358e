"""Relationships against the PED, and the sex chromosomes of birds."""

import numpy as np
import pytest

from phaser.checks.kinship import expected_kinships
from phaser.family.lineage import Lineage
from tests.outputs.families import brief, findings, genome, long_world
from tests.outputs.test_page import Page
from tests.world import World, phase, read_calls, rows_of, siblings


def notable(*arguments):
    return [row for row in findings(*arguments) if row["kind"] not in ("de_novo", "unreliable")]


def long_genome(parents, contigs=80):
    """Of 40 Mb each."""
    worlds = [long_world(parents, 200, f"chr{seed + 30}", seed=seed) for seed in range(contigs)]
    for world in worlds:
        world.sites = [(position * 40, alleles) for position, alleles in world.sites]
    return worlds


def test_expected_kinships_are_the_textbook_ones():
    # Two siblings, their half sibling, and a child of the two.
    lineage = Lineage(np.array([[-1, -1], [-1, -1], [0, 1], [0, 1], [0, -1], [2, 3]]))
    kinships = expected_kinships(lineage)
    pairs = (0, 1), (0, 2), (2, 3), (2, 4), (0, 5), (5, 5), (2, 5)
    assert [kinships[pair] for pair in pairs] == [0, 0.25, 0.25, 0.125, 0.25, 0.625, 0.375]


@pytest.mark.parametrize("father", ["father", "other"])
def test_a_half_sibling_shows_in_a_genome(father):
    worlds = long_genome({"one": ("father", "mother"), "two": (father, "mother")})
    worlds[0].parents = dict.fromkeys(("one", "two"), ("father", "mother"))
    vcf = genome(*worlds, samples=["one", "two"])
    rows = notable("--ped", worlds[0].write_ped(), "--report", "report.html", vcf)
    assert [row["label"] for row in rows] == [
        f"{pair} look like second-degree relatives" for pair in ("one and two", "two and one")
    ] * (father == "other")
    assert Page().after("Other relationships fit") == ("failed" if rows else "passed")


def test_one_chromosome_is_too_little_to_say_that_siblings_fit():
    world = long_world(siblings(2))
    phase(
        "--ped", world.write_ped(), "--report", "report.html", world.write_vcf(["child1", "child2"])
    )
    assert Page().after("Other relationships fit") == "not checked"


def test_a_fifth_haplotype_among_siblings_shows_in_their_crossovers():
    world = long_world(siblings(3), sites=3000)
    father, mother = world.people["father"], world.people["mother"]
    world.people["child1"], world.people["child2"] = np.stack([father, mother], axis=1)
    world.people["child3"][0] = world.rng.integers(2, size=3000)
    rows = notable("--ped", world.write_ped(), world.write_vcf(list(siblings(3))))
    assert brief(rows) == [("relationship", name, ".") for name in siblings(3)]


@pytest.mark.parametrize("is_father", [True, False])
def test_heterozygotes_that_are_called_homozygous_make_no_stranger(is_father):
    world = long_world(sites=3000)
    if not is_father:
        world.people["father"] = world.rng.integers(2, size=(2, 3000))
    for pair in world.people.values():
        dropped = world.rng.random(3000) < 0.25
        pair[:, dropped] = pair[world.rng.integers(2, size=3000), np.arange(3000)][dropped]
    rows = notable("--ped", world.write_ped(), world.write_vcf())
    assert brief(rows) == [("not_parent", "child", "father")] * (not is_father)


@pytest.mark.parametrize("sex", [0, 2])
def test_a_hen_has_one_z_from_her_father(sex):
    world = long_world(contig="chrZ", sites=1200)
    world.people["mother"][1] = world.people["mother"][0]
    world.people["child"][1] = world.people["child"][0]
    world.set(30, father=(0, 0), mother=(0, 0), child=(1, 1))
    ped = world.write_ped({"father": 1, "mother": 2, "child": sex})
    rows = findings("--ped", ped, "--inheritance-bed", "z.bed", world.write_vcf())
    assert brief(rows) == [("de_novo", "child", "father")]
    assert [row[4] for row in rows_of("z.bed")] == ["paternal"]
    assert world.verdict("father") == (0, 0)


@pytest.mark.parametrize("sex", [1, 2])
def test_w_goes_from_the_mother_to_daughters(sex):
    world = World.random(sites=1)
    world.contig = "chrW"
    calls = {("mother", 0): "1", ("father", 0): ".", ("child", 0): "."}
    phase("--ped", world.write_ped({"child": sex}), "--impute", world.write_vcf(calls=calls))
    assert read_calls()["child"][0].fields["GT"] == ".1"[sex == 2]


def test_a_crossover_that_could_be_either_childs_is_counted_for_both():
    world = long_world(siblings(2), crossovers=[("child2", 0, 450)])
    phase("--ped", world.write_ped(), "--report", "report.html", world.write_vcf())
    assert Page().texts.count("0, and 1 that could be the sibling's") == 2
