"""The chance that an allele which neither parent is called with is a new mutation.

Else a parent has it unnoticed, or the child does not: the reads err, in everyone or in one sample.
"""

import numpy as np

from phaser.data.sites import HET, HOM_ALT, UNKNOWN
from phaser.model.allele_depths import bounded_depths, share_likelihoods
from phaser.parameters import Parameters


def de_novo_chances(
    genotypes: np.ndarray,
    depths: np.ndarray,
    doubts: np.ndarray,
    misfits: np.ndarray,
    strays: np.ndarray,
    novelty: np.ndarray,
    params: Parameters,
) -> np.ndarray:
    """[candidate]. The first three are [candidate, (child, father, mother)].

    `misfits` are the factors by which the reads' haplotypes speak for an artefact; `strays` those
    by which the depths fit a contamination, or NaN; and `novelty` those by which a panel speaks for
    a mutation.
    """
    is_loss = (genotypes[:, 1:] == HOM_ALT).any(axis=1)
    depths = bounded_depths(np.where(is_loss[:, None, None], depths[..., ::-1], depths), params)
    error = params.misread_share
    shares = np.array([error, 1 - error, params.heterozygous_share, *params.artefact_shares])
    fits = share_likelihoods(depths.reshape(-1, 2), shares).reshape(-1, 3, len(shares))
    without, heterozygous, noisy = fits[..., 0], fits[..., 2], fits[..., 3:]
    has_depths = depths.sum(axis=2) > 0
    as_called = np.where(genotypes == HET, heterozygous, fits[..., 1])[:, 0]

    # Each rival's prior, times its likelihood against that of a mutation.
    in_parents = np.where(has_depths, heterozygous / without, doubts)[:, 1:]
    in_parents = np.where(genotypes[:, 1:] == UNKNOWN, params.origin_doubt, in_parents)
    inherited = params.heterozygosity / 2 * in_parents.sum(axis=1) / novelty
    in_child = noisy[:, 0] / as_called[:, None]
    in_all = in_child * (noisy / without[..., None])[:, 1:].prod(axis=1)
    artefact = (params.own_artefacts * in_child + params.shared_artefacts * in_all).mean(axis=1)
    false = np.where(
        has_depths[:, 0],
        artefact * misfits + params.heterozygosity * np.fmax(without[:, 0] / as_called, strays),
        params.heterozygosity * doubts[:, 0],
    )
    return params.mutation_rate / (params.mutation_rate + inherited + false)
