"""Whether the genotypes fit the pedigree, or samples were swapped."""

from collections import Counter

import numpy as np

from phaser.data.sites import UNKNOWN, Sites
from phaser.family.families import Family
from phaser.family.mendel import conflicts, parent_genotypes
from phaser.family.uniparental import are_opposite

LEAST_EVIDENCE = 20
GOOD_GQ, ENOUGH_GOOD_CALLS = 30, 200
# Good calls conflict at well under 1% of the sites that vary; a stranger's at 10% or more.
MOST_CONFLICTS = 0.05
# Of the conflicts that a wrong parent causes, about a third are opposite homozygotes.
BLAME = 0.1


def count_conflicts(family: Family, sites: Sites, qualities: np.ndarray) -> dict[str, Counter[str]]:
    """For each child: the sites `compared` with a parent's call, and those `conflicting`.

    `good_compared` and `good_conflicting` leave out calls with a poor GQ in `qualities`.
    `opposite_0` and `opposite_1` count those that share no allele with the father, and the mother.
    """
    counts: dict[str, Counter[str]] = {name: Counter() for name in family.names}
    good = np.where(qualities < GOOD_GQ, UNKNOWN, sites.genotypes)
    for kind, genotypes in (("", sites.genotypes), ("good_", good)):
        state = family.lineage, genotypes, sites.haploid
        fathers, mothers = parent_genotypes(*state)
        compared = (genotypes != UNKNOWN) & ((fathers != UNKNOWN) | (mothers != UNKNOWN))
        tables = {"compared": compared, "conflicting": conflicts(*state)}
        if not kind:
            rows = np.unique(np.nonzero(tables["conflicting"])[0])
            for side, parents in enumerate((fathers, mothers)):
                tables[f"opposite_{side}"] = are_opposite(genotypes[rows], parents[rows])
        for key, marked in tables.items():
            for name, column in zip(family.names, marked.T, strict=True):
                counts[name][kind + key] = int(np.count_nonzero(column))
    return {name: own for name, own in counts.items() if own["compared"]}


def telling_counts(counts: Counter[str]) -> tuple[int, int]:
    """(conflicting, compared). Poor calls conflict in any family, so they are a last resort."""
    kind = "good_" * (counts["good_compared"] >= ENOUGH_GOOD_CALLS)
    return counts[kind + "conflicting"], counts[kind + "compared"]


def is_stranger(counts: Counter[str] | None) -> bool:
    conflicting, compared = telling_counts(counts or Counter())
    return conflicting >= max(LEAST_EVIDENCE, MOST_CONFLICTS * compared)


def blamed_sides(counts: Counter[str]) -> list[int]:
    """Of a stranger: the parents with whom the child often shares no allele."""
    conflicting = counts["conflicting"]
    return [side for side in range(2) if counts[f"opposite_{side}"] >= BLAME * conflicting]
