"""The errors that all of one person's reads share at a site.

Once the reads are split by haplotype, each site shows its *kind*. At a true heterozygous call the
reads of either allele are misread at some rate. At a false call the alleles fall on both haplotypes
alike. How common each kind is depends on the sequence context, and is learned from the calls.
"""

import functools
import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phaser.data.phred import chance_by_odds
from phaser.data.read_matrix import ReadMatrix
from phaser.model.reliability.noise_kernels import fit_shares, weigh_kinds
from phaser.parameters import Floats, Parameters

TRAINING_SITES = 3000  # of each context
ROUNDS = 30


class Kinds(NamedTuple):
    """Of sites. The first is the clean one."""

    misread: np.ndarray  # [kind, true allele]: how often a read shows the other one
    is_true: np.ndarray  # [kind]: else the call is a false one
    is_clear: np.ndarray  # [kind]: with no more than the lowest noise

    @classmethod
    def of(cls, params: Parameters) -> "Kinds":
        true = list(itertools.product(params.noise_levels, repeat=2))
        misread = np.array([*true, *((one, 1 - one) for one in params.false_call_levels)])
        is_clear = misread.max(axis=1) <= params.noise_levels[1]
        return cls(misread, np.arange(len(misread)) < len(true), is_clear)


@functools.cache
def expected_shares(noises: Floats, params: Parameters) -> np.ndarray:
    """[context, kind], before any call is seen."""
    rows, tail, falses = [], params.noise_tail, len(params.false_call_levels)
    for noise in noises:
        levels = np.append(1, noise * tail ** np.arange(len(params.noise_levels) - 1))
        true = np.outer(levels, levels).ravel()
        rows.append(np.append(true, np.full(falses, true.sum() * noise * tail**2 / falses)))
    return np.array(rows) / np.sum(rows, axis=1, keepdims=True)


def sides_of(reads: ReadMatrix, signs: np.ndarray, params: Parameters) -> np.ndarray:
    """[entry]: the chance that its read is from side 1, by the read's other entries."""
    agreements = reads.weights * signs[reads.sites]
    rest = reads.per_entry(reads.per_read(agreements).astype(np.float32)) - agreements
    return chance_by_odds(-rest.clip(-params.surest_entry, params.surest_entry))


def kind_likelihoods(
    reads: ReadMatrix, sides: np.ndarray, misread: np.ndarray, sites: int
) -> tuple[np.ndarray, np.ndarray]:
    """[site, kind], summed over which side has which allele; and the reads over each site."""
    shown = np.stack([misread[:, 0], 1 - misread[:, 1]])
    both, depths = np.ones((sites, 2 * len(misread))), np.zeros(sites, np.int64)
    ones = chance_by_odds(reads.weights)
    weigh_kinds(reads.sites, ones, sides, np.hstack([shown, shown[::-1]]), depths, both)
    return both[:, : len(misread)] + both[:, len(misread) :], depths


def counted_kinds(likelihoods: np.ndarray, contexts: np.ndarray, prior: np.ndarray) -> np.ndarray:
    """[context, kind]: how many of the sites are of each, with `prior` more taken as seen."""
    counts = prior.copy()
    for context in np.unique(contexts[contexts >= 0]):
        sites = np.flatnonzero(contexts == context)
        training = likelihoods[sites[:: 1 + len(sites) // TRAINING_SITES]]
        shares = prior[context] / prior[context].sum()
        fit_shares(training, prior[context], ROUNDS, shares, np.empty(len(shares)))
        counts[context] = shares * (len(training) + prior[context].sum())
    return counts


def shares_of(counts: np.ndarray) -> np.ndarray:
    return counts / counts.sum(axis=1, keepdims=True)


def reweighed(reads: ReadMatrix, misread: np.ndarray) -> ReadMatrix:
    """`misread[site, true allele]` comes on top of the errors that the weights allow for."""
    ones = chance_by_odds(reads.weights)
    of_zero, of_one = (rates.astype(np.float32)[reads.sites] for rates in misread.T)
    slope = 2 * ones - 1
    weights = np.rint(10 * np.log10((ones - slope * of_one) / (1 - ones + slope * of_zero)))
    return replace(reads, weights=weights)
