"""Putting large variants on the haplotypes that the small ones give, which stay as they are."""

from dataclasses import replace

import numpy as np

from phaser.data.limits import HIGHEST_PQ
from phaser.data.outcome import NONE, Outcome, PhaseSets, Reason, Verdicts, spread
from phaser.data.ragged import offsets_of
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET
from phaser.model.phase_sets import qualities_of
from phaser.model.pooling import refined
from phaser.model.read_model import ReadModel, model_of_person
from phaser.model.reliability.draft import capped
from phaser.model.reliability.site_noise import (
    Kinds,
    counted_kinds,
    expected_shares,
    kind_likelihoods,
    reweighed,
    shares_of,
    sides_of,
)
from phaser.model.reliability.trust import Believed, Trust
from phaser.parameters import Parameters


def side_by_side(one: ReadMatrix, other: ReadMatrix, sites: int) -> ReadMatrix:
    """The same reads, with the entries of both."""
    keys = [part.per_entry(np.arange(len(part)) * sites) + part.sites for part in (one, other)]
    places = np.searchsorted(*keys)
    return ReadMatrix(
        offsets_of(one.lengths + other.lengths),
        np.insert(one.sites, places, other.sites),
        np.insert(one.weights, places, other.weights),
        one.owners,
    )


def model_with_large(
    own: Believed,
    large_reads: ReadMatrix,
    is_large: np.ndarray,
    is_het: np.ndarray,
    contexts: np.ndarray,
    params: Parameters,
) -> ReadModel:
    """One person's consensus over all sites. `own` is by small site.

    Reads that do not bear a large call out may just be unable to show it. So they do not count
    against its genotype, and inheritance may still place it.
    """
    sites, small = len(is_large), own.reads
    small = replace(small, sites=np.flatnonzero(~is_large).astype(np.int32)[small.sites])
    large, signs = capped(large_reads, params), spread(own.signs, ~is_large)
    small_sides = small.per_read(small.weights * signs[small.sites])
    votes = np.bincount(large.sites, large.weights * large.per_entry(np.sign(small_sides)), sites)
    signs[is_large & is_het] = np.where(votes < 0, -1, 1)[is_large & is_het]

    # Between two stretches that only a large variant connects, the draft's signs are arbitrary.
    has_large = large.lengths > 0
    together = side_by_side(small.take(has_large), large.take(has_large), sites)
    everything = ReadMatrix.stack([together, small.take(~has_large)])
    signs[is_het] = refined(everything.among(is_het).linking(), signs[is_het], params)[0]
    sides = sides_of(together, signs, params)[is_large[together.sites]]
    numbered, kinds = large.among(is_large), Kinds.of(params)
    likelihoods, depths = kind_likelihoods(numbered, sides, kinds.misread, len(contexts))
    prior = params.prior_sites * expected_shares(params.large_noise_by_context, params)
    shares = shares_of(counted_kinds(likelihoods, np.where(depths > 0, contexts, -1), prior))
    joint = likelihoods * shares[contexts]
    joint /= joint.sum(axis=1, keepdims=True)
    large = replace(large, weights=reweighed(numbered, joint @ kinds.misread).weights)

    reads = side_by_side(small, large.with_entries(large.weights != 0), sites)
    model = model_of_person(
        Believed(reads, signs, spread(own.genotype_costs, ~is_large)), 0, params
    )
    model.genotype_costs[is_large, :, HET] = 0
    # If the call is a false one, all the reads together are no better than a coin.
    false = np.zeros(sites)
    false[is_large] = joint[:, ~kinds.is_true].sum(axis=1)
    weights, false = model.reads.weights, false[model.reads.sites]
    wrong = (1 - false) / (1 + 10 ** (np.abs(weights) / 10)) + false / 2
    weights = np.sign(weights) * np.rint(10 * np.log10((1 - wrong) / wrong))
    return replace(model, reads=replace(model.reads, weights=weights.astype(np.float32)))


def between(marked: np.ndarray, is_large: np.ndarray) -> np.ndarray:
    """[large site, person]: the small sites on both sides are `marked`."""
    marked, before = np.pad(marked, ((1, 1), (0, 0))), np.cumsum(~is_large)[is_large]
    return marked[before] & marked[before + 1]


def trust_with_large(small: Trust, is_large: np.ndarray, params: Parameters) -> Trust:
    """Only sound small calls are linked to. Reads are judged anew at each large one."""
    unreliable = spread(small.unreliable, ~is_large)
    unreliable[is_large] = between(small.unreliable & ~small.misread, is_large)
    chances = spread(small.chances * (small.chances >= params.sound_call), ~is_large)
    chances[is_large] = np.where(unreliable[is_large], params.trust_if_unreliable, 1)
    return Trust(chances, unreliable, spread(small.misread, ~is_large))


def placed(
    small: Outcome, whole: Outcome, is_large: np.ndarray, least_pq: float, params: Parameters
) -> Outcome:
    """The outcome of the small sites, with what that of all sites says of the large ones."""
    own = Verdicts(*(spread(column, ~is_large) for column in small.verdicts))
    verdicts, phase_sets = whole.verdicts.where(is_large[:, None], own), {}
    reasons, stretch = verdicts.reasons, Reason.UNRELIABLE_STRETCH
    in_stretch = between(small.verdicts.reasons == stretch, is_large)
    reasons[is_large] = np.where(in_stretch, stretch, reasons[is_large])
    for person, sets in small.phase_sets.items():
        sets = PhaseSets.none(len(is_large)).with_sets(sets, ~is_large)
        is_lone = (sets.starts == NONE) & (reasons[:, person] == Reason.NO_LINK) & ~is_large
        chains = whole.phase_sets[person]
        phase_sets[person] = grafted(sets, chains, is_large, is_lone, least_pq, params)
    transmissions, crossovers = whole.transmissions, whole.crossovers
    if numbers := np.flatnonzero(~is_large).tolist():
        transmissions = small.transmissions.take((np.cumsum(~is_large) - 1).clip(0), axis=2)
        crossovers = [
            one._replace(site=numbers[one.site], left=numbers[one.left], right=numbers[one.right])
            for one in small.crossovers
        ]
    return Outcome(verdicts, phase_sets, transmissions, crossovers, small.cost, small.counts)


