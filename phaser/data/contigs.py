"""The names that one chromosome goes by."""

from collections.abc import Collection

# PLINK and Eagle number the human sex chromosomes.
_NUMBERED = {"23": "X", "24": "Y"}


def bare_name(name: str) -> str:
    """The same text for 1 and chr1, and for MT and chrM."""
    bare = name.upper().removeprefix("CHR")
    return "MT" if bare == "M" else bare


def match_contig(name: str, available: Collection[str]) -> str | None:
    """The member of `available` that means `name`: itself, else 1/chr1, MT/chrM or X/23."""
    if name in available:
        return name
    wanted = bare_name(name)
    by_bare_name = {bare_name(other): other for other in sorted(available, reverse=True)}
    if wanted in by_bare_name:
        return by_bare_name[wanted]
    if "27" in by_bare_name:  # Cattle, dogs and the like: 23 and 24 are autosomes.
        return None
    for number, letter in _NUMBERED.items():
        if wanted in (number, letter):
            return by_bare_name.get(number) or by_bare_name.get(letter)
    return None


def is_x(name: str) -> bool:
    """Whether this is X. A bare 23 is not taken for it: in many species that is an autosome."""
    return bare_name(name) == "X"
