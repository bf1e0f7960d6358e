"""Stretches that are not two well-aligned copies: collapsed duplications, and the like.

Their signs come in runs: reads that fit neither haplotype, reads piled twice as deep as elsewhere,
and Mendelian conflicts. Each sign gives every site some phred evidence, which adds up along a run.
"""

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.model.constants import (
    CONFLICTS_IF_UNRELIABLE,
    CROWD_CALLS,
    CROWD_LENGTH,
    LONE_CALL_GAP,
    MOST_EVIDENCE_OF_DEPTH,
    MOST_EVIDENCE_OF_SITE,
    PILED_COPIES,
    SHARED_DEPTH,
    STRAY_SHARE,
    UNRELIABLE_AMONG_CROWDS,
)
from phaser.model.reliability.runs import run_chances
from phaser.model.reliability.site_noise import SiteNoise

ROUNDS = 3


def depth_ratios(depths: np.ndarray) -> np.ndarray:
    """The phred likelihood ratio of piled copies to one, for depths that mostly are of one."""
    roots = np.sqrt(depths)  # whose spread is a half if reads fall at random, whatever the depth
    usual = np.median(roots)
    spread = max(0.5, 1.48 * float(np.median(np.abs(roots - usual))))
    copies = np.array([1, *PILED_COPIES])[:, None]
    densities = np.exp(-(((roots - usual * np.sqrt(copies)) / spread) ** 2) / 2)
    densities += 10 ** (-MOST_EVIDENCE_OF_DEPTH / 10)
    return 10 * np.log10(densities[1:].mean(axis=0) / densities[0])


def looks_at(noise: SiteNoise, is_het: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The calls with reads. Those under one read share it, so each counts for its new reads."""
    calls = np.flatnonzero(is_het & (noise.depths > 0))
    return calls, np.minimum(first_calls(noise.reads, is_het)[calls] / noise.depths[calls], 1)


def pile_evidence(noise: SiteNoise, is_het: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Depth must come with the calls that another copy causes: clean but close, or noisy."""
    evidence, (calls, looks) = np.zeros(len(positions)), looks_at(noise, is_het)
    if len(calls):
        misfits = noise.misfits[calls]
        gaps = np.diff(positions[calls], prepend=0)
        is_lone, looks = gaps > LONE_CALL_GAP, np.minimum(looks, gaps / SHARED_DEPTH)
        by_depth = depth_ratios(noise.depths[calls])
        counts = np.where(misfits > 0, by_depth > 0, is_lone)
        evidence[calls] = looks * by_depth + counts * misfits
    return evidence


def trust_in_crowds(noise: SiteNoise, is_het: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """[site]: the chance that crowded calls are two true haplotypes, as in HLA genes.

    Otherwise they are the differences of a few stray reads, which the alleles' balance betrays.
    """
    trust, (calls, looks) = np.ones(len(positions)), looks_at(noise, is_het)
    spans = positions[calls[CROWD_CALLS - 1 :]] - positions[calls[: 1 - CROWD_CALLS]]
    if not (spans < CROWD_LENGTH).any():
        return trust
    crowded = np.convolve(spans < CROWD_LENGTH, np.ones(CROWD_CALLS)) > 0
    ones = np.bincount(noise.reads.sites, noise.reads.weights > 0, len(positions))[calls]
    zeros = noise.depths[calls] - ones
    fewer, more = np.log10(2 * STRAY_SHARE), np.log10(2 * (1 - STRAY_SHARE))
    evidence = 10 * (np.minimum(ones, zeros) * fewer + np.maximum(ones, zeros) * more)
    for first, last in np.flatnonzero(np.diff(crowded, prepend=False, append=False)).reshape(-1, 2):
        total = evidence[first:last].mean() * max(looks[first:last].sum(), 1)
        odds = UNRELIABLE_AMONG_CROWDS / (1 - UNRELIABLE_AMONG_CROWDS)
        trust[calls[first:last]] = 1 / (1 + odds * 10 ** (min(total, 100) / 10))
    return trust


def first_calls(reads: ReadMatrix, is_het: np.ndarray) -> np.ndarray:
    """[site]: how many reads have their first heterozygous call there."""
    reads = reads.at(is_het)
    return np.bincount(reads.sites[reads.offsets[:-1][reads.lengths > 0]], minlength=len(is_het))


def unreliable_by_reads(
    noises: dict[int, SiteNoise], is_het: np.ndarray, positions: np.ndarray
) -> np.ndarray:
    """[site, person]: its chance. A flawed reference shows in all, an insertion in carriers."""
    found = np.zeros(is_het.shape)
    misfits = {person: noise.misfits for person, noise in noises.items()}
    piles = {one: pile_evidence(noise, is_het[:, one], positions) for one, noise in noises.items()}
    for by_person in (misfits, piles):
        for person, evidence in by_person.items():
            found[:, person] = np.maximum(found[:, person], run_chances(evidence, positions))
        if len(by_person) > 1:
            shared = run_chances(np.sum(list(by_person.values()), axis=0), positions)
            found = np.maximum(found, shared[:, None])
    return found


def unreliable_by_conflicts(conflicting: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """bool [site], from the sites with a conflict. How many a sound stretch has is learned."""
    found = np.zeros(len(positions), bool)
    for _ in range(ROUNDS if conflicting.sum() > 1 else 0):
        usual = (conflicting[~found].sum() + 1) / ((~found).sum() + 2)
        usual = min(usual, CONFLICTS_IF_UNRELIABLE / 4)
        ratios = CONFLICTS_IF_UNRELIABLE / usual, (1 - CONFLICTS_IF_UNRELIABLE) / (1 - usual)
        evidence = np.where(conflicting, *(10 * np.log10(ratios)))
        chances = run_chances(np.minimum(evidence, MOST_EVIDENCE_OF_SITE), positions)
        before, found = found, chances > 0.5
        if np.array_equal(before, found):
            break
    return found
