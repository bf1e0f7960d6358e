"""From the posterior's links to one person's phase sets, with PQ and parent of origin."""

import numpy as np

from phaser.data.edits import NONE, PhaseSets
from phaser.model.chain_kernels import chain_calls
from phaser.model.constants import COIN_TOSS, HIGHEST_PQ, ORIGIN_DOUBT
from phaser.solver.posterior_kernels import ROUNDING, Posterior


def weakest_link(least_pq: float) -> float:
    return 1 - max(2 * min(10 ** (-least_pq / 10), COIN_TOSS), ROUNDING)


def phase_sets_of(
    posterior: Posterior,
    person: int,
    is_call: np.ndarray,
    trust: np.ndarray,
    least_pq: float,
    optimum: np.ndarray | None,
    blocks: np.ndarray | None = None,
) -> PhaseSets:
    """`is_call[site]` says which may be phased; with `blocks[site]`, only within one block.

    A founder's sets are turned to agree with the first haplotype of the `optimum`; anyone else's so
    that the paternal allele comes first.
    """
    sites, calls = len(is_call), np.flatnonzero(is_call)
    anchors, links = posterior.anchors[:, person], posterior.links[:, person].copy()
    usable = (anchors >= 0) & is_call[anchors] & (np.abs(links) >= weakest_link(least_pq))
    if blocks is not None:
        usable &= blocks[anchors] == blocks[:, None]
    previous, following, firsts = np.full((3, sites), NONE)
    strengths, signs = np.zeros((2, sites), np.float32)
    chain_calls(
        calls, np.where(usable, anchors, -1), links, previous, following, strengths, firsts, signs
    )

    _, one_first, one_second, _ = posterior.alleles[:, person].T
    tendencies = (one_first - one_second) / np.maximum(one_first + one_second, 1e-9)
    votes = signs * (tendencies if optimum is None else 2 * optimum - 1)
    sizes = np.bincount(firsts[calls], minlength=sites)
    agreement = np.bincount(firsts[calls], votes[calls], sites) / np.maximum(sizes, 1)
    origin_known = (np.abs(agreement) >= 1 - 2 * ORIGIN_DOUBT) & (optimum is None)
    # Rounding noise must not decide which way round a set of unknown origin is written.
    turned = np.where(np.abs(agreement) < 0.01, True, agreement < 0)
    is_sure = trust >= 1 - ORIGIN_DOUBT
    # A call on its own is linked to its parents, and that link must be as good as any other.
    stands_alone = origin_known & (blocks is None) & is_sure
    stands_alone &= np.abs(agreement) * trust >= weakest_link(least_pq)
    phased = is_call & ((sizes > 1) | stands_alone)[firsts]
    doubts = np.maximum((1 - np.abs(strengths)) / 2, 10 ** (-HIGHEST_PQ / 10))
    qualities = np.maximum(np.rint(-10 * np.log10(doubts)), np.floor(least_pq)).astype(np.int64)
    return PhaseSets(
        np.where(phased, firsts, NONE),
        ((signs > 0) ^ turned[firsts]).astype(np.int8),
        np.where(previous >= 0, qualities, NONE),
        phased & origin_known[firsts] & is_sure,
    )
