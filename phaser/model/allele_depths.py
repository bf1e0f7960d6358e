"""How well the reads of REF and ALT at a site fit a share of ALT."""

import numpy as np

from phaser.parameters import Parameters

ODD_SITES = 1e-7  # so that no depth is proof: a parent may lack the stretch, for instance
DOSAGES = np.array([0, 0.5, 1])  # of ALT, by genotype


def bounded_depths(depths: np.ndarray, params: Parameters) -> np.ndarray:
    """[..., (REF, ALT)], with the deep ones scaled down."""
    totals = depths[..., :1].astype(np.float32) + depths[..., 1:]
    return np.rint(depths * (params.most_depth / np.maximum(totals, params.most_depth)))


def share_likelihoods(
    depths: np.ndarray, shares: np.ndarray, odd_sites: float = ODD_SITES
) -> np.ndarray:
    """[site, share] for `bounded_depths`. At a part of the sites, any count is as likely."""
    refs, alts = depths.astype(np.intp).T
    factorials = np.log(np.arange((refs + alts).max(initial=0) + 1).clip(1)).cumsum()
    ways = factorials[refs + alts] - factorials[refs] - factorials[alts]
    binomial = np.exp(depths @ np.log([1 - shares, shares]) + ways[:, None])
    return (1 - odd_sites) * binomial + odd_sites / (refs + alts + 1)[:, None]


def mixed_likelihoods(
    depths: np.ndarray, fraction: float, errors: np.ndarray, odd_sites: float = ODD_SITES
) -> np.ndarray:
    """[site, genotype, that of a source with this fraction of the reads].

    `errors` are the shares of misread REF and ALT.
    """
    shares = ((1 - fraction) * DOSAGES[:, None] + fraction * DOSAGES).ravel()
    shares = errors[0] + shares * (1 - errors.sum())
    return share_likelihoods(depths, shares, odd_sites).reshape(-1, 3, 3)
