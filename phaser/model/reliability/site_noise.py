"""The errors that all of one person's reads share at a site.

Once the reads are split by haplotype, each site shows its *kind*. At a true heterozygous call the
reads of either allele are misread at some rate. At a false call the alleles fall on both haplotypes
alike. How common each kind is depends on the sequence context, and is learned from the calls.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from phaser.data.read_matrix import ReadMatrix
from phaser.model.constants import (
    CLEAN_AMONG_UNRELIABLE,
    FALSE_CALL_LEVELS,
    MOST_EVIDENCE_OF_SITE,
    NOISE_BY_CONTEXT,
    NOISE_LEVELS,
    NOISE_TAIL,
    PRIOR_SITES,
    REPEAT_FLOORS,
    SHARED_NOISE,
    SUREST_ENTRY,
)
from phaser.model.reliability.noise_kernels import fit_shares, weigh_kinds
from phaser.model.reliability.runs import run_chances

TRAINING_SITES = 3000  # of each context
ROUNDS = 30

# [kind, true allele]: how often a read shows the other one. The first kind is the clean one.
MISREAD = np.array(
    [*itertools.product(NOISE_LEVELS, repeat=2), *((one, 1 - one) for one in FALSE_CALL_LEVELS)]
)
IS_TRUE = np.arange(len(MISREAD)) < len(NOISE_LEVELS) ** 2


def expected_shares(noise: float) -> np.ndarray:
    """[kind], before any call is seen."""
    levels = np.append(1, noise * NOISE_TAIL ** np.arange(len(NOISE_LEVELS) - 1))
    true = np.outer(levels, levels).ravel()
    false = np.full(len(FALSE_CALL_LEVELS), true.sum() * noise * NOISE_TAIL**2)
    shares = np.append(true, false / len(false))
    return shares / shares.sum()


EXPECTED_SHARES = np.array([expected_shares(noise) for noise in NOISE_BY_CONTEXT])
UNRELIABLE_SHARES = np.append(
    CLEAN_AMONG_UNRELIABLE,
    np.full(len(MISREAD) - 1, (1 - CLEAN_AMONG_UNRELIABLE) / (len(MISREAD) - 1)),
)


@dataclass(frozen=True)
class SiteNoise:
    reads: ReadMatrix  # with weights that allow for it
    trust: np.ndarray  # [site]: the chance that a heterozygous call is no false one
    het_costs: np.ndarray  # [site]: what the reads cost a heterozygote, beyond those weights
    misfits: np.ndarray  # [site]: the phred evidence that it lies in an unreliable stretch
    depths: np.ndarray  # [site]


def chance_of(phred_odds: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(phred_odds * np.float32(-np.log(10) / 10)))


def sides_of(reads: ReadMatrix, signs: np.ndarray) -> np.ndarray:
    """[entry]: the chance that its read is from side 1, by the read's other entries."""
    agreements = reads.weights * signs[reads.sites]
    rest = reads.per_entry(reads.per_read(agreements).astype(np.float32)) - agreements
    return chance_of(-rest.clip(-SUREST_ENTRY, SUREST_ENTRY))


def kind_likelihoods(
    reads: ReadMatrix, sides: np.ndarray, misread: np.ndarray, sites: int
) -> tuple[np.ndarray, np.ndarray]:
    """[site, kind], summed over which side has which allele; and the reads over each site."""
    shown = np.stack([misread[:, 0], 1 - misread[:, 1]])
    both, depths = np.ones((sites, 2 * len(misread))), np.zeros(sites, np.int64)
    ones = chance_of(reads.weights)
    weigh_kinds(reads.sites, ones, sides, np.hstack([shown, shown[::-1]]), depths, both)
    return both[:, : len(misread)] + both[:, len(misread) :], depths


def learned_shares(
    likelihoods: np.ndarray, contexts: np.ndarray, expected: np.ndarray = EXPECTED_SHARES
) -> np.ndarray:
    """[context, kind], from the sites of each context."""
    shares = expected.copy()
    for context in np.unique(contexts[contexts >= 0]):
        sites = np.flatnonzero(contexts == context)
        training = likelihoods[sites[:: 1 + len(sites) // TRAINING_SITES]]
        prior = PRIOR_SITES * expected[context]
        fit_shares(training, prior, ROUNDS, shares[context], np.empty(len(prior)))
    return shares


def reweighed(reads: ReadMatrix, misread: np.ndarray) -> ReadMatrix:
    """`misread[site, true allele]` comes on top of the errors that the weights allow for."""
    ones = chance_of(reads.weights)
    of_zero, of_one = (rates.astype(np.float32)[reads.sites] for rates in misread.T)
    slope = 2 * ones - 1
    weights = np.rint(10 * np.log10((ones - slope * of_one) / (1 - ones + slope * of_zero)))
    return replace(reads, weights=weights)


def site_noise(
    reads: ReadMatrix,
    signs: np.ndarray,
    is_het: np.ndarray,
    repeats: np.ndarray,
    positions: np.ndarray,
) -> SiteNoise:
    """`signs[site]` are a draft phasing; `repeats[site]` as `AlleleReader.repeats`."""
    sites, contexts = len(signs), np.searchsorted(REPEAT_FLOORS, repeats, side="right")
    sides = sides_of(reads, signs)
    likelihoods, depths = kind_likelihoods(reads, sides, MISREAD, sites)
    as_unreliable = np.einsum("sk,k->s", likelihoods, UNRELIABLE_SHARES)
    judged = sound = is_het & (depths > 0)
    novelty = np.zeros(sites)
    novelty[judged] = np.minimum(np.diff(positions[judged], prepend=-np.inf) / SHARED_NOISE, 1)
    for _ in range(2):  # what a sound site is like is learned again, without the unreliable ones
        shares = learned_shares(likelihoods, np.where(sound, contexts, -1))[contexts]
        misfits = 10 * np.log10(as_unreliable / np.einsum("sk,sk->s", likelihoods, shares))
        misfits = np.minimum(misfits, MOST_EVIDENCE_OF_SITE) * novelty
        sound = judged & (run_chances(misfits, positions) < 0.5)
    joint = likelihoods * shares
    total, true = joint.sum(axis=1), joint[:, IS_TRUE].sum(axis=1)
    as_true = true / shares[:, IS_TRUE].sum(axis=1)
    misread = np.einsum("sk,ka->sa", joint, MISREAD) / total[:, None]
    del likelihoods, shares, joint  # 200 MB on a long contig

    weighed = reweighed(reads, misread)
    charged = kind_likelihoods(weighed, sides, MISREAD[:1], sites)[0][:, 0]
    return SiteNoise(
        weighed.with_entries(weighed.weights != 0),
        np.where(judged, true / total, 1),
        10 * np.log10(np.maximum(charged, 1e-300) / as_true),
        misfits,
        depths,
    )
