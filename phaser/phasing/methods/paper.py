"""The method of Garg, Martin and Marschall (2016)."""

import numpy as np

from phaser.data.edits import NONE, PhaseSets
from phaser.data.outcome import Crossover, Outcome, Reason
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, UNKNOWN, Sites, sites_of
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.family.mendel import is_possible, without_new_conflicts
from phaser.phasing.options import Options
from phaser.reads.alleles import AlleleReader
from phaser.reports.pedigree_check import count_conflicts
from phaser.reports.tally import Tally
from phaser.solver.pedmec import solve_pedmec, trusted_costs
from phaser.solver.selection import components, select_reads
from phaser.workers import Workers


class PaperMethod:
    def __init__(
        self,
        family: Family,
        variants: Variants,
        haploid: np.ndarray,
        allowed: np.ndarray,
        options: Options,
        tally: Tally,
    ) -> None:
        self.family, self.options, self.tally = family, options, tally
        is_snp = variants.is_snv & (variants.count_alleles(variants.allele_kinds < 4) == 2)
        sites = sites_of(variants, haploid, allowed, np.zeros(len(allowed), bool))
        tally.conflicts.update(
            count_conflicts(family, sites, variants.qualities[sites.records, :, 0])
        )
        sites = sites.take((sites.genotypes == HET).any(axis=1))
        biallelic = is_snp[sites.records] & (sites.alleles == (0, 1)).all(axis=(1, 2))
        others = len(np.unique(sites.records[~biallelic]))
        sites = sites.take(biallelic)
        possible = is_possible(family.lineage, sites.genotypes, sites.haploid)
        tally.count(sites_skipped_not_biallelic_snp=others)
        tally.count(sites_skipped_mendelian_conflict=(~possible).sum())
        self.sites: Sites = sites.take(possible)
        self.asked = np.ones(self.sites.genotypes.shape, bool)
        self.reads: dict[int, ReadMatrix] = {}

    def add_reads(
        self, person: int, reads: ReadMatrix, reader: AlleleReader, workers: Workers
    ) -> None:
        self.reads[person] = reads.owned_by(person)

    def phase(self, crossover_costs: np.ndarray, workers: Workers) -> Outcome:
        family, called, haploid = self.family, self.sites.genotypes, self.sites.haploid
        with self.tally.timing("select"):
            cap = self.options.coverage_cap(int(family.observed.sum()))
            assert cap is not None
            reads = ReadMatrix.stack([self.reads.pop(person) for person in sorted(self.reads)])
            informative = called[reads.sites, reads.per_entry(reads.owners)] == HET
            reads = reads.take(select_reads(reads, cap, informative))
        with self.tally.timing("solve"):
            distrust = self.options.distrust_genotypes
            costs = trusted_costs(np.full_like(called, UNKNOWN) if distrust else called)
            solution = solve_pedmec(
                family.lineage, costs, reads, crossover_costs, workers, called, haploid
            )
        self.tally.cost += solution.cost
        self.tally.count(reads_selected=len(reads))

        expected = solution.haplotypes.sum(axis=1, dtype=np.int8).T
        proposed = np.where((called != UNKNOWN) & family.written, expected, called)
        genotypes = without_new_conflicts(family.lineage, called, proposed, haploid)
        settled = (genotypes == HET) & (expected == HET) & ~solution.tied.T
        blocks = components(reads, len(called))
        return Outcome(
            genotypes,
            {
                person: block_sets(blocks, settled[:, person], solution.haplotypes[person, 0])
                for person in np.flatnonzero(family.written).tolist()
            },
            solution.transmissions,
            [
                Crossover(child, side, site, site - 1, site, int(crossover_costs[site, side]), None)
                for child, side, site in changes_of(solution.transmissions)
            ],
            np.zeros(called.shape, bool),
            expected,
            (expected != called).astype(float),
            np.full(called.shape, Reason.NO_LINK),
        )


def changes_of(transmissions: np.ndarray) -> list[list[int]]:
    """(child, side, site) wherever another haplotype is passed on than at the site before."""
    return (np.argwhere(np.diff(transmissions, axis=2)) + np.array([0, 0, 1])).tolist()


def block_sets(blocks: np.ndarray, settled: np.ndarray, left_alleles: np.ndarray) -> PhaseSets:
    """The settled calls of each block are one set, if there are two or more."""
    calls = np.flatnonzero(settled)
    _, firsts, which, sizes = np.unique(
        blocks[calls], return_index=True, return_inverse=True, return_counts=True
    )
    starts = np.full(len(blocks), NONE)
    starts[calls] = np.where(sizes > 1, calls[firsts], NONE)[which]
    return PhaseSets.plain(starts, left_alleles)
