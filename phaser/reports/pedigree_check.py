"""Whether the genotypes fit the pedigree, or samples were swapped."""

import logging
from collections import Counter
from collections.abc import Mapping

import numpy as np

from phaser.data.sites import UNKNOWN, Sites
from phaser.data.variants import Variants
from phaser.family.families import Family
from phaser.family.mendel import conflicts, parent_genotypes

logger = logging.getLogger(__name__)

LEAST_EVIDENCE = 20
GOOD_GQ, ENOUGH_GOOD_CALLS = 30, 200
# Good calls conflict at well under 1% of the sites that vary; a stranger's at 10% or more.
MOST_CONFLICTS = 0.05
# Over half of a woman's variants on X are heterozygous; callers give a man a few percent.
MOST_HETEROZYGOUS_IN_MALE = 0.25


def count_conflicts(family: Family, sites: Sites, qualities: np.ndarray) -> dict[str, Counter[str]]:
    """For each child: the sites `compared` with a parent's call, and those `conflicting`.

    `good_compared` and `good_conflicting` leave out calls with a poor GQ in `qualities`.
    """
    counts: dict[str, Counter[str]] = {name: Counter() for name in family.names}
    good = np.where(qualities < GOOD_GQ, UNKNOWN, sites.genotypes)
    for kind, genotypes in (("", sites.genotypes), ("good_", good)):
        state = family.lineage, genotypes, sites.haploid
        fathers, mothers = parent_genotypes(*state)
        compared = (genotypes != UNKNOWN) & ((fathers != UNKNOWN) | (mothers != UNKNOWN))
        for key, marked in (("compared", compared), ("conflicting", conflicts(*state))):
            for name, count in zip(family.names, marked.sum(axis=0).tolist(), strict=True):
                counts[name][kind + key] = count
    return {name: own for name, own in counts.items() if own["compared"]}


def telling_counts(counts: Counter[str]) -> tuple[int, int]:
    """(conflicting, compared). Poor calls conflict in any family, so they are a last resort."""
    kind = "good_" * (counts["good_compared"] >= ENOUGH_GOOD_CALLS)
    return counts[kind + "conflicting"], counts[kind + "compared"]


def is_stranger(counts: Counter[str] | None) -> bool:
    conflicting, compared = telling_counts(counts or Counter())
    return conflicting >= max(LEAST_EVIDENCE, MOST_CONFLICTS * compared)


def warn_of_conflicts(children: Mapping[str, Counter[str]]) -> None:
    for name, counts in children.items():
        if is_stranger(counts):
            logger.warning(
                "%s: %s of %s calls cannot come from the parents that --ped names, so phase and"
                " de novo flags are unreliable; check the PED, and whether samples were swapped",
                name,
                *(f"{count:,}" for count in telling_counts(counts)),
            )


def warn_of_heterozygous_males(family: Family, variants: Variants, spoilt: np.ndarray) -> None:
    """`spoilt[record, person]`: heterozygous, where the person should have one copy."""
    variant_calls = (variants.calls > 0).any(axis=2).sum(axis=0)
    for name, count, total in zip(family.names, spoilt.sum(axis=0), variant_calls, strict=True):
        if count >= max(LEAST_EVIDENCE, MOST_HETEROZYGOUS_IN_MALE * total):
            logger.warning(
                "%s is male by --ped, but has %s heterozygous calls on %s outside the"
                " pseudoautosomal regions, which stay unphased; check the sexes, and that the"
                " father's column comes before the mother's",
                name,
                f"{count:,}",
                variants.contig,
            )
