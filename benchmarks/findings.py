"""The tables of docs/findings.md and docs/pairs.md, from folders of families.

A folder holds family.ped, and calls.vcf.gz or unphased.vcf; for --sound perhaps also BAM files,
ref.fa and truth.vcf. For --pairs it holds truth.vcf, all.vcf, reference.fa, genetic.map and the
reads SAMPLE.TECHNOLOGY.COVERAGEx.bam of a father, a mother and a child.
"""

import argparse
import csv
import gzip
import itertools
import logging
import shlex
import tempfile
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np

import phaser
from benchmarks.harness import measure, print_table
from phaser.pairs.run import find_pairs

LENGTHS = {"heterodisomy": 5_000_000, "isodisomy": 5_000_000, "deletion": 300_000}
DELETIONS_AT_ONCE = 5
GENE_LENGTH, CANDIDATE_SHARE = 60_000, 0.1
READS = [f"{kind}.{depth}x" for kind in ("hifi", "nanopore", "illumina") for depth in (2, 30)]
FAMILIES = "alone", "duo", "trio"
Rows = list[list[str]]


def read_vcf(path: Path) -> tuple[list[str], Rows]:
    """The lines before #CHROM; and from there on, the columns."""
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        lines = file.read().splitlines()
    return [one for one in lines if one[:2] == "##"], [
        one.split("\t") for one in lines if one[:2] != "##"
    ]


def write_vcf(path: Path, meta: list[str], rows: Rows) -> Path:
    path.write_text("\n".join([*meta, *map("\t".join, rows), ""]))
    return path


def with_samples(rows: Rows, names: Collection[str]) -> Rows:
    kept = [column for column, name in enumerate(rows[0]) if column < 9 or name in names]
    return [[row[column] for column in kept] for row in rows]


