"""The figures on real reads and families. The data are public, and not bundled."""

import argparse
import subprocess
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import pysam

import phaser
from benchmarks.ablation import files_in
from benchmarks.harness import print_table
from phaser.study.planning.locations import ROOT
from phaser.study.side_studies.accuracy import links

KINDS = ("SNVs", "other indels", "indels in runs of 8 or more")
LONE_SAMPLES = {
    "hifi": ("calls.bcftools.vcf.gz", "HG002.bam"),
    "nanopore": ("calls.vcf.gz", "HG002.bam"),
    "gm12878-hifi": ("calls.vcf", "reads.bam"),
    "gm12878-nanopore": ("calls.vcf", "reads.bam"),
    "cyp2d6/HG002-capture": ("calls.vcf", "reads.bam"),
    "cyp2d6/HG01190-capture": ("calls.vcf", "reads.bam"),
    "illumina-windows": ("calls.vcf", "HG002.bam"),
}
PARENTS_OF_NA12878 = "Sample59,Sample60"  # in HapMap's panel
SPLITS, CONFIDENT = 3, 1.001e-3
PARTS_OF_QUARTET = {
    "father and children": "NA12877,NA12881,NA12882",
    "mother and children": "NA12878,NA12881,NA12882",
    "the two children": "NA12881,NA12882",
}


def kind_of(place: links.Place, reference: pysam.FastaFile) -> int:
    if all(len(allele) == len(place.ref) for allele in place.alleles):
        return 0
    following = reference.fetch(place.contig, place.position, place.position + 8).upper()
    return 2 if following == following[0] * 8 else 1


def halves_row(work: Path, folder: Path, vcf: str, reads: str) -> list[object]:
    """The reads are split in two. Where both halves are sure of a link, they should agree."""
    reference, counts = pysam.FastaFile(str(folder / "ref.fa")), Counter[tuple[int, bool]]()
    bams, output = (work / "one.bam", work / "other.bam"), work / "half.vcf"
    for seed in range(1, SPLITS + 1):
        split = "--subsample=0.5", f"--subsample-seed={seed * 7919}", "-o", bams[0], "-U", bams[1]
        subprocess.run(["samtools", "view", "-b", *split, folder / reads], check=True)
        halves = []
        for bam in bams:
            pysam.index(str(bam))
            phaser.phase(folder / vcf, bam, reference=folder / "ref.fa", output=output)
            halves.append(links.heterozygous_calls(output))
        for link in links.links_of(*halves):
            if max(link.claim, link.other_claim) <= CONFIDENT:
                counts[max(kind_of(place, reference) for place in link[:2]), link.wrong] += 1
    cells = (
        f"{counts[kind, True]} of {counts[kind, True] + counts[kind, False]:,}"
        for kind in range(len(KINDS))
    )
    return [folder.name, *cells]


def subset(vcf: Path, target: Path, *options: str) -> Path:
    subprocess.run(["bcftools", "view", *options, "-o", target, vcf], check=True)
    return target


def truth_rows(work: Path, data: Path) -> Iterator[list[object]]:
    def row(title: str, truth: Path, vcf: Path, *bams: Path, **options: object) -> list[object]:
        phaser.phase(vcf, bams, output=work / "out.vcf", **options)
        counts = links.judge(truth, work / "out.vcf")
        return [title, f"{counts['calls']:,}", links.share_phased(counts), counts["errors"]]

    hifi, quartet, seven = data / "hifi", data / "ceph-quartet", data / "ceph-seven"
    given = (hifi / name for name in LONE_SAMPLES["hifi"])
    yield row("HG002, HiFi", hifi / "truth.bcftools.vcf", *given, reference=hifi / "ref.fa")
    yield row("CEPH, seven", seven / "truth.vcf", seven / "calls.vcf.gz", ped=seven / "family.ped")
    calls, truth, ped = quartet / "calls.vcf.gz", quartet / "truth.vcf.gz", quartet / "family.ped"
    yield row("CEPH quartet, the mother", truth, calls, ped=ped)
    whole = (work / "out.vcf").rename(work / "quartet.vcf")
    for title, people in PARTS_OF_QUARTET.items():
        yield row(f"{title} alone", whole, subset(calls, work / "in.vcf", "-s", people), ped=ped)
    mother = subset(calls, work / "in.vcf", "-s", "NA12878", "-t", "20:1000000-4000000")
    demo = ROOT / "resources" / "demo"
    panel = {"panel": demo / "panel.vcf.gz", "genmap": demo / "genetic_map.txt.gz", "min_pq": 0}
    yield row("the mother alone, with a panel", truth, mother, **panel)


