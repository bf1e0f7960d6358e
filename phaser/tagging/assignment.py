"""Which haplotype of which phase set each read fits best."""

from collections.abc import Sequence

import numpy as np

from phaser.data.edits import CallEdits
from phaser.data.fields import LARGEST_NAME
from phaser.data.outcome import NONE
from phaser.data.read_tags import NO_TAGS, ReadTags
from phaser.reads.asked import AskedSites
from phaser.reads.assembly import Observations


def tags_by_edits(edits: CallEdits, asked: AskedSites, parts: Sequence[Observations]) -> ReadTags:
    """From the phase that is about to be written, and what reads showed at the asked sites."""
    sets, origins = (edits.tag(name).astype(np.int64) for name in ("PS", "PO"))
    if not len(asked.sites) or (sets == NONE).all():
        return NO_TAGS
    rows = np.searchsorted(edits.records, asked.records).clip(max=len(sets) - 1)
    is_phased = (edits.records[rows] == asked.records) & (sets[rows] != NONE)
    straight, turned = (
        (edits.alleles[rows] == asked.alleles[:, ::step]).all(axis=1) for step in (1, -1)
    )
    signs, site_sets = np.zeros((2, asked.sites.max() + 1), np.int64)
    signs[asked.sites] = is_phased * (straight.astype(np.int64) - turned)
    site_sets[asked.sites] = sets[rows]
    return best_fits(parts, signs, site_sets, np.isin(site_sets, sets[origins == 1]))


def best_fits(
    parts: Sequence[Observations], signs: np.ndarray, sets: np.ndarray, origin_known: np.ndarray
) -> ReadTags:
    """Mates count together, and a tie gives no tag.

    All else is by site. A sign is 1 if allele 0 is on the first haplotype, and 0 without a phase.
    """
    if not sum(len(part.sites) for part in parts):
        return NO_TAGS
    names, counts, sites, weights, _ = map(np.concatenate, zip(*parts, strict=True))
    names, reads = np.unique(names, return_inverse=True)
    counted = signs[sites] != 0
    reads, sites, weights = np.repeat(reads, counts)[counted], sites[counted], weights[counted]
    keys = reads * (LARGEST_NAME + 1) + sets[sites]
    keys, firsts, pairs = np.unique(keys, return_index=True, return_inverse=True)
    agreements = np.rint(np.bincount(pairs, weights * signs[sites])).astype(np.int64)
    reads, sites = reads[firsts], sites[firsts]
    order = np.lexsort((abs(agreements), reads))
    best = order[np.diff(reads[order], append=-1) != 0]  # a read's best set comes last
    return ReadTags.of(
        names[reads[best]], agreements[best], sets[sites[best]], origin_known[sites[best]]
    )
