"""Small families as they come."""

from pathlib import Path

import numpy as np
import pytest

from phaser.family.genetic_map import crossover_cost
from tests.world import World, all_het, phase, read_calls, rows_of, siblings

GENERATIONS = {"father": ("grandfather", "grandmother"), "child": ("father", "mother")}
HALF_SIBLINGS = {"child": ("father", "mother"), "other": ("stepfather", "mother")}


@pytest.mark.parametrize(
    "parents", [{"child": ("father", "mother")}, siblings(2), GENERATIONS, HALF_SIBLINGS]
)
def test_everyone_is_phased_and_children_are_paternal_first(parents):
    world = World.random(parents)
    phase(*world.arguments(error_rate=0.05))
    assert [world.verdict(name) for name in world.people] == [(0, 0)] * len(world.people)
    assert all(world.origins_are_right(child) for child in parents)
    assert not any(call.get("PO") for call in read_calls()["mother"])


def test_without_reads_only_sites_heterozygous_in_all_stay_unphased():
    world = World.random()
    phase("--ped", world.write_ped(), world.write_vcf())
    assert [world.verdict(name) for name in world.people] == [(all_het(world).sum(), 0)] * 3
    assert world.origins_are_right("child")


@pytest.mark.parametrize(
    ("options", "sets"), [([], 1), (["--no-genetic-haplotyping"], 2), (["--preset", "paper"], 2)]
)
def test_genotypes_join_what_reads_do_not(options, sets):
    world = World.random()
    reads = [
        world.read("child", side, *span) for side in (0, 1) for span in ((0, 3050), (3050, 6100))
    ]
    bam = world.write_bam("child.bam", reads, {"child": "child"})
    summary = phase("--ped", world.write_ped(), *options, world.write_vcf(), bam)
    assert summary["samples"]["child"]["phase_sets"] == sets
    assert world.verdict("child") == (0, 0)


def test_a_set_that_no_genotype_anchors_has_no_origin():
    world = World.random()
    for site in (20, 21):
        world.set(site, father=(0, 1), mother=(0, 1), child=(0, 1))
    reads = [world.read("child", side, 2050, 2250) for side in (0, 1)]
    phase(
        "--ped",
        world.write_ped(),
        world.write_vcf(),
        world.write_bam("a.bam", reads, {"child": "child"}),
    )
    calls = read_calls()["child"]
    assert [(call.get("PS"), call.get("PO")) for call in calls[20:22]] == [(2100, None)] * 2
    assert world.origins_are_right("child")


def test_a_parents_pq_holds_the_chance_of_an_unseen_crossover():
    world = World.random(sites=2, spacing=10_000)
    for site in range(2):
        world.set(site, father=(0, 1), mother=(0, 0), child=(1, 0))
    phase("--ped", world.write_ped(), "--recombrate", 100, world.write_vcf())
    assert read_calls()["father"][1].get("PQ") == pytest.approx(crossover_cost(1), abs=1)
    assert read_calls()["child"][1].get("PQ") > crossover_cost(1) + 5


@pytest.mark.parametrize("present", ["mother", "father"])
def test_a_duo_is_a_family(present):
    world = World.random()
    phase("--ped", world.write_ped(), world.write_vcf([present, "child"]))
    shared = len(np.intersect1d(world.hets(present), world.hets("child")))
    assert world.verdict("child") == (shared, 0)
    assert world.origins_are_right("child")


def test_siblings_without_parents_help_each_other():
    world = World.random(siblings(3), sites=400)
    children = list(world.parents)
    # Between them they have all four haplotypes, and the third shares one with each of the others.
    for child, sources in zip(children, [(0, 0), (1, 1), (0, 1)], strict=True):
        parents = world.people["father"], world.people["mother"]
        world.people[child][:] = parents[0][sources[0]], parents[1][sources[1]]
    phase("--ped", world.write_ped(), world.write_vcf(children))
    verdicts = [world.verdict(child) for child in children]
    assert all(switches == 0 for _, switches in verdicts)
    assert sum(unphased for unphased, _ in verdicts) < 0.7 * sum(
        len(world.hets(one)) for one in children
    )
    assert not any(call.get("PO") for call in read_calls()["child1"])


