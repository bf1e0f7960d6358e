"""What phasing changes in a sample's calls."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from phaser.data.fields import FIELDS, TAGS, Calls, Field
from phaser.data.outcome import NONE, Outcome, Reason, Verdicts
from phaser.data.sites import HET, Sites
from phaser.data.variants import AS_CALLED


@dataclass(frozen=True)
class CallEdits:
    """A call with a PS is phased."""

    records: np.ndarray  # rising
    alleles: np.ndarray  # int16 [call, 2]
    tags: np.ndarray  # int32 [call, tag]: the values of TAGS, or NONE

    def tag(self, name: str) -> np.ndarray:
        return self.tags[:, TAGS.index(name)]

    def between(self, first: int, end: int) -> "CallEdits":
        """Those of the records from `first` to before `end`."""
        inside = slice(*np.searchsorted(self.records, [first, end]))
        return CallEdits(self.records[inside], self.alleles[inside], self.tags[inside])

    def only(self, fields: Collection[Field]) -> "CallEdits":
        wanted = [field in fields for field in FIELDS]
        tags = self.tags if all(wanted) else np.where(wanted, self.tags, np.int32(NONE))
        return CallEdits(self.records, self.alleles, tags)


def call_edits(sites: Sites, outcome: Outcome, person: int, is_het: np.ndarray) -> CallEdits:
    """`is_het[record]` are the person's heterozygous calls; those without a site were skipped."""
    verdicts = Verdicts(*(column[:, person] for column in outcome.verdicts))
    calls = Calls(sites.positions, sites.genotypes[:, person], outcome.phase_sets[person], verdicts)
    genotypes, is_edited = verdicts.genotypes, calls.phased | (verdicts.genotypes != calls.called)
    left = np.where(genotypes == HET, calls.phased * calls.sets.left_alleles, genotypes // 2)
    binary = np.stack([left, genotypes - left], axis=1).clip(0, 1)
    alleles = np.take_along_axis(sites.alleles[:, person], binary, axis=1)
    alleles[sites.haploid[:, person], 1] = AS_CALLED  # as many alleles as the call had
    alleles[~is_edited] = AS_CALLED
    is_kept = is_edited | verdicts.de_novo | (genotypes == HET)
    kept = np.flatnonzero(is_kept & sites.has_call[:, person])

    is_listed = is_het.copy()
    is_listed[sites.records[kept]] = True
    records = np.flatnonzero(is_listed)
    rows, table = records.searchsorted(sites.records[kept]), np.empty((len(records), 2), np.int16)
    table[:], table[rows] = AS_CALLED, alleles.take(kept, axis=0)
    tags = np.full((len(records), len(TAGS)), NONE, np.int32)
    tags[:, TAGS.index("PF")] = Reason.SKIPPED
    for column, field in enumerate(FIELDS):
        tags[rows, column] = field.values(calls)[kept]
    return CallEdits(records, table, tags)
