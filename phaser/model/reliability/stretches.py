"""Stretches that are not two well-aligned copies: collapsed duplications, and the like.

Their signs come in runs: reads that fit neither haplotype, reads piled twice as deep as elsewhere,
and Mendelian conflicts. Each sign gives every site some phred evidence, which adds up along a run.
"""

from typing import NamedTuple

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.model.reliability.runs import run_chances
from phaser.model.reliability.site_noise import SiteNoise
from phaser.parameters import Parameters

ROUNDS = 3


class ConflictRate(NamedTuple):
    """Of a family's sites outside unreliable stretches."""

    conflicting: int = 0
    sites: int = 0


def depth_ratios(depths: np.ndarray, others: list[np.ndarray], params: Parameters) -> np.ndarray:
    """The phred likelihood ratio of piled copies to one, for depths that mostly are of one."""
    roots = np.sqrt(depths)  # whose spread is a half if reads fall at random, whatever the depth
    known = np.sqrt(np.concatenate([depths, *others]))
    usual = np.median(known)
    spread = max(0.5, 1.48 * float(np.median(np.abs(known - usual))))
    copies = np.array([1, *params.piled_copies])[:, None]
    densities = np.exp(-(((roots - usual * np.sqrt(copies)) / spread) ** 2) / 2)
    densities += 10 ** (-params.most_evidence_of_depth / 10)
    return 10 * np.log10(densities[1:].mean(axis=0) / densities[0])


def looks_at(noise: SiteNoise, is_het: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The calls with reads. Those under one read share it, so each counts for its new reads."""
    calls = np.flatnonzero(is_het & (noise.depths > 0))
    return calls, np.minimum(first_calls(noise.reads, is_het)[calls] / noise.depths[calls], 1)


def pile_evidence(
    noise: SiteNoise, is_het: np.ndarray, positions: np.ndarray, params: Parameters
) -> np.ndarray:
    """Depth must come with the calls that another copy causes: clean but close, or noisy."""
    evidence, (calls, looks) = np.zeros(len(positions)), looks_at(noise, is_het)
    if len(calls):
        misfits = noise.misfits[calls]
        gaps = np.diff(positions[calls], prepend=0)
        is_lone, looks = gaps > params.lone_call_gap, np.minimum(looks, gaps / params.shared_depth)
        by_depth = depth_ratios(noise.depths[calls], noise.prior.depths, params)
        counts = np.where(misfits > 0, by_depth > 0, is_lone)
        evidence[calls] = looks * by_depth + counts * misfits
    return evidence


def trust_in_crowds(
    noise: SiteNoise, is_het: np.ndarray, positions: np.ndarray, params: Parameters
) -> np.ndarray:
    """[site]: the chance that crowded calls are two true haplotypes, as in HLA genes.

    Otherwise they are the differences of a few stray reads, which the alleles' balance betrays.
    """
    trust, (calls, looks) = np.ones(len(positions)), looks_at(noise, is_het)
    spans = positions[calls[params.crowd_calls - 1 :]] - positions[calls[: 1 - params.crowd_calls]]
    if not (spans < params.crowd_length).any():
        return trust
    crowded = np.convolve(spans < params.crowd_length, np.ones(params.crowd_calls)) > 0
    ones = np.bincount(noise.reads.sites, noise.reads.weights > 0, len(positions))[calls]
    zeros = noise.depths[calls] - ones
    fewer, more = np.log10(2 * params.stray_share), np.log10(2 * (1 - params.stray_share))
    evidence = 10 * (np.minimum(ones, zeros) * fewer + np.maximum(ones, zeros) * more)
    for first, last in np.flatnonzero(np.diff(crowded, prepend=False, append=False)).reshape(-1, 2):
        total = evidence[first:last].mean() * max(looks[first:last].sum(), 1)
        odds = params.unreliable_among_crowds / (1 - params.unreliable_among_crowds)
        trust[calls[first:last]] = 1 / (1 + odds * 10 ** (min(total, 100) / 10))
    return trust


def first_calls(reads: ReadMatrix, is_het: np.ndarray) -> np.ndarray:
    """[site]: how many reads have their first heterozygous call there."""
    reads = reads.at(is_het)
    return np.bincount(reads.sites[reads.offsets[:-1][reads.lengths > 0]], minlength=len(is_het))


def unreliable_by_reads(
    noises: dict[int, SiteNoise], is_het: np.ndarray, positions: np.ndarray, params: Parameters
) -> np.ndarray:
    """[site, person]: its chance. A flawed reference shows in all, an insertion in carriers."""
    found = np.zeros(is_het.shape)
    misfits = {person: noise.misfits for person, noise in noises.items()}
    piles = {
        one: pile_evidence(noise, is_het[:, one], positions, params)
        for one, noise in noises.items()
    }
    for by_person in (misfits, piles):
        for person, evidence in by_person.items():
            found[:, person] = np.maximum(
                found[:, person], run_chances(evidence, positions, params)
            )
        if len(by_person) > 1:
            shared = run_chances(np.sum(list(by_person.values()), axis=0), positions, params)
            found = np.maximum(found, shared[:, None])
    return found


def unreliable_by_conflicts(
    conflicting: np.ndarray, positions: np.ndarray, prior: ConflictRate, params: Parameters
) -> np.ndarray:
    """bool [site], from the sites with a conflict. How many a sound stretch has is learned."""
    found = np.zeros(len(positions), bool)
    for _ in range(ROUNDS if conflicting.sum() > 1 else 0):
        usual = (conflicting[~found].sum() + prior.conflicting + 1) / (
            (~found).sum() + prior.sites + 2
        )
        usual = min(usual, params.conflicts_if_unreliable / 4)
        ratios = (
            params.conflicts_if_unreliable / usual,
            (1 - params.conflicts_if_unreliable) / (1 - usual),
        )
        evidence = np.where(conflicting, *(10 * np.log10(ratios)))
        chances = run_chances(np.minimum(evidence, params.most_evidence_of_site), positions, params)
        before, found = found, chances > 0.5
        if np.array_equal(before, found):
            break
    return found
