"""One family, phased on one contig, as rows of text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from phaser.checks.disomy import Absence
from phaser.data.outcome import Outcome
from phaser.data.sites import UNKNOWN, Sites
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.formats.text.inheritance_bed import SIDES

Row = tuple[object, ...]


@dataclass(frozen=True)
class FamilyResult:
    family: Family
    variants: Variants
    sites: Sites
    outcome: Outcome
    absences: Sequence[Absence]  # in which a child's calls were set aside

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
        gaps = [(one.first, one.last) for one in self.absences if one.child == child]
        single = np.flatnonzero(self.sites.haploid[:, child])
        if side != self.family.lineage.lone_side and len(single):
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
        called, verdicts = self.sites.genotypes, self.outcome.verdicts
        wrong = (called != UNKNOWN) & (called != verdicts.expected)
        listed = np.argwhere((wrong | verdicts.de_novo) & self.family.written)
        seen = set()
        for site, person in listed.tolist():
            if (call := (self.sites.records[site], person)) not in seen:
                seen.add(call)
                expected = verdicts.expected[site, person]
                cause = "artefact" if expected == UNKNOWN else "genotype"
                yield (
                    *self.describe_call(site, person),
                    self.genotype_text(site, person, expected),
                    f"{verdicts.doubts[site, person]:.3f}",
                    "de_novo" if verdicts.de_novo[site, person] else cause,
                )

    def changes(self) -> Iterator[Row]:
        called, written = self.sites.genotypes, self.outcome.verdicts.genotypes
        for site, person in np.argwhere((called != UNKNOWN) & (called != written)).tolist():
            new = self.genotype_text(site, person, written[site, person])
            yield (*self.describe_call(site, person), new)
