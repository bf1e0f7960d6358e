"""Disomies and deletions."""

from pathlib import Path

import numpy as np
import pytest

from tests.outputs.families import PARENTS, brief, findings, genome, long_world, plant
from tests.world import World, phase, read_calls, rows_of, siblings

INSIDE = slice(300, 600)
NAMED = {"heterodisomy": "heterodisomy", "single": "isodisomy_or_deletion"}


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("kind", NAMED)
@pytest.mark.parametrize("duo", [False, True])
def test_a_stretch_is_found_and_claims_no_parent(kind, side, duo, capsys):
    world = long_world()
    plant(world, kind, side, INSIDE)
    vcf = world.write_vcf([PARENTS[side], "child"] if duo else None)
    [row] = findings("--ped", world.write_ped(), vcf)
    assert brief([row]) == [(NAMED[kind], "child", PARENTS[side])]
    slack = 1_000_000 if duo else 150_000
    assert -slack < int(row["start"]) - world.sites[302][0] <= 0
    assert 0 <= int(row["end"]) - world.sites[597][0] < slack
    assert not any(call.is_phased for call in read_calls()["child"][INSIDE])
    assert any(call.get("PO") for call in read_calls()["child"][:100])
    giver = "maternal", "paternal"
    assert row["label"].startswith(f"{giver[side]} {NAMED[kind].split('_')[0]}")
    assert f"child: {row['label']} on chr1" in capsys.readouterr().err


@pytest.mark.parametrize("kind", NAMED)
def test_no_crossover_is_invented_and_no_call_is_changed(kind):
    world = long_world(siblings(2))
    plant(world, kind, 0, INSIDE, "child1")
    vcf = world.write_vcf(calls={("child1", 450): "./."})
    flags = "--impute", "--distrust-genotypes", "--inheritance-bed", "tracts.bed"
    counts = phase("--ped", world.write_ped(), *flags, vcf)["counts"]
    assert counts["crossovers"] == counts["calls_changed"] == counts["calls_imputed"] == 0
    middle = world.sites[450][0]
    covering = {row[3] for row in rows_of("tracts.bed") if int(row[1]) < middle < int(row[2])}
    assert covering == {"child2"}
    assert world.verdict("child2")[1] == 0


def test_a_whole_chromosome_may_be_both_kinds_and_is_no_wrong_father(capsys):
    usual, odd = long_world(), long_world(contig="chr15", seed=1)
    plant(odd, "heterodisomy", 0, slice(500))
    plant(odd, "single", 0, slice(500, None))
    rows = findings("--ped", usual.write_ped(), genome(usual, odd))
    assert [(row["kind"], row["chromosome"]) for row in rows] == [
        ("heterodisomy", "chr15"),
        ("isodisomy_or_deletion", "chr15"),
    ]
    assert int(rows[0]["end"]) < int(rows[1]["start"])
    assert "cannot come from" not in capsys.readouterr().err


@pytest.mark.parametrize("duo", [False, True])
@pytest.mark.parametrize("kinds", [list(NAMED), list(NAMED)[::-1]])
def test_a_short_piece_of_the_other_kind_parts_a_disomy(kinds, duo):
    usual, odd = long_world(sites=3000), long_world(contig="chr15", seed=1, sites=3000)
    for kind, inside in zip(
        [*kinds, kinds[0]], np.split(np.arange(3000), [1350, 1650]), strict=True
    ):
        plant(odd, kind, 0, inside)
    vcf = genome(usual, odd, samples=["father", "child"] if duo else None)
    rows = sorted(findings("--ped", usual.write_ped(), vcf), key=lambda row: int(row["start"]))
    assert [row["kind"] for row in rows] == [NAMED[kind] for kind in (*kinds, kinds[0])]


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize(("depth", "kind"), [(15, "deletion"), (30, "isodisomy")])
def test_dp_tells_a_deletion_from_isodisomy(depth, kind, whole):
    usual, odd = long_world(), long_world(contig="chr2", seed=1)
    inside = slice(None) if whole else INSIDE
    plant(odd, "single", 1, inside)
    lines = Path(genome(usual, odd, keys="GT:DP")).read_text().splitlines()
    low = {str(position) for position, _ in odd.sites[inside]}
    for number, fields in enumerate(line.split("\t") for line in lines):
        if fields[0][0] != "#":
            own = depth if fields[0] == "chr2" and fields[1] in low else 30
            calls = [f"{call}:{dp}" for call, dp in zip(fields[9:], (40, 20, own), strict=True)]
            lines[number] = "\t".join(fields[:9] + calls)
    Path("in.vcf").write_text("\n".join(lines) + "\n")
    assert brief(findings("--ped", usual.write_ped(), "in.vcf")) == [(kind, "child", "mother")]


