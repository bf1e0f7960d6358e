"""Y and the mitochondrion, which come whole from one parent: there is nothing to solve."""

import numpy as np

from phaser.data.edits import NONE, PhaseSets
from phaser.data.outcome import Outcome, Reason
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, UNKNOWN, sites_of
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.family.lineage import PATERNAL
from phaser.family.pedigree import Sex
from phaser.family.runs import POOR_GQ
from phaser.family.sex_linkage import only_side
from phaser.phasing.options import Options
from phaser.reads.alleles import AlleleReader
from phaser.reports.tally import Tally
from phaser.workers import Workers


class UniparentalMethod:
    """Flags new alleles, and imputes from the one parent. It changes and phases no call."""

    def __init__(
        self,
        family: Family,
        variants: Variants,
        haploid: np.ndarray,
        allowed: np.ndarray,
        options: Options,
        tally: Tally,
    ) -> None:
        self.family, self.tally, self.side = family, tally, only_side(variants.contig)
        to_impute = variants.is_blank & family.written & options.impute
        mixed = (variants.calls >= 0).all(axis=2) & (np.ptp(variants.calls, axis=2) > 0)
        sites = self.sites = sites_of(variants, ~mixed, allowed, to_impute.any(axis=1))
        self.to_impute = to_impute[sites.records] & sites.has_call
        self.is_good = ~(variants.qualities[sites.records, :, 0] < POOR_GQ)
        self.asked = np.zeros(sites.genotypes.shape, bool)
        self.apart = mixed & allowed[:, None]

    def add_reads(
        self, person: int, reads: ReadMatrix, reader: AlleleReader, workers: Workers
    ) -> None:
        """No site is asked, so there are none."""

    def phase(self, crossover_costs: np.ndarray, workers: Workers) -> Outcome:
        family, called, is_y = self.family, self.sites.genotypes, self.side == PATERNAL
        assert self.side is not None
        genotypes, de_novo = called.copy(), np.zeros(called.shape, bool)
        for child in family.lineage.order.tolist():
            parent, sex = family.lineage.parents[child, self.side], family.sexes[child]
            if parent < 0 or (is_y and sex == Sex.FEMALE):
                continue
            given, own = genotypes[:, parent], called[:, child]
            is_sure = (given != UNKNOWN) & (given != HET) & self.is_good[:, parent]
            # Two alleles are heteroplasmy in the mitochondrion, and misplaced reads on Y.
            is_call = (own != UNKNOWN) & self.is_good[:, child] & ~(is_y & (own == HET))
            de_novo[:, child] = is_sure & is_call & (own != given)
            if sex == Sex.MALE or not is_y:
                genotypes[:, child] = np.where(self.to_impute[:, child] & is_sure, given, own)
        unphased = PhaseSets.plain(np.full(len(called), NONE), np.zeros(len(called), np.int8))
        return Outcome(
            genotypes,
            dict.fromkeys(np.flatnonzero(family.written).tolist(), unphased),
            np.full((len(family), 2, len(called)), -1, np.int8),
            [],
            de_novo,
            genotypes,
            np.zeros(called.shape),
            np.full(called.shape, Reason.NO_LINK),
        )
