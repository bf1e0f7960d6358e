"""What the reads of a single site say about its genotypes.

`depths[site, person, allele]` counts reads, and a genotype counts the alleles 1.
"""

import numpy as np

GENOTYPES = np.arange(3)
FREQUENCY_ROUNDS = 30
STRONG_ODDS = 1000


def log_likelihoods(depths: np.ndarray, error_rate: float) -> np.ndarray:
    """[site, person, genotype]: the log probability of the reads."""
    shows_one = np.array([error_rate, 0.5, 1 - error_rate])
    return depths[..., :1] * np.log1p(-shows_one) + depths[..., 1:] * np.log(shows_one)


def hardy_weinberg(frequencies: np.ndarray) -> np.ndarray:
    """[site] -> [site, 1, genotype]"""
    one = frequencies[:, None]
    return np.stack([(1 - one) ** 2, 2 * one * (1 - one), one**2], axis=-1)


def log_priors(likelihoods: np.ndarray) -> np.ndarray:
    """[site, 1, genotype], from each site's allele frequency as EM estimates it from the reads."""
    sites, people, _ = likelihoods.shape
    relative = np.exp(likelihoods - likelihoods.max(axis=-1, keepdims=True))
    frequencies = np.full(sites, 0.5)
    for _ in range(FREQUENCY_ROUNDS):
        joint = relative * hardy_weinberg(frequencies)
        copies = ((joint * GENOTYPES).sum(axis=-1) / joint.sum(axis=-1)).sum(axis=1)
        # Half a copy of each allele keeps every genotype possible.
        frequencies = (copies + 0.5) / (2 * people + 1)
    return np.log(hardy_weinberg(frequencies))


def genotype_scores(depths: np.ndarray, error_rate: float, prior_weight: float = 1) -> np.ndarray:
    """[site, person, genotype]: with the full prior, the log posterior plus a constant."""
    likelihoods = log_likelihoods(depths, error_rate)
    return likelihoods + prior_weight * log_priors(likelihoods)


def call_genotypes(depths: np.ndarray, error_rate: float) -> np.ndarray:
    """[site, person]: the most probable genotypes, each site taken alone."""
    return genotype_scores(depths, error_rate).argmax(axis=-1)


def count_overruled(depths: np.ndarray, genotypes: np.ndarray, error_rate: float) -> int:
    """How many genotypes the person's own reads speak strongly against."""
    count = 0
    for own, called in zip(depths.swapaxes(0, 1), genotypes.T, strict=True):
        likelihoods = log_likelihoods(own, error_rate)
        shortfalls = likelihoods.max(axis=-1) - likelihoods[np.arange(len(called)), called]
        count += int((shortfalls > np.log(STRONG_ODDS)).sum())
    return count
