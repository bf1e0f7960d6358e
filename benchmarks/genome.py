"""A simulated trio of human size: its time, memory and temporary space.

The sequence is random, with GRCh38's lengths. The calls are as from 30x, whatever the reads' depth.
"""

import argparse
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from benchmarks.harness import PHASER, built_once, compile_phaser, measure, print_table
from benchmarks.panel_speed import write_panel
from phaser.family.sex_linkage import PSEUDOAUTOSOMAL_BORDERS
from phaser.study.side_studies.accuracy import links

MEGABASES = 249, 242, 198, 190, 182, 171, 159, 145, 138, 134, 135, 133, 114, 107, 102, 90, 83, 80
MEGABASES += 59, 64, 47, 51
LENGTHS = {f"chr{number}": size * 10**6 for number, size in enumerate(MEGABASES, start=1)}
LENGTHS |= {"chrX": 156_040_895, "chrY": 57_227_415, "chrM": 16_569}
LENGTHS |= {f"chrUn_{number}_decoy": 2000 + number * 7919 % 60_000 for number in range(3000)}
PEOPLE = "father", "mother", "child"  # a son
SPACING, LARGE_SHARE, INDEL_SHARE, READ_LENGTH, ERROR = 395, 0.005, 0.12, 15_000, 0.002
LETTERS = np.frombuffer(b"ACGT", np.uint8)
FIELDS = {"GT": "1,Type=String", "AD": "R,Type=Integer", "GQ": "1,Type=Integer"}
FIELDS |= {"PL": "G,Type=Integer", "PS": "1,Type=Integer"}
HEADER = "".join(
    [
        "##fileformat=VCFv4.2\n",
        *(f"##contig=<ID={name},length={size}>\n" for name, size in LENGTHS.items()),
        *(f'##FORMAT=<ID={key},Number={kind},Description="">\n' for key, kind in FIELDS.items()),
        "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t" + "\t".join(PEOPLE) + "\n",
    ]
)


class Contig(NamedTuple):
    name: str
    bases: np.ndarray  # 0 to 3
    places: np.ndarray  # [variant], from 0
    changes: np.ndarray  # [variant]: in length; an insertion repeats the bases before it backwards
    copies: list[list[np.ndarray]]  # [person][haplotype][variant]

    @classmethod
    def random(cls, name: str, rng: np.random.Generator) -> "Contig":
        count = LENGTHS[name] // SPACING
        sizes = np.where(rng.random(count) < INDEL_SHARE, rng.geometric(0.4, count), 0)
        sizes = np.where(rng.random(count) < LARGE_SHARE, 50 + rng.geometric(0.002, count), sizes)
        places = np.cumsum(rng.geometric(1 / (SPACING - 12), count) + 9 + sizes + np.roll(sizes, 1))
        founders = rng.random((4, count)) < 0.05 ** rng.random(count)
        kept = founders.any(axis=0) & (places + sizes < LENGTHS[name] - 1)
        if name == "chrX":  # The males have one copy all along, so the two ends get no variants.
            first, last = PSEUDOAUTOSOMAL_BORDERS[LENGTHS[name]]
            kept &= (first < places) & (places < last - 1)
        places, sizes, (a, b, c, d) = places[kept], sizes[kept], founders[:, kept]
        crossed = np.cumsum(rng.random((2, len(places))) < np.diff(places, prepend=0) * 1.2e-8, 1)
        paternal, maternal = np.where(crossed % 2, [b, d], [a, c])
        copies = {
            "chrX": [[a], [c, d], [maternal]],
            "chrY": [[a], [], [a]],
            "chrM": [[a], [c], [c]],
        }.get(name, [[a, b], [c, d], [paternal, maternal]])
        bases = rng.integers(4, size=LENGTHS[name], dtype=np.uint8)
        return cls(name, bases, places, sizes * rng.choice([-1, 1], len(places)), copies)

    def inserted(self, place: int, size: int) -> np.ndarray:
        return self.bases[place - size : place][::-1]

    def records(self) -> Iterator[str]:
        for place, change in zip(self.places.tolist(), self.changes.tolist(), strict=True):
            ref = self.bases[place : place + 1 - min(change, 0)]
            alt = np.append(ref[:1], self.inserted(place, change)) if change > 0 else ref[:1]
            texts = (LETTERS[one].tobytes().decode() for one in (ref, alt ^ (change == 0)))
            yield "{}\t{}\t.\t{}\t{}\t50\tPASS\t.\t".format(self.name, place + 1, *texts)

    def reads(self, alleles: np.ndarray, depth: float, rng: np.random.Generator) -> Iterator[tuple]:
        """Of one haplotype: start, CIGAR and bases."""
        bases, is_indel = self.bases.copy(), alleles & (self.changes != 0)
        bases[self.places[alleles & ~is_indel]] ^= 1
        places, changes = self.places[is_indel] + 1, self.changes[is_indel]
        count = rng.poisson(depth * len(bases) / min(READ_LENGTH, len(bases)))
        for start in rng.integers(max(len(bases) - READ_LENGTH, 1), size=count).tolist():
            first, last = np.searchsorted(places, [start + 1, start + READ_LENGTH]).tolist()
            pieces, cigar, at = [], "", start
            for place, change in zip(
                places[first:last].tolist(), changes[first:last].tolist(), strict=True
            ):
                pieces += [bases[at:place], self.inserted(place - 1, max(change, 0))]
                cigar += f"{place - at}M{abs(change)}{'I' if change > 0 else 'D'}"
                at = place - min(change, 0)
            pieces.append(bases[at : max(start + READ_LENGTH, at + 1)])
            read = np.concatenate(pieces)
            read[rng.integers(len(read), size=round(ERROR * len(read)))] ^= 2
            yield start, f"{cigar}{len(pieces[-1])}M", read.tobytes()


