"""What can be said of a flag of `phaser phase`, and the checks that follow from it."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any

from phaser.errors import UsageError, flag

# For messages: the properties of `Options` that a flag may depend on, as it may on other flags.
CONDITIONS = {"read_files": "BAM or CRAM files", "is_paper": "--preset paper"}


@dataclass(frozen=True)
class Kind:
    """What a flag takes."""

    type: Callable[[Any], Any]
    metavar: str | None = None
    repeated: bool = False
    is_input: bool = False
    is_output: bool = False


SWITCH, WORD, NAMES = Kind(bool), Kind(str), Kind(str, "NAME", repeated=True)
NUMBER, QUALITY, RATE = Kind(int, "N"), Kind(float, "Q"), Kind(float, "R")
INPUT, INPUTS = Kind(Path, "FILE", is_input=True), Kind(Path, "FILE", repeated=True, is_input=True)
OUTPUT, FOLDER = Kind(Path, "FILE", is_output=True), Kind(Path, "DIR")
FILE_PAIRS = Kind(Path, "IN OUT", repeated=True)


@dataclass(frozen=True)
class Flag:
    section: str  # of the help; empty for an argument
    kind: Kind
    help: str
    default: Any
    alias: str = ""
    limits: tuple[float, float] | None = None
    choice: str = ""  # the one value that it takes
    needs: str = ""  # refused without this option
    excludes: str = ""  # refused with this option
    in_paper: bool = True  # if not, refused with the preset
    useful_with: tuple[str, ...] = ()  # warned of with none of these
    useless_with: tuple[str, ...] = ()  # warned of with all of these
    in_header: bool = True  # @PG leaves out what cannot change the tags.

    def converted(self, value: Any) -> Any:
        """Takes text for paths, and one value for a list of one."""
        if self.kind is FILE_PAIRS:
            return _path_pairs(value)
        if self.kind.repeated:
            values = [value] if isinstance(value, str | int | os.PathLike) else value
            return tuple(dict.fromkeys(map(self.kind.type, values)))
        return self.kind.type(value) if self.kind.type in (Path, bool) else value

    def check(self, name: str, options: object) -> None:
        """For a flag that is given."""
        value = getattr(options, name)
        if self.choice and value != self.choice:
            raise UsageError(f"{flag(name)} {value}: the only {name} is {self.choice}")
        if self.limits:
            least, most = self.limits
            if not isinstance(value, Real):
                raise UsageError(f"{flag(name)} {value!r}: it must be a number")
            if not least <= float(value) <= most:
                allowed = f"at least {least}" if most == math.inf else f"from {least} to {most:g}"
                raise UsageError(f"{flag(name)} {value}: it must be {allowed}")
        if self.excludes and getattr(options, self.excludes):
            raise UsageError(f"give {flag(name)} or {flag(self.excludes)}, not both")
        if self.needs and not getattr(options, self.needs):
            raise UsageError(f"{flag(name)} needs {flag(self.needs)}")

    def why_useless(self, options: object) -> str | None:
        if self.useful_with and not any(getattr(options, one) for one in self.useful_with):
            return "without " + " or ".join(map(_shown, self.useful_with))
        if self.useless_with and all(getattr(options, one) for one in self.useless_with):
            return "with " + " and ".join(map(_shown, self.useless_with))
        return None


class Section:
    """A part of the help. Called, it declares a field of `Options`; the facts are `Flag`'s."""

    def __init__(self, title: str, **usual_facts: Any) -> None:
        self.title, self._usual_facts = title, usual_facts

    def __call__(self, kind: Kind, text: str, default: Any = None, **facts: Any) -> Any:
        default = () if kind.repeated else False if kind is SWITCH else default
        about = Flag(self.title, kind, text, default, **self._usual_facts | facts)
        return field(default=default, metadata={"flag": about})


def _shown(name: str) -> str:
    return CONDITIONS.get(name, flag(name))


def _path_pairs(value: Any) -> tuple[tuple[Path, Path], ...]:
    """Takes one pair for a list of one."""
    try:
        pairs = [value] if value and isinstance(value[0], str | os.PathLike) else value
        if any(isinstance(pair, str) for pair in pairs):
            raise ValueError
        return tuple((Path(vcf), Path(output)) for vcf, output in pairs)
    except (TypeError, ValueError, KeyError):
        raise UsageError(f"--also-vcf {value!r}: it takes pairs of input and output") from None
