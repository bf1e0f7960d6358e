"""Who descends from whom."""

from dataclasses import dataclass
from enum import IntEnum


class Sex(IntEnum):
    UNKNOWN = 0
    MALE = 1
    FEMALE = 2


@dataclass(frozen=True)
class Person:
    name: str
    father: str | None = None
    mother: str | None = None
    sex: Sex = Sex.UNKNOWN


# Everyone who is named, parents before their children, in an order that no row order changes.
Pedigree = dict[str, Person]
