"""Many short contigs, which are phased together."""

import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pysam
import pytest

from phaser.cli.main import run
from phaser.phasing import grouping
from phaser.phasing.contig import ContigPhaser
from tests.world import TRIO, World, phase, read_calls, rows_of, siblings

COUNT = 40
LISTS = ["--inheritance-bed", "tracts.bed", "--recombination-list", "crossovers.txt"]


def scaffolds(parents=TRIO, crossovers=(), **shape):
    shape = {"sites": 12} | shape
    return [
        replace(World.random(parents, seed=n, crossovers=crossovers, **shape), contig=f"s{n}")
        for n in range(COUNT)
    ]


def write_vcf(worlds, calls=None):
    """`calls[contig]` replace true genotypes."""
    texts = [Path(one.write_vcf(calls=(calls or {}).get(one.contig))).read_text() for one in worlds]
    lines = [line for text in texts for line in text.splitlines(keepends=True)]
    header = dict.fromkeys(line for line in lines if line[0] == "#")
    header = sorted(header, key=lambda line: line[1] != "#")
    Path("in.vcf").write_text("".join(header + [line for line in lines if line[0] != "#"]))
    return ["in.vcf", *(["--ped", worlds[0].write_ped()] if worlds[0].parents else [])]


def write_reads(worlds, prefix="", change=lambda reads: reads):
    Path("ref.fa").write_text("".join(f">{prefix}{w.contig}\n{w.reference}\n" for w in worlds))
    pysam.faidx("ref.fa")
    lengths = {prefix + world.contig: len(world.reference) for world in worlds}
    for name in worlds[0].people:
        reads = [
            read | {"contig": prefix + world.contig}
            for world in worlds
            for read in world.reads(name, length=600)
        ]
        worlds[0].write_bam(f"{name}.bam", change(reads), {name: name}, lengths)
    return ["-r", "ref.fa", *(f"{name}.bam" for name in worlds[0].people)]


@pytest.fixture
def phased(monkeypatch):
    """What goes through the model, by name."""
    names, original = [], ContigPhaser.phase
    monkeypatch.setattr(
        ContigPhaser, "phase", lambda self, text: names.append(text.name) or original(self, text)
    )
    return names


def links(world):
    """For each person, what does not depend on which way round a founder's set is written."""
    return [
        (world.verdict(name, calls), [(call.get("PS"), call.get("PO")) for call in calls])
        for name, calls in read_calls(contig=world.contig).items()
    ]


@pytest.mark.parametrize("parents", [{}, TRIO, siblings(2)], ids=["alone", "trio", "quartet"])
def test_together_they_get_the_sets_that_each_gets_alone(parents, phased, monkeypatch):
    worlds = scaffolds(parents)
    # The reads of contigs without records lie between the others', and go by other names.
    arguments = [*write_vcf(worlds[::2]), *write_reads(worlds, prefix="chr")]
    summary, together = phase(*arguments), [links(world) for world in worlds[::2]]
    assert phased == ["s0 to s38"] and summary["counts"]["contigs_phased"] == COUNT / 2
    monkeypatch.setattr(grouping, "FEWEST_MEMBERS", COUNT)
    alone = phase(*arguments)
    assert together == [links(world) for world in worlds[::2]]
    assert summary["samples"] == alone["samples"] and summary["counts"]["alignments_used"] > 0
    assert not any(switches for own in together for (_, switches), _ in own)


def test_each_is_inherited_on_its_own_and_lists_have_its_own_places(phased, monkeypatch):
    worlds = scaffolds(siblings(2), [("child2", 1, 100)], sites=200, spacing=1000)
    worlds[7].set(5, father=(0, 0), mother=(0, 0), child1=(1, 0), child2=(0, 0))
    arguments = *write_vcf(worlds), *LISTS, "--findings", "found.tsv", "--report", "page.html"

    def listed():
        phase(*arguments)
        tracts = [row[:6] for row in rows_of("tracts.bed")]
        crossovers = [row[1:4] for row in rows_of("crossovers.txt")]
        return tracts, crossovers, [row[:5] for row in rows_of("found.tsv")[1:]]

    together = listed()
    assert len(phased) == 1 and ["de_novo", "child1", "s7", "6000", "6000"] in together[2]
    assert [row[0] for row in together[1]] == [world.contig for world in worlds]
    assert all(int(left) <= 100_000 < int(right) for _, left, right in together[1])
    assert "s39" in Path("page.html").read_text()
    monkeypatch.setattr(grouping, "FEWEST_MEMBERS", COUNT + 1)
    alone = listed()
    assert [row[0] for row in alone[0]] == [row[0] for row in together[0]]
    assert alone[2] == together[2]


@pytest.mark.parametrize("suffix", ["bam", "cram"])
def test_reads_get_the_tags_of_their_own_contig_though_mates_lie_on_others(suffix, phased):
    def paired(reads):
        half = len(reads) // 2
        return [read | {"name": f"pair{n % half}", "flag": 1} for n, read in enumerate(reads)]

    worlds = scaffolds({})
    vcf, _ = write_vcf(worlds[1:]), write_reads(worlds, change=paired)
    subprocess.run("samtools view -C -T ref.fa --write-index -o one.cram one.bam", shell=True)
    given = "-r", "ref.fa", f"one.{suffix}"
    phase(*vcf, *given, "--tagged-dir", "tagged", "--threads", 2)
    assert phased == ["s1 to s39"]
    assert run(["haplotag", "-o", "apart.bam", "out.vcf", *given]) == 0

    def tags(path):
        with pysam.AlignmentFile(path, reference_filename="ref.fa") as file:
            return [[r.get_tag(tag) for tag in ("HP", "PS") if r.has_tag(tag)] for r in file]

    found = tags(f"tagged/one.{suffix}")
    assert found == tags("apart.bam") and np.mean(list(map(bool, found))) > 0.7


