"""`--panel`, and phased VCFs as evidence."""

import subprocess
from pathlib import Path

import numpy as np
import pysam
import pytest

from phaser.cli.main import run
from tests.phasing.misreading import with_bases
from tests.phasing.mosaics import Population
from tests.world import TRIO, all_het, phase, read_calls


def well_matched(parents, sites):
    """Twelve strangers. Each founder's haplotype is a mosaic of several of theirs."""
    world = Population.random(parents, sites)
    world.panel = world.rng.integers(2, size=(24, sites))
    founders = np.concatenate([pair for name, pair in world.people.items() if name not in parents])
    for number, haplotype in enumerate(founders):
        # Pieces overlap, and no two end at one site: a switch there would cost nothing.
        for lead in (0, 15):
            pieces = (np.arange(sites) + 50 * number + lead) // 200
            world.panel[number + pieces % 6 * len(founders), np.arange(sites)] = haplotype
    return world


@pytest.fixture
def lone():
    return well_matched({}, 900)


@pytest.mark.parametrize("container", ["vcf", "vcf.gz", "bcf"])
def test_a_panel_alone_phases_and_a_variant_that_it_lacks_causes_no_switch(lone, container):
    lacking = lone.hets("one")[[20, 21, 100, 300]]
    panel = lone.write_panel(lacking=lacking, contig="1")
    if container != "vcf":
        subprocess.run(["bcftools", "view", "-o", f"panel.{container}", panel], check=True)
        subprocess.run(["bcftools", "index", panel := f"panel.{container}"], check=True)
    assert phase("--panel", panel, lone.write_vcf())["samples"]["one"]["phase_sets"] == 1
    assert lone.verdict("one") == (4, 0)


def test_reads_place_what_the_panel_lacks_and_threads_change_nothing(lone):
    arguments = "--panel", lone.write_panel(lacking=range(0, 900, 9)), *lone.arguments(length=400)
    assert phase(*arguments)["samples"]["one"]["phase_sets"] == 1
    unphased, switches = lone.verdict("one")
    assert unphased < 8 and switches == 0
    once = Path("out.vcf").read_text()
    phase("--threads", 3, *arguments)
    assert Path("out.vcf").read_text() == once


def test_reads_overrule_a_panel_that_is_wrong(lone):
    panel = lone.write_panel()
    lone.people["one"][:, 450:] = lone.people["one"][::-1, 450:]
    phase("--panel", panel, *lone.arguments())
    assert lone.verdict("one") == (0, 0)


@pytest.mark.parametrize("samples", [["father", "mother", "child"], ["mother", "child"]])
def test_it_settles_the_sites_at_which_everyone_is_heterozygous(samples):
    world = well_matched(TRIO, 400)
    phase("--panel", world.write_panel(), "--ped", world.write_ped(), world.write_vcf(samples))
    assert all_het(world).sum() > 20 and world.origins_are_right("child")
    assert [world.verdict(name) for name in samples] == [(0, 0)] * len(samples)


def test_alleles_match_across_joined_and_split_records(lone):
    site = lone.hets("one")[30]
    position, (ref, alt) = lone.sites[site]
    panel = lone.write_panel()
    tail = lone.reference[position : position + 2]
    lone.sites[site] = position, [ref + tail, ref, alt + tail]
    lone.people["one"][:, site] *= 2
    phase("--panel", panel, lone.write_vcf())
    assert lone.verdict("one") == (0, 0)


def test_calls_with_ref_and_alt_exchanged_are_phased(lone):
    panel = lone.write_panel()
    lone.sites[::3] = [(position, alleles[::-1]) for position, alleles in lone.sites[::3]]
    lone.people["one"][:, ::3] ^= 1
    phase("--panel", panel, lone.write_vcf())
    assert lone.verdict("one") == (0, 0)


def test_an_exomes_missing_records_are_not_taken_for_the_reference(lone):
    panel, kept = lone.write_panel(), np.arange(900) % 50 < 8
    lone.sites, lone.people["one"] = (
        [lone.sites[site] for site in np.flatnonzero(kept)],
        lone.people["one"][:, kept],
    )
    phase("--panel", panel, lone.write_vcf())
    assert lone.verdict("one") == (0, 0)


def test_a_males_single_x_is_one_haplotype_of_the_panel(lone):
    lone.contig, lone.panel = "chrX", lone.panel.repeat(2, axis=0)
    panel = Path(lone.write_panel(contig="X"))
    rows = [line.split("\t") for line in panel.read_text().splitlines()]
    haploid = [
        row if row[0][0] == "#" else [*row[:9], *(call[0] for call in row[9:])] for row in rows
    ]
    panel.write_text("".join("\t".join(row) + "\n" for row in haploid))
    phase("--panel", panel, lone.write_vcf())
    assert lone.verdict("one") == (0, 0)


def test_a_sample_is_left_out_of_its_own_panel(lone, capsys):
    lone.panel = lone.panel[4:]  # now some stretches have no match among the strangers
    phase("--panel", lone.write_panel(), lone.write_vcf())
    without, names = read_calls(), [f"p{number}" for number in range(10)]
    assert lone.verdict("one") != (0, 0)

    lone.panel = np.concatenate([lone.people["one"], lone.panel])
    phase("--panel", lone.write_panel(names=["twin", *names]), "in.vcf")
    assert lone.verdict("one") == (0, 0)
    phase("--panel", lone.write_panel(names=["one", *names]), "in.vcf")
    assert read_calls() == without
    assert "left out of the panel, for they are in the VCF too: one" in capsys.readouterr().err