def running_doubts(sets: PhaseSets) -> tuple[np.ndarray, np.ndarray]:
    """The calls set by set; and [site] sums of doubts, whose differences hold within a set."""
    calls = np.flatnonzero(sets.starts != NONE)
    calls, sums = calls[np.argsort(sets.starts[calls], kind="stable")], np.zeros(len(sets.starts))
    qualities = sets.qualities[calls]
    sums[calls] = np.cumsum(np.where(qualities == NONE, 0, 10 ** (qualities / -10)))
    return calls, sums


def runs_of(calls: np.ndarray, chains: PhaseSets, sums: np.ndarray, limit: float) -> np.ndarray:
    """[call]: a number that changes wherever one is not linked well enough to the one before."""
    is_new = np.diff(chains.starts[calls], prepend=NONE) != 0
    return np.cumsum(is_new | (np.diff(sums[calls], prepend=0) > limit))


def roots_of(
    chains: PhaseSets, is_large: np.ndarray, candidates: list[np.ndarray], limit: float
) -> np.ndarray:
    """[site]: the call that each large one is tied to, or NONE.

    It is the most surely linked of the first kind of `candidates` that its chain reaches. Without
    any, it is the first of the large calls that are linked among themselves.
    """
    (members, sums), roots = running_doubts(chains), np.full(len(is_large), NONE)
    for is_root in candidates:
        calls = members[(is_root | (is_large & (roots == NONE)))[members]]
        runs, places = runs_of(calls, chains, sums, limit), np.flatnonzero(is_root[calls])
        loose = np.flatnonzero(is_large[calls])
        if not len(places):
            continue
        nearest = places[(np.searchsorted(places, loose) - [[1], [0]]).clip(0, len(places) - 1)]
        doubts = np.abs(sums[calls[nearest]] - sums[calls[loose]])
        doubts[runs[nearest] != runs[loose]] = np.inf
        best = calls[nearest[doubts.argmin(axis=0), np.arange(len(loose))]]
        roots[calls[loose]] = np.where(np.isfinite(doubts.min(axis=0)), best, NONE)

    calls = members[(is_large & (roots == NONE))[members]]
    runs = runs_of(calls, chains, sums, limit)
    # Alone in its chain, a call is there because its parent of origin is known.
    stands_alone = np.bincount(chains.starts[members])[chains.starts[calls]] == 1
    kept = (np.bincount(runs)[runs] > 1) | stands_alone
    roots[calls[kept]] = calls[np.searchsorted(runs, runs)][kept]
    return roots


def grafted(
    small: PhaseSets,
    chains: PhaseSets,
    is_large: np.ndarray,
    is_lone: np.ndarray,
    least_pq: float,
    params: Parameters,
) -> PhaseSets:
    """The `small` sets, with the large calls where the `chains` over all sites put them.

    `is_lone` are the small calls that lack only a link; one may get a set with large calls.
    """
    sites, least = np.arange(len(is_large)), np.floor(least_pq)
    in_set = small.starts != NONE
    roots = roots_of(chains, is_large, [in_set, is_lone], 1.001 * 10 ** (-least / 10))
    roots[roots[roots != NONE]] = roots[roots != NONE]
    roots[in_set] = sites[in_set]
    calls = np.flatnonzero(roots != NONE)
    names = np.where(in_set, small.starts, sites)[roots[calls]]
    order = np.argsort(names, kind="stable")
    calls, names = calls[order], names[order]
    starts = np.full(len(sites), NONE)
    starts[calls] = calls[np.searchsorted(names, names)]
    turned = in_set & (small.left_alleles != chains.left_alleles)
    left_alleles = np.where(in_set, small.left_alleles, chains.left_alleles ^ turned[roots])

    # Doubts add up along the chains to two calls' roots, and between those along `small`.
    by_chain, by_small = running_doubts(chains)[1], running_doubts(small)[1]
    own, before = np.abs(by_chain - by_chain[roots]), np.roll(calls, 1)
    apart = own[calls] + own[before] + np.abs(by_small[roots[calls]] - by_small[roots[before]])
    apart = np.where(
        roots[calls] == roots[before], np.abs(by_chain[calls] - by_chain[before]), apart
    )
    qualities = np.rint(-10 * np.log10(apart.clip(10 ** (-HIGHEST_PQ / 10), 10 ** (-least / 10))))
    is_new = (starts[calls] != calls) & (~in_set | (small.qualities == NONE))[calls]
    merged = np.where(in_set, small.qualities, NONE)
    merged[calls[is_new]] = qualities[is_new]
    origin_known = np.where(in_set, small.origin_known, chains.origin_known)[roots]
    origin_known &= (roots != NONE) & (own <= params.origin_doubt)
    origins = np.where(in_set, small.origin_qualities, chains.origin_qualities)[roots]
    origins = qualities_of(1 - 2 * (10 ** (origins / -10) + own))
    is_tied = (roots != NONE) & (roots != sites)
    return PhaseSets(
        starts,
        left_alleles,
        merged,
        origin_known,
        np.where(origin_known, origins, NONE),
        np.where(is_tied, roots, small.anchors),
        np.where(is_tied, qualities_of(1 - 2 * own), small.anchor_qualities),
    )
