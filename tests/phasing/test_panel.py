"""`--panel`, and phased VCFs as evidence."""

import subprocess
from pathlib import Path

import numpy as np
import pysam
import pytest

from phaser.cli.main import run
from tests.world import World, all_het, phase, read_calls


def write_panel(world, path="panel.vcf", lacking=(), contig="chr1", shift=0, bar="|", names=None):
    """Twelve strangers, among whom are the founders' own haplotypes."""
    founders = [pair for name, pair in world.people.items() if name not in world.parents]
    others = np.random.default_rng(9).integers(2, size=(24, len(world.sites)))
    others[: 4 * len(founders) : 2] = np.concatenate(founders)
    lines = [
        "##fileformat=VCFv4.2",
        f"##contig=<ID={contig}>",
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="">',
    ]
    names = names or [f"p{number}" for number in range(12)]
    lines.append("\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *names]))
    for site, (position, (ref, *alts)) in enumerate(world.sites):
        if site not in lacking:
            calls = [f"{one}{bar}{other}" for one, other in others[:, site].reshape(-1, 2)]
            lines.append(
                "\t".join(
                    [
                        contig,
                        str(position + shift),
                        ".",
                        ref,
                        ",".join(alts),
                        ".",
                        ".",
                        ".",
                        "GT",
                        *calls,
                    ]
                )
            )
    Path(path).write_text("\n".join(lines) + "\n")
    return path


@pytest.fixture
def lone():
    return World.random(parents={}, sites=900)


@pytest.mark.parametrize("container", ["vcf", "vcf.gz", "bcf"])
def test_a_panel_alone_phases_and_a_variant_that_it_lacks_causes_no_switch(lone, container):
    lacking = lone.hets("one")[[20, 21, 100, 300]]
    panel = write_panel(lone, lacking=lacking, contig="1")
    if container != "vcf":
        subprocess.run(["bcftools", "view", "-o", f"panel.{container}", panel], check=True)
        subprocess.run(["bcftools", "index", panel := f"panel.{container}"], check=True)
    assert phase("--panel", panel, lone.write_vcf())["samples"]["one"]["phase_sets"] == 1
    assert lone.verdict("one") == (4, 0)


def test_reads_place_what_the_panel_lacks_and_threads_change_nothing(lone):
    arguments = "--panel", write_panel(lone, lacking=range(0, 900, 9)), *lone.arguments(length=400)
    assert phase(*arguments)["samples"]["one"]["phase_sets"] == 1
    unphased, switches = lone.verdict("one")
    assert unphased < 8 and switches == 0
    once = Path("out.vcf").read_text()
    phase("--threads", 3, *arguments)
    assert Path("out.vcf").read_text() == once


def test_reads_overrule_a_panel_that_is_wrong(lone):
    panel = write_panel(lone)
    lone.people["one"][:, 450:] = lone.people["one"][::-1, 450:]
    phase("--panel", panel, *lone.arguments())
    assert lone.verdict("one") == (0, 0)


@pytest.mark.parametrize("samples", [["father", "mother", "child"], ["mother", "child"]])
def test_it_settles_the_sites_at_which_everyone_is_heterozygous(samples):
    world = World.random(sites=400)
    phase("--panel", write_panel(world), "--ped", world.write_ped(), world.write_vcf(samples))
    assert all_het(world).sum() > 20 and world.origins_are_right("child")
    assert [world.verdict(name) for name in samples] == [(0, 0)] * len(samples)


def test_alleles_match_across_joined_and_split_records(lone):
    site = lone.hets("one")[30]
    position, (ref, alt) = lone.sites[site]
    panel = write_panel(lone)
    tail = lone.reference[position : position + 2]
    lone.sites[site] = position, [ref + tail, ref, alt + tail]
    lone.people["one"][:, site] *= 2
    phase("--panel", panel, lone.write_vcf())
    assert lone.verdict("one") == (0, 0)


def test_an_exomes_missing_records_are_not_taken_for_the_reference(lone):
    panel, kept = write_panel(lone), np.arange(900) % 50 < 8
    lone.sites, lone.people["one"] = (
        [lone.sites[site] for site in np.flatnonzero(kept)],
        lone.people["one"][:, kept],
    )
    phase("--panel", panel, lone.write_vcf())
    assert lone.verdict("one") == (0, 0)


def test_a_males_single_x_is_one_haplotype_of_the_panel(lone):
    lone.contig = "chrX"
    panel = Path(write_panel(lone, contig="X"))
    rows = [line.split("\t") for line in panel.read_text().splitlines()]
    haploid = [
        row if row[0][0] == "#" else [*row[:9], *(call[0] for call in row[9:])] for row in rows
    ]
    panel.write_text("".join("\t".join(row) + "\n" for row in haploid))
    phase("--panel", panel, lone.write_vcf())
    assert lone.verdict("one") == (0, 0)


def test_a_sample_is_left_out_of_its_own_panel(lone, capsys):
    names = ["one", *(f"p{number}" for number in range(11))]
    phase("--panel", write_panel(lone), lone.write_vcf())
    with_both = read_calls()["one"]
    phase("--panel", write_panel(lone, names=names), "in.vcf")
    assert "left out of the panel, for they are in the VCF too: one" in capsys.readouterr().err
    assert read_calls()["one"] != with_both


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
        run(["phase", "-o", "out.vcf", "--panel", write_panel(lone, **fault), lone.write_vcf()])
        == 1
    )
    assert message in capsys.readouterr().err and not Path("out.vcf").exists()


def test_each_chromosome_takes_its_own_file(lone, capsys):
    panels = write_panel(lone, "two.vcf", contig="chr2"), write_panel(lone)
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
