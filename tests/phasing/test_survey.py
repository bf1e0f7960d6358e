"""What is learned of a sample holds on every contig, however short, and whichever are chosen."""

import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pysam
import pytest

from phaser.cli.main import run
from phaser.parameters import DEFAULTS
from phaser.phasing.options import Options
from phaser.phasing.run import phase_with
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


def write_reads(worlds, change=lambda reads: reads, depths=(8,) * COUNT, **kind):
    Path("ref.fa").write_text("".join(f">{w.contig}\n{w.reference}\n" for w in worlds))
    pysam.faidx("ref.fa")
    lengths = {world.contig: len(world.reference) for world in worlds}
    for name in worlds[0].people:
        reads = [
            read
            for world, depth in zip(worlds, depths, strict=False)
            for read in world.reads(name, depth, length=600, **kind)
        ]
        worlds[0].write_bam(f"{name}.bam", change(reads), {name: name}, lengths)
    return ["-r", "ref.fa", *(f"{name}.bam" for name in worlds[0].people)]


def no_records(path="in.vcf"):
    lines = Path(path).read_text().splitlines(keepends=True)
    Path("empty.vcf").write_text("".join(line for line in lines if line[0] == "#"))
    return ["--also-vcf", "empty.vcf", "empty.out.vcf"]


def records(contig=None):
    lines = Path("out.vcf").read_text().splitlines()
    return [line for line in lines if line[0] != "#" and contig in (None, line.split()[0])]


def messy_family(seed):
    """Contigs of several sizes and depths, with noisy reads and wrong calls."""
    rng, parents = np.random.default_rng(seed), [{}, TRIO, siblings(2), siblings(3)][seed]
    worlds = [
        replace(World.random(parents, int(sites), seed=10 * seed + n), contig=f"s{n}")
        for n, sites in enumerate(rng.choice([4, 15, 60], 6))
    ]
    calls = {
        world.contig: {
            (name, site): rng.choice(["0/0", "0/1", "1/1", "./."])
            for name in world.people
            for site in np.flatnonzero(rng.random(len(world.sites)) < 0.03)
        }
        for world in worlds
    }
    reads = write_reads(worlds, depths=rng.choice([2, 5, 15], 6), error_rate=0.03)
    return worlds, [*write_vcf(worlds, calls), *reads]


@pytest.mark.parametrize("seed", range(4))
def test_an_empty_further_vcf_changes_no_byte(seed):
    arguments = *messy_family(seed)[1], "--findings", "found.tsv"
    outputs = []
    for further in ([], no_records()):
        phase(*arguments, *further)
        outputs.append([Path(name).read_bytes() for name in ("out.vcf", "found.tsv")])
    assert outputs[0] == outputs[1] and b"|" in outputs[0][0]


@pytest.mark.parametrize("seed", range(4))
def test_a_contig_is_the_same_alone_as_in_the_whole_run(seed):
    worlds, arguments = messy_family(seed)
    phase(*arguments, "--threads", 2)
    whole = {world.contig: records(world.contig) for world in worlds}
    for contig in ("s1", "s4"):
        phase(*arguments, "--chromosome", contig)
        assert records(contig) == whole[contig]
    phase(*arguments, "--exclude-chromosome", "s0", "--drop-other-chromosomes")
    assert records() == [line for contig in list(whole)[1:] for line in whole[contig]]


def test_the_sample_of_a_larger_input_does_not_depend_on_the_chosen_contigs():
    messy_family(1)
    given = {"vcf": "in.vcf", "ped": "in.ped", "reference": "ref.fa", "output": "out.vcf"}
    given["alignments"] = sorted(Path().glob("*.bam"))
    few = replace(DEFAULTS, tile_length=700, surveyed_tiles=9, read_tiles=4, read_records=20)
    found, costs = [], []
    for params, chosen in ((few, []), (few, ["s3"]), (replace(few, surveyed_tiles=1), ["s3"])):
        costs.append(phase_with(Options.checked(**given, chromosome=chosen), params)["cost"])
        found.append(records("s3"))
    assert found[0] == found[1] and costs[1] != costs[2]  # so the sample does count