@pytest.mark.parametrize("kind", ["deletion", "heterodisomy"])
def test_a_missing_parent_is_found_on_its_own_contig(kind, phased):
    worlds = scaffolds(sites=100, spacing=900)
    worlds[3].people["child"] = worlds[3].people["mother"][[0, int(kind == "heterodisomy")]]
    phase(*write_vcf(worlds), "--findings", "found.tsv")
    assert "s3" in phased and "s20 to s39" in phased
    assert [row[:3] for row in rows_of("found.tsv")[1:]] == [[kind, "child", "s3"]]
    assert not any(call.get("PO") for call in read_calls(contig="s3")["child"])


def test_with_several_families_a_contigs_rows_stand_together():
    worlds = scaffolds(TRIO | {"boy": ("man", "woman")}, sites=60)
    for world in worlds:
        world.set(5, father=(0, 0), mother=(0, 0), child=(1, 0))
        world.set(6, man=(0, 0), woman=(0, 0), boy=(1, 0))
    phase(*write_vcf(worlds), *LISTS, "--findings", "found.tsv", "--contradiction-list", "odd.tsv")
    for path, column in (("tracts.bed", 0), ("found.tsv", 2), ("odd.tsv", 1)):
        numbers = [int(row[column][1:]) for row in rows_of(path) if row[column] != "chromosome"]
        assert len(numbers) > COUNT and numbers == sorted(numbers)


@pytest.mark.parametrize("fault", ["not sorted: s25:", "another REF in in.vcf, first s25:"])
def test_a_fault_is_named_by_its_own_contig(fault, capsys):
    worlds = scaffolds({})
    reads, sites = write_reads(worlds), worlds[25].sites
    turned = [(position, alleles[::-1]) for position, alleles in sites]
    worlds[25].sites = sites[::-1] if "sorted" in fault else turned
    assert run(["phase", "-o", "out.vcf", *write_vcf(worlds), *reads]) != 0
    assert fault in capsys.readouterr().err


def test_a_group_ends_where_the_files_differ_or_a_contig_is_special(phased):
    worlds = scaffolds({})
    worlds[38].contig = "chrM"
    reads = write_reads(worlds[19:] + worlds[:19])
    phase(*write_vcf(worlds), *reads, "--exclude-chromosome", "s0")
    assert phased == ["s1 to s18", "s19 to s37", "chrM", "s39"]


def test_a_collapsed_contig_shows_beside_the_others(monkeypatch):
    """Alone it has no depth to be compared with."""
    worlds = scaffolds({}, sites=24, spacing=1500)
    lengths = {world.contig: len(world.reference) for world in worlds}
    reads = [
        read
        for world in worlds
        for read in world.reads("one", depth=60 if world.contig == "s9" else 20, length=4000)
    ]
    arguments = *write_vcf(worlds), worlds[0].write_bam("one.bam", reads, {"one": "one"}, lengths)

    def unreliable():
        phase(*arguments, "--findings", "found.tsv")
        return {row[2] for row in rows_of("found.tsv") if row[0] == "unreliable"}

    assert unreliable() == {"s9"}
    monkeypatch.setattr(grouping, "FEWEST_MEMBERS", COUNT + 1)
    assert unreliable() == set()


def test_a_large_variant_at_a_contigs_start_keeps_to_that_contig(phased, monkeypatch):
    worlds = scaffolds(siblings(2), sites=30, spacing=200)
    for world in worlds:
        position, (ref, _) = world.sites[0]
        world.sites[0] = position, [world.reference[position - 1 : position + 79], ref]
    arguments = *write_vcf(worlds), *write_reads(worlds), *LISTS

    def results():
        phase(*arguments)
        return [links(world) for world in worlds], rows_of("tracts.bed"), rows_of("crossovers.txt")

    together = results()
    monkeypatch.setattr(grouping, "FEWEST_MEMBERS", COUNT + 1)
    alone = results()
    assert phased[0] == "s0 to s39" and together[0] == alone[0] and together[2] == []
    for tracts in (together[1], alone[1]):  # which of a parent's haplotypes is 0 is arbitrary
        shared = [one[6] == other[6] for one in tracts for other in tracts if is_pair(one, other)]
        assert shared == [
            (world.people["child1"][side] == world.people["child2"][side]).all()
            for world in worlds
            for side in range(2)
        ]


def is_pair(one, other):
    return (one[0], one[4], one[3], other[3]) == (other[0], other[4], "child1", "child2")


def test_another_persons_reads_are_noticed_though_no_one_contig_shows_it():
    worlds = scaffolds({})
    vcf = write_vcf(worlds)
    for world in worlds:
        world.people["one"] = world.rng.integers(2, size=world.people["one"].shape)
    summary = phase(*vcf, *write_reads(worlds), "--findings", "found.tsv")
    assert rows_of("found.tsv")[1][0] == "reads_mismatch"
    assert summary["samples"]["one"]["phased"] == 0
