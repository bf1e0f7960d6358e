"""How far the called genotypes are believed."""

from typing import NamedTuple

import numpy as np

from phaser.data.sites import HET, HOM_REF, UNKNOWN, Sites
from phaser.family.lineage import Lineage
from phaser.family.mendel import conflicts, new_alleles, parent_genotypes
from phaser.parameters import Parameters
from phaser.solver.problem import Unobserved

ROUNDS = 5


class CallErrors(NamedTuple):
    """By class of GQ, then for no GQ, and for presumed calls: those that conflicts reveal."""

    seen: np.ndarray | float = 0.0
    expected: np.ndarray | float = 0.0  # by what GQ states


def stated_doubts(qualities: np.ndarray, params: Parameters) -> np.ndarray:
    """[site, person]: what GQ says. However high, it knows nothing of misplaced reads."""
    return np.minimum(
        params.usual_error_rate + np.fmax(10 ** (qualities / -10), 0), params.worst_call
    )


def call_doubts(
    lineage: Lineage,
    sites: Sites,
    qualities: np.ndarray,
    presumed: np.ndarray,
    counted: np.ndarray,
    prior: CallErrors,
    params: Parameters,
) -> tuple[np.ndarray, CallErrors]:
    """[site, person]: the chance that a call with this GQ is wrong, by the family's conflicts.

    Only the calls in `counted[site, child]` are compared with their parents'. The three share the
    blame for a conflict that no mutation explains, and each class of GQ is taken to have had one
    more, at the rate that it states, beside those of the `prior`.
    """
    stated, without_gq = stated_doubts(qualities, params), len(params.gq_floors) + 1
    classes = np.where(
        np.isnan(qualities), without_gq, np.searchsorted(params.gq_floors, qualities, "right")
    )
    classes[presumed], stated[presumed] = without_gq + 1, params.blank_error_rate
    state = lineage, sites.genotypes, sites.haploid
    fathers, mothers = parent_genotypes(*state)
    wrong = conflicts(*state) & ~new_alleles(*state) & counted
    expected, suspects = np.zeros(without_gq + 2), []
    for child in np.flatnonzero(~lineage.is_founder):
        trio = [child, *lineage.parents[child]]
        called = [one[:, child] != UNKNOWN for one in (sites.genotypes, fathers, mothers)]
        chances = np.take(params.detected, called[1].astype(np.intp) + called[2])
        chances *= called[0] & counted[:, child]
        claims = np.array([stated[:, person] for person in trio]) * called
        for own, person in zip(claims, trio, strict=True):
            expected += np.bincount(classes[:, person], own * chances, len(expected))
        suspects.append((classes[wrong[:, child]][:, trio], claims.T[wrong[:, child]]))
    if not suspects:
        return stated, CallErrors()
    suspect_classes, claims = map(np.concatenate, zip(*suspects, strict=True))
    factors = np.ones(len(expected))
    for _ in range(ROUNDS):
        blame = claims * factors[suspect_classes]
        blame /= blame.sum(axis=1, keepdims=True)
        seen = np.bincount(suspect_classes.ravel(), blame.ravel(), len(expected))
        factors = (seen + prior.seen + 1) / (expected + prior.expected + 1)
    least, most = params.error_rate_range
    highest = np.minimum(stated + most + presumed, params.worst_call)
    return np.clip(stated * factors[classes], least, highest), CallErrors(seen, expected)


def error_cost(chance: np.ndarray | float) -> np.ndarray:
    """Of either other genotype, for a call with this chance of being wrong."""
    return np.rint(10 * np.log10(2 * (1 - chance) / chance))


def mutation_cost(doubts: np.ndarray, params: Parameters) -> float:
    """In good calls a new allele is likelier than a wrong call; in poor ones it needs reads."""
    return float(error_cost(doubts.min(initial=params.usual_error_rate))) - params.mutation_lead


def called_costs(genotypes: np.ndarray, costs: np.ndarray | float) -> np.ndarray:
    """[site, person, genotype]: nothing for the called one, or for any where there is no call."""
    wrong = np.where(genotypes == UNKNOWN, 0, costs).astype(np.float32)
    return np.stack([np.where(genotypes == one, 0, wrong) for one in range(3)], axis=2)


def stated_costs(sites: Sites, qualities: np.ndarray, default_gq: int) -> np.ndarray:
    """What the caller states: PL where it is for these two alleles, else GQ, else the default."""
    by_gq = called_costs(sites.genotypes, np.nan_to_num(qualities[:, :, 0], nan=default_gq))
    likelihoods = qualities[:, :, 1:]
    usable = ~np.isnan(likelihoods).any(axis=2) & (sites.alleles == (0, 1)).all(axis=2)
    usable &= ~sites.haploid
    return np.where(usable[:, :, None], likelihoods - likelihoods.min(axis=2, keepdims=True), by_gq)


def with_mixtures(costs: np.ndarray, genotypes: np.ndarray, mixed: dict[int, np.ndarray]) -> None:
    """Lowers `costs[site, person, genotype]` to those of `Part.mixed`: the caller knew of none."""
    for person, own in mixed.items():
        relative = own - np.take_along_axis(own, genotypes[:, [person]].clip(0), axis=1)
        relative[genotypes[:, person] == UNKNOWN] = np.nan
        lowered = np.fmin(costs[:, person], np.rint(relative))
        costs[:, person] = lowered - lowered.min(axis=1, keepdims=True)


def mutants(lineage: Lineage, sites: Sites) -> np.ndarray:
    """int32 [site]: the one person who has an allele that no parent is seen to have, or -1."""
    state = lineage, sites.genotypes, sites.haploid
    new = new_alleles(*state)
    fathers, mothers = parent_genotypes(*state)
    # With one parent's call only, the allele may be the other's, or new on this one's haplotype.
    lone = ((fathers == UNKNOWN) != (mothers == UNKNOWN)) & (
        np.maximum(fathers, mothers) == HOM_REF
    )
    new |= lone & (sites.genotypes == HET) & ~new.any(axis=1, keepdims=True)
    first = new.argmax(axis=1)  # of identical twins
    others = new & (lineage.originals != lineage.originals[first, None])
    return np.where(new.any(axis=1) & ~others.any(axis=1), first, -1).astype(np.int32)


def unobserved(called: np.ndarray, positions: np.ndarray, params: Parameters) -> Unobserved:
    """Where everyone has a call, frequencies have nothing to add."""
    first, last = (
        np.searchsorted(positions, positions + side * params.linked_length / 2) for side in (-1, 1)
    )
    telling = called.any(axis=1) & ~called.all(axis=1)
    return Unobserved(called, telling / (last - first))
