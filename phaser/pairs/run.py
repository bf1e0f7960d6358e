"""One run of `phaser pairs`, from files to a table."""

import logging
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from phaser.data.linked_calls import Allele, LinkedCall
from phaser.errors import InputError, TooLargeError, check_samples, some_of
from phaser.formats.text.genes import Gene, read_genes
from phaser.formats.text.tables import tsv_output
from phaser.formats.vcf.stream import VcfSource
from phaser.pairs.fates import Fates, check_contigs
from phaser.pairs.links import UNSTATED_LINK, Links
from phaser.pairs.regions import (
    Carried,
    Contig,
    calls_of,
    contigs_with_genes,
    gather_records,
    read_candidates,
)

logger = logging.getLogger(__name__)

COLUMNS = "sample gene chromosome position1 ref1 alt1 position2 ref2 alt2 verdict p_trans"
MOST_DOUBT = 0.01
DIGITS = 6


def verdict_of(p_trans: float) -> str:
    return "trans" if p_trans >= 1 - MOST_DOUBT else "cis" if p_trans <= MOST_DOUBT else "unknown"


def chances_of_trans(
    links: Links, calls: list[LinkedCall], carried: list[Carried], alleles: list[Allele]
) -> Iterator[tuple[int, int, float]]:
    """For each two candidates."""
    for place, one in enumerate(carried):
        later, call = carried[place + 1 :], calls[one.call]
        doubts = links.doubts_from(one.call, [other.call for other in later])
        for other in later:
            doubt = doubts[other.call]
            chance = doubt if one.side == other.side else 1 - doubt
            first, second = alleles[one.candidate], alleles[other.candidate]
            if call.source == calls[other.call].source and (
                call.completes(calls[other.call]) or first.excludes(second)
            ):
                chance = 1
            yield one.candidate, other.candidate, round(chance, DIGITS)


@dataclass
class Judge:
    candidates_path: Path
    most_candidates: int
    fates: Fates
    counts: Counter[str] = field(default_factory=Counter)

    def rows(self, sample: str, contig: Contig) -> Iterator[tuple[object, ...]]:
        paired: set[int] = set()
        for gene, members in contig.genes:
            calls, carried = calls_of(sample, contig.records_around(members), members)
            if len(carried) < 2:
                continue
            self.check_size(sample, gene, len(carried))
            paired.update(one.candidate for one in carried)
            links, alleles = Links(calls), contig.candidates.alleles
            self.counts.update(unstated=links.has_unstated, cut=lacks_calls(calls))
            for one, other, chance in chances_of_trans(links, calls, carried, alleles):
                self.counts[verdict := verdict_of(chance)] += 1
                variants = *alleles[one][:3], *alleles[other][:3]
                yield sample, gene.name, contig.name, *variants, verdict, f"{chance:.{DIGITS}f}"
        self.fates.add(sample, contig, paired)

    def check_size(self, sample: str, gene: Gene, count: int) -> None:
        if count > self.most_candidates:
            raise TooLargeError(
                f"{self.candidates_path}: {sample} has {count:,} heterozygous candidates in"
                f" {gene.name}, which make {count * (count - 1) // 2:,} pairs; the limit is"
                f" {self.most_candidates:,} candidates. Filter them further, for instance to rare"
                " ones, or raise --max-candidates"
            )


def lacks_calls(calls: list[LinkedCall]) -> bool:
    """Whether a call that another is linked to is gone, as after filtering."""
    places, seen = {one.position for one in calls}, set()
    for call in calls:
        named = [] if call.is_placed else [call.anchor]
        if call.quality is not None and call.phase_set and call.phase_set not in seen:
            named += [int(call.phase_set)] if call.phase_set.isdigit() else []
        seen.add(call.phase_set)
        inside = (one for one in named if one and calls[0].position < one < call.position)
        if any(one not in places for one in inside):
            return True
    return False


def find_pairs(
    phased: Sequence[Path],
    candidates_path: Path,
    genes_path: Path,
    output: Path,
    samples: Sequence[str],
    most_candidates: int,
) -> None:
    genes = read_genes(genes_path)
    with ExitStack() as stack:
        sources = [stack.enter_context(VcfSource(path)) for path in phased]
        known = list(dict.fromkeys(name for source in sources for name in source.samples))
        check_samples(phased[0], samples, known)
        write = stack.enter_context(tsv_output(output))
        candidates = read_candidates(stack.enter_context(VcfSource(candidates_path)))
        if not candidates:
            logger.warning("%s: it has no variants", candidates_path)
        declared = [name for source in sources for name in source.declared_contigs]
        outside = check_contigs(genes_path, genes, candidates, declared)
        contigs = contigs_with_genes(candidates, genes)
        chosen = list(dict.fromkeys(samples or known))
        total = sum(len(own.alleles) for own in candidates.values())
        judge = Judge(candidates_path, most_candidates, Fates(chosen, total, outside))
        gather_records(contigs, sources)
        check_found(contigs, candidates_path, phased[0])
        write(COLUMNS.split())
        for sample in chosen:
            for contig in contigs.values():
                for row in judge.rows(sample, contig):
                    write(row)
        judge.fates.report(genes_path, genes)
    sum_up(judge.counts, phased[0])


def check_found(contigs: dict[str, Contig], candidates: Path, phased: Path) -> None:
    missing = [f"{name}:{one.position}" for name, own in contigs.items() for one in own.missing()]
    if not missing:
        return
    text = f"{candidates}: no record in {phased} for the candidates at {some_of(missing)}"
    mend = "take the candidates from that file, and give any other phased file that has them too"
    if not any(record.candidates for own in contigs.values() for record in own.records):
        raise InputError(f"{text}; {mend}")
    logger.warning("%s, which are left out; %s", text, mend)


def sum_up(counts: Counter[str], phased: Path) -> None:
    if counts["unstated"]:
        logger.warning(
            "%s: calls without PQ are each taken to be wrongly linked with a chance of %g, which"
            " leaves most pairs unknown; `phaser phase` writes PQ",
            *(phased, UNSTATED_LINK),
        )
    if counts["cut"]:
        logger.warning(
            "%s: calls of its phase blocks are missing, and so is their doubt; give the whole file",
            phased,
        )
    logger.info(
        "Pairs: %s.", ", ".join(f"{counts[one]:,} {one}" for one in ("trans", "cis", "unknown"))
    )
