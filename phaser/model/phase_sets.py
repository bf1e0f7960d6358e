"""From the posterior's links to one person's phase sets, with PQ and parent of origin."""

import numpy as np

from phaser.data.limits import HIGHEST_PQ
from phaser.data.outcome import NONE, PhaseSets
from phaser.data.phred import cost_of
from phaser.model.chain_kernels import chain_calls
from phaser.parameters import Parameters
from phaser.solver.posterior_kernels import ROUNDING, Posterior

COIN_TOSS = 0.49  # a link that is wrong so often is a tie, whatever --min-pq allows


def weakest_link(least_pq: float) -> float:
    return 1 - max(2 * min(10 ** (-least_pq / 10), COIN_TOSS), ROUNDING)


def tendencies_of(alleles: np.ndarray) -> np.ndarray:
    """Of heterozygotes: the chance that side 0 has allele 1, less the chance that side 1 has."""
    one_first, one_second = alleles[..., 1], alleles[..., 2]
    return (one_first - one_second) / np.maximum(one_first + one_second, 1e-9)


def qualities_of(strengths: np.ndarray) -> np.ndarray:
    doubts = np.maximum((1 - strengths) / 2, 10 ** (-HIGHEST_PQ / 10))
    return np.rint(cost_of(doubts)).astype(np.int64)


def better_anchors(
    anchors: np.ndarray,
    links: np.ndarray,
    firsts: np.ndarray,
    signs: np.ndarray,
    qualities: np.ndarray,
    least_gain: float,
) -> tuple[np.ndarray, np.ndarray]:
    """[site]: an earlier call of the set whose link beats the PQ, or NONE; and that link's PQ."""
    found, found_qualities = np.full((2, len(firsts)), NONE)
    calls = np.flatnonzero((qualities != NONE) & (qualities < HIGHEST_PQ) & (anchors[:, 1] >= 0))
    anchors = anchors[calls]
    in_set = (anchors >= 0) & (firsts[anchors] == firsts[calls, None])
    strengths = np.where(in_set, links[calls] * signs[anchors] * signs[calls, None], 0)
    best = qualities_of(strengths.max(axis=1))
    helps = best >= qualities[calls] + least_gain
    found[calls[helps]] = anchors[helps, strengths[helps].argmax(axis=1)]
    found_qualities[calls[helps]] = best[helps]
    return found, found_qualities


def phase_sets_of(
    posterior: Posterior,
    person: int,
    is_call: np.ndarray,
    trust: np.ndarray,
    least_pq: float,
    optimum: np.ndarray | None,
    params: Parameters,
    blocks: np.ndarray | None = None,
) -> PhaseSets:
    """`is_call[site]` says which may be phased; with `blocks[site]`, only within one block.

    A founder's sets are turned to agree with the first haplotype of the `optimum`; anyone else's so
    that the paternal allele comes first.
    """
    sites, calls = len(is_call), np.flatnonzero(is_call)
    anchors, links, alleles = (
        one.take(person, axis=1) for one in (posterior.anchors, posterior.links, posterior.alleles)
    )
    usable = (anchors >= 0) & is_call.take(anchors) & (np.abs(links) >= weakest_link(least_pq))
    if blocks is not None:
        usable &= blocks[anchors] == blocks[:, None]
    previous, following, firsts = np.full((3, sites), NONE)
    strengths, signs = np.zeros((2, sites), np.float32)
    chain_calls(
        calls, np.where(usable, anchors, -1), links, previous, following, strengths, firsts, signs
    )

    tendencies = tendencies_of(alleles)
    votes = signs * (tendencies if optimum is None else 2 * optimum - 1)
    sizes = np.bincount(firsts[calls], minlength=sites)
    agreement = np.bincount(firsts[calls], votes[calls], sites) / np.maximum(sizes, 1)
    origin_known = (np.abs(agreement) >= 1 - 2 * params.origin_doubt) & (optimum is None)
    # Rounding noise must not decide which way round a set of unknown origin is written.
    turned = np.where(np.abs(agreement) < 0.01, True, agreement < 0)
    is_sure = trust >= params.sound_call
    # A call on its own is linked to its parents, and that link must be as good as any other.
    stands_alone = origin_known & (blocks is None) & is_sure
    stands_alone &= np.abs(agreement) * trust >= weakest_link(least_pq)
    phased = is_call & ((sizes > 1) | stands_alone)[firsts]
    qualities = np.maximum(qualities_of(np.abs(strengths)), int(least_pq))
    qualities[previous < 0] = NONE
    one_first, has_origin = (signs > 0) ^ turned[firsts], phased & origin_known[firsts] & is_sure
    return PhaseSets(
        np.where(phased, firsts, NONE),
        one_first.astype(np.int8),
        qualities,
        has_origin,
        np.where(has_origin, qualities_of(np.where(one_first, trust, -trust) * tendencies), NONE),
        *better_anchors(anchors, links, firsts, signs, qualities, params.least_gain_of_anchor),
    )
