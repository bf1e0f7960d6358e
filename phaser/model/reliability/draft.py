"""One person's reads, phased roughly and on their own, and what that shows of the sites."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from phaser.data.phred import cost_of
from phaser.data.read_matrix import ReadMatrix
from phaser.model.pooling import draft_phasing
from phaser.model.reliability.signs import Load, bounded, run_chances
from phaser.model.reliability.site_noise import (
    Kinds,
    counted_kinds,
    expected_shares,
    kind_likelihoods,
    shares_of,
    sides_of,
)
from phaser.parameters import Parameters


class SiteCounts(NamedTuple):
    """What a person's heterozygous calls are like."""

    kinds: np.ndarray | float = 0.0  # [context, kind]: how many sound ones there are
    loads: np.ndarray | float = 0.0  # as `Load.counts`


@dataclass(frozen=True)
class Draft:
    reads: ReadMatrix  # with 0 for their owner
    signs: np.ndarray  # [site], as `draft_phasing` gives them
    contexts: np.ndarray  # [site]
    shares: np.ndarray  # [context, kind]: among sound sites
    evidence: np.ndarray  # [site]: phred, that it lies in an unreliable stretch
    counts: SiteCounts  # of this contig alone


def capped(reads: ReadMatrix, params: Parameters) -> ReadMatrix:
    sizes = cost_of(
        10 ** (np.abs(reads.weights) / -10) + np.float32(10 ** (-params.surest_entry / 10))
    )
    weights = np.rint(np.sign(reads.weights) * sizes)
    return replace(reads, weights=weights).with_entries(weights != 0)


def draft_of(
    reads: ReadMatrix,
    is_het: np.ndarray,
    repeats: np.ndarray,
    positions: np.ndarray,
    prior: SiteCounts,
    params: Parameters,
) -> Draft:
    """`repeats[site]` as `AlleleReader.repeats`."""
    reads, kinds, sites = capped(reads, params), Kinds.of(params), len(is_het)
    signs = draft_phasing(reads, is_het, params)
    likelihoods, depths = kind_likelihoods(
        reads, sides_of(reads, signs, params), kinds.misread, sites
    )
    load, contexts = (
        Load.of(depths * is_het, positions, params),
        np.searchsorted(params.repeat_floors, repeats, side="right"),
    )
    calls, by_load = load.calls, load.evidence(prior.loads, params)
    likelihoods, own, places = likelihoods[calls], contexts[calls], positions[calls]
    # A third haplotype mixes the alleles on one side, or on both.
    mixed = (kinds.misread * (1 - kinds.misread)).sum(axis=1)
    as_misfit = likelihoods @ (mixed / mixed.sum())

    def evidence_by(counts: np.ndarray) -> np.ndarray:
        ratios = as_misfit / np.einsum("sk,sk->s", likelihoods, shares_of(counts)[own])
        misfits = -cost_of(1 + params.misfits_if_unreliable * (ratios - 1))
        return bounded(misfits, places, params) + by_load

    # A pile has calls enough to pass for the usual, so only those that the prior clears count.
    before = params.prior_sites * expected_shares(params.noise_by_context, params) + prior.kinds
    is_sound = run_chances(evidence_by(before), places, params) < 0.5
    counts, evidence = (
        counted_kinds(likelihoods, np.where(is_sound, own, -1), before),
        np.zeros(sites),
    )
    evidence[calls] = evidence_by(counts)
    return Draft(
        reads,
        signs,
        contexts,
        shares_of(counts),
        evidence,
        SiteCounts(counts - before, load.counts),
    )
