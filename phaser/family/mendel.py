"""What Mendel's laws say of genotypes [site, person]."""

import numpy as np

from phaser.data.sites import HET, HOM_ALT, HOM_REF, UNKNOWN
from phaser.family.lineage import Lineage
from phaser.family.pattern_kernels import number_rows

CELLS_AT_ONCE = 1 << 22


def parent_genotypes(
    lineage: Lineage, genotypes: np.ndarray, haploid: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """[site, person]: those of the father and the mother; UNKNOWN for one who gives no allele."""
    fathers, mothers = (genotypes.take(side, axis=1) for side in lineage.parents.T)
    fathers[:, lineage.parents[:, 0] < 0] = mothers[:, lineage.parents[:, 1] < 0] = UNKNOWN
    (mothers, fathers)[lineage.lone_side][haploid] = UNKNOWN
    return fathers, mothers


def conflicts(lineage: Lineage, genotypes: np.ndarray, haploid: np.ndarray) -> np.ndarray:
    """bool [site, person]: the genotype cannot have come from those of the parents."""
    fathers, mothers = parent_genotypes(lineage, genotypes, haploid)
    fewest = (fathers == HOM_ALT).astype(np.int8) + (mothers == HOM_ALT)
    most = (fathers != HOM_REF).astype(np.int8) + (mothers != HOM_REF)
    return (genotypes != UNKNOWN) & ((genotypes < fewest) | (genotypes > most))


def new_alleles(lineage: Lineage, genotypes: np.ndarray, haploid: np.ndarray) -> np.ndarray:
    """bool [site, person]: one allele is not that for which both parents are homozygous."""
    others = lineage.parents[:, 1 - lineage.lone_side]
    is_single = haploid & ((others < 0) | (genotypes.take(others, axis=1) != genotypes))
    return ((genotypes == HET) | is_single) & conflicts(lineage, genotypes, haploid)


def founder_sources(lineage: Lineage, haploid: np.ndarray) -> np.ndarray:
    """[person, side, state]: which founder haplotype the person has there."""
    states = np.arange(1 << lineage.state_bits)
    sources = np.empty((len(lineage), 2, len(states)), np.int32)
    numbers = np.cumsum(lineage.parents < 0).reshape(-1, 2) - 1
    for person in lineage.order:
        for side, parent in enumerate(lineage.parents[person]):
            passed = ((states & lineage.bits[person, side]) > 0).astype(np.intp)
            own = numbers[person, side]
            sources[person, side] = sources[parent, passed, states] if parent >= 0 else own
        if haploid[person]:
            sources[person] = sources[person, lineage.lone_side]
    return sources


def state_likelihoods(lineage: Lineage, costs: np.ndarray, haploid: np.ndarray) -> np.ndarray:
    """[site, state] from finite costs [site, person, genotype], with the best founder alleles."""
    sites, states = len(costs), 1 << lineage.state_bits
    founder_alleles = np.arange(1 << lineage.founder_haplotypes, dtype=np.int32)[:, None]
    logs = costs.reshape(sites, 3 * len(lineage)).astype(np.float32) * np.float32(-np.log(10) / 10)
    result = np.empty((sites, states), np.float32)
    ploidies, kinds = distinct_rows(haploid)
    for kind, site in enumerate(ploidies):
        has_genotype = np.empty((len(lineage), 3, len(founder_alleles), states), np.float32)
        for person, (one, other) in enumerate(founder_sources(lineage, haploid[site])):
            dosage = ((founder_alleles >> one) & 1) + ((founder_alleles >> other) & 1)
            has_genotype[person] = dosage == np.arange(3)[:, None, None]
        matrix = has_genotype.reshape(3 * len(lineage), -1)
        rows, step = np.flatnonzero(kinds == kind), max(1, CELLS_AT_ONCE // matrix.shape[1])
        for start in range(0, len(rows), step):
            cells = logs[rows[start : start + step]] @ matrix
            best = cells.reshape(len(cells), -1, states).max(axis=1)
            # Clipped, since the processor is slow with numbers near float32's smallest.
            result[rows[start : start + step]] = np.exp(np.maximum(best, -80))
    return result


def distinct_rows(*tables: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """One row number for each pattern that the tables show together; and each row's pattern."""
    if not len(tables[0]):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    parts = [np.ascontiguousarray(table).reshape(len(table), -1).view(np.uint8) for table in tables]
    count, width = len(parts[0]), sum(part.shape[1] for part in parts)
    words = np.hstack([*parts, np.zeros((count, -width % 8), np.uint8)]).view(np.int64)
    firsts, numbers = np.empty((2, count), np.int64)
    kinds = number_rows(words, np.full(2 << count.bit_length(), -1, np.int32), firsts, numbers)
    return firsts[:kinds], numbers


def is_possible(lineage: Lineage, genotypes: np.ndarray, haploid: np.ndarray) -> np.ndarray:
    """bool [site]: some inheritance gives these genotypes, whatever the unknown ones are."""
    firsts, patterns = distinct_rows(genotypes, haploid)
    given = genotypes[firsts, :, None]
    costs = np.where((given == np.arange(3)) | (given == UNKNOWN), 0, 1000)
    return (state_likelihoods(lineage, costs, haploid[firsts]).max(axis=1) > 0.5)[patterns]


def without_new_conflicts(
    lineage: Lineage, called: np.ndarray, proposed: np.ndarray, haploid: np.ndarray
) -> np.ndarray:
    """The proposed genotypes, but the called ones at sites where those would be impossible."""
    changed = np.flatnonzero((proposed != called).any(axis=1))
    refused = changed[~is_possible(lineage, proposed[changed], haploid[changed])]
    settled = proposed.copy()
    settled[refused] = called[refused]
    return settled
