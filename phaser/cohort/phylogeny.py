"""The best-scoring haplotypes that fit a perfect phylogeny, as an integer program.

Each pair of sites must lack one of the gametes 00, 01, 10 and 11. The paper has a variable for each
phased genotype. This program has the same optimum without them, and so without the symmetry of
each person's two haplotypes:

- Genotypes alone tell the gametes, unless both sites are heterozygous.
- There the missing gamete tells the phase: trans if it is 00 or 11, else cis.
- Those phases make two haplotypes if any three heterozygous sites have no or two pairs in trans.

Few of these rows ever bind, so they are added only once a solution breaks them.
"""

import itertools
import time
from dataclasses import dataclass

import highspy
import numpy as np
from numpy.typing import ArrayLike

TOLERANCE = 1e-5
HIGHS_OPTIONS: dict[str, bool | int | float] = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    # On programs this small, the heuristics take as long as the search that they are to shorten.
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
ODD_TRIANGLES = np.array([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)])


@dataclass(frozen=True)
class Phylogeny:
    haplotypes: np.ndarray  # int8 [site, person, side]
    optimal: bool  # If not, time ran out, and the haplotypes may fail the four-gamete test.


def best_phylogeny(scores: np.ndarray, seconds: float = np.inf) -> Phylogeny:
    """Maximise the sum of `scores[site, person, genotype]`."""
    program = _Program(scores, deadline=time.monotonic() + seconds)
    optimal = program.optimise()
    genotypes = program.genotypes()
    gains = trans_gains(genotypes)
    if optimal:
        program.settle_ties(gains)
        optimal = program.optimise()
    return Phylogeny(_haplotypes(genotypes, program.is_trans() if optimal else gains > 0), optimal)


def trans_gains(genotypes: np.ndarray) -> np.ndarray:
    """[pair]: the log odds of its double heterozygotes being all trans rather than all cis.

    Each phase is judged by the gamete frequencies that it implies.
    """
    left, right = (genotypes[sites] for sites in np.triu_indices(len(genotypes), 1))
    double = (left == 1) & (right == 1)
    left_copies, right_copies = (np.stack([2 - own, own], axis=-1) for own in (left, right))
    certain = np.einsum("pia,pib->pab", left_copies * ~double[..., None], right_copies) / 2
    doubles = double.sum(axis=1)[:, None, None]
    cis, trans = certain + doubles * np.eye(2), certain + doubles * (1 - np.eye(2))
    return (trans * np.log(np.maximum(trans, 1)) - cis * np.log(np.maximum(cis, 1))).sum((1, 2))