def add_decoys(world, name):
    """Strangers with the person's very genotypes, who outnumber the carriers of the true phase."""
    pair = world.people[name]
    scrambled = np.where(world.rng.integers(2, size=len(world.sites)), pair, pair[::-1])
    world.panel = np.concatenate([world.panel, *[scrambled] * 3])


def test_reads_choose_among_the_phasings_that_the_panel_offers(lone):
    add_decoys(lone, "one")
    panel, starts = lone.write_panel(), range(50, 90_000, 2000)
    phase("--panel", panel, lone.write_vcf())
    assert lone.verdict("one")[1] > 100
    islands = [lone.read("one", side, at, at + 1600) for at in starts for side in (0, 1) * 3]
    bam = lone.write_bam("one.bam", islands, {"one": "one"})
    phase("--panel", panel, "-r", lone.write_fasta(), "in.vcf", bam)
    assert sum(lone.verdict("one")) <= 10


def test_inheritance_chooses_among_the_phasings_that_the_panel_offers():
    world = well_matched(TRIO, 900)
    add_decoys(world, "father")
    add_decoys(world, "mother")
    phase("--panel", world.write_panel(), "--ped", world.write_ped(), world.write_vcf())
    assert sum(world.verdict("child")) < all_het(world).sum() / 10


def median_pq(name, sites):
    calls = read_calls()[name]
    return np.median([calls[site].get("PQ") or 0 for site in sites])


def test_it_counts_half_for_a_child_who_brings_one_new_haplotype():
    world = Population.of(TRIO, 1500, ancestors=12, piece=30)
    options = "--panel", world.write_panel(), "--recombrate", 200, "--min-pq", 0
    phase(*options, world.write_vcf(["child"]))
    alone = median_pq("child", world.hets("child"))
    silent = {("mother", site): "./." for site in range(1500)}
    phase(*options, "--ped", world.write_ped(), world.write_vcf(["mother", "child"], silent))
    assert 0.25 < median_pq("child", world.hets("child")) / alone < 0.7


def test_a_call_with_noisy_reads_is_surer_if_a_stranger_has_the_variant(lone):
    noisy = lone.hets("one")[10::20]
    lone.panel[:, noisy] = 0
    lone.panel = np.concatenate([lone.panel, np.zeros((2, 900), int)])
    lone.panel[-1, noisy] = 1  # on a haplotype like none of the sample's, so it tells no phase
    reads = lone.reads("one", depth=12)
    misread = {site: lone.people["one"][1, site] for site in noisy}
    reads[::4] = [with_bases(lone, read, misread) for read in reads[::4]]  # half of side 0's
    bam = lone.write_bam("one.bam", reads, {"one": "one"})
    medians = []
    for lacking in (noisy, ()):
        panel = lone.write_panel(lacking=lacking)
        phase("--panel", panel, "-r", lone.write_fasta(), lone.write_vcf(), bam)
        medians.append(median_pq("one", noisy))
    assert medians[1] >= medians[0] + 5


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ({"bar": "/"}, "have unphased calls"),
        ({"shift": 7}, "another genome build"),
        ({"contig": "chr2"}, "none of the variants"),
        ({"bar": "x"}, "panel.vcf"),
    ],
)
def test_an_unfit_panel_is_refused_with_the_cause(lone, fault, message, capsys):
    assert (
        run(["phase", "-o", "out.vcf", "--panel", lone.write_panel(**fault), lone.write_vcf()]) == 1
    )
    assert message in capsys.readouterr().err and not Path("out.vcf").exists()


def test_each_chromosome_takes_its_own_file(lone, capsys):
    panels = lone.write_panel("two.vcf", contig="chr2"), lone.write_panel()
    pysam.tabix_index(panels[1], preset="vcf", keep_original=True)
    phase("--panel", panels[0], "--panel", "panel.vcf.gz", lone.write_vcf())
    assert lone.verdict("one") == (0, 0)
    assert run(["phase", "--panel", "panel.vcf", "--panel", "panel.vcf.gz", "in.vcf"]) == 1
    assert "has chr1 too" in capsys.readouterr().err


def test_a_phased_vcf_among_the_inputs_joins_what_reads_do_not(lone, capsys):
    calls = {
        ("one", site): "{}|{}".format(*lone.people["one"][:, site]) for site in range(0, 900, 2)
    }
    given, arguments = lone.write_vcf(calls=calls, path="given.vcf"), lone.arguments(length=600)
    assert phase(*arguments)["samples"]["one"]["phase_sets"] > 10
    assert phase(*arguments, given)["samples"]["one"]["phased"] > 0.98 * len(lone.hets("one"))
    sets = [call.get("PS") for call in read_calls()["one"] if call.is_phased]
    assert lone.verdict("one")[1] == 0 and sets.count(max(sets, key=sets.count)) > 0.9 * len(sets)
    assert run(["phase", "in.vcf", lone.write_vcf(path="bare.vcf")]) == 1
    assert "bare.vcf: it has no phased call of one" in capsys.readouterr().err