@cache
def call_text(ref: int, alt: int) -> str:
    costs = np.array([20 * alt, 3 * (ref + alt), 20 * ref])
    costs -= costs.min()
    genotype = ("0/0", "0/1", "1/1")[costs.argmin()] if ref + alt else "./."
    return f"{genotype}:{ref},{alt}:{min(np.sort(costs)[1], 99)}:{','.join(map(str, costs))}"


def write_calls(contig: Contig, files: dict[str, IO[str]], rng: np.random.Generator) -> None:
    calls, truths = [], []
    for copies in contig.copies:
        totals = rng.poisson(15 * len(copies), len(contig.places))
        share = np.mean(copies or [0], axis=0)
        alts = rng.binomial(totals, ERROR + share * (1 - 2 * ERROR))
        calls.append(map(call_text, (totals - alts).tolist(), alts.tolist()))
        pairs = 2 * copies[0] + copies[-1] if copies else np.full(len(totals), 4)
        truths.append(np.array(["0|0", "0|1", "1|0", "1|1", "./."])[pairs].tolist())
    for record, change, *texts in zip(
        contig.records(), contig.changes, *calls, *truths, strict=True
    ):
        kind = "sv" if abs(change) >= 50 else "calls"
        files[kind].write(record + "\t".join(["GT:AD:GQ:PL", *texts[:3]]) + "\n")
        if contig.name == "chr20":
            files["truth"].write(record + "\t".join(["GT", *texts[3:]]) + "\n")


