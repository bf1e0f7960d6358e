"""The fourth stage: what a family's allele depths show, and how far the calls hold in its light."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phaser.checks.contamination import source_genotypes
from phaser.checks.imbalance import LEAST_WINDOWS, Balance, Excess, Imbalance
from phaser.data.phred import cost_of
from phaser.data.sites import HET, UNKNOWN
from phaser.family.mendel import parent_genotypes
from phaser.model.allele_depths import bounded_depths, mixed_likelihoods
from phaser.parameters import Parameters
from phaser.phasing.part import Method, Part, Plan, Reads
from phaser.phasing.setting import Setting


class Weighing(NamedTuple):
    plan: Plan  # which allows for all that was found
    imbalances: list[Imbalance]
    excesses: list[Excess]
    searched: set[int]  # the children in whom a trisomy would have shown


def allele_depths(part: Part, reads: dict[int, Reads], params: Parameters) -> np.ndarray:
    """[site, person, (0, 1)]: by AD, or else by the reads."""
    sites = part.sites
    depths = part.variants.depths.take(sites.records, axis=0)[:, :, :2]
    depths[(sites.alleles[:, :, 0] != 0) | (sites.alleles[:, :, 1] != 1)] = 0
    for person, (matrix, _) in reads.items():
        lacking = (depths[:, person, 0] | depths[:, person, 1]) == 0
        sure = lacking[matrix.sites] & (np.abs(matrix.weights) >= params.counted_entry)
        cells = 2 * matrix.sites[sure] + (matrix.weights[sure] > 0)
        counts = np.bincount(cells, minlength=2 * len(sites)).clip(max=np.iinfo(np.int16).max)
        depths[:, person] += counts.reshape(-1, 2).astype(np.int16)
    return depths


def balances_of(part: Part, depths: np.ndarray, params: Parameters) -> Iterator[Balance]:
    sites, lineage = part.sites, part.family.lineage
    if not len(sites) or np.ptp(sites.positions) < LEAST_WINDOWS * params.balance_window:
        return
    parents = parent_genotypes(lineage, sites.genotypes, sites.haploid)
    is_snv = part.variants.is_snv[sites.records]
    for child, side in np.argwhere((lineage.parents >= 0) & part.family.observed[:, None]).tolist():
        own = np.where(is_snv & ~sites.haploid[:, child], sites.genotypes[:, child], UNKNOWN)
        theirs = parents[side][:, child].copy(), parents[1 - side][:, child].copy()
        yield Balance(child, side, sites.positions, own, *theirs, depths[:, child], params)


def weigh(plan: Plan, reads: dict[int, Reads], setting: Setting) -> Weighing:
    part, family, params = plan.joint, plan.family, setting.params
    if part.method is not Method.DEFAULT or len(family) == 1:
        return Weighing(plan, [], [], set())
    depths, genotypes = allele_depths(part, reads, params), part.sites.genotypes
    found, fits = Weighing(plan, [], [], set()), dict[int, np.ndarray]()

    def allow_for(person: int, inside: np.ndarray, fraction: float, source: np.ndarray) -> None:
        inside = inside & depths[:, person].any(axis=1) & ~part.is_large
        own, errors = bounded_depths(depths[inside, person], params), [params.misread_share] * 2
        joint = mixed_likelihoods(own, fraction, np.array(errors)) * source[inside]
        fits.setdefault(person, np.full((len(inside), 3), np.nan))[inside] = joint.sum(axis=2)

    fractions = np.zeros(len(family))  # too little to be sure of may still shift the balance
    for person, name in enumerate(family.names):
        if mixture := setting.traits.contaminations.get(name):
            fractions[person] = mixture.fraction
            if mixture.is_found:
                source = source_genotypes(family, genotypes, person, mixture.source)
                allow_for(person, np.ones(len(source), bool), mixture.fraction, source)
    for balance in balances_of(part, depths, params):
        child, positions = balance.child, balance.positions
        if len(balance.windows[0]) >= LEAST_WINDOWS:
            if fractions[child] < 2 * params.least_contamination:
                found.searched.add(child)
            for one in balance.imbalances(fractions[child] / 2):
                found.imbalances.append(one)
                # The surplus is like a contamination by either haplotype of that parent's.
                giver = balance.parent if one.side == balance.side else balance.other
                source = np.array([[1, 0, 0], [0.5, 0, 0.5], [0, 0, 1], [0.5, 0, 0.5]])[giver]
                inside = (one.start <= positions) & (positions <= one.end)
                allow_for(child, inside, 2 * one.share - 1, source[:, None])
        elif not depths[:, child].any() and (excess := balance.excess()):
            found.excesses.append(excess)
            suspect = (balance.parent == HET) & (balance.own == HET)
            false = 2 * excess.share - 1  # of the homozygous genotypes
            fits.setdefault(child, np.full((len(suspect), 3), np.nan))[suspect] = false, 1, false
    costs = {person: cost_of(own).astype(np.float32) for person, own in fits.items()}
    return found._replace(plan=replace(plan, joint=replace(part, depths=depths, mixed=costs)))
