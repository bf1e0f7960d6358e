"""The tables of docs/findings.md and docs/pairs.md, from folders of families.

A folder holds family.ped and calls.vcf.gz or unphased.vcf, and for --sound any BAM files with
ref.fa. For --pairs it holds truth.vcf, all.vcf, reference.fa, genetic.map and the reads
SAMPLE.TECHNOLOGY.COVERAGEx.bam of a father, a mother and a child.
"""

import argparse
import csv
import gzip
import itertools
import logging
import tempfile
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path

import numpy as np

import phaser
from benchmarks.harness import print_table
from phaser.pairs.run import find_pairs

LENGTHS = {"heterodisomy": 5_000_000, "isodisomy": 5_000_000, "deletion": 300_000}
DELETIONS_AT_ONCE = 5
GENE_LENGTH, CANDIDATE_SHARE = 60_000, 0.1
NEW_FIELDS = ("POQ", "PAP", "PAQ")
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
    return next(one for name in ("calls.vcf.gz", "unphased.vcf") if (one := folder / name).exists())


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
    usual = crossovers()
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
            counts["others"] += sum(one not in own and one["kind"] != "unreliable" for one in rows)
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


def found_in_sound(folder: Path, work: Path) -> tuple[object, ...]:
    reference = folder / "ref.fa"
    phaser.phase(
        calls_of(folder),
        sorted(folder.glob("*.bam")),
        reference=reference if reference.exists() else None,
        ped=folder / "family.ped",
        output=work / "out.vcf",
        findings=work / "findings.tsv",
    )
    kinds = Counter(one["kind"] for one in read_table(work / "findings.tsv"))
    return folder.name, ", ".join(f"{count} {kind}" for kind, count in kinds.items()) or "none"


def true_sides(folder: Path) -> dict[tuple[str, ...], int]:
    """By sample, position, REF and ALT: the haplotype of each heterozygous allele."""
    rows, sides = read_vcf(folder / "truth.vcf")[1], {}
    for row in rows[1:]:
        for name, pair in zip(rows[0][9:], map(alleles, row[9:]), strict=True):
            for side, allele in enumerate(pair):
                if pair[0] != pair[1] and allele != "0":
                    sides[name, row[1], row[3], row[4].split(",")[int(allele) - 1]] = side
    return sides


def without(rows: Rows, fields: Collection[str]) -> Rows:
    """As a file that has no such fields. Renamed, they are not understood."""
    keys = ([key * (1 + (key in fields)) for key in row[8].split(":")] for row in rows)
    return [[*row[:8], ":".join(own), *row[9:]] for row, own in zip(rows, keys, strict=True)]


def judged_pairs(folder: Path, work: Path, coverages: list[int]) -> Iterator[tuple]:
    """(technology, coverage, family, fields), and the counts."""
    (meta, rows), sides = read_vcf(folder / "all.vcf"), true_sides(folder)
    starts = range(0, int(rows[-1][1]), GENE_LENGTH)
    genes = work / "genes.bed"
    genes.write_text("".join(f"{rows[1][0]}\t{one}\t{one + GENE_LENGTH}\n" for one in starts))
    chosen = np.random.default_rng(1).random(len(rows)) < CANDIDATE_SHARE
    candidates = [rows[0], *itertools.compress(rows[1:], chosen)]
    write_vcf(work / "candidates.vcf", meta, candidates)
    technologies = sorted({path.name.split(".")[1] for path in folder.glob("child.*.bam")})
    families = "alone", "duo", "trio"
    for technology, coverage, family in itertools.product(technologies, coverages, families):
        names = ["father", "mother", "child"][family == "duo" :]
        related = {"ped": folder / "family.ped", "genmap": folder / "genetic.map"}
        phaser.phase(
            write_vcf(work / "in.vcf", meta, with_samples(rows, names)),
            [folder / f"{name}.{technology}.{coverage}x.bam" for name in names],
            reference=folder / "reference.fa",
            output=work / "out.vcf",
            **({} if family == "alone" else related),
        )
        phased = read_vcf(work / "out.vcf")[1]
        for kind, hidden in (("all", ()), ("old", NEW_FIELDS), ("PS", (*NEW_FIELDS, "PQ", "PO"))):
            vcf = write_vcf(work / "phased.vcf", meta, without(phased, hidden))
            find_pairs([vcf], work / "candidates.vcf", genes, work / "pairs.tsv", (), 500)
            counts = Counter[str]()
            for pair in read_table(work / "pairs.tsv"):
                one, other = (
                    sides[pair["sample"], pair["position" + n], pair["ref" + n], pair["alt" + n]]
                    for n in "12"
                )
                who = "child" if pair["sample"] == "child" else "parents"
                counts[who] += 1
                if pair["verdict"] != "unknown":
                    counts[who + " verdicts"] += 1
                    counts["wrong"] += (pair["verdict"] == "trans") != (one != other)
            yield (technology, coverage, family, kind), counts


def print_pairs(folders: list[Path], work: Path, coverages: list[int]) -> None:
    totals: defaultdict[tuple, Counter[str]] = defaultdict(Counter)
    for folder in folders:
        for key, counts in judged_pairs(folder, work, coverages):
            totals[key].update(counts)

    def shares(own: Counter[str]) -> list[str]:
        return [f"{own[who + ' verdicts'] / own[who]:.0%}" for who in ("child", "parents")]

    def wrong(own: Counter[str]) -> str:
        verdicts = own["child verdicts"] + own["parents verdicts"]
        return f"{own['wrong']} of {verdicts:,} ({own['wrong'] / max(verdicts, 1):.2%})"

    header = "Reads", "Family", "Child", "Parents", "Wrong", "With PQ and PO only", "With PS only"
    rows = [
        (
            f"{key[0]} {key[1]}x",
            key[2],
            *shares(own),
            *(wrong(totals[*key[:3], kind]) for kind in ("all", "old", "PS")),
        )
        for key, own in totals.items()
        if key[3] == "all"
    ]
    print_table(header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for flag in ("--planted", "--sound", "--pairs"):
        parser.add_argument(flag, type=Path, nargs="+", default=[], metavar="FOLDER")
    parser.add_argument("--rounds", type=int, default=4, help="of planting, for each parent")
    parser.add_argument("--coverages", type=int, nargs="+", default=[5, 30])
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
            print_table(["Family", "Findings"], rows)
        if arguments.pairs:
            print_pairs(arguments.pairs, work, arguments.coverages)


if __name__ == "__main__":
    main()