def test_one_sample_is_phased_with_its_relatives_help():
    world = World.random()
    arguments = world.arguments()
    phase(*arguments)
    together = [call for call in read_calls()["child"] if call.is_phased]
    phase(*arguments, "--sample", "child")
    assert [call for call in read_calls()["child"] if call.is_phased] == together
    assert not any(call.is_phased for call in read_calls()["mother"])


def test_missing_and_wrong_calls_cost_the_others_nothing():
    world = World.random(sites=120)
    spoilt = {("mother", site): "./." for site in range(0, 120, 3)}
    for site in np.setdiff1d(world.hets("child"), world.hets("father"))[2::6]:
        spoilt["father", site] = "1/1" if world.people["father"][0, site] == 0 else "0/0"
    arguments = world.arguments(depth=10)
    world.write_vcf(calls=spoilt)
    summary = phase(*arguments)
    assert world.verdict("child") == world.verdict("father") == (0, 0)
    assert summary["counts"]["crossovers"] == 0
    assert all(
        read_calls()[name][site].fields["GT"] == text for (name, site), text in spoilt.items()
    )


@pytest.mark.parametrize("side", [0, 1])
def test_a_de_novo_variant_is_flagged_and_gets_its_parent(side):
    world = World.random()
    world.set(30, father=(0, 0), mother=(0, 0), child=(1 - side, side))
    phase(*world.arguments())
    calls = read_calls()["child"]
    assert (calls[30].fields["GT"], calls[30].get("PO")) == (f"{1 - side}|{side}", 1)
    assert [site for site, call in enumerate(calls) if call.get("DNV")] == [30]
    phase("--ped", "in.ped", "in.vcf")
    assert read_calls()["child"][30].fields == {"GT": "0/1", "DNV": "1", "PF": "no_link"}


def test_an_allele_that_a_parents_reads_show_is_not_de_novo():
    world = World.random()
    site = next(
        site
        for site in world.hets("father")
        if world.people["child"][:, site].tolist() == [1, 0]
        and not world.people["mother"][:, site].any()
    )
    arguments = world.arguments()
    world.write_vcf(calls={("father", site): "0/0"})
    phase(*arguments, "--contradiction-list", "odd.tsv")
    assert read_calls()["child"][site].get("DNV") is None
    assert [row[:1] + row[5:7] for row in rows_of("odd.tsv")] == [["father", "0/0", "0/1"]]


@pytest.mark.parametrize("mode", [[], ["--preset", "paper"]])
def test_distrust_makes_no_mendelian_conflict(mode):
    world = World.random()
    world.set(30, father=(0, 1), mother=(1, 1), child=(0, 0))
    arguments = world.arguments(depth=20)
    world.write_vcf(calls={("child", 30): "0/1"})
    phase(*arguments, *mode, "--distrust-genotypes")
    mother, child = (read_calls()[name][30].alleles for name in ("mother", "child"))
    assert set(mother) & set(child)


@pytest.mark.parametrize("haploid_calls", [True, False])
@pytest.mark.parametrize("child_sex", [1, 2])
def test_x_is_inherited_by_sex_beside_diploid_pseudoautosomal_calls(child_sex, haploid_calls):
    world, border = World.random(), 15
    world.contig = "chrX"
    world.people["father"][:, border:] = world.people["child"][0, border:]
    if child_sex == 1:
        world.people["child"][0, border:] = world.people["child"][1, border:]
    males = ["father", "child"][: 3 - child_sex] if haploid_calls else []
    calls = {
        (name, site): str(world.people[name][1, site])
        for name in males
        for site in range(border, 60)
    }
    summary = phase("--ped", world.write_ped({"child": child_sex}), world.write_vcf(calls=calls))
    assert [world.verdict(name) for name in world.people] == [(all_het(world).sum(), 0)] * 3
    assert all(read_calls()[name][site].alleles == [text] for (name, site), text in calls.items())
    assert summary["counts"]["calls_de_novo"] == summary["counts"]["crossovers"] == 0


def test_other_ploidies_and_half_calls_pass_through():
    world = World.random()
    odd = {("father", 3): "1", ("child", 4): "0/1/1", ("mother", 5): "./1", ("child", 6): "."}
    phase("--ped", world.write_ped(), "--impute", world.write_vcf(calls=odd))
    del odd["child", 6]
    assert all(read_calls()[name][site].fields["GT"] == text for (name, site), text in odd.items())


