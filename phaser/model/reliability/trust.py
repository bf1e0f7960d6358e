"""Which of a family's calls cannot be trusted, by all the signs together."""

from dataclasses import dataclass

import numpy as np

from phaser.data.sites import HET, UNKNOWN, Sites
from phaser.model.reliability.site_noise import SiteNoise
from phaser.model.reliability.stretches import trust_in_crowds, unreliable_by_reads
from phaser.parameters import Parameters


@dataclass(frozen=True)
class Trust:
    """All [site, person]."""

    chances: np.ndarray  # that a heterozygous call has a phase at all
    misread: np.ndarray  # bool: in a stretch where the person's reads are not believed
    unreliable: np.ndarray  # bool: in such a stretch, or in a run of conflicts


def fringes(chances: np.ndarray, params: Parameters) -> np.ndarray:
    """bool [site, person]: as far as an unreliable stretch may reach, if it is a likely one."""
    suspect = (chances > params.suspicion).T
    runs = np.cumsum(np.diff(suspect, prepend=False, axis=1) & suspect).reshape(suspect.shape)
    return (suspect & np.isin(runs, runs[chances.T > 0.5])).T


def trust_of(
    sites: Sites,
    noises: dict[int, SiteNoise],
    conflict_runs: np.ndarray,
    with_stretches: bool,
    params: Parameters,
) -> Trust:
    is_het = sites.genotypes == HET
    chances, misread = np.ones(is_het.shape, np.float32), np.zeros(is_het.shape, bool)
    for person, noise in noises.items():
        chances[:, person] = noise.trust
    if with_stretches:
        by_reads = unreliable_by_reads(noises, is_het, sites.positions, params)
        misread = by_reads > 0.5
        chances *= 1 - (1 - params.trust_if_unreliable) * by_reads * fringes(by_reads, params)
        for person, noise in noises.items():
            in_crowds = trust_in_crowds(noise, is_het[:, person], sites.positions, params)
            misread[:, person] |= in_crowds < 0.5
            chances[:, person] *= in_crowds
    # A homozygous relative places the call by inheritance, so slight doubts of the reads are moot.
    inherited = (~is_het & (sites.genotypes != UNKNOWN)).any(axis=1, keepdims=True)
    chances[misread | (inherited & (chances > params.sound_call))] = 1
    unreliable = misread | (conflict_runs[:, None] & with_stretches)
    chances[unreliable] *= params.trust_if_unreliable
    return Trust(chances, misread, unreliable)
