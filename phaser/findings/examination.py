"""Looking at one family on one contig before it is phased, and keeping from the model what it
could only misread."""

from dataclasses import replace

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, UNKNOWN, Sites
from phaser.family.families import Family
from phaser.family.twins import likenesses, with_twins
from phaser.family.uniparental import Stretch, find_stretches
from phaser.model.reliability.identity import ReadFit, read_fit
from phaser.reads.alleles import AlleleReader
from phaser.reports.pedigree_check import count_conflicts, is_stranger


class Examination:
    """`family` and `sites` are the ones to phase: twins share their meioses, and a child has no
    calls in a stretch that one parent had no part in."""

    def __init__(self, family: Family, sites: Sites, qualities: np.ndarray) -> None:
        self.called = sites
        self.likenesses = list(likenesses(family, sites, qualities))
        self.family = with_twins(family, self.likenesses)
        self.read_fits: dict[int, ReadFit] = {}
        self.read_depths: dict[int, np.ndarray] = {}  # [site], NaN where reads were not asked
        self.set_aside(find_stretches(family.lineage, sites, qualities), qualities)
        # Wherever the child of another parent is homozygous for long, it looks like a deletion.
        strangers = {
            child
            for child in {one.child for one in self.stretches}
            if is_stranger(self.conflicts.get(family.names[child]))
            and self.aside[:, child].mean() < 0.5
        }
        if strangers:
            self.set_aside([one for one in self.stretches if one.child not in strangers], qualities)

    def set_aside(self, stretches: list[Stretch], qualities: np.ndarray) -> None:
        self.stretches, self.aside = stretches, np.zeros(self.called.genotypes.shape, bool)
        for one in stretches:
            self.aside[one.sites, one.child] = True
        genotypes = np.where(self.aside, np.int8(UNKNOWN), self.called.genotypes)
        self.sites = replace(self.called, genotypes=genotypes)
        self.conflicts = count_conflicts(self.family, self.sites, qualities)

    def records_apart(self, records: int) -> np.ndarray:
        """bool [record, person]: two true haplotypes, which only the person's reads can phase."""
        apart, numbers = np.zeros((records, len(self.family)), bool), self.called.records
        for one in self.stretches:
            if one.is_heterodisomy:
                # A record of many alleles has several sites, and any of them may hold the call.
                own = self.called.has_call[one.sites, one.child]
                apart[numbers[one.sites][own], one.child] = True
        return apart

    def believed(self, person: int, reads: ReadMatrix, reader: AlleleReader) -> ReadMatrix:
        """What the model may use of a member's reads."""
        sites = len(self.sites)
        depths = self.read_depths[person] = np.full(sites, np.nan, np.float32)
        depths[reader.sites] = np.bincount(reads.sites, minlength=sites)[reader.sites]
        is_judged = np.zeros(sites, bool)
        is_judged[reader.sites] = reader.repeats == 0
        is_judged &= self.sites.genotypes[:, person] == HET
        fit = self.read_fits[person] = read_fit(reads, is_judged)
        return reads.at(~(self.aside[:, person] | fit.is_another))
