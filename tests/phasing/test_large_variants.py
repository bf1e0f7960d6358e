"""Large variants are placed on the haplotypes of the small ones, and change nothing there."""

from pathlib import Path

import numpy as np
import pytest

from tests.outputs.families import long_world, plant
from tests.reads.scene import Scene
from tests.world import TRIO, World, phase, random_bases, read_calls, rows_of, siblings

LARGE = range(4, 120, 8)


def with_insertions(parents, **kind):
    world = World.random(parents, 120, spacing=300, **kind)
    for site in LARGE:
        position, (ref, _) = world.sites[site]
        world.sites[site] = position, [ref, ref + random_bases(world.rng, 60 + site)]
    return world


def small_only(path="in.vcf"):
    lines = Path(path).read_text().splitlines(keepends=True)
    kept = (line for line in lines if line[0] == "#" or len(line.split("\t")[4]) == 1)
    Path("small.vcf").write_text("".join(kept))
    return "small.vcf"


@pytest.mark.parametrize("parents", [{}, TRIO, siblings(2)])
def test_they_are_placed_and_the_small_ones_come_out_as_alone(parents):
    world = with_insertions(parents)
    arguments = world.arguments(length=4000, error_rate=0.02)
    phase(*arguments)
    together = read_calls()
    assert [world.verdict(name) for name in world.people] == [(0, 0)] * len(world.people)
    phase(*(small_only() if word == "in.vcf" else word for word in arguments))
    for name, alone in read_calls().items():
        small = [call for site, call in enumerate(together[name]) if site not in LARGE]
        for one, other in zip(alone, small, strict=True):
            assert one.fields["GT"] == other.fields["GT"]
            assert one.get("PQ") in (None, other.get("PQ"))


def test_a_relatives_reads_place_them_through_inheritance():
    world = with_insertions(TRIO)
    for site in LARGE:
        world.people["father"][:, site] = world.people["mother"][:, site] = 0
    for side, parent in enumerate(("father", "mother")):
        passed = int((world.people[parent][1] == world.people["child"][side]).mean() > 0.9)
        world.people[parent][passed ^ side, LARGE] = 1
        world.people["child"][side, LARGE] = 1 - side
    inputs = ["-r", world.write_fasta(), "--ped", world.write_ped(), world.write_vcf()]
    phase(*inputs)
    assert not any(read_calls()["child"][site].is_phased for site in LARGE)
    phase(*inputs, *world.write_bams(["father"], length=4000))
    assert all(read_calls()["child"][site].fields["GT"] == "1|0" for site in LARGE)
    assert world.origins_are_right("child")


def test_inheritance_places_what_reads_do_not_show():
    world = with_insertions(TRIO)
    shown = world.sites
    world.sites = [(position, [alleles[0], alleles[1][0]]) for position, alleles in shown]
    bams, world.sites = world.write_bams(length=4000, depth=20), shown
    phase("-r", world.write_fasta(), "--ped", world.write_ped(), world.write_vcf(), *bams)
    calls, people = read_calls()["child"], world.people
    telling = set(world.hets("child")) - (set(world.hets("father")) & set(world.hets("mother")))
    placed = {site: int(calls[site].alleles[0]) for site in LARGE if calls[site].is_phased}
    assert placed == {site: people["child"][0, site] for site in telling & set(LARGE)} != {}


def test_wrong_large_calls_cause_no_crossover():
    world = with_insertions(siblings(3))
    wrong = {("child1", site): ("0/0", "0/1", "1/1")[site % 3] for site in LARGE}
    inputs = ["--ped", world.write_ped(), world.write_vcf(calls=wrong)]
    phase(*inputs, "--recombination-list", "list.txt", "--contradiction-list", "wrong.tsv")
    assert rows_of("list.txt") == []
    listed = {int(row[2]) for row in rows_of("wrong.tsv")}
    assert listed and listed <= {world.sites[site][0] for site in LARGE}


def test_a_crossover_keeps_its_place():
    world = with_insertions(siblings(3), crossovers=[("child1", 0, 60)])
    options = "--ped", world.write_ped(), "--recombrate", 100, "--recombination-list", "list.txt"
    phase(*options, world.write_vcf())
    together = rows_of("list.txt")
    phase(*options, small_only())
    assert together == rows_of("list.txt") != []


def test_a_phased_vcf_places_them_without_reads():
    world = with_insertions({})
    calls = {("one", site): "{}|{}".format(*world.people["one"][:, site]) for site in range(120)}
    phase(world.write_vcf(), world.write_vcf(calls=calls, path="given.vcf"))
    assert set(world.hets("one")) & set(LARGE) and world.verdict("one") == (0, 0)


@pytest.mark.parametrize("kind", ["heterodisomy", "single"])
def test_in_a_disomy_or_deletion_they_contradict_nothing_and_inheritance_places_none(kind):
    world = long_world()
    plant(world, kind, 0, slice(300, 600))
    for _, alleles in world.sites[4::8]:
        alleles[1] = alleles[0] + random_bases(world.rng, 60)
    phase("--ped", world.write_ped(), "--contradiction-list", "wrong.tsv", world.write_vcf())
    assert rows_of("wrong.tsv") == []
    for calls in read_calls().values():
        assert any(call.is_phased for call in calls[4:280:8])
        assert not any(call.is_phased for call in calls[324:580:8])


