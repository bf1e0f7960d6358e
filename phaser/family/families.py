"""Splitting the samples into families, each of which is phased on its own."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from phaser.family.lineage import Lineage
from phaser.family.pedigree import Pedigree, Person, Sex

SAMPLES_AT_ONCE = 12


@dataclass(frozen=True)
class Family:
    names: tuple[str, ...]
    lineage: Lineage
    sexes: np.ndarray  # Sex [person]
    observed: np.ndarray  # bool [person]: is a sample of the VCF
    written: np.ndarray  # bool [person]: is to be phased, and not only to help

    def __len__(self) -> int:
        return len(self.names)

    def only(self, person: int) -> "Family":
        kept = [person]
        own = self.sexes[kept], self.observed[kept], self.written[kept]
        return Family((self.names[person],), Lineage.single(), *own)

    def columns_among(self, samples: list[str]) -> list[int]:
        return [samples.index(name) if name in samples else -1 for name in self.names]

    @property
    def samples(self) -> list[str]:
        return [name for name, seen in zip(self.names, self.observed, strict=True) if seen]


def in_batches(families: list[Family]) -> Iterator[list[Family]]:
    """As many as may be in memory together."""
    batch: list[Family] = []
    for family in families:
        if batch and sum(map(len, batch)) + len(family) > SAMPLES_AT_ONCE:
            yield batch
            batch = []
        batch.append(family)
    if batch:
        yield batch


def linking_people(pedigree: Pedigree, samples: Collection[str]) -> list[str]:
    """The samples, and those of the others through whom samples are related."""
    kept = dict(pedigree)
    while True:
        children = Counter(parent for one in kept.values() for parent in (one.father, one.mother))
        idle = [
            name
            for name, one in kept.items()
            if name not in samples
            and children[name] < (1 if one.father in kept or one.mother in kept else 2)
        ]
        if not idle:
            return list(kept)
        for name in idle:
            del kept[name]


def related_groups(pedigree: Pedigree, names: list[str]) -> list[list[str]]:
    groups = {name: [name] for name in names}
    for name in names:
        for parent in (pedigree[name].father, pedigree[name].mother):
            if parent in groups and groups[parent] is not groups[name]:
                joined = groups[name] + groups[parent]
                groups.update(dict.fromkeys(joined, joined))
    in_order: dict[str, list[str]] = {}
    for name in names:
        in_order.setdefault(groups[name][0], []).append(name)
    return list(in_order.values())


def split_into_families(
    pedigree: Pedigree, samples: Sequence[str], targets: Collection[str]
) -> list[Family]:
    """Every sample is in one family, if only alone."""
    observed = set(samples)
    everyone = pedigree | {name: Person(name) for name in samples if name not in pedigree}
    families = []
    for names in related_groups(everyone, linking_people(everyone, observed)):
        people = [everyone[name] for name in names]
        numbers: dict[str | None, int] = {name: number for number, name in enumerate(names)}
        parents = [[numbers.get(one.father, -1), numbers.get(one.mother, -1)] for one in people]
        families.append(
            Family(
                tuple(names),
                Lineage(np.array(parents, np.int32)),
                np.array([one.sex or Sex.UNKNOWN for one in people]),
                np.array([name in observed for name in names]),
                np.array([name in targets for name in names]),
            )
        )
    return families
