"""The stretch of one chromosome that a study covers."""

import re
from dataclasses import dataclass

from phaser.data.contigs import bare_name

END_OF_ANY_CHROMOSOME = 2**29
_REGION = re.compile(r"(?P<chromosome>[^:]+)(:(?P<start>\d+)-(?P<end>\d+))?")


@dataclass(frozen=True)
class Region:
    """Positions count from 1, and both ends are included."""

    chromosome: str
    start: int = 1
    end: int = END_OF_ANY_CHROMOSOME

    @classmethod
    def parse(cls, text: str) -> "Region":
        """From `20` or `20:1001-2000`."""
        match = _REGION.fullmatch(text)
        if match is None:
            raise ValueError(f"{text!r} is not a region")
        if match["start"] is None:
            return cls(match["chromosome"])
        return cls(match["chromosome"], int(match["start"]), int(match["end"]))

    def __str__(self) -> str:
        return self.spelt(self.chromosome)

    def spelt(self, chromosome: str) -> str:
        return chromosome if self.is_whole else f"{chromosome}:{self.start}-{self.end}"

    @property
    def is_whole(self) -> bool:
        return self.start == 1 and self.end == END_OF_ANY_CHROMOSOME

    @property
    def spellings(self) -> tuple[str, str]:
        """The chromosome without and with `chr`."""
        bare = re.sub("^chr", "", self.chromosome, flags=re.IGNORECASE)
        return bare, f"chr{bare}"

    def is_on(self, contig: str) -> bool:
        return bare_name(contig) == bare_name(self.chromosome)

    def holds(self, position: int) -> bool:
        return self.start <= position <= self.end
