"""Contamination, trisomies, mosaics, merged files and the chance of a de novo variant."""

from pathlib import Path

import numpy as np
import pytest

from phaser.study.side_studies.accuracy.mixed import Cohort
from tests.outputs.families import findings
from tests.outputs.test_page import Page
from tests.world import World, phase, read_calls

STRANGERS = "contamination by someone outside the family"


def notable(cohort, *event, **writing):
    vcf, ped = cohort.write(Path(), *event, **writing)
    rows = findings("--ped", ped, "--report", "report.html", vcf)
    return [row for row in rows if row["kind"] not in ("de_novo", "unreliable")]


def wrong_and_claimed(cohort):
    """The mother's links of PQ 20 or more on the first contig."""
    wrong, claimed, last = 0, 0, {}
    for call in read_calls(contig="chr1")["mother"]:
        true = cohort.mother[:, 0, np.searchsorted(cohort.positions, call.position)]
        if call.is_phased and true[0] != true[1]:
            side = int(call.alleles[0]) == true[0]
            if call.get("PS") in last and call.get("PQ") >= 20:
                wrong += last[call.get("PS")] != side
                claimed += 10 ** (call.get("PQ") / -10)
            last[call.get("PS")] = side
    return wrong, claimed


@pytest.mark.parametrize(
    ("label", "fraction", "kind", "parent"),
    [
        ("maternal contamination", 0.06, "contamination", "mother"),
        ("maternal contamination", 0.3, "contamination", "mother"),
        (STRANGERS, 0.1, "contamination", "."),
        (STRANGERS, 0.3, "contamination", "."),
        ("maternal trisomy, both homologues", 0, "trisomy", "mother"),
        ("paternal trisomy, one homologue twice", 0, "trisomy", "father"),
        ("mosaic paternal disomy", 0.15, "mosaic", "father"),
        ("mosaic loss of the paternal copy", 0.3, "mosaic", "mother"),
        ("mosaic maternal gain", 0.4, "mosaic", "mother"),
    ],
)
def test_a_mixture_is_named_and_measured_and_pq_allows_for_it(label, fraction, kind, parent):
    cohort = Cohort(sites=8000)
    [row] = notable(cohort, label, fraction)
    assert [row[key] for key in ("kind", "sample", "parent", "label")] == [
        kind,
        "child",
        parent,
        label,
    ]
    assert float(row["fraction"]) == pytest.approx(fraction, abs=0.05) if fraction else True
    wrong, claimed = wrong_and_claimed(cohort)
    assert wrong <= 2 * claimed + 6
    assert Page().count("dots") == (kind != "contamination")


@pytest.mark.parametrize("merged", [False, True])
@pytest.mark.parametrize("depth", [8, 30, 300])
def test_a_sound_trio_has_none(depth, merged):
    assert notable(Cohort(depth=depth), merged=merged) == []
    assert Page().after("No trisomy or mosaic") == "passed"


def test_a_mosaic_that_is_mostly_called_homozygous_is_no_contamination():
    [row] = notable(Cohort(contigs=8), "mosaic paternal disomy", 0.7)
    assert row["label"] == "mosaic paternal disomy"
    assert float(row["fraction"]) == pytest.approx(0.7, abs=0.07)


def test_the_child_of_two_inbred_lines_is_not_contaminated():
    cohort = Cohort()
    cohort.father[1], cohort.mother[1] = cohort.father[0], cohort.mother[0]
    assert notable(cohort) == []


def test_a_sister_in_the_mothers_place_gives_no_flood_of_de_novo_variants():
    cohort = Cohort(contigs=4)
    # She has one of the child's haplotypes on all contigs but the last, where she has neither.
    cohort.mother[0, 3] = cohort.stranger[0, 3]
    assert [(row["kind"], row["parent"]) for row in notable(cohort)] == [("not_parent", "mother")]


def test_a_duo_passes_no_check_in_which_the_other_parent_could_hide():
    vcf, ped = Cohort().write(Path())
    vcf.write_text(vcf.read_text().replace("father", "stranger"))
    phase("--ped", ped, "--report", "report.html", vcf)
    assert Page().after("No disomy or long deletion") == "not checked"
    assert Page().after("No contamination") != "passed"


