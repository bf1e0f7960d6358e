"""What is true of each sample throughout a run."""

from dataclasses import dataclass, field
from functools import cached_property, reduce

from phaser.checks.contamination import Contamination
from phaser.checks.identity import ReadFit
from phaser.checks.parents import Conflicts
from phaser.data.sums import add_to
from phaser.model.genotype_model import CallErrors
from phaser.model.reliability.draft import SiteCounts
from phaser.model.reliability.signs import ConflictRate
from phaser.reads.realign_kernels import ErrorCounts
from phaser.scanning.scan import ReadSet

FamilyNames = tuple[str, ...]


@dataclass(frozen=True)
class Norms:
    """All are counts. A contig adds its own to them, and so overrules them if it has far more."""

    conflicts: dict[str, Conflicts] = field(default_factory=dict)
    call_errors: dict[FamilyNames, CallErrors] = field(default_factory=dict)
    conflict_rates: dict[FamilyNames, ConflictRate] = field(default_factory=dict)
    read_errors: dict[ReadSet, ErrorCounts] = field(default_factory=dict)
    read_fits: dict[ReadSet, ReadFit] = field(default_factory=dict)
    sites: dict[str, SiteCounts] = field(default_factory=dict)


@dataclass(frozen=True)
class Traits:
    """What the survey settles for the whole run, by sample."""

    merged: frozenset[str] = frozenset()  # a missing call of theirs mostly means 0/0
    contaminations: dict[str, Contamination] = field(default_factory=dict)  # found or not


@dataclass(frozen=True)
class Survey:
    traits: Traits = field(default_factory=Traits)
    by_contig: dict[str, Norms] = field(default_factory=dict)

    @cached_property
    def total(self) -> Norms:
        return reduce(add_to, self.by_contig.values(), Norms())

    def prior_for(self, contig: str) -> Norms:
        """Without the contig's own share, which would count twice."""
        if contig not in self.by_contig:
            return self.total
        others = (own for name, own in self.by_contig.items() if name != contig)
        return reduce(add_to, others, Norms())
