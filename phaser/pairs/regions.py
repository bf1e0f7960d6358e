"""Finding the candidates of each gene in the phased files, with the calls between them."""

import bisect
import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from phaser.data.contigs import match_contig
from phaser.data.linked_calls import Allele, LinkedCall
from phaser.errors import InputError
from phaser.formats.text.genes import Gene
from phaser.formats.vcf.linked_calls import (
    alleles_of,
    heterozygous_call,
    numbered_records,
    places_large_variants,
)
from phaser.formats.vcf.stream import VcfSource

# Bases around a candidate: a surer path may lead outside, and a record may be padded.
MARGIN = 2000


class Candidates:
    """Those of one contig, each once, by position. A candidate is its index."""

    def __init__(self, alleles: list[Allele]) -> None:
        self.alleles: list[Allele] = []
        self.by_spelling: defaultdict[tuple[int, str, str], list[int]] = defaultdict(list)
        for allele in sorted(alleles, key=lambda one: one.position):
            if self.find(allele) is None:
                self.by_spelling[allele.spelling].append(len(self.alleles))
                self.alleles.append(allele)
        self.starts = np.array([one.position for one in self.alleles])
        self.ends = np.array([one.end for one in self.alleles])

    def find(self, allele: Allele) -> int | None:
        alike = self.by_spelling.get(allele.spelling, ())
        return next((one for one in alike if self.alleles[one].is_as_long(allele)), None)

    def in_gene(self, gene: Gene) -> list[int]:
        """Those that touch it, if only with their far end."""
        starts, ends = np.array(gene.intervals).T
        near = np.flatnonzero((self.starts <= ends.max()) & (self.ends > starts.min()))
        touch = (self.starts[near, None] <= ends) & (self.ends[near, None] > starts)
        return near[touch.any(axis=1)].tolist()


def read_candidates(source: VcfSource) -> dict[str, Candidates]:
    found: defaultdict[str, list[Allele]] = defaultdict(list)
    for contig, _, _, fields in numbered_records(source):
        found[contig.decode(errors="replace")] += alleles_of(fields).values()
    return {contig: Candidates(alleles) for contig, alleles in found.items() if alleles}


class Record(NamedTuple):
    position: int
    fields: list[bytes]
    columns: dict[str, int]  # of its file, by sample
    is_placed: bool
    candidates: dict[int, int]  # by the number of the allele


class Carried(NamedTuple):
    """A candidate for which a person is heterozygous."""

    candidate: int
    call: int
    side: int


@dataclass
class Contig:
    """The genes that have candidates, and the phased records around those."""

    candidates: Candidates
    genes: list[tuple[Gene, list[int]]]
    name: str = ""  # in the phased file
    records: list[Record] = field(default_factory=list)
    edges: list[int] = field(default_factory=list)  # where regions begin and end, by turns

    def __post_init__(self) -> None:
        for start, end in sorted(self.span_of(members) for _, members in self.genes):
            if self.edges and start <= self.edges[-1]:
                self.edges[-1] = max(self.edges[-1], end)
            else:
                self.edges += [start, end]

    def span_of(self, members: list[int]) -> tuple[int, int]:
        first, last = self.candidates.starts[[members[0], members[-1]]].tolist()
        return first - MARGIN, last + MARGIN

    def offer(
        self, position: int, fields: list[bytes], columns: dict[str, int], places: bool
    ) -> None:
        if bisect.bisect(self.edges, position) % 2:
            alleles = alleles_of(fields)
            found = {number: self.candidates.find(one) for number, one in alleles.items()}
            matches = {number: one for number, one in found.items() if one is not None}
            is_placed = places and any(one.is_large for one in alleles.values())
            self.records.append(Record(position, fields, columns, is_placed, matches))

    def records_around(self, members: list[int]) -> list[Record]:
        first, end = (
            bisect.bisect_left(self.records, edge, key=lambda one: one.position)
            for edge in self.span_of(members)
        )
        return self.records[first:end]

    def missing(self) -> Iterator[Allele]:
        found = {one for record in self.records for one in record.candidates.values()}
        wanted = {one for _, members in self.genes for one in members}
        return (self.candidates.alleles[one] for one in sorted(wanted - found))


def contig_of(name: str, available: Collection[str]) -> str | None:
    """RefSeq's files call the human chromosomes NC_000001 to NC_000024."""
    accession = re.fullmatch(r"NC_0000([01]\d|2[0-4])\.\d+", name)
    plain = str(int(accession[1])) if accession else "MT" if name == "NC_012920.1" else name
    return match_contig(name, available) or match_contig(plain, available)


def contigs_with_genes(candidates: dict[str, Candidates], genes: list[Gene]) -> dict[str, Contig]:
    names = {name: contig_of(name, candidates) for name in {one.contig for one in genes}}
    found = defaultdict(list)
    for gene in genes:
        if (name := names[gene.contig]) and (members := candidates[name].in_gene(gene)):
            found[name].append((gene, members))
    return {name: Contig(own, found[name]) for name, own in candidates.items() if name in found}


def gather_records(contigs: dict[str, Contig], sources: Sequence[VcfSource]) -> None:
    for source in sources:
        columns = {name: column for column, name in enumerate(source.samples, start=9)}
        if not columns:
            raise InputError(f"{source.path}: it has no samples; give the phased VCF last")
        places = places_large_variants(source)
        known: dict[bytes, Contig | None] = {}
        for raw_name, position, _, fields in numbered_records(source):
            if raw_name not in known:
                name = raw_name.decode(errors="replace")
                own = known[raw_name] = contigs.get(match_contig(name, contigs) or "")
                if own and not own.name:
                    own.name = name
            if contig := known[raw_name]:
                contig.offer(position, fields, columns, places)
    for contig in contigs.values():
        contig.records.sort(key=lambda one: one.position)


def calls_of(
    sample: str, records: list[Record], members: list[int]
) -> tuple[list[LinkedCall], list[Carried]]:
    """The sample's heterozygous calls, and the candidates among them."""
    calls: list[LinkedCall] = []
    carried: dict[int, Carried] = {}
    wanted = set(members)
    for record in records:
        column = record.columns.get(sample)
        call = column and heterozygous_call(record.fields, column, record.is_placed)
        if not call:
            continue
        for side, number in enumerate(call.sides):
            candidate = record.candidates.get(number)
            if candidate is None or candidate not in wanted:
                continue
            # Of a variant that is listed twice, a phased record counts.
            if candidate not in carried or calls[carried[candidate].call].phase_set is None:
                carried[candidate] = Carried(candidate, len(calls), side)
        calls.append(call)
    return calls, sorted(carried.values())