def _pair_numbers(sites: int) -> np.ndarray:
    """[site, later site] -> pair"""
    numbers = np.zeros((sites, sites), np.int64)
    numbers[np.triu_indices(sites, 1)] = np.arange(sites * (sites - 1) // 2)
    return numbers


def _haplotypes(genotypes: np.ndarray, is_trans: np.ndarray) -> np.ndarray:
    """Each person's first heterozygous site is 0|1, and the others are phased against it."""
    is_het = genotypes == 1
    trans = np.zeros((len(genotypes),) * 2, bool)
    trans[np.triu_indices(len(genotypes), 1)] = is_trans
    first_side = np.where(is_het, trans[is_het.argmax(axis=0)].T, genotypes // 2)
    return np.stack([first_side, genotypes - first_side], axis=-1).astype(np.int8)


def _rows(*columns: np.ndarray) -> np.ndarray:
    return np.stack(np.broadcast_arrays(*columns), axis=-1).reshape(-1, len(columns))


class _Program:
    """The binary variables, as arrays of column numbers:

    `some[site, person]` has an allele 1; `both[site, person]` has two;
    `missing[pair, allele, allele]` is the gamete that the pair lacks.
    """

    def __init__(self, scores: np.ndarray, deadline: float) -> None:
        sites, people, _ = scores.shape
        self.deadline = deadline
        self.pairs = np.triu_indices(sites, 1)
        self.triangles = np.array(list(itertools.combinations(range(sites), 3)), int).reshape(-1, 3)
        self.edges = _pair_numbers(sites)[
            self.triangles[:, [0, 0, 1]], self.triangles[:, [1, 2, 2]]
        ]
        self.columns = np.arange(2 * sites * people + 4 * len(self.pairs[0]), dtype=np.int32)
        self.some, self.both = self.columns[: 2 * sites * people].reshape(2, sites, people)
        self.missing = self.columns[2 * sites * people :].reshape(-1, 2, 2)

        count, best = len(self.columns), scores.argmax(axis=-1)
        self.values, costs = np.zeros((2, count))
        self.values[self.some], self.values[self.both] = best > 0, best > 1
        costs[self.some], costs[self.both] = np.moveaxis(-np.diff(scores), -1, 0)
        self.highs = highspy.Highs()
        for option, value in HIGHS_OPTIONS.items():
            self.highs.setOptionValue(option, value)
        self.highs.addVars(count, np.zeros(count), np.ones(count))
        self.highs.changeColsCost(count, self.columns, costs)
        self._add(self.missing.reshape(-1, 4), 1, most=1, least=1)
        self._add(_rows(self.both, self.some), (1, -1), most=0)

    def genotypes(self) -> np.ndarray:
        return np.rint(self.values[self.some] + self.values[self.both]).astype(np.int64)

    def is_trans(self) -> np.ndarray:
        return np.trace(self.values[self.missing], axis1=1, axis2=2) > 0.5

    def optimise(self) -> bool:
        """Solve the linear relaxation first: it finds most rows, and is often whole already."""
        while self._run():
            if self._add_gamete_rows():
                continue
            if np.abs(self.values - np.rint(self.values)).max() > TOLERANCE:
                whole = np.ones(len(self.columns), np.uint8)
                self.highs.changeColsIntegrality(len(whole), self.columns, whole)
            elif not self._add_triangle_rows():
                return True
        return False

    def settle_ties(self, gains: np.ndarray) -> None:
        """Hold the genotypes, and from now on choose among the phases that they allow."""
        held = self.columns[: 2 * self.some.size]
        self.highs.changeColsBounds(len(held), held, *[np.rint(self.values[held])] * 2)
        costs = np.zeros(len(self.columns))
        costs[self.missing] = -gains[:, None, None] * np.eye(2)
        self.highs.changeColsCost(len(costs), self.columns, costs)

    def _run(self) -> bool:
        left = self.deadline - time.monotonic()
        if left <= 0:
            return False
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + left)
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return False
        self.values = np.array(self.highs.getSolution().col_value)
        return True

    def _add_gamete_rows(self) -> bool:
        """Whoever has one site's allele twice and the other's at all shows that gamete."""
        left, right = self.pairs
        # For allele 0 a variable is negated: to have it at all is not to have allele 1 twice.
        at_all, twice = (self.both, self.some), (self.some, self.both)
        added = False
        for one, other in itertools.product((0, 1), repeat=2):
            gamete, signs = self.missing[:, one, other, None], (2 * one - 1, 2 * other - 1, 1)
            for first, second in ((at_all, twice), (twice, at_all)):
                rows = _rows(first[one][left], second[other][right], gamete)
                broken = (self.values[rows] * signs).sum(axis=1) > one + other + TOLERANCE
                self._add(rows[broken], signs, most=one + other)
                added |= bool(broken.any())
        return added

    def _add_triangle_rows(self) -> bool:
        """Forbid three heterozygous sites together with one or three pairs in trans."""
        is_odd = self.is_trans()[self.edges].sum(axis=1) % 2 == 1
        triangles, edges = self.triangles[is_odd], self.edges[is_odd]
        broken, people = np.nonzero((self.genotypes() == 1)[triangles].all(axis=1))
        calls, pairs = (triangles[broken], people[:, None]), edges[broken]
        for trans in ODD_TRIANGLES:
            phases = self.missing[pairs, 0, 1 - trans], self.missing[pairs, 1, trans]
            rows = np.hstack([self.some[calls], self.both[calls], *phases])
            self._add(rows, np.repeat([1, -1, 1, 1], 3), most=5)
        return len(broken) > 0

    def _add(self, rows: np.ndarray, signs: ArrayLike, most: int, least: float = -np.inf) -> None:
        """For each row of column numbers: least <= their sum, with these signs, <= most."""
        count, width = rows.shape
        self.highs.addRows(
            count,
            np.full(count, least, float),
            np.full(count, most, float),
            rows.size,
            np.arange(count, dtype=np.int32) * width,
            rows.ravel(),
            np.broadcast_to(signs, rows.shape).astype(float).ravel(),
        )
