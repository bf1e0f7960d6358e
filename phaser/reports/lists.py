"""The rows of the tables that a run can write beside the VCF."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from phaser.data.contig_group import ContigGroup
from phaser.data.outcome import Outcome
from phaser.data.sites import UNKNOWN, Sites
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.family.lineage import PATERNAL
from phaser.family.uniparental import Stretch
from phaser.formats.text.inheritance_bed import SIDES

Row = tuple[object, ...]


@dataclass(frozen=True)
class Report:
    family: Family
    variants: Variants
    sites: Sites
    outcome: Outcome
    stretches: Sequence[Stretch] = ()  # in which a child's calls were set aside

    def by_contig(self) -> Iterator["Report"]:
        """One for each member of a group, in whose variants other members' are at position 0."""
        group, positions = self.variants.contig, self.variants.positions
        if not isinstance(group, ContigGroup):
            yield self
            return
        for name, shift, length in zip(group.names, group.shifts, group.lengths, strict=True):
            part = slice(*self.sites.positions.searchsorted([shift, shift + length], "right"))
            own = (positions - shift).clip(0) * (positions <= shift + length)
            variants, sites = (
                replace(self.variants, contig=name, positions=own),
                self.sites.take(part),
            )
            sites = replace(sites, positions=sites.positions - shift)
            yield Report(self.family, variants, sites, self.outcome.within(part))

    def genotype_text(self, site: int, person: int, genotype: int) -> str:
        if genotype == UNKNOWN or not self.sites.has_call[site, person]:
            return "."
        alleles = sorted(self.sites.alleles[site, person, [genotype // 2, (genotype + 1) // 2]])
        return "/".join(map(str, alleles[: 1 if self.sites.haploid[site, person] else 2]))

    def describe_call(self, site: int, person: int) -> Row:
        variants, record = self.variants, self.sites.records[site]
        count = variants.first_alleles[record + 1] - variants.first_alleles[record]
        texts = [variants.allele_text(record, allele) for allele in range(count)]
        return (
            self.family.names[person],
            variants.contig,
            self.sites.positions[site],
            texts[0],
            ",".join(texts[1:]),
            "/".join(
                str(allele) for allele in sorted(variants.calls[record, person]) if allele >= 0
            ),
        )

    def crossovers(self) -> Iterator[Row]:
        for one in sorted(self.outcome.crossovers, key=lambda one: (one.child, one.left, one.side)):
            if self.family.written[one.child]:
                passed = self.outcome.transmissions[
                    one.child, :, one.site - 1 : one.site + 1
                ].copy()
                passed[1 - one.side, 1] = passed[1 - one.side, 0]  # its crossover has its own row
                yield (
                    self.family.names[one.child],
                    self.variants.contig,
                    *self.sites.positions[[one.left, one.right]],
                    *(haplotype if haplotype >= 0 else "." for haplotype in passed.ravel()),
                    one.cost,
                    one.support,
                )

    def inheritance(self) -> Iterator[Row]:
        family, positions = self.family, self.sites.positions
        for child, side in np.argwhere((self.outcome.transmissions >= 0).any(axis=2)).tolist():
            if not family.written[child]:
                continue
            meiosis = family.lineage.originals[child], side
            own = [one for one in self.outcome.crossovers if (one.child, one.side) == meiosis]
            starts = [(0, 0, "."), *((one.right, one.site, one.support) for one in own)]
            ends = [*(one.left for one in own), len(positions) - 1]
            for (first, site, support), last in zip(starts, ends, strict=True):
                for left, right in self.inherited_parts(child, side, first, last):
                    yield (
                        self.variants.contig,
                        positions[left] - 1,
                        positions[right],
                        family.names[child],
                        SIDES[side],
                        family.names[family.lineage.parents[child, side]],
                        self.outcome.transmissions[child, side, site],
                        support if left == first else ".",
                    )

    def inherited_parts(
        self, child: int, side: int, first: int, last: int
    ) -> Iterator[tuple[int, int]]:
        """The parts of the sites first..last at which the child's inheritance is ordinary."""
        gaps = [(one.first, one.last) for one in self.stretches if one.child == child]
        if side == PATERNAL and len(single := np.flatnonzero(self.sites.haploid[:, child])):
            gaps.append((single[0], single[-1]))  # a son's X
        for start, end in sorted(gaps):
            if start <= last and first <= end:
                if first < start:
                    yield first, start - 1
                first = end + 1
                if first > last:
                    return
        yield first, last

    def contradictions(self) -> Iterator[Row]:
        called, outcome = self.sites.genotypes, self.outcome
        wrong = (called != UNKNOWN) & (called != outcome.expected)
        listed = np.argwhere((wrong | outcome.de_novo) & self.family.written)
        seen = set()
        for site, person in listed.tolist():
            if (call := (self.sites.records[site], person)) not in seen:
                seen.add(call)
                expected = outcome.expected[site, person]
                cause = "artefact" if expected == UNKNOWN else "genotype"
                yield (
                    *self.describe_call(site, person),
                    self.genotype_text(site, person, expected),
                    f"{outcome.doubts[site, person]:.3f}",
                    "de_novo" if outcome.de_novo[site, person] else cause,
                )

    def changes(self) -> Iterator[Row]:
        called, written = self.sites.genotypes, self.outcome.genotypes
        for site, person in np.argwhere((called != UNKNOWN) & (called != written)).tolist():
            new = self.genotype_text(site, person, written[site, person])
            yield (*self.describe_call(site, person), new)


class Table(NamedTuple):
    columns: str
    separator: str
    rows: Callable[[Report], Iterator[Row]]
    preset_columns: int | None = None  # the preset's output is frozen, so it gets no later ones

    def names(self, is_paper: bool) -> list[str]:
        return self.columns.split()[: self.preset_columns if is_paper else None]


# By the option that asks for each.
TABLES = {
    "recombination_list": Table(
        "child_id chromosome position1 position2 transmitted_hap_father1 transmitted_hap_father2"
        " transmitted_hap_mother1 transmitted_hap_mother2 recombination_cost support",
        " ",
        Report.crossovers,
        preset_columns=9,
    ),
    "inheritance_bed": Table(
        "chromosome start end child side parent haplotype support", "\t", Report.inheritance
    ),
    "contradiction_list": Table(
        "sample chromosome position REF ALT called expected p_wrong cause",
        "\t",
        Report.contradictions,
    ),
    "changed_genotype_list": Table(
        "sample chromosome position REF ALT old_gt new_gt", "\t", Report.changes, preset_columns=7
    ),
}