def write(depth: float, folder: Path) -> None:
    rng, spelling = np.random.default_rng(1), bytes.maketrans(bytes(range(4)), b"ACGT")
    (folder / "family.ped").write_text(
        "f father 0 0 1 0\nf mother 0 0 2 0\nf child father mother 1 0\n"
    )
    with ExitStack() as stack:
        fasta = stack.enter_context((folder / "reference.fa").open("wb"))
        files = {
            one: stack.enter_context((folder / f"{one}.vcf").open("w"))
            for one in ("calls", "sv", "truth")
        }
        bams = []
        for name, file in zip(PEOPLE, files.values(), strict=True):
            file.write(HEADER)
            packing = ["samtools", "view", "-1", "--write-index", "-o", folder / f"{name}.bam"]
            bams.append(
                stack.enter_context(
                    subprocess.Popen(packing, stdin=subprocess.PIPE, bufsize=1 << 20)
                ).stdin
            )
            lines = [f"@SQ\tSN:{contig}\tLN:{size}" for contig, size in LENGTHS.items()]
            bams[-1].write(
                "\n".join(
                    ["@HD\tVN:1.6\tSO:coordinate", *lines, f"@RG\tID:a\tSM:{name}\n"]
                ).encode()
            )
        for contig in (Contig.random(name, rng) for name in LENGTHS):
            fasta.writelines(
                [f">{contig.name}\n".encode(), contig.bases.tobytes().translate(spelling), b"\n"]
            )
            write_calls(contig, files, rng)
            for bam, copies in zip(bams, contig.copies, strict=True):
                reads = sorted(read for one in copies for read in contig.reads(one, depth / 2, rng))
                for number, (start, cigar, bases) in enumerate(reads):
                    fields = f"{contig.name}.{number}\t0\t{contig.name}\t{start + 1}\t60\t"
                    fields += f"{cigar}\t*\t0\t0\t"
                    bam.writelines(
                        [
                            fields.encode(),
                            bases.translate(spelling),
                            b"\t",
                            b"<" * len(bases),
                            b"\tRG:Z:a\n",
                        ]
                    )
    subprocess.run(["samtools", "faidx", folder / "reference.fa"], check=True)


def temporary_bytes(folder: Path) -> int:
    """Of the files that are open there: they have no names."""
    sizes = {}
    for link in Path("/proc").glob("[0-9]*/fd/*"):
        with suppress(OSError):
            if link.readlink().is_relative_to(folder):
                sizes[link.stat().st_ino] = link.stat().st_blocks * 512
    return sum(sizes.values())


def measured_row(title: str, work: Path, truth: Path, *words: object) -> list[object]:
    with tempfile.TemporaryDirectory(dir=work) as scratch:
        done, sizes = threading.Event(), [0]

        def watch() -> None:
            while not done.wait(1):
                sizes.append(temporary_bytes(Path(scratch)))

        threading.Thread(target=watch, daemon=True).start()
        run = measure(
            [*PHASER, "phase", "-o", work / "phased.vcf.gz", "--write-index", *words],
            TMPDIR=scratch,
        )
        done.set()
    print(run.log, file=sys.stderr)
    subprocess.run(
        ["bcftools", "view", "-r", "chr20", "-o", work / "20.vcf", work / "phased.vcf.gz"],
        check=True,
    )
    counts = links.judge(truth, work / "20.vcf")
    figures = run.seconds / 60, run.cpu_seconds / 60, run.megabytes / 1000, max(sizes) / 1e9
    return [title, *(f"{one:.1f}" for one in figures), links.share_phased(counts), counts["errors"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path, help="for the inputs, which are reused, and the outputs")
    parser.add_argument("--depth", type=float, default=2)
    parser.add_argument("--threads", type=int, default=16)
    given = parser.parse_args()
    work = given.work.resolve()
    work.mkdir(parents=True, exist_ok=True)
    compile_phaser()
    trio = built_once(work / f"trio{given.depth:g}x", lambda folder: write(given.depth, folder))
    common = ["-t", given.threads, "-r", trio / "reference.fa", "--ped", trio / "family.ped"]
    common += [trio / "calls.vcf", *(trio / f"{name}.bam" for name in PEOPLE)]
    everything = [
        "--also-vcf",
        trio / "sv.vcf",
        work / "sv.vcf.gz",
        "--tagged-dir",
        work / "tagged",
    ]
    everything += ["--findings", work / "findings.tsv", "--report", work / "report.html"]
    everything += ["--summary", work / "summary.json"]
    panel = built_once(work / "panel", lambda to: write_panel(trio / "truth.vcf", to / "20.bcf"))
    alone = ["--chromosome", "chr20", "--drop-other-chromosomes", "--panel", panel / "20.bcf"]
    runs = {"The genome, with all outputs": everything, "Chromosome 20, with a panel": alone}
    print_table(
        [
            "run",
            "minutes",
            "CPU minutes",
            "memory, GB",
            "`$TMPDIR`, GB",
            "phased on chr20",
            "errors there",
        ],
        (
            measured_row(title, work, trio / "truth.vcf", *common, *own)
            for title, own in runs.items()
        ),
    )


if __name__ == "__main__":
    main()
