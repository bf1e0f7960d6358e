"""The few inheritance states at each site that a large family's genotypes leave plausible."""

import functools
import math
from collections.abc import Iterator

import numpy as np

from phaser.data.ragged import offsets_of
from phaser.family.lineage import Lineage
from phaser.family.mendel import distinct_rows, state_likelihoods
from phaser.jit.vectors import LANES
from phaser.model.genotype_model import called_costs
from phaser.model.state_kernels import sweep_states
from phaser.parameters import Parameters
from phaser.solver.problem import States

BLOCK_CELLS = 1 << 22
CACHED_CELLS = 1 << 24


def state_posteriors(
    lineage: Lineage,
    genotypes: np.ndarray,
    haploid: np.ndarray,
    crossover_costs: np.ndarray,
    floor: float,
    params: Parameters,
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Block by block, both [site, state]: the posterior, and the likelihood, from `floor` to 1."""
    sites, real = len(genotypes), 1 << lineage.state_bits
    states = max(real, LANES)  # the kernel needs a whole vector, so a few states are repeated
    firsts, patterns = distinct_rows(genotypes, haploid)

    def likelihoods_of(some: np.ndarray) -> np.ndarray:
        costs = called_costs(genotypes[firsts[some]], params.pruning_error_cost)
        table = np.tile(state_likelihoods(lineage, costs, haploid[firsts[some]]), states // real)
        return np.maximum(table / table.max(axis=1, keepdims=True), np.float32(floor))

    everything = len(firsts) * states <= CACHED_CELLS
    known = likelihoods_of(np.arange(len(firsts) * everything))
    cached = functools.lru_cache(CACHED_CELLS // states)(
        lambda one: likelihoods_of(np.array([one]))[0]
    )
    costs = crossover_costs[:, lineage.meioses[:, 1]]
    prices = np.append(10 ** (-costs / 10), np.zeros((1, costs.shape[1])), axis=0)

    def sweep(belief: np.ndarray, block: np.ndarray, direction: int) -> tuple[np.ndarray, ...]:
        table, rows = known, patterns[block]
        if not everything:
            present, rows = np.unique(rows, return_inverse=True)
            table = np.stack([cached(one) for one in present.tolist()])
        out, steps = np.empty((len(block), states), np.float32), block[::direction]
        own_prices = prices.take(steps + (direction < 0), axis=0)
        sweep_states(
            belief, table, rows[::direction].copy(), lineage.state_changes, own_prices, out
        )
        return out[::direction], table, rows

    length = max(BLOCK_CELLS // states, math.isqrt(sites))
    blocks = np.split(np.arange(sites), range(length, sites, length))
    checkpoints = [np.ones(states, np.float32)]
    for block in blocks[:0:-1]:
        checkpoints.append(checkpoints[-1].copy())
        sweep(checkpoints[-1], block, -1)
    forward = np.ones(states, np.float32)
    for block in blocks:
        posterior, table, rows = sweep(forward, block, 1)
        posterior *= sweep(checkpoints.pop(), block, -1)[0]
        posterior /= posterior.max(axis=1, keepdims=True)
        likelihoods = table.take(rows, axis=0)
        posterior *= likelihoods
        yield posterior / posterior.sum(axis=1, keepdims=True), likelihoods


def unexplained_sites(
    lineage: Lineage,
    genotypes: np.ndarray,
    haploid: np.ndarray,
    crossover_costs: np.ndarray,
    params: Parameters,
) -> np.ndarray:
    """bool [site]: the calls fit some inheritance, but not that of the sites around them."""
    if not lineage.state_bits or not len(genotypes):
        return np.zeros(len(genotypes), bool)
    # A run of such sites must not pass for two crossovers, so each costs what it would in a run.
    blocks = state_posteriors(
        lineage, genotypes, haploid, crossover_costs, params.conflicts_if_unreliable, params
    )
    return np.concatenate(
        [fits[np.arange(len(fits)), posterior.argmax(axis=1)] < 0.5 for posterior, fits in blocks]
    )


def likely_states(
    posteriors: Iterator[np.ndarray], bits: int, params: Parameters
) -> tuple[np.ndarray, np.ndarray]:
    """The plausible (site << bits | state), and each site's likeliest state."""
    # Where states tie, as a father's do on X, the same ones must win at every site.
    favour = np.linspace(1, 0.9, 1 << bits, dtype=np.float32)
    keys, best, first = [], [], 0
    for block in posteriors:
        block *= favour
        kept = block >= params.plausible
        crowded = np.flatnonzero(kept.sum(axis=1) > params.most_states)
        if len(crowded):
            ranked = np.partition(block[crowded], -params.most_states - 1, axis=1)
            kept[crowded] = block[crowded] > ranked[:, -params.most_states - 1, None]
        keys.append(np.flatnonzero(kept) + (first << bits))
        best.append(block.argmax(axis=1))
        first += len(block)
    return np.concatenate(keys), np.concatenate(best)


def routes(lineage: Lineage, best: np.ndarray) -> np.ndarray:
    """Keys of the states that lead, one crossover at a time, from each best state to the next."""
    sites = np.flatnonzero(np.diff(best))[:, None]
    before, after = best[sites], best[sites + 1]
    bit_by_bit = before ^ ((before ^ after) & ((1 << np.arange(lineage.state_bits + 1)) - 1))
    states = np.hstack([bit_by_bit, before ^ lineage.state_changes, after ^ lineage.state_changes])
    return ((sites << lineage.state_bits) | states).ravel()


def plausible_states(
    lineage: Lineage,
    genotypes: np.ndarray,
    haploid: np.ndarray,
    crossover_costs: np.ndarray,
    params: Parameters,
) -> States:
    bits, sites = lineage.state_bits, len(genotypes)
    if bits <= params.always_exact_bits or not sites:
        return States.every(sites, bits)
    lenient = np.minimum(crossover_costs, params.pruning_crossover_cost)
    blocks = state_posteriors(lineage, genotypes, haploid, lenient, params.least_likelihood, params)
    keys, best = likely_states((posterior for posterior, _ in blocks), bits, params)
    keys = np.append(keys, (np.arange(sites) << bits) | best)
    # Crossovers happen among a site's own states, which must therefore include the next site's.
    keys = np.unique(np.concatenate([keys, keys - (1 << bits), routes(lineage, best)]))
    owners, values = np.divmod(keys[keys >= 0], 1 << bits)
    counts = np.bincount(owners, minlength=sites)
    starts = offsets_of(counts)[:-1]
    # Sites that repeat the list before them share it, which spares the solver any rearranging.
    differs = np.add.reduceat(values != values[np.arange(len(values)) - counts[owners]], starts) > 0
    differs |= np.diff(counts, prepend=0) != 0
    return States(values, np.maximum.accumulate(starts * differs), counts)
