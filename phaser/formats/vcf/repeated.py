"""Records of one position in several VCFs: which are the same variant, and what its calls are."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from phaser.formats.vcf.read_phase import stated_phase

# For a sample that a file lacks. Being no diploid call, it is neither used nor imputed.
ABSENT = b"././."
_PLACEHOLDERS = (b".", b"*", b"<NON_REF>", b"<*>")
_SEPARATOR = re.compile(rb"[/|]")

Call = dict[bytes, bytes]
Allele = tuple[bytes, bytes]


@dataclass(eq=False)
class Record:
    """A checked line, with a column for every sample of all the files."""

    file: int
    number: int
    line: bytes
    # These are set where a variant is repeated, and one record stands for all.
    stand_in: "Record | None" = None
    own_alleles: list[int] = field(default_factory=list)  # for each of the stand-in's, or -1
    overruled: list[int] = field(default_factory=list)  # samples whose call it does not have

    @cached_property
    def fields(self) -> list[bytes]:
        return self.line.split(b"\t")

    @property
    def passed(self) -> bool:
        return self.fields[6] in (b"PASS", b".")

    @cached_property
    def alleles(self) -> list[Allele]:
        """Each ALT, in a form that is the same whatever else the record has."""
        ref, alts = self.fields[3].upper(), self.fields[4].upper().split(b",")
        info = dict(entry.partition(b"=")[::2] for entry in self.fields[7].split(b";"))
        lengths = [length.lstrip(b"-") for length in info.get(b"SVLEN", b".").split(b",")]
        alleles = []
        for number, alt in enumerate(alts):
            if alt in _PLACEHOLDERS:
                alleles.append((b"", alt))
            elif alt.startswith(b"<"):
                length, end = lengths[min(number, len(lengths) - 1)], info.get(b"END", b"")
                if not length.isdigit() and end.isdigit() and len(end) < 19:
                    length = b"%d" % (int(end) - int(self.fields[1]))
                alleles.append((length, alt))
            else:
                shared = 0
                while shared + 1 < min(len(ref), len(alt)) and ref[~shared] == alt[~shared]:
                    shared += 1
                alleles.append((ref[: len(ref) - shared], alt[: len(alt) - shared]))
        return alleles

    @cached_property
    def variants(self) -> set[Allele]:
        return {allele for allele in self.alleles if allele[1] not in _PLACEHOLDERS}

    def calls(self) -> list[Call]:
        keys = self.fields[8].split(b":")
        return [dict(zip(keys, call.split(b":"), strict=False)) for call in self.fields[9:]]


def without_repeats(records: list[Record], only_passed: bool) -> list[Record]:
    """A record whose variants another file's record has too gives way to that one."""
    groups: list[list[Record]] = []
    for record in sorted(records, key=lambda one: -len(one.variants)):
        for group in groups:
            is_free = all(
                one.file != record.file and (one.passed or not only_passed) for one in group
            )
            may_join = record.variants and (record.passed or not only_passed)
            if is_free and may_join and record.variants <= group[0].variants:
                group.append(record)
                break
        else:
            groups.append([record])
    for group in groups:
        if len(group) > 1:
            _combine(group[0], sorted(group, key=lambda one: one.file))
    return [record for record in records if record.stand_in in (None, record)]


def _combine(stand_in: Record, group: list[Record]) -> None:
    """Each sample gets the call of the first file that has one; of equal calls, a phased one."""
    alleles, offers = [None, *stand_in.alleles], []
    for record in group:
        own = [None, *record.alleles]
        record.stand_in = stand_in
        record.own_alleles = [own.index(one) if one in own else -1 for one in alleles]
        offers.append([_renumbered(call, record.own_alleles) for call in record.calls()])
    chosen = []
    for sample, calls in enumerate(zip(*offers, strict=False)):
        genotypes = [sorted(_SEPARATOR.split(call[b"GT"])) for call in calls]
        whole = [one for one in genotypes if b"." not in one]
        best = (whole or [one for one in genotypes if len(one) <= 2] or genotypes)[0]
        equal = [call for call, one in zip(calls, genotypes, strict=True) if one == best]
        chosen.append(min(equal, key=lambda call: stated_phase(call)[0] is None))
        for record, genotype in zip(group, genotypes, strict=True):
            if genotype != best:
                record.overruled.append(sample)
    keys = dict.fromkeys([b"GT", *(key for call in chosen for key in call)])
    columns = [b":".join(call.get(key, b".") for key in keys) for call in chosen]
    stand_in.line = b"\t".join([*stand_in.fields[:8], b":".join(keys), *columns])


def _renumbered(call: Call, own_alleles: list[int]) -> Call:
    def renumbered(match: re.Match[bytes]) -> bytes:
        allele = int(match[0].lstrip(b"0") or b"0")
        return b"%d" % own_alleles.index(allele) if allele in own_alleles else b"."

    call = call | {b"GT": re.sub(rb"\d+", renumbered, call.get(b"GT", b"").lstrip(b"/|") or b".")}
    if own_alleles[:2] != [0, 1]:
        call.pop(b"PL", None)
    return call
