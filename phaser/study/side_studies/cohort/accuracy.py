"""Genotype and phase accuracy, as Zhang and Wu define them. Haplotypes are [site, person, side]."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Accuracy:
    genotypes: int
    wrong_genotypes: int
    het_pairs: int  # neighbours among a person's truly heterozygous sites
    switches: float


def measure_accuracy(truth: np.ndarray, inferred: np.ndarray) -> Accuracy:
    """A heterozygote that was called homozygous could be mended to either phase.

    On average that is wrong half of the time, so each pair with such a site counts half a switch.
    """
    is_wrong = truth.sum(axis=-1) != inferred.sum(axis=-1)
    people, sites = np.nonzero(truth.sum(axis=-1).T == 1)
    is_pair = np.diff(people) == 0
    missed = is_wrong[sites, people]
    switched = np.diff(truth[sites, people, 0] != inferred[sites, people, 0])
    switches = np.where(missed[1:] | missed[:-1], 0.5, switched)[is_pair].sum()
    return Accuracy(is_wrong.size, int(is_wrong.sum()), int(is_pair.sum()), float(switches))
