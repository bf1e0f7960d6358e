"""The names that one chromosome goes by."""

from collections.abc import Callable, Collection
from functools import cached_property

# PLINK and Eagle number the human sex chromosomes.
_NUMBERED = {"23": "X", "24": "Y"}


class Contig(str):
    """A name that can tell, if asked, which contigs its file has.

    Only that says whether chr23 is another name for chrX, as in PLINK, or a chromosome of a cow.
    """

    neighbours: Callable[[], Collection[str]]

    @classmethod
    def among(cls, name: str, neighbours: Callable[[], Collection[str]]) -> "Contig":
        contig = cls(name)
        contig.neighbours = neighbours
        return contig

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)


class ContigLengths(dict[str, int]):
    """A file's contigs, indexed so that thousands are as quick to match as a few. Never changed."""

    @cached_property
    def by_bare_name(self) -> dict[str, str]:
        return _by_bare_name(self)


def bare_name(name: str) -> str:
    """The same text for 1 and chr1, and for MT and chrM."""
    bare = name.upper().removeprefix("CHR")
    return "MT" if bare == "M" else bare


def match_contig(name: str, available: Collection[str]) -> str | None:
    """The member of `available` that means `name`: itself, else 1/chr1, MT/chrM or X/23.

    Two names never match if the file of either has a better match for the other.
    """
    if name in available:
        return str(name)
    match = _closest(name, available)
    if match is None:
        return None
    for one, other in ((name, match), (match, name)):
        if isinstance(one, Contig) and not _is_closest(one, other, one.neighbours()):
            return None
    return str(match)


def _is_closest(one: str, other: str, neighbours: Collection[str]) -> bool:
    if other in neighbours:
        return False
    return bare_name(one) == bare_name(other) or _closest(other, neighbours) == one


def _by_bare_name(names: Collection[str]) -> dict[str, str]:
    return {bare_name(name): name for name in sorted(names, reverse=True)}


def _closest(name: str, available: Collection[str]) -> str | None:
    wanted = bare_name(name)
    by_bare_name = (
        available.by_bare_name if isinstance(available, ContigLengths) else _by_bare_name(available)
    )
    if wanted in by_bare_name:
        return by_bare_name[wanted]
    if "27" in by_bare_name:  # Cattle, dogs and the like: 23 and 24 are autosomes.
        return None
    for number, letter in _NUMBERED.items():
        if wanted in (number, letter):
            return by_bare_name.get(number) or by_bare_name.get(letter)
    return None
