"""The method of Garg, Martin and Marschall (2016)."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from phaser.data.outcome import NONE, Crossover, Outcome, PhaseSets, Reason, Verdicts
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, UNKNOWN
from phaser.family.mendel import without_new_conflicts
from phaser.phasing.evidence.kind import Witness
from phaser.phasing.part import Part, Reads
from phaser.phasing.setting import Setting
from phaser.solver.pedmec import solve_pedmec, trusted_costs
from phaser.solver.selection import components, select_reads


def phase(part: Part, reads: dict[int, Reads], _: Sequence[Witness], setting: Setting) -> Outcome:
    family, called, haploid = part.family, part.sites.genotypes, part.sites.haploid
    crossover_costs = setting.inputs.crossover_costs.between(
        part.variants.contig, part.sites.positions
    )
    with setting.stopwatch.timing("select"):
        cap = setting.options.coverage_cap(int(family.observed.sum()))
        assert cap is not None
        matrix = ReadMatrix.stack([own.matrix.owned_by(person) for person, own in reads.items()])
        informative = called[matrix.sites, matrix.per_entry(matrix.owners)] == HET
        matrix = matrix.take(select_reads(matrix, cap, informative))
    with setting.stopwatch.timing("solve"):
        costs = trusted_costs(np.full_like(called, UNKNOWN) if part.is_distrusted else called)
        solution = solve_pedmec(
            family.lineage, costs, matrix, crossover_costs, setting.workers, called, haploid
        )

    expected = solution.haplotypes.sum(axis=1, dtype=np.int8).T
    proposed = np.where((called != UNKNOWN) & family.written, expected, called)
    genotypes = without_new_conflicts(family.lineage, called, proposed, haploid)
    settled = (genotypes == HET) & (expected == HET) & ~solution.tied.T
    blocks = components(matrix, len(called))
    return Outcome(
        Verdicts.plain(genotypes, Reason.NO_LINK),
        {
            person: block_sets(blocks, settled[:, person], solution.haplotypes[person, 0])
            for person in np.flatnonzero(family.written).tolist()
        },
        solution.transmissions,
        [
            Crossover(child, side, site, site - 1, site, int(crossover_costs[site, side]), None)
            for child, side, site in changes_of(solution.transmissions)
        ],
        solution.cost,
        Counter(reads_selected=len(matrix)),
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
