"""Samples who are not who they seem, and de novo variants."""

import numpy as np
import pytest

from tests.outputs.families import brief, findings, genome, long_world
from tests.world import World, phase, read_calls, rows_of, siblings


def twins(**more):
    world = long_world(siblings(3), **more)
    world.people["child2"] = world.people["child1"].copy()
    world.people["child3"][1] = world.people["mother"].sum(axis=0) - world.people["child1"][1]
    return world


def test_twins_count_as_one_meiosis(capsys):
    world = twins(crossovers=[("child1", 0, 450)])
    spoilt = {("child2", site): "0/1" for site in range(7, 900, 100)}
    vcf = world.write_vcf(calls=spoilt)
    lists = "--recombination-list", "list.txt", "--inheritance-bed", "tracts.bed"
    rows = findings("--ped", world.write_ped(), *lists, vcf)
    assert [row["sample"] for row in rows if row["kind"] == "identical"] == ["child1", "child2"]
    assert "child1 and child2 are identical" in capsys.readouterr().err
    [crossover] = rows_of("list.txt")
    assert int(crossover[-1]) < 5  # it may as well be the sibling's
    tracts = [
        [row[:3] + row[4:] for row in rows_of("tracts.bed") if row[3] == name]
        for name in ("child1", "child2")
    ]
    assert tracts[0] == tracts[1] != []
    assert world.origins_are_right("child1")


def test_twins_may_share_a_mutation_or_not():
    world = twins()
    for site, second in ((100, (0, 1)), (500, (0, 0))):
        world.set(site, father=(0, 0), mother=(0, 0), child1=(0, 1), child2=second, child3=(0, 0))
    phase("--ped", world.write_ped(), world.write_vcf())
    flagged = {
        name: [site for site, call in enumerate(calls) if call.get("DNV")]
        for name, calls in read_calls().items()
    }
    assert (flagged["child1"], flagged["child2"]) == ([100, 500], [100])


def test_siblings_who_are_the_same_on_one_chromosome_are_no_twins():
    worlds = twins(), long_world(siblings(3), contig="chr2", seed=1)
    own, mother = worlds[1].people, worlds[1].people["mother"]
    for name, side in (("child1", 0), ("child2", 1), ("child3", 1)):
        own[name][1] = mother[side]
    assert findings("--ped", worlds[0].write_ped(), genome(*worlds)) == []


def test_a_mother_given_again_as_the_child_is_no_disomy():
    worlds = long_world(), long_world(contig="chr2", seed=1)
    for world in worlds:
        world.people["child"] = world.people["mother"]
    assert brief(findings("--ped", world.write_ped(), genome(*worlds))) == [
        ("not_parent", "child", "father"),
        ("identical", "mother", "."),
        ("identical", "child", "."),
    ]


@pytest.mark.parametrize("source", ["child", "mother", "stranger"])
def test_the_reads_of_another_are_left_out(source, capsys):
    world = World.random(sites=200)
    world.people["stranger"] = world.rng.integers(2, size=(2, 200))
    bam = world.write_bam("child.bam", world.reads(source, error_rate=0.02), {source: "child"})
    del world.people["stranger"]
    rows = findings("-r", world.write_fasta(), "--ped", world.write_ped(), world.write_vcf(), bam)
    assert brief(rows) == [("reads_mismatch", "child", ".")] * (source != "child")
    assert ("do not fit the genotypes of child" in capsys.readouterr().err) == (source != "child")
    assert world.origins_are_right("child")


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("usual", [0, 1])
def test_a_de_novo_variant_is_listed_with_its_parent(side, usual):
    world = World.random()
    world.set(30, father=(usual,) * 2, mother=(usual,) * 2, child=(usual,) * 2)
    world.people["child"][side, 30] ^= 1
    [row] = findings(*world.arguments())
    assert brief([row]) == [("de_novo", "child", ["father", "mother"][side])]
    assert row["start"] == row["end"] == "3100" and float(row["p_parent"]) > 0.99
    [row] = findings("--ped", "in.ped", "in.vcf")
    assert row["parent"] == row["p_parent"] == "."


def test_a_run_of_mixed_conflicts_is_unreliable():
    world = World.random(sites=600)
    for site in range(300, 320):
        world.set(site, father=(0, 0), mother=(0, 0), child=(site % 2, 1))
    rows = findings("--ped", world.write_ped(), world.write_vcf())
    assert brief(rows) == [("unreliable", name, ".") for name in world.people]
    assert all(int(row["start"]) <= 30_100 and int(row["end"]) >= 32_000 for row in rows)


def with_son(contig="chrX"):
    world = long_world(contig=contig, sites=1200)
    world.people["father"][1] = world.people["father"][0]
    world.people["child"][0] = world.people["child"][1]
    return world


@pytest.mark.parametrize("sex", [0, 1])
@pytest.mark.parametrize("call", ["1", "1/1"])
def test_a_new_allele_on_a_sons_x_is_from_the_mother(call, sex):
    world = with_son()
    world.set(30, father=(0, 0), mother=(0, 0))
    vcf = world.write_vcf(calls={("child", 30): call})
    rows = findings("--ped", world.write_ped({"child": sex}), "--inheritance-bed", "x.bed", vcf)
    assert [row[4] for row in rows_of("x.bed")] == ["maternal"]
    assert brief(rows) == [("de_novo", "child", "mother")]
    assert read_calls()["child"][30].fields == {"GT": call, "DNV": "1"}


def test_a_son_entered_as_a_daughter_has_the_wrong_sex_and_no_disomy():
    world = with_son()
    rows = findings("--ped", world.write_ped({"child": 2}), world.write_vcf())
    assert brief(rows) == [("sex", "child", ".")]


@pytest.mark.parametrize(("contig", "giver"), [("chrY", 0), ("Y", 0), ("chrM", 1), ("MT", 1)])
@pytest.mark.parametrize("sex", [1, 2])
@pytest.mark.parametrize("ploidy", [1, 2])
def test_y_and_the_mitochondrion_come_from_one_parent(contig, giver, sex, ploidy):
    world = World.random(sites=4)
    world.contig, parents = contig, ["father", "mother"]
    zero, one, blank = ("/".join(allele * ploidy) for allele in "01.")
    given = {"child": [one, blank, one, "0/1"], parents[giver]: [one, one, zero, "0/1"]}
    given[parents[1 - giver]] = [zero, zero, zero, one]
    calls = {(name, site): own[site] for name, own in given.items() for site in range(4)}
    flags = "--impute", "--distrust-genotypes", "--include-homozygous"
    rows = findings("--ped", world.write_ped({"child": sex}), *flags, world.write_vcf(calls=calls))
    has_it = giver == 1 or sex == 1
    given["child"][1] = one if has_it else blank
    assert {
        name: [call.fields["GT"] for call in own] for name, own in read_calls().items()
    } == given
    assert brief(rows) == [("de_novo", "child", parents[giver])] * has_it


def test_reads_phase_heteroplasmies_without_a_parent_of_origin():
    world = World.random()
    world.contig = "chrM"
    phase(*world.arguments())
    assert world.verdict("child") == (0, 0)
    assert not np.any([call.get("PO") for call in read_calls()["child"]])