def read_table(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


def calls_of(folder: Path) -> Path:
    return min(folder.glob("calls*.vcf.gz"), default=folder / "unphased.vcf")


def alleles(call: str) -> list[str]:
    return call.split(":")[0].replace("|", "/").split("/")


def places(rng: np.random.Generator, positions: np.ndarray, length: int, count: int) -> list[int]:
    """Starts that lie well apart, of stretches without a long gap between records."""
    starts: list[int] = []
    while len(starts) < count:
        start = int(rng.integers(positions[0], positions[-1] - length))
        inside = positions[(start <= positions) & (positions < start + length)]
        has_gap = np.diff([start, *inside, start + length]).max() > length / 10
        if not has_gap and all(abs(start - other) > 3 * length for other in starts):
            starts.append(start)
    return starts


def planted(phased: Rows, trio: list[str], kind: str, side: int, starts: list[int]) -> Rows:
    """The child, first in `trio`, gets nothing from the parent of that side."""
    child, giver = (phased[0].index(name) for name in (trio[0], trio[2 - side]))
    rows = [phased[0]]
    for row in phased[1:]:
        pairs = [alleles(call) for call in row[9:]]
        if any(0 <= int(row[1]) - start < LENGTHS[kind] for start in starts):
            given = [pairs[child - 9][1 - side]] * 2
            pairs[child - 9] = pairs[giver - 9] if kind == "heterodisomy" else given
        rows.append([*row[:8], "GT", *("/".join(sorted(pair)) for pair in pairs)])
    return rows


def whereabouts(finding: dict[str, str]) -> tuple[str, ...]:
    """Its ends move a little with what is planted around it."""
    return finding["kind"], finding["sample"], finding["parent"], finding["start"][:-5]


def found_in_planted(folder: Path, work: Path, rounds: int) -> Iterator[tuple[object, ...]]:
    ped, rng = folder / "family.ped", np.random.default_rng(1)
    members = [line.split()[1:4] for line in ped.read_text().splitlines()]
    trio = next(one for one in members if "0" not in one)
    out = {name: work / name for name in ("output", "findings", "recombination_list")}

    def crossovers() -> int:
        return len(out["recombination_list"].read_text().splitlines()) - 1

    phaser.phase(calls_of(folder), ped=ped, **out)
    meta, whole = read_vcf(out["output"])
    positions = np.array([int(row[1]) for row in whole[1:]])
    # Of a larger family, the first child and the parents.
    phased = whole if len(whole[0]) <= 13 else with_samples(whole, trio)
    phaser.phase(write_vcf(work / "in.vcf", meta, phased), ped=ped, **out)
    usual, known = crossovers(), set(map(whereabouts, read_table(out["findings"])))
    for kind, length in LENGTHS.items():
        shares, counts = [], Counter[str]()
        for side, _ in itertools.product(range(2), range(rounds)):
            starts = places(rng, positions, length, DELETIONS_AT_ONCE if kind == "deletion" else 1)
            write_vcf(work / "in.vcf", meta, planted(phased, trio, kind, side, starts))
            phaser.phase(work / "in.vcf", ped=ped, **out)
            wanted = kind if kind == "heterodisomy" else "isodisomy_or_deletion", trio[1 + side]
            rows = [one for one in read_table(out["findings"]) if one["kind"] != "de_novo"]
            own = [one for one in rows if (one["kind"], one["parent"]) == wanted]
            spans = np.array([(int(one["start"]), int(one["end"])) for one in own]).reshape(-1, 2)
            inside = [np.ptp(spans.clip(one, one + length), axis=1).sum() for one in starts]
            shares += [one / length for one in inside]
            counts["beyond"] += np.ptp(spans, axis=1).sum() - sum(inside)
            others = (one for one in rows if one not in own and whereabouts(one) not in known)
            counts["others"] += sum(one["kind"] != "unreliable" for one in others)
            counts["crossovers"] += max(crossovers() - usual, 0)
            written = read_vcf(out["output"])[1]
            child = written[0].index(trio[0])
            for row in written[1:]:
                if any(0 <= int(row[1]) - start < length for start in starts):
                    tags = dict(zip(row[8].split(":"), row[child].split(":"), strict=False))
                    counts["origins"] += tags.get("PO") == "1"
        yield (
            folder.name,
            kind,
            f"{sum(one >= 0.8 for one in shares)} of {len(shares)}",
            f"{min(shares):.1%}",
            f"{counts['beyond'] / len(shares) / 1e3:.0f} kb",
            *(counts[key] for key in ("origins", "crossovers", "others")),
        )


def true_sides(truth: Path) -> dict[tuple[str, ...], tuple[str, int]]:
    """By sample, position, REF and ALT: the phase set and haplotype of each heterozygous allele."""
    rows, sides = read_vcf(truth)[1], {}
    for row in rows[1:]:
        for name, call in zip(rows[0][9:], row[9:], strict=True):
            tags, pair = dict(zip(row[8].split(":"), call.split(":"), strict=False)), alleles(call)
            for side, allele in enumerate(pair):
                if "|" in tags["GT"] and pair[0] != pair[-1] and allele not in "0.":
                    key = name, row[1], row[3], row[4].split(",")[int(allele) - 1]
                    sides[key] = tags.get("PS", "."), side
    return sides


def judged_pairs(phased: Path, truth: Path, share: float, work: Path) -> Counter[str]:
    """Genes tile the contig, and a share of the records are candidates."""
    (meta, rows), sides, counts = read_vcf(phased), true_sides(truth), Counter[str]()
    starts = range(0, int(rows[-1][1]), GENE_LENGTH)
    genes = work / "genes.bed"
    genes.write_text("".join(f"{rows[1][0]}\t{one}\t{one + GENE_LENGTH}\n" for one in starts))
    chosen = np.random.default_rng(1).random(len(rows)) < share
    some = write_vcf(work / "some.vcf", meta, [rows[0], *itertools.compress(rows[1:], chosen)])
    samples = sorted({key[0] for key in sides} & set(rows[0][9:]))
    find_pairs([phased], some, genes, work / "pairs.tsv", samples, 500)
    for pair in read_table(work / "pairs.tsv"):
        one, other = (
            sides.get((pair["sample"], pair["position" + n], pair["ref" + n], pair["alt" + n]))
            for n in "12"
        )
        if one and other and one[0] == other[0]:
            who, is_verdict = pair["sample"], pair["verdict"] != "unknown"
            is_wrong = is_verdict and (pair["verdict"] == "trans") != (one != other)
            counts.update({"pairs": 1, who: 1, "verdicts": is_verdict, "wrong": is_wrong})
            counts[who + " verdicts"] += is_verdict
    return counts


def wrong_verdicts(counts: Counter[str]) -> str:
    wrong, verdicts = counts["wrong"], counts["verdicts"]
    return f"{wrong} of {verdicts:,} ({wrong / max(verdicts, 1):.2%})"


def found_in_sound(folder: Path, work: Path) -> tuple[object, ...]:
    given = {"reference": folder / "ref.fa", "ped": folder / "family.ped"}
    phaser.phase(
        calls_of(folder),
        sorted(folder.glob("*.bam")),
        output=work / "out.vcf",
        findings=work / "findings.tsv",
        **{name: path for name, path in given.items() if path.exists()},
    )
    kinds = Counter(one["kind"] for one in read_table(work / "findings.tsv"))
    found = ", ".join(f"{count} {kind}" for kind, count in kinds.items()) or "none"
    for truth in sorted(folder.glob("truth*.vcf*"))[:1]:
        is_small = len(read_vcf(truth)[1]) < 5000
        counts = judged_pairs(work / "out.vcf", truth, 1 if is_small else CANDIDATE_SHARE, work)
        return folder.name, found, f"{counts['pairs']:,}", wrong_verdicts(counts)
    return folder.name, found, "", ""


def pairs_in_trio(
    folder: Path, reads: str, family: str, program: str | None, work: Path
) -> Counter[str]:
    meta, rows = read_vcf(folder / "all.vcf")
    names = ["father", "mother", "child"][family == "duo" :]
    vcf = write_vcf(work / "in.vcf", meta, with_samples(rows, names))
    bams = [folder / f"{name}.{reads}.bam" for name in names]
    options = {"reference": folder / "reference.fa", "output": work / "out.vcf"}
    if family != "alone":
        options |= {"ped": folder / "family.ped", "genmap": folder / "genetic.map"}
    if program:
        flags = [f"--{name}={path}" for name, path in options.items()]
        measure([*shlex.split(program), *flags, vcf, *bams])
    else:
        phaser.phase(vcf, bams, **options)
    return judged_pairs(work / "out.vcf", folder / "truth.vcf", CANDIDATE_SHARE, work)


def print_pairs(folders: list[Path], reads: list[str], program: str | None, work: Path) -> None:
    def cells(own: str, family: str) -> list[str]:
        parts = (pairs_in_trio(folder, own, family, program, work) for folder in folders)
        counts = sum(parts, Counter[str]())
        return [f"{counts['child verdicts'] / counts['child']:.0%}", wrong_verdicts(counts)]

    header = [f"{family}: {what}" for family in FAMILIES for what in ("child", "wrong")]
    rows = [[own, *(cell for one in FAMILIES for cell in cells(own, one))] for own in reads]
    print_table(["Reads", *header], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag in ("--planted", "--sound", "--pairs"):
        parser.add_argument(flag, type=Path, nargs="+", default=[], metavar="FOLDER")
    parser.add_argument("--rounds", type=int, default=3, help="of planting, for each parent")
    parser.add_argument("--reads", nargs="+", default=READS, help="for --pairs")
    parser.add_argument("--program", help="for --pairs: another phaser, such as 'whatshap phase'")
    arguments = parser.parse_args()
    logging.getLogger("phaser").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        if arguments.planted:
            header = "Family", "Planted", "Found", "Least share", "Beyond", "PO", "Crossovers"
            tables = [found_in_planted(one, work, arguments.rounds) for one in arguments.planted]
            print_table([*header, "Other findings"], itertools.chain(*tables))
        if arguments.sound:
            rows = [found_in_sound(one, work) for one in arguments.sound]
            print_table(["Family", "Findings", "Pairs", "Wrong verdicts"], rows)
        if arguments.pairs:
            print_pairs(arguments.pairs, arguments.reads, arguments.program, work)


if __name__ == "__main__":
    main()
