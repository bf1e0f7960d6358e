"""Reads the phase that a VCF states, for comparing and counting."""

import functools
import hashlib
import logging
import re
from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.data.contigs import Contig
from phaser.data.phased_calls import UNPHASED, PhasedCalls, Phasing
from phaser.errors import InputError
from phaser.formats.vcf.stream import VcfSource

logger = logging.getLogger(__name__)

# Phased calls without PS form one set for each contig, as the VCF specification says.
UNNAMED_SET = b"0"
_NO_NAME = (b".", b"")
_NO_ALLELE = (b".", b"<NON_REF>", b"<*>")
_GENOTYPE = re.compile(rb"[/|]?(\d+|\.)([/|](\d+|\.))*|")
_HP_TAG = re.compile(rb"(.+)-([12]),\1-(?!\2)[12]")


@dataclass(frozen=True)
class PhasedVcf:
    path: Path
    phasings: dict[str, Phasing]  # By sample; every contig that has a record is present.
    variant_counts: dict[str, int]  # Records with an ALT allele, by contig.
    contig_lengths: dict[str, int]
    declares_origin: bool  # Whether the header has the FORMAT field PO.


def read_phased_vcf(
    path: Path, samples: Sequence[str] | None = None, only_snvs: bool = False
) -> PhasedVcf:
    """The diploid heterozygous calls of `samples` (default: all), from GT with PS or PSL, or HP."""
    with VcfSource(path) as source:
        return read_phase(source, source.samples if samples is None else samples, only_snvs)


def read_phase(source: VcfSource, samples: Sequence[str], only_snvs: bool) -> PhasedVcf:
    for sample in samples:
        if sample not in source.samples:
            raise InputError(
                f"{source.path}: there is no sample {sample}; its samples are "
                f"{', '.join(source.samples) or 'none'}"
            )
    reader = _RecordReader(source, samples, only_snvs)
    for number, fields in source.records():
        try:
            reader.add(fields)
        except ValueError as error:
            raise InputError(
                f"{source.path}, line {number}: {error}; correct or remove the record"
            ) from error
    if reader.polyploid_calls:
        logger.warning(
            "%s: %d calls with more than two alleles are left out",
            source.path,
            reader.polyploid_calls,
        )
    known = source.contigs_given(set(map(_text, reader.contigs)))
    names = {name: Contig.among(_text(name), lambda: known) for name in reader.contigs}
    return PhasedVcf(
        path=source.path,
        phasings={
            sample: {names[name]: lists[index].finish() for name, lists in reader.contigs.items()}
            for index, sample in enumerate(samples)
        },
        variant_counts={names[name]: reader.variant_counts[name] for name in reader.contigs},
        contig_lengths=source.contig_lengths,
        declares_origin=source.declares_format(b"PO"),
    )


def _text(raw: bytes) -> str:
    return raw.decode(errors="replace")


def stated_phase(tags: dict[bytes, bytes]) -> tuple[bytes | None, bool]:
    """A call's phase set, if it has one, and whether GT has the second haplotype first."""
    genotype, name = tags.get(b"GT", b""), tags.get(b"PS", b".")
    if name in _NO_NAME and b"PSL" in tags and b"|" in genotype:
        # PSL names the haplotype of each allele, or the set of both.
        listed = enumerate(tags[b"PSL"].split(b",")[:2])
        if named := [(own, allele == 1) for allele, own in listed if own not in _NO_NAME]:
            return min(named)
    if b"|" in genotype[1:]:
        return UNNAMED_SET if name in _NO_NAME else name, False
    if haplotypes := _HP_TAG.fullmatch(tags.get(b"HP", b"")):
        return haplotypes[1], haplotypes[2] == b"2"
    return None, False


class _Genotype(NamedTuple):
    ploidy: int
    is_het: bool = False
    identity: int = 0
    swapped: bool = False


