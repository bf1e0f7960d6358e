"""How far the called genotypes are believed."""

import numpy as np

from phaser.data.sites import UNKNOWN, Sites
from phaser.family.lineage import Lineage
from phaser.family.mendel import conflicts, new_alleles, parent_genotypes
from phaser.model.constants import DETECTED, ERROR_RATE_RANGE, USUAL_ERROR_RATE, WORST_CALL


def error_rate(lineage: Lineage, sites: Sites) -> float:
    """From the conflicts that no mutation explains; one more is assumed at the usual rate."""
    state = lineage, sites.genotypes, sites.haploid
    fathers, mothers = parent_genotypes(*state)
    parents = (fathers != UNKNOWN).astype(np.int8) + (mothers != UNKNOWN)
    chances = DETECTED[parents[sites.genotypes != UNKNOWN]].sum() * 3
    seen = (conflicts(*state) & ~new_alleles(*state)).sum()
    return float(np.clip((seen + 1) / (chances + 1 / USUAL_ERROR_RATE), *ERROR_RATE_RANGE))


def error_cost(chance: np.ndarray | float) -> np.ndarray:
    """Of either other genotype, for a call with this chance of being wrong."""
    return np.rint(10 * np.log10(2 * (1 - chance) / chance))


def mutation_cost(rate: float) -> float:
    """In good calls a new allele is likelier than a wrong call; in poor ones it needs reads."""
    return float(error_cost(min(rate, USUAL_ERROR_RATE))) - 3


def called_costs(genotypes: np.ndarray, costs: np.ndarray | float) -> np.ndarray:
    """[site, person, genotype]: nothing for the called one, or for any where there is no call."""
    given = genotypes[:, :, None]
    free = (given == np.arange(3)) | (given == UNKNOWN)
    return np.where(free, 0, np.asarray(costs)[..., None]).astype(np.float32)


def call_doubts(qualities: np.ndarray, rate: float) -> np.ndarray:
    """[site, person]: the chance that a call is wrong, by the family's rate and its own GQ."""
    return np.minimum(rate + np.nan_to_num(10 ** (-qualities[:, :, 0] / 10)), WORST_CALL)


def stated_costs(sites: Sites, qualities: np.ndarray, default_gq: int) -> np.ndarray:
    """What the caller states: PL where it is for these two alleles, else GQ, else the default."""
    by_gq = called_costs(sites.genotypes, np.nan_to_num(qualities[:, :, 0], nan=default_gq))
    likelihoods = qualities[:, :, 1:]
    usable = ~np.isnan(likelihoods).any(axis=2) & (sites.alleles == (0, 1)).all(axis=2)
    usable &= ~sites.haploid
    return np.where(usable[:, :, None], likelihoods - likelihoods.min(axis=2, keepdims=True), by_gq)


def mutants(lineage: Lineage, sites: Sites) -> np.ndarray:
    """int32 [site]: the one person who has an allele that neither parent has, or -1."""
    new = new_alleles(lineage, sites.genotypes, sites.haploid)
    return np.where(new.sum(axis=1) == 1, new.argmax(axis=1), -1).astype(np.int32)
