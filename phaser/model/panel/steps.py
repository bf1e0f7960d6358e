"""One person's genotypes at the panel's sites, cut into the steps that the kernels take."""

from dataclasses import dataclass

import numpy as np

from phaser.data.panel import ABSENT, Panel
from phaser.data.sites import HET, HOM_ALT, HOM_REF, UNKNOWN, Sites
from phaser.parameters import Parameters

NO_SITE = -1


@dataclass(frozen=True)
class Steps:
    rows: np.ndarray  # the panel's rows at which the person is homozygous
    alleles: np.ndarray  # uint8: the person's, at each of those
    offsets: np.ndarray  # [step + 1]: each step's share of them
    sites: np.ndarray  # [step]: its heterozygous call, or NO_SITE
    call_rows: np.ndarray  # [step]: the panel's row for that
    turned: np.ndarray  # bool [step]: the row's carriers have the site's allele 0
    centimorgans: np.ndarray  # [step]: since the step before


def genotypes_on(
    panel: Panel, calls: np.ndarray, positions: np.ndarray, params: Parameters
) -> np.ndarray:
    """[row], from the person's `calls[record]` at `positions[record]`.

    In a whole genome a site without a record is homozygous for the reference. In an exome or on an
    array it is unknown, and there most of the alleles that a person would be expected to have lack.
    """
    own = calls[panel.records]
    genotypes = (own == panel.alleles[:, None]).sum(axis=1).astype(np.int8)
    genotypes[(own < 0).any(axis=1)] = UNKNOWN
    is_absent = panel.records == ABSENT
    following = np.searchsorted(positions, panel.positions).clip(1, len(positions) - 1)
    is_amid = positions[following] - positions[following - 1] < params.longest_call_gap
    expected = 1 - (1 - panel.frequencies[is_amid]) ** 2
    is_genome = (
        genotypes[is_amid & ~is_absent] > 0
    ).sum() > params.least_called_share * expected.sum()
    genotypes[is_absent] = np.where(is_genome & is_amid[is_absent], HOM_REF, UNKNOWN)
    return genotypes


def steps_of(
    panel: Panel,
    centimorgans: np.ndarray,
    genotypes: np.ndarray,
    sites: Sites,
    person: int,
    usable: np.ndarray,
    params: Parameters,
) -> Steps:
    """`centimorgans` and `genotypes` are by row. Only calls in `usable[site]` get a step."""
    calls = np.flatnonzero(usable)
    rows = np.flatnonzero((genotypes == HET) & np.isin(panel.records, sites.records[calls]))
    rows = rows[np.unique(panel.records[rows], return_index=True)[1]]  # one for a call like 1/2
    site_of_row = np.full(len(panel), NO_SITE)
    site_of_row[rows] = calls[np.searchsorted(sites.records[calls], panel.records[rows])]

    is_homozygous = (genotypes == HOM_REF) | (genotypes == HOM_ALT)
    counted = np.cumsum(is_homozygous)
    is_end = (site_of_row != NO_SITE) | (is_homozygous & (counted % params.most_sites_a_step == 0))
    is_end |= np.diff(centimorgans // params.longest_step, append=np.inf) > 0
    ends = np.flatnonzero(is_end)
    own = site_of_row[ends]
    return Steps(
        np.flatnonzero(is_homozygous),
        (genotypes[is_homozygous] // 2).astype(np.uint8),
        np.append(0, counted[ends]),
        own,
        ends,
        sites.alleles[own, person, 1] != panel.alleles[ends],
        np.diff(centimorgans[ends], prepend=centimorgans[ends[:1]]),
    )