@pytest.mark.parametrize("mode", [[], ["--preset", "paper"]])
def test_reads_reveal_a_crossover(mode):
    world = World.random(crossovers=[("child", 1, 30)])
    summary = phase(*world.arguments(), *mode, "--recombination-list", "list.txt")
    [(child, contig, left, right, *haplotypes)] = [row[:8] for row in rows_of("list.txt")]
    assert (child, contig) == ("child", "chr1") and int(left) < int(right)
    assert haplotypes[0] == haplotypes[1] and haplotypes[2] != haplotypes[3]
    assert world.verdict("mother") == (0, 0)
    if mode:
        assert summary["cost"] == crossover_cost((int(right) - int(left)) * 1.26e-6)
    else:
        hets = 100 * (world.hets("mother") + 1)
        assert (int(left), int(right)) == (hets[hets <= 3000].max(), hets[hets > 3000].min())


def test_the_preset_leaves_conflicts_and_indels_unphased():
    world = World.random()
    world.set(10, father=(0, 0), mother=(0, 0), child=(0, 1))
    site = world.hets("child")[-1]
    position, (ref, _) = world.sites[site]
    world.sites[site] = (position, [ref, ref + "GT"])
    counts = phase(*world.arguments(), "--preset", "paper")["counts"]
    assert (
        counts["sites_skipped_mendelian_conflict"] == counts["sites_skipped_not_biallelic_snp"] == 1
    )
    assert world.verdict("child") == (2, 0)


def test_each_sex_can_have_its_own_map():
    world = World.random(sites=4, spacing=10_000)
    for site in range(2):
        world.set(site, father=(0, 1), mother=(0, 0), child=(1, 0))
        world.set(site + 2, father=(0, 0), mother=(0, 1), child=(0, 1))
    for name, length in (("male", 5), ("female", 20)):
        Path(name).write_text(f"pos chr cM\n1 1 0\n50000 1 {length}\n")
    phase(
        "--ped",
        world.write_ped(),
        "--male-genmap",
        "male",
        "--female-genmap",
        "female",
        world.write_vcf(),
    )
    calls = read_calls()
    assert calls["father"][1].get("PQ") - calls["mother"][3].get("PQ") in (5, 6)


@pytest.mark.parametrize("mode", [[], ["--preset", "paper"]])
@pytest.mark.parametrize("swapped", [False, True])
def test_a_stranger_in_a_parents_place_is_warned_of(mode, swapped, capsys):
    world = World.random(sites=300, spacing=20)
    if swapped:
        world.people["father"] = world.rng.integers(2, size=(2, 300))
    phase(*mode, *world.arguments(depth=2))
    assert ("calls cannot come from the parents" in capsys.readouterr().err) == swapped


@pytest.mark.parametrize("one_copy", [False, True])
def test_a_man_who_is_heterozygous_on_x_is_warned_of(one_copy, capsys):
    world = World.random(sites=100)
    world.contig = "X"
    world.sites = [(position + 5_000_000, alleles) for position, alleles in world.sites]
    if one_copy:
        world.people["father"][:] = world.people["child"][0]
    vcf = Path(world.write_vcf())
    vcf.write_text(vcf.read_text().replace(f"={len(world.reference)}>", "=156040895>"))
    phase("--ped", world.write_ped({"father": 1, "mother": 2, "child": 2}), vcf)
    assert ("father is male by --ped" in capsys.readouterr().err) != one_copy


def test_a_run_of_sites_heterozygous_in_all_is_no_pair_of_crossovers():
    world = World.random(siblings(2), sites=300, spacing=2)
    world.sites = [(position * 2500, alleles) for position, alleles in world.sites]
    father, mother = world.people["father"], world.people["mother"]
    for number, child in enumerate(("child1", "child2")):
        world.people[child] = np.stack([father[number], mother[0]])
    piled = {(name, site): "0/1" for name in world.people for site in range(100, 140)}
    summary = phase("--ped", world.write_ped(), world.write_vcf(calls=piled))
    assert summary["counts"]["crossovers"] == 0
