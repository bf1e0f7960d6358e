"""Adding up what was counted in several places."""

import copy
import dataclasses
from typing import Any, TypeVar

Counts = TypeVar("Counts")


def add_to(total: Counts, more: Counts) -> Counts:
    """The sum, field by field and key by key. Lists and dictionaries of `total` grow in place."""
    own: Any = total
    other: Any = more
    if isinstance(own, list):
        own.extend(other)
    elif isinstance(own, dict):
        for key, value in other.items():
            own[key] = add_to(own[key], value) if key in own else copy.deepcopy(value)
    elif isinstance(own, tuple):
        return type(total)(*map(add_to, own, other))
    elif dataclasses.is_dataclass(own):
        return type(total)(*map(add_to, vars(own).values(), vars(other).values()))
    else:
        return own + other
    return total