class _CallList:
    """Gathers PhasedCalls in 8 bytes a value, for a genome has millions."""

    def __init__(self) -> None:
        self.values = array("q")
        self.sets: dict[bytes, int] = {}

    def add(
        self, position: int, genotype: _Genotype, is_snv: bool, tags: dict[bytes, bytes]
    ) -> None:
        set_name, backwards = stated_phase(tags)
        swapped = genotype.swapped != backwards
        phase_set = UNPHASED if set_name is None else self.sets.setdefault(set_name, len(self.sets))
        origin_known = set_name is not None and tags.get(b"PO") == b"1"
        self.values.extend((position, genotype.identity, swapped, phase_set, origin_known, is_snv))

    def finish(self) -> PhasedCalls:
        columns = np.frombuffer(self.values, dtype=np.int64).reshape(-1, 6).T
        positions, genotypes, swapped, phase_sets, origin_known, is_snv = columns
        names = tuple(map(_text, self.sets))
        calls = PhasedCalls(
            positions, genotypes, swapped != 0, phase_sets, origin_known != 0, is_snv != 0, names
        )
        return calls.take(np.argsort(positions, kind="stable"))


class _RecordReader:
    def __init__(self, source: VcfSource, samples: Sequence[str], only_snvs: bool) -> None:
        self.columns = [9 + source.samples.index(sample) for sample in samples]
        self.only_snvs = only_snvs
        self.contigs: dict[bytes, list[_CallList]] = {}
        self.variant_counts: Counter[bytes] = Counter()
        self.polyploid_calls = 0

    def add(self, fields: list[bytes]) -> None:
        contig, position, _, ref, alt = fields[:5]
        if not position.isdigit() or len(position) > 18:
            raise ValueError(f"POS {_text(position)!r} is not a position")
        if contig not in self.contigs:
            self.contigs[contig] = [_CallList() for _ in self.columns]
        is_snv = _is_snv(ref, alt)
        if alt in _NO_ALLELE or (self.only_snvs and not is_snv):
            return
        self.variant_counts[contig] += 1
        keys = fields[8].split(b":") if self.columns else []
        for calls, column in zip(self.contigs[contig], self.columns, strict=True):
            tags = dict(zip(keys, fields[column].split(b":"), strict=False))
            genotype = genotype_of(ref, alt, tags.get(b"GT", b"."))
            if genotype.is_het:
                calls.add(int(position), genotype, is_snv, tags)
            self.polyploid_calls += genotype.ploidy > 2


@functools.lru_cache(maxsize=1 << 14)
def _is_snv(ref: bytes, alt: bytes) -> bool:
    alleles = [allele for allele in alt.split(b",") if allele not in _NO_ALLELE]
    return all(len(allele) == 1 for allele in (ref, *alleles))


@functools.lru_cache(maxsize=1 << 14)
def genotype_of(ref: bytes, alt: bytes, text: bytes) -> _Genotype:
    if not _GENOTYPE.fullmatch(text):
        raise ValueError(f"GT {_text(text)!r} is not a genotype")
    text = text.lstrip(b"/|")  # VCF 4.4 may put a sign before the first allele.
    numbers = re.split(rb"[/|]", text)
    if len(numbers) != 2 or b"." in numbers or numbers[0] == numbers[1]:
        return _Genotype(len(numbers))
    alleles = [ref.upper(), *alt.upper().split(b",")]
    if max(map(int, numbers)) >= len(alleles):
        raise ValueError(f"GT {_text(text)} names an allele that ALT {_text(alt)} does not have")
    called = [alleles[0], *(alleles[int(number)] for number in numbers)]
    # A longer allele that only another sample has pads all of them.
    while all(len(allele) > 1 and allele[-1] == called[0][-1] for allele in called):
        called = [allele[:-1] for allele in called]
    reference, first, second = called
    digest = hashlib.blake2b(b" ".join([reference, *sorted([first, second])]), digest_size=8)
    identity = int.from_bytes(digest.digest(), signed=True)
    return _Genotype(2, True, identity, swapped=first > second)