@pytest.mark.parametrize("fault", ["not sorted", "another REF", "no contig", "bad GT"])
def test_a_fault_on_a_contig_that_is_left_out_stops_nothing(fault, capsys):
    worlds = scaffolds({})[:3]
    reads, sites = write_reads(worlds), worlds[1].sites
    if fault == "no contig":
        Path("ref.fa").write_text("".join(f">{w.contig}\n{w.reference}\n" for w in worlds[::2]))
        pysam.faidx("ref.fa")
    turned = [(position, alleles[::-1]) for position, alleles in sites]
    worlds[1].sites = {"not sorted": sites[::-1], "another REF": turned}.get(fault, sites)
    vcf = write_vcf(worlds, {"s1": {("one", 3): "x"}} if fault == "bad GT" else None)
    assert phase(*vcf, *reads, "--exclude-chromosome", "s1")["samples"]["one"]["phased"] > 5
    assert "warning" not in capsys.readouterr().err
    assert run(["phase", "-o", "out.vcf", *vcf, *reads]) == 1


@pytest.mark.parametrize("suffix", ["bam", "cram"])
def test_reads_get_the_tags_of_their_own_contig_though_mates_lie_on_others(suffix):
    def paired(reads):
        half = len(reads) // 2
        return [read | {"name": f"pair{n % half}", "flag": 1} for n, read in enumerate(reads)]

    worlds = scaffolds({})
    vcf, _ = write_vcf(worlds[1:]), write_reads(worlds, change=paired)
    subprocess.run("samtools view -C -T ref.fa --write-index -o one.cram one.bam", shell=True)
    given = "-r", "ref.fa", f"one.{suffix}"
    phase(*vcf, *given, "--tagged-dir", "tagged", "--threads", 2)
    assert run(["haplotag", "-o", "apart.bam", "out.vcf", *given]) == 0

    def tags(path):
        with pysam.AlignmentFile(path, reference_filename="ref.fa") as file:
            return [[r.get_tag(tag) for tag in ("HP", "PS") if r.has_tag(tag)] for r in file]

    found = tags(f"tagged/one.{suffix}")
    assert found == tags("apart.bam") and np.mean(list(map(bool, found))) > 0.7


@pytest.mark.parametrize("kind", ["deletion", "heterodisomy"])
def test_a_missing_parent_is_found_on_its_own_contig(kind):
    worlds = scaffolds(sites=100, spacing=900)
    worlds[3].people["child"] = worlds[3].people["mother"][[0, int(kind == "heterodisomy")]]
    phase(*write_vcf(worlds), "--findings", "found.tsv")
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
    assert run(["phase", "-o", "out.vcf", *write_vcf(worlds), *reads]) == ("REF" not in fault)
    assert fault in capsys.readouterr().err


@pytest.mark.parametrize("with_further_vcf", [False, True])
def test_a_collapsed_contig_shows_beside_the_others(with_further_vcf):
    worlds = scaffolds({}, sites=24, spacing=1500)
    lengths = {world.contig: len(world.reference) for world in worlds}
    reads = [read for world in worlds for read in world.reads("one", depth=20, length=4000)]
    copy = replace(worlds[9], people={"one": np.random.default_rng(1).integers(2, size=(2, 24))})
    reads += copy.reads("one", depth=20, length=4000)
    arguments = *write_vcf(worlds), worlds[0].write_bam("one.bam", reads, {"one": "one"}, lengths)

    arguments += (*no_records(),) * with_further_vcf
    for chosen in ([], ["--chromosome", "s9"]):
        phase(*arguments, *chosen, "--findings", "found.tsv")
        assert {row[2] for row in rows_of("found.tsv") if row[0] == "unreliable"} == {"s9"}
        assert not any(call.is_phased for call in read_calls(contig="s9")["one"])


@pytest.mark.parametrize("with_further_vcf", [False, True])
def test_another_persons_reads_are_noticed_though_no_one_contig_shows_it(with_further_vcf):
    worlds = scaffolds({})
    vcf = write_vcf(worlds)
    vcf += no_records() * with_further_vcf
    for world in worlds:
        world.people["one"] = world.rng.integers(2, size=world.people["one"].shape)
    summary = phase(*vcf, *write_reads(worlds), "--findings", "found.tsv")
    assert rows_of("found.tsv")[1][0] == "reads_mismatch"
    assert summary["samples"]["one"]["phased"] == 0


def test_many_contigs_draw_one_warning_and_a_long_run_says_where_it_is(monkeypatch, capsys):
    monkeypatch.setattr("phaser.progress.SECONDS_BETWEEN_LINES", 0)
    worlds = scaffolds({})
    phase(*write_vcf(worlds), *write_reads(worlds[:2]), "--tagged-dir", "tagged")
    lines = capsys.readouterr().err.splitlines()
    [warning] = [line for line in lines if line.startswith("warning")]
    assert "the alignments have no contig s2, s3" in warning
    assert any(line.startswith("phasing s20") for line in lines)
    assert any(line.endswith(": s1, 50% into the genome") for line in lines)