def test_without_depths_nothing_passes_but_too_many_heterozygous_calls_are_told():
    assert notable(Cohort(), keys="GT:GQ") == []
    assert Page().after("No contamination") == Page().after("No trisomy or mosaic") == "not checked"
    cohort = Cohort()
    [row] = notable(cohort, "maternal contamination", 0.4, keys="GT:GQ")
    assert (row["label"], row["fraction"]) == ("possible maternal contamination", ".")
    assert wrong_and_claimed(cohort)[0] <= 3
    [row] = notable(Cohort(), "maternal trisomy, both homologues", keys="GT:GQ")
    assert (row["label"], row["chromosome"]) == ("possible maternal trisomy", "chr1")


@pytest.mark.parametrize("label", ["maternal contamination", "mosaic paternal disomy"])
def test_reads_stand_in_for_ad(label):
    world = World.random(sites=2000, spacing=20)
    spread = range(1, 2001 * 2000, 2000)
    world.sites = [(at + 100, ["A", "G"]) for at in spread[:2000]]
    world.reference = "A" * spread.stop
    other = ("mother", None) if "contamination" in label else ("child", 0)
    reads = []
    for site, (position, _) in enumerate(world.sites):
        for side, is_other in zip(
            world.rng.integers(2, size=20), world.rng.random(20) < 0.2, strict=True
        ):
            name, own = other if is_other else ("child", side)
            base = "AG"[world.people[name][side if own is None else own, site]]
            fields = (
                f"r{len(reads)}",
                0,
                "chr1",
                position,
                60,
                "1M",
                "*\t0\t0",
                base,
                "I",
                "RG:Z:child",
            )
            reads.append(
                dict(zip(["name", "flag", "contig", "position", *"abcdef"], fields, strict=True))
            )
    bam = world.write_bam("child.bam", reads, {"child": "child"})
    [row] = findings("--ped", world.write_ped(), "--no-reference", world.write_vcf(), bam)
    if "contamination" in label:
        assert (row["label"], float(row["fraction"])) == (label, pytest.approx(0.2, abs=0.03))
    else:  # no other stretch has the usual depth
        assert (row["kind"], row["parent"], row["fraction"]) == ("mosaic", "father", ".")


def test_a_merged_file_is_phased_nearly_as_well_and_keeps_its_genotypes(capsys):
    counts = []
    for merged in (False, True):
        vcf, ped = Cohort().write(Path(), merged=merged)
        counts.append(
            phase("--ped", ped, vcf, "--distrust-genotypes")["samples"]["child"]["phased"]
        )
        assert ("look merged" in capsys.readouterr().err) == merged
    assert counts[1] > 0.95 * counts[0]
    before, after = (
        [call.alleles == [".", "."] for call in read_calls(path)["father"]]
        for path in (vcf, "out.vcf")
    )
    assert before == after
    assert phase("--ped", ped, vcf, "--impute")["counts"]["calls_imputed"] > 1000


def test_a_parent_who_was_called_in_few_places_is_not_taken_for_merged(capsys):
    world = World.random(sites=600)
    blank = [site for site in range(600) if site % 5 or not world.people["father"][:, site].any()]
    phase(
        "--ped",
        world.write_ped(),
        world.write_vcf(calls={("father", site): "./." for site in blank}),
    )
    assert "look merged" not in capsys.readouterr().err


@pytest.mark.parametrize(
    ("child", "father", "least", "most"),
    [
        ("16,15", "31,0", 0.9, 1),
        ("16,15", "7,0", 0, 0.02),  # he may well have it
        ("16,15", "26,4", 0, 0.02),
        ("50,9", "31,0", 0, 0.02),
        ("2,1", "31,0", 0, 0.02),
        (".", ".", 0.001, 0.1),
    ],
)
def test_the_chance_of_a_de_novo_variant_goes_by_the_depths(child, father, least, most):
    world = World.random()
    calls = {
        ("child", 30): f"0/1:{child}",
        ("father", 30): f"0/0:{father}",
        ("mother", 30): "0/0:33,0",
    }
    [row] = findings("--ped", world.write_ped(), world.write_vcf(calls=calls, keys="GT:AD"))
    assert least <= float(row["probability"]) <= most
