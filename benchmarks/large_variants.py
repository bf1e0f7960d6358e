"""How many structural variants and repeats are phased, beside LongPhase and WhatsHap."""

import functools
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

import pysam

import phaser
from benchmarks import links, rearranged
from benchmarks.families import built_once
from benchmarks.harness import PHASER, measure, median_runs, peer, print_table
from benchmarks.today import (
    TECHNOLOGIES,
    bams_of,
    parse_folders,
    pedigree_of,
    run_phaser,
    run_whatshap,
)

KINDS = ("sv", "repeat")


def judge(truth: Path, outputs: list[Path], kind_of: Callable[[links.Place], str]) -> Counter[str]:
    """A call is phased if it has a link, and wrong if all its links are."""
    calls = {at: call for path in outputs for at, call in links.heterozygous_calls(path).items()}
    true, verdicts = links.true_calls(truth), dict[links.Place, bool]()
    for link in links.links_of(dict(sorted(calls.items(), key=lambda one: one[0][:3])), true):
        for place in (link.before, link.after):
            verdicts[place] = verdicts.get(place, True) and link.wrong
    counts = Counter(kind_of(place) for place, call in true.items() if call.phase_set is not None)
    counts.update(f"{kind_of(place)} phased" for place in verdicts)
    counts.update(f"{kind_of(place)} wrong" for place, wrong in verdicts.items() if wrong)
    return counts


@functools.cache
def kinds_in(family: Path) -> dict[tuple[int, str], str]:
    return {
        (place.position, place.ref): kind
        for kind in KINDS
        for place in links.heterozygous_calls(family / f"{kind}.vcf")
    }


def judge_family(family: Path, *outputs: Path) -> Counter[str]:
    kinds = kinds_in(family)
    return judge(family / "truth.vcf", list(outputs), lambda at: kinds.get(at[2:4], "small"))


def cells(counts: Counter[str], kinds: tuple[str, ...] = KINDS) -> list[str]:
    return [
        f"{counts[f'{one} phased']} of {counts[one]} ({counts[f'{one} wrong']})" for one in kinds
    ]


def run_longphase(work: Path, family: Path, technology: str) -> Iterator[Path]:
    """It takes one person at a time, and no repeats."""
    for bam in bams_of(family, f"{technology}.30x"):
        name = bam.name.split(".")[0]
        prefix, own = work / f"longphase.{family.name}.{technology}.{name}", {}
        if not Path(f"{prefix}_SV.vcf").exists():
            for kind in ("small", "sv"):
                own[kind] = work / f"{name}.{kind}.vcf"
                with pysam.VariantFile(str(family / f"{kind}.vcf")) as records:
                    records.subset_samples([name])
                    own[kind].write_text(str(records.header) + "".join(map(str, records)))
            command = [peer("longphase"), "phase", "--pb" if technology == "hifi" else "--ont"]
            command += ["--indels", "-s", own["small"], "--sv-file", own["sv"], "-b", bam]
            measure([*command, "-r", family / "reference.fa", "-o", prefix])
        yield from (Path(f"{prefix}.vcf"), Path(f"{prefix}_SV.vcf"))


def our_counts(work: Path, family: Path, reads: str, as_trio: bool) -> Counter[str]:
    given = family / "all.vcf", bams_of(family, reads)
    return judge_family(family, run_phaser(work, family, *given, **pedigree_of(family, as_trio)))


def peer_rows(work: Path, family: Path, technology: str) -> Iterator[list[str]]:
    reads = f"{technology}.30x"
    yield [technology, "phaser", *cells(our_counts(work, family, reads, False))]
    if peer("longphase"):
        outputs = run_longphase(work, family, technology)
        yield [technology, "LongPhase", *cells(judge_family(family, *outputs))]
    if peer("whatshap"):
        output = run_whatshap(work, family, "all", reads, False)
        yield [technology, "WhatsHap", *cells(judge_family(family, output))]


def own_row(work: Path, families: list[Path], reads: str) -> list[str]:
    row = [reads.replace(".", " ")]
    for as_trio in (False, True):
        row += cells(sum((our_counts(work, one, reads, as_trio) for one in families), Counter()))
    return row


def split_rows(work: Path, reference: Path) -> Iterator[list[str]]:
    folder = built_once(work / "rearranged", functools.partial(rearranged.simulate, reference))
    output, given = work / "phaser.vcf", (folder / "calls.vcf", [folder / "one.bam"])
    for use in (False, True):
        summary = phaser.phase(*given, output=output, reference=reference, use_supplementary=use)
        counts = judge(folder / "truth.vcf", [output], lambda at: min(at.alleles).strip("<>"))
        errors = links.judge(folder / "truth.vcf", output)["errors"]
        sets = summary["samples"]["one"]["phase_sets"]
        yield ["yes" if use else "no", *cells(counts, rearranged.KINDS), str(sets), str(errors)]


def time_row(work: Path, family: Path, technology: str) -> list[str]:
    start = [*PHASER, "phase", "-r", family / "reference.fa", "--ped", family / "family.ped"]
    bams = bams_of(family, f"{technology}.30x")
    commands = {
        vcf: [*start, "-o", work / "timed.vcf", family / f"{vcf}.vcf", *bams]
        for vcf in ("small", "all")
    }
    small, everything = (run.cpu_seconds for run in median_runs(commands, 5).values())
    return [technology, f"{small:.2f}", f"{everything:.2f}", f"{everything / small - 1:+.0%}"]


def main() -> None:
    work, families = parse_folders(__doc__)
    print_table(
        ["supplementary", *rearranged.KINDS, "sets", "errors"],
        split_rows(work, families[0] / "reference.fa"),
    )
    print_table(
        ["30x, alone", "", "structural variants (wrong)", "repeats (wrong)"],
        (row for one in TECHNOLOGIES[:2] for row in peer_rows(work, families[0], one)),
    )
    print_table(
        ["phased (wrong)", "alone: structural", "repeats", "trio: structural", "repeats"],
        (
            own_row(work, families, reads)
            for reads in ("hifi.30x", "nanopore.30x", "hifi.5x", "nanopore.5x", "illumina.30x")
        ),
    )
    print_table(
        ["CPU seconds, 30x trio", "small variants", "all", "more"],
        (time_row(work, families[0], technology) for technology in TECHNOLOGIES),
    )


if __name__ == "__main__":
    main()