@pytest.mark.parametrize("kind", ["deletion", "isodisomy"])
def test_reads_tell_a_deletion_from_isodisomy(kind):
    world = World.random(sites=300, spacing=1200)
    plant(world, "single", 0, slice(100, 200))
    reads = [
        world.read("child", side, position - 30, position + 30)
        for site, (position, _) in enumerate(world.sites)
        for side in (0, 1) * 3
        if side or kind == "isodisomy" or not 100 <= site < 200
    ]
    bam = world.write_bam("child.bam", reads, {"child": "child"})
    rows = findings("--ped", world.write_ped(), world.write_vcf(), bam)
    assert brief(rows) == [(kind, "child", "father")]


def test_reads_still_phase_a_heterodisomy():
    world = World.random(sites=160)
    plant(world, "heterodisomy", 0, slice(None))
    summary = phase(*world.arguments())
    assert world.verdict("child") == world.verdict("mother") == (0, 0)
    assert not any(call.get("PO") for call in read_calls()["child"])
    counts = summary["samples"]["child"]
    assert (counts["phased"], counts["unphased_skipped"]) == (len(world.hets("child")), 0)


def test_wrong_calls_and_a_long_run_of_homozygosity_are_no_stretch():
    world = long_world(sites=3000)
    for name in ("father", "mother", "child"):  # as if the parents were cousins
        world.people[name][0] = world.people["child"][1]
    world.people["father"][1], world.people["mother"][1] = world.rng.integers(2, size=(2, 3000))
    shared = np.flatnonzero(~world.people["father"].any(axis=0))
    calls = {("father", site): "1/1" for site in shared[::60]}
    assert findings("--ped", world.write_ped(), world.write_vcf(calls=calls)) == []


@pytest.mark.parametrize("duo", [False, True])
@pytest.mark.parametrize("side", [0, 1])
def test_a_wrong_parent_is_named_and_is_no_disomy(side, duo):
    worlds = long_world(), long_world(contig="chr2", seed=1)
    for world in worlds:
        plant(world, "single", side, slice(100, 160))  # a run of homozygosity
        world.people[PARENTS[side]] = world.rng.integers(2, size=(2, 900))
    vcf = genome(*worlds, samples=[PARENTS[side], "child"] if duo else None)
    rows = [row for row in findings("--ped", world.write_ped(), vcf) if row["kind"] != "unreliable"]
    assert brief(rows) == [("not_parent", "child", PARENTS[side])]


def test_false_heterozygous_calls_do_not_hide_an_isodisomy():
    world = long_world(sites=3000)
    plant(world, "single", 0, slice(None))
    calls = {("child", site): "0/1" for site in world.rng.choice(3000, 240, replace=False)}
    rows = findings("--ped", world.write_ped(), world.write_vcf(calls=calls))
    [row] = [row for row in rows if row["kind"] not in ("de_novo", "unreliable")]
    assert row["label"] == "maternal isodisomy, or paternal copy missing"
    assert int(row["end"]) - int(row["start"]) > 14e6


def test_a_pseudoautosomal_deletion_ends_where_a_sons_single_x_begins():
    world = long_world(contig="chrX", sites=2000)
    world.people["father"][1, 556:] = world.people["father"][0, 556:]
    plant(world, "single", 0, slice(None))
    vcf = Path(world.write_vcf())
    vcf.write_text(vcf.read_text().replace(f"={len(world.reference)}>", "=156040895>"))
    [row] = findings("--ped", world.write_ped({"child": 1}), vcf)
    assert (row["parent"], int(row["end"])) == ("father", 2_780_000)
