"""People whose calls are the same: identical twins, or one sample given twice."""

import itertools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phaser.checks.disomy import are_opposite
from phaser.data.runs import best_runs, thinned
from phaser.data.sites import HET, UNKNOWN, Sites
from phaser.family.families import Family
from phaser.family.lineage import Lineage
from phaser.parameters import Parameters


class Likeness(NamedTuple):
    """Of two people, on one contig or summed over several."""

    compared: int
    differing: int
    span: int  # bases
    same: int  # the compared sites on contigs that are the same all along
    contigs: int
    # For their kinship: the sites at which both are heterozygous, less twice those at which they
    # have no allele in common; and the heterozygous calls of the two.
    sharing: int
    heterozygous: int

    def is_enough(self, params: Parameters) -> bool:
        return self.compared >= params.least_twin_sites and self.span >= params.least_twin_span


def likenesses(
    family: Family, sites: Sites, qualities: np.ndarray, params: Parameters
) -> dict[tuple[int, int], Likeness]:
    """For each two members who have calls to compare. `qualities[site, person]` are the GQs."""
    genotypes = np.where(qualities < params.poor_gq, UNKNOWN, sites.genotypes).T.copy()
    called, is_het, found = genotypes != UNKNOWN, genotypes == HET, {}
    for one, other in itertools.combinations(np.flatnonzero(family.observed).tolist(), 2):
        both = called[one] & called[other]
        differs = both & (genotypes[one] != genotypes[other])
        compared, differing = int(np.count_nonzero(both)), int(np.count_nonzero(differs))
        if not compared:
            continue
        span = int(sites.positions[-1 - both[::-1].argmax()] - sites.positions[both.argmax()])
        is_same = differing <= params.most_differing * compared and not differs_in_a_run(
            differs[both], sites.positions[both], params
        )
        sharing = np.count_nonzero(is_het[one] & is_het[other])
        sharing -= 2 * np.count_nonzero(are_opposite(genotypes[one], genotypes[other]))
        hets = np.count_nonzero(is_het[[one, other]] & both)
        found[one, other] = Likeness(
            compared, differing, span, compared * is_same, 1, int(sharing), int(hets)
        )
    return found


def differs_in_a_run(differs: np.ndarray, positions: np.ndarray, params: Parameters) -> bool:
    shortest = params.shortest_differing_run * (positions[-1] - positions[0])
    runs = best_runs(
        thinned(differs, positions, params),
        ~differs * params.differing_in_run,
        params.least_differences,
    )
    return any(positions[last] - positions[first] >= shortest for first, last in runs)


def are_siblings(lineage: Lineage, one: int, other: int) -> bool:
    same_parents = (lineage.parents[one] == lineage.parents[other]).all()
    return bool(same_parents and not lineage.is_founder[one])


def with_twins(
    family: Family, found: dict[tuple[int, int], Likeness], params: Parameters
) -> Family:
    """Siblings who are the same all along the contig share their meioses there."""
    originals = np.arange(len(family))
    for pair, likeness in found.items():
        if likeness.same and likeness.is_enough(params) and are_siblings(family.lineage, *pair):
            group = np.flatnonzero(np.isin(originals, originals[list(pair)]))
            originals[group] = group[family.written[group].argmax()]
    if (originals == np.arange(len(family))).all():
        return family
    return replace(family, lineage=replace(family.lineage, twins=originals))