def test_a_heterozygous_deletion_where_a_child_shows_one_haplotype_gets_its_parent():
    world = long_world()
    plant(world, "single", 0, slice(300, 600))
    ref = world.sites[450][1][0]
    world.sites[450][1][:] = ref + random_bases(world.rng, 60), ref
    world.set(450, father=(1, 1), mother=(0, 0), child=(1, 0))
    phase("--ped", world.write_ped(), world.write_vcf())
    call = read_calls()["child"][450]
    assert (call.fields["GT"], call.get("PO")) == ("1|0", 1)


def test_they_join_no_sets():
    scene = Scene(snvs=(500, 700, 5000, 5200))
    scene.call(2800, 1, "<DEL>", "SVLEN=100")
    for side, gap in enumerate(("100M", "100D")):
        scene.read(side, 400, f"2400M{gap}900M", 6)
        scene.read(side, 2000, f"800M{gap}2500M", 2)
    scene.phase()
    assert [call.get("PS") for call in scene.calls.values()] == [500, 500, 500, 5000, 5000]
    assert scene.on_side_one(2800) == 1


def test_far_from_small_ones_they_make_a_set_of_their_own():
    scene = Scene()
    for position in (3000, 4500):
        scene.call(position, 1, "<DEL>", "SVLEN=100")
    scene.read(0, 2000, "1000M100D2500M")
    scene.read(1, 2000, "2500M100D1000M")
    scene.phase()
    assert [call.get("PS") for call in scene.calls.values()] == [None, None, 3000, 3000]
    assert scene.calls[3000].alleles == scene.calls[4500].alleles[::-1]


def test_pq_follows_the_evidence_and_min_pq_holds():
    qualities = []
    for copies in (1, 2, 8):
        scene = Scene()
        scene.call(2000, 1, "<INS>", "SVLEN=900")
        scene.read(1, 400, "1600M300S", copies)
        scene.read(0, 400, "4000M", copies - 1)
        scene.read(0, 400, "500M", 6)
        scene.phase()
        qualities.append(scene.calls[2000].get("PQ"))
        scene.phase("--min-pq", 25)
        assert scene.calls[2000].is_phased == (qualities[-1] >= 25)
    assert qualities[0] < 20 < qualities[2] and (np.diff(qualities) > 0).all()


@pytest.mark.parametrize(
    "options",
    [
        ["--distrust-genotypes", "--include-homozygous"],
        ["--no-genetic-haplotyping"],
        ["--impute", "--min-pq", 0],
        ["--sample", "child", "--threads", 2],
        ["--use-supplementary", "--findings", "findings.tsv", "--inheritance-bed", "a.bed"],
    ],
)
def test_other_options_leave_them_placed(options):
    world = with_insertions(TRIO)
    summary = phase(*options, *world.arguments(length=4000))
    assert world.verdict("child") == (0, 0)
    assert summary["counts"]["calls_changed"] == 0


def test_a_new_one_is_flagged_and_a_missing_one_imputed():
    world = with_insertions(TRIO)
    world.set(20, father=(0, 0), mother=(0, 0), child=(0, 1))
    world.set(36, father=(1, 1), mother=(0, 0), child=(1, 0))
    arguments = world.arguments(length=4000)
    world.write_vcf(calls={("child", 36): "./."})
    phase("--impute", *arguments)
    new, imputed = (read_calls()["child"][site] for site in (20, 36))
    assert (new.fields["GT"], new.get("DNV"), new.get("PO")) == ("0|1", 1, 1)
    assert (imputed.fields["GT"], imputed.get("IMP")) == ("1|0", 1)


@pytest.mark.parametrize("with_reads", [True, False])
def test_a_file_of_large_variants_alone(with_reads):
    world = with_insertions(TRIO)
    world.sites = [world.sites[site] for site in LARGE]
    world.people = {name: alleles[:, LARGE] for name, alleles in world.people.items()}
    phase(*world.arguments(length=8000)[: None if with_reads else 5])
    assert world.origins_are_right("child")
    assert [world.verdict(name)[1] for name in world.people] == [0, 0, 0]


@pytest.mark.parametrize("mode", [[], ["--no-reference"]])
def test_events_off_the_contig_or_of_absurd_size_do_no_harm(mode):
    scene = Scene()
    for position, size in ((0, 100), (1, 10**15), (5990, 500), (6000, 100), (9000, 60)):
        for kind in ("DEL", "INS", "DUP", "INV"):
            scene.call(position, "N", f"<{kind}>", f"SVLEN={size}")
    scene.records = [one for one in scene.records if mode or 0 < one[0] <= 6000]
    for side in (0, 1):
        scene.read(side, 0, "6000M")
    scene.phase(*mode)
    assert {call.position for call in scene.calls.values() if call.is_phased} == {500, 700}
