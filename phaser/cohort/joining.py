"""Joining a window's haplotypes to those on its left, by the paper's four rules.

Haplotypes are [site, person, side]. A person's pairing is 0 to join the sides as they stand, and 1
to join them crosswise. `merged[site, person, pairing, side]` is what each pairing would give.
"""

import numpy as np

UNDECIDED = -1
NEARLY_CONSISTENT = 1  # mismatches in the overlap


def join(left: np.ndarray, window: np.ndarray, overlap: int) -> np.ndarray:
    """`left` and `window` end to end, where they share `overlap` sites.

    Where the two disagree, a site is taken from the one that has more sites around it.
    """
    options = np.stack([window, window[..., ::-1]], axis=2)
    shared = len(left) - overlap
    mismatches = (left[shared:, :, None] != options[:overlap]).sum(axis=0)
    head, tail = left[: shared + overlap // 2], options[overlap // 2 :]
    merged = np.concatenate([np.stack([head, head], axis=2), tail])

    pairings = obvious_pairings(mismatches)
    # Without a heterozygous site on both sides of the cut, either pairing gives the same pair.
    pairings[(pairings == UNDECIDED) & ~(_has_het(head) & _has_het(tail[:, :, 0]))] = 0
    pair_by_known_haplotypes(merged, mismatches, pairings)
    known = _known(merged, pairings)
    if len(people := np.flatnonzero(pairings == UNDECIDED)):
        costs = mosaic_costs(merged[:, people], known) + mismatches[people]
        pairings[people] = _only(costs.sum(axis=-1) == costs.sum(axis=-1).min(axis=1)[:, None])
    for person in np.flatnonzero(pairings == UNDECIDED):
        cohorts = (np.hstack([known, merged[:, person, pairing]]) for pairing in (0, 1))
        pairings[person] = np.argmax([compatible_reach(cohort) for cohort in cohorts])
    return merged[:, np.arange(len(pairings)), pairings]


def obvious_pairings(mismatches: np.ndarray) -> np.ndarray:
    """Rule 1: just one pairing matches throughout the overlap."""
    return _only(mismatches.sum(axis=-1) == 0)


def pair_by_known_haplotypes(
    merged: np.ndarray, mismatches: np.ndarray, pairings: np.ndarray
) -> None:
    """Rule 2: one side merges perfectly into a known haplotype, and the other nearly matches."""
    merges = (mismatches == 0) & (mismatches[..., ::-1] <= NEARLY_CONSISTENT)
    while len(people := np.flatnonzero(pairings == UNDECIDED)):
        known = _known(merged, pairings)[:, None, None, None]
        exists = (merged[:, people, :, :, None] == known).all(axis=0).any(axis=-1)
        pairings[people] = _only((exists & merges[people]).any(axis=-1))
        if (pairings[people] == UNDECIDED).all():
            return


def mosaic_costs(candidates: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Rule 3: the fewest mutations and crossovers that make each candidate from `known`.

    `candidates` is [site, ...] and `known` is [site, haplotype].
    """
    if not known.size:
        return np.zeros(candidates.shape[1:], np.int64)
    costs = np.zeros((*candidates.shape[1:], known.shape[1]), np.int64)
    for alleles, templates in zip(candidates, known, strict=True):
        costs = np.minimum(costs, costs.min(axis=-1, keepdims=True) + 1)
        costs += alleles[..., None] != templates
    return costs.min(axis=-1)


def compatible_reach(haplotypes: np.ndarray) -> int:
    """Rule 4: the summed lengths of the runs of sites around each site that are compatible with it.

    `haplotypes` is [site, haplotype].
    """
    has = np.stack([haplotypes == 0, haplotypes == 1])
    conflicts = (has[:, None] @ has[None].swapaxes(-1, -2)).all(axis=(0, 1))
    cut_off_right = np.logical_or.accumulate(np.triu(conflicts), axis=1)
    cut_off_left = np.logical_or.accumulate(np.tril(conflicts)[:, ::-1], axis=1)
    return int(conflicts.size - cut_off_right.sum() - cut_off_left.sum())


def _only(qualifies: np.ndarray) -> np.ndarray:
    """[person, pairing] -> the pairing, where just one qualifies."""
    return np.where(qualifies.sum(axis=1) == 1, qualifies.argmax(axis=1), UNDECIDED)


def _has_het(haplotypes: np.ndarray) -> np.ndarray:
    return (haplotypes[..., 0] != haplotypes[..., 1]).any(axis=0)


def _known(merged: np.ndarray, pairings: np.ndarray) -> np.ndarray:
    """[site, haplotype]: the different haplotypes of those whose pairing is decided."""
    people = np.flatnonzero(pairings != UNDECIDED)
    return np.unique(merged[:, people, pairings[people]].reshape(len(merged), -1), axis=1)
