"""The default method where there are large variants: the small ones first, and then all.

The second round has the same solver, with one consensus for all of a person's reads. Of its result
only what it says of the large variants is kept.
"""

import copy
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from phaser.data.edits import NONE, PhaseSets
from phaser.data.outcome import Outcome, Reason
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, UNKNOWN, Sites
from phaser.data.variants import Event, Variants
from phaser.family.families import Family
from phaser.findings.examination import Examination
from phaser.model.constants import CLOSE_LENGTHS, ORIGIN_DOUBT, TRUST_IF_UNRELIABLE
from phaser.model.genotype_model import call_doubts
from phaser.model.placement import grafted, model_with_large, spread
from phaser.model.read_model import Draft, ReadModel, model_of_family
from phaser.model.reliability.trust import Trust
from phaser.phasing.methods.default import DefaultMethod
from phaser.reads.alleles import AlleleReader
from phaser.reads.asked import AskedSites
from phaser.reports.tally import Tally
from phaser.workers import Workers


class PlacingMethod(DefaultMethod):
    def __init__(
        self,
        small: DefaultMethod,
        variants: Variants,
        haploid: np.ndarray,
        allowed: np.ndarray,
        crossover_costs_between: Callable[[np.ndarray], np.ndarray],
    ) -> None:
        """`small` has the `allowed` records that are not large."""
        self.small, self.variants, self.costs_between = small, variants, crossover_costs_between
        super().__init__(small.family, variants, haploid, allowed, small.options, Tally())
        self.tally, is_large = small.tally, self.is_large
        self.asked = spread(small.asked, is_large)
        self.asked[is_large] = self.sites.genotypes[is_large] == HET
        # Other callers made these, so what their GQs are worth is learned apart.
        self.doubts = spread(small.doubts, is_large)
        self.doubts[is_large] = call_doubts(
            self.family.lineage,
            self.sites.take(is_large),
            self.qualities[is_large, :, 0],
            np.ones_like(self.asked[is_large]),
        )
        self.large_reads: dict[int, ReadMatrix] = {}

    def examined(self, family: Family, sites: Sites) -> Examination:
        """What the small variants showed holds for the large ones among them."""
        self.is_large = self.variants.is_large[sites.records]
        found, numbers = copy.copy(self.small.examination), np.flatnonzero(~self.is_large)
        found.called, found.aside = sites, spread(found.aside, self.is_large)
        found.stretches = [
            one._replace(first=int(numbers[one.first]), last=int(numbers[one.last]))
            for one in found.stretches
        ]
        for one in found.stretches:
            # Where a child seems to have one haplotype, this may be the deletion that did it.
            is_het = sites.genotypes[one.sites, one.child] == HET
            found.aside[one.sites, one.child] |= ~is_het | one.is_heterodisomy
        genotypes = np.where(found.aside, np.int8(UNKNOWN), sites.genotypes)
        found.sites = replace(sites, genotypes=genotypes)
        return found

    def add_reads(
        self, person: int, reads: ReadMatrix, reader: AlleleReader, workers: Workers
    ) -> None:
        at_large = self.is_large[reads.sites]
        small = reads.with_entries(~at_large)
        small = replace(small, sites=(np.cumsum(~self.is_large) - 1).astype(np.int32)[small.sites])
        self.small.add_reads(person, small, reader.among(~self.is_large), workers)
        is_own = not self.small.examination.read_fits[person].is_another
        self.large_reads[person] = reads.with_entries(at_large & is_own)
        if self.options.no_genetic_haplotyping:
            self.reads.append(reads)

    def phase(self, crossover_costs: np.ndarray, workers: Workers) -> Outcome:
        small = self.small.phase(self.costs_between(self.small.sites.positions), workers)
        if not self.is_large.any():
            return small
        tally, self.tally = self.tally, Tally()  # its cost and counts are not the run's
        whole = super().phase(crossover_costs, workers)
        tally.add(Tally(seconds=self.tally.seconds))
        self.tally = tally
        return self.merged(small, whole)

    def between(self, marked: np.ndarray) -> np.ndarray:
        """[large site, person]: the small sites on both sides are `marked`."""
        marked, before = np.pad(marked, ((1, 1), (0, 0))), np.cumsum(~self.is_large)[self.is_large]
        members = np.pad(self.small.members, 1)
        is_inside = members[before] == members[before + 1]
        return marked[before] & marked[before + 1] & is_inside[:, None]

    def trust_by(self, drafts: dict[int, Draft], crossover_costs: np.ndarray) -> Trust:
        """Only sound small calls are linked to. Reads are judged anew at each large one."""
        small, is_large = self.small.trust, self.is_large
        unreliable = spread(small.unreliable, is_large)
        unreliable[is_large] = self.between(small.unreliable & ~small.misread)
        chances = spread(small.chances * (small.chances >= 1 - ORIGIN_DOUBT), is_large)
        chances[is_large] = np.where(unreliable[is_large], TRUST_IF_UNRELIABLE, 1)
        return Trust(chances, spread(small.misread, is_large), unreliable)

    def contexts(self, person: int) -> np.ndarray:
        """[large site]: which of LARGE_NOISE_BY_CONTEXT holds."""
        sites, variants = self.sites.take(self.is_large), self.variants
        asked = AskedSites(sites.records, sites.records, sites.alleles[:, person].clip(0))
        is_close = np.abs(np.diff(asked.changes(variants))[:, 0]) < CLOSE_LENGTHS
        events = variants.allele_events[asked.numbers(variants)].max(axis=1)
        return np.where(is_close & (events <= Event.REPEAT), 2, events == Event.REPEAT)

    def read_model(self, drafts: dict[int, Draft], trust: Trust, workers: Workers) -> ReadModel:
        def model_of(person: int) -> ReadModel:
            return model_with_large(
                self.small.drafted[person],
                self.small.trust.misread[:, person],
                self.large_reads.pop(person),
                self.is_large,
                self.sites.genotypes[:, person] == HET,
                self.contexts(person),
            )

        people = list(self.small.drafted)
        models = dict(zip(people, workers.map(model_of, people), strict=True))
        return model_of_family(models, self.sites.genotypes)

    def merged(self, small: Outcome, whole: Outcome) -> Outcome:
        is_large, numbers = self.is_large, np.flatnonzero(~self.is_large)

        by_site: dict[str, Any] = {}
        for name, values in vars(whole).items():
            if isinstance(values, np.ndarray) and values.ndim == 2:  # [site, person]
                by_site[name] = values.copy()
                by_site[name][numbers] = getattr(small, name)
        reasons, phase_sets = by_site["reasons"], {}
        in_stretch = self.between(small.reasons == Reason.UNRELIABLE_STRETCH)
        reasons[is_large] = np.where(in_stretch, Reason.UNRELIABLE_STRETCH, reasons[is_large])
        for person, sets in small.phase_sets.items():
            renumbered = PhaseSets(
                spread(np.append(numbers, NONE)[sets.starts], is_large, NONE),
                spread(sets.left_alleles, is_large),
                spread(sets.qualities, is_large, NONE),
                spread(sets.origin_known, is_large),
                spread(sets.origin_qualities, is_large, NONE),
                spread(np.append(numbers, NONE)[sets.anchors], is_large, NONE),
                spread(sets.anchor_qualities, is_large, NONE),
            )
            is_lone = (renumbered.starts == NONE) & (reasons[:, person] == Reason.NO_LINK)
            phase_sets[person] = grafted(
                renumbered,
                whole.phase_sets[person],
                is_large,
                is_lone & ~is_large,
                self.options.least_pq,
            )
        transmissions, crossovers = whole.transmissions, whole.crossovers
        if len(numbers):
            before = (np.cumsum(~is_large) - 1).clip(0)
            before += self.small.members[before] < self.members  # first on its contig
            transmissions = small.transmissions.take(before, axis=2, mode="clip")
            crossovers = [
                one._replace(
                    site=int(numbers[one.site]),
                    left=int(numbers[one.left]),
                    right=int(numbers[one.right]),
                )
                for one in small.crossovers
            ]
        return replace(
            small,
            phase_sets=phase_sets,
            transmissions=transmissions,
            crossovers=crossovers,
            **by_site,
        )