def panel_rows(work: Path, data: Path, genetic_map: Path) -> Iterator[list[object]]:
    """One panel and its sites, against two truths: the second is exact where it has a phase."""
    hapmap, output = data / "hapmap", work / "out.vcf"
    panel = subset(hapmap / "panel.bcf", work / "panel.vcf", "-s", f"^{PARENTS_OF_NA12878}")
    chosen = "-s", "NA12877,NA12878", "-T", str(panel)
    parents = subset(work / "quartet.vcf", work / "parents.vcf", *chosen)
    for title, calls, truth, others in (
        ("HapMap's", hapmap / "calls.vcf.gz", hapmap / "truth.vcf.gz", hapmap / "panel.bcf"),
        ("the CEPH parents', by their children", parents, parents, panel),
    ):
        phaser.phase(calls, panel=others, genmap=genetic_map, output=output)
        counts = links.judge(truth, output)
        bands = (links.seen_and_claimed(counts, [band]) for band in links.PQ_BANDS)
        yield [title, f"{counts['links']:,}", *bands]


def trap_rows(work: Path, data: Path) -> Iterator[list[object]]:
    trio, output, listing = data / "hifi-trio", work / "out.vcf", work / "crossovers.txt"
    files = {"ped": trio / "family.ped", "reference": trio / "ref.fa", "output": output}
    phaser.phase(
        trio / "calls.vcf.gz", sorted(trio.glob("*.bam")), chromosome="chr16_171000", **files
    )
    piled = [
        call for at, call in links.heterozygous_calls(output).items() if at.contig == "chr16_171000"
    ]
    sure = sum(call.is_sure for call in piled)
    yield ["A collapsed duplication: calls at PQ 30 or more", f"{sure} of {len(piled)}"]
    for name in ("ceph-seven", "ceph-quartet", "illumina-windows"):
        phaser.phase(
            **files_in(data / name, "calls.vcf*"), recombination_list=listing, output=output
        )
        rows = [line.split() for line in listing.read_text().splitlines()[1:]]
        starts = [f"{int(row[2]):,} (support {row[9]})" for row in rows]
        yield [f"Crossovers in `{name}`", "; ".join(starts) or "none"]
    exome = data / "exome-trio"
    summary = phaser.phase(
        exome / "calls.vcf.gz", ped=exome / "family.ped", min_pq=20, output=output
    )
    yield [
        "Blocks of the exome's child, with `--min-pq 20`",
        summary["samples"]["HG002"]["phase_sets"],
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="for the results")
    parser.add_argument("data", type=Path, help="as docs/benchmarks.md lays it out")
    parser.add_argument("map", type=Path, help="of GRCh37's chromosome 20")
    arguments = parser.parse_args()
    work, data = arguments.work, arguments.data
    work.mkdir(parents=True, exist_ok=True)
    print_table(
        ["confident links that disagree", *KINDS],
        (halves_row(work, data / name, *files) for name, files in LONE_SAMPLES.items()),
    )
    print_table(
        ["against a truth", "heterozygous calls", "phased", "errors"], truth_rows(work, data)
    )
    print_table(
        ["truth; wrong links, seen : claimed", "links", *links.PQ_BANDS],
        panel_rows(work, data, arguments.map),
    )
    print_table(["traps", "result"], trap_rows(work, data))


if __name__ == "__main__":
    main()
