"""Reference panels: phased haplotypes of other people, matched by allele to the calls in hand."""

import logging
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.data.contigs import match_contig
from phaser.data.panel import ABSENT, Panel
from phaser.data.variants import Variants
from phaser.errors import InputError, some_of
from phaser.formats.vcf import panel_kernels as kernels
from phaser.formats.vcf.panel_alleles import CalledAlleles
from phaser.formats.vcf.panel_kernels import (
    ALLELES,
    CALLS,
    CARRIERS,
    NUMBER,
    POSITION,
    RECORD,
    START,
)
from phaser.formats.vcf.regions import Records, RegionFile
from phaser.workers import Workers

logger = logging.getLogger(__name__)

# An allele that nobody in the VCF has only rules out its carriers. If they are fewer than this
# share, that is not worth its memory.
RAREST_ABSENT_ALLELE = 0.01
MOST_UNPHASED = 0.05  # of the records
# Any panel has over half of a person's SNVs. One of another build has a few in a thousand.
LEAST_SHARED, ENOUGH_TO_TELL = 0.05, 200


class Batch(NamedTuple):
    rows: np.ndarray  # the ALTs that may be of use, as `read_records` gives them
    carriers: bytes  # their bits
    states: np.ndarray  # [record]


class PanelFile(RegionFile):
    def batches(self, called: CalledAlleles, names: list[str], workers: Workers) -> Iterator[Batch]:
        """Over the range of the calls, with the haplotypes of these samples in this order."""
        first, last = called.variants.positions[[0, -1]].tolist()
        numbers = {name: number for number, name in enumerate(self.samples)}
        columns = np.array([2 * numbers[name] + side for name in names for side in (0, 1)])
        kept = np.isin(np.arange(2 * len(self.samples)), columns)
        is_all = np.array_equal(columns, np.arange(len(kept)))

        def batch(records: Records) -> Batch:
            table, positions = records.table, records.table[:, POSITION]
            table = table[(first <= positions) & (positions <= last)]
            haplotypes = np.empty((len(table), len(kept)), np.uint8)
            states = np.empty(len(table), np.uint8)
            rows = np.empty(
                ((table[:, CALLS] - table[:, ALLELES]).sum(), kernels.ALT + 1), np.int64
            )
            count = kernels.read_records(
                records.data, table, self.gt, kept, haplotypes, states, rows
            )
            for position in table[states == kernels.MALFORMED, POSITION]:
                raise InputError(
                    f"{self.path}, {records.contig}:{position}: the record does not have a GT for"
                    " each sample; correct or remove it"
                )
            rows = rows[:count]
            is_common = rows[:, CARRIERS] / len(columns) >= RAREST_ABSENT_ALLELE
            rows = rows[is_common | called.has_start(rows[:, START])]
            carriers = haplotypes[rows[:, RECORD]] == rows[:, NUMBER, None].astype(np.uint8)
            carriers = carriers if is_all else carriers.take(columns, axis=1)
            return Batch(rows, np.packbits(carriers, axis=1).tobytes(), states)

        def read(piece: Iterable[Records]) -> list[Batch]:
            return list(map(batch, piece))

        contig = match_contig(called.variants.contig, self.contigs) or ""
        for found in workers.map(read, self.pieces(contig, first, last), 2 * workers.threads):
            yield from found


def check_apart(files: list[PanelFile], starts: list[np.ndarray], contig: str) -> None:
    """A file may lie in a gap of another, as the rest of X does between the PARs."""
    owners = np.repeat(np.arange(len(files)), list(map(len, starts)))
    positions = np.concatenate(starts)
    order = np.argsort(positions, kind="stable")
    changes = np.flatnonzero(np.diff(owners[order]))
    if len(changes) > 2 * len(files):
        at = changes[np.diff(changes).argmin()]
        one, other = (files[owner].path for owner in owners[order[at : at + 2]])
        raise InputError(
            f"{other}: {one} has {contig} too, and they overlap at {positions[order[at]]:,}; give"
            " one file for each stretch, or join them with `bcftools merge` or `bcftools concat -a`"
        )


def check_build(path: Path, variants: Variants, positions: np.ndarray, shared: int) -> None:
    inside = variants.is_snv & (variants.calls > 0).any(axis=(1, 2))
    inside &= variants.positions >= positions.min(initial=1 << 62)
    inside &= variants.positions <= positions.max(initial=0)
    if inside.sum() >= ENOUGH_TO_TELL and shared < LEAST_SHARED * inside.sum():
        raise InputError(
            f"{path}: on {variants.contig} it has only {shared:,} of the {inside.sum():,} SNVs"
            " that are called in its range, so it is of another genome build or species; give"
            " a panel on the calls' reference"
        )


class PanelFiles:
    """One panel, in one file or in files for chromosomes or their parts."""

    def __init__(self, paths: Sequence[Path], own_samples: Collection[str]) -> None:
        self.files, self.own = [PanelFile(path) for path in paths], set(own_samples)
        for one in self.files:
            if self.own.issuperset(one.samples):
                cause = "only the samples that are being phased" if one.samples else "no samples"
                raise InputError(
                    f"{one.path}: it has {cause}; --panel takes haplotypes of other people"
                )
        if own := {name: None for one in self.files for name in one.samples if name in self.own}:
            logger.warning(
                "left out of the panel, for they are in the VCF too: %s", some_of([*own])
            )
        self.lacking: set[str] = set()
        self.counts = Counter[str]()

    def on(self, variants: Variants, workers: Workers) -> list[Panel]:
        """One for each set of samples, for a haplotype cannot be followed into another's files."""
        groups: dict[frozenset[str], list[PanelFile]] = {}
        for one in self.files:
            if match_contig(variants.contig, one.contigs):
                groups.setdefault(frozenset(one.samples) - self.own, []).append(one)
        if not groups:
            self.lacking.add(str(variants.contig))
            return []
        called, starts, shared = CalledAlleles(variants), list[np.ndarray](), 0
        panels: list[Panel] = []
        for files in groups.values():
            panel, matched = self._read(files, called, workers, starts)
            panels, shared = [*panels, panel] if panel else panels, shared + matched
        files = [one for files in groups.values() for one in files]
        check_apart(files, starts, variants.contig)
        check_build(files[0].path, variants, np.concatenate(starts), shared)
        self.counts.update(alleles_in_panel=shared)
        return panels

    def _read(
        self,
        files: list[PanelFile],
        called: CalledAlleles,
        workers: Workers,
        starts: list[np.ndarray],
    ) -> tuple[Panel, int]:
        """With the number of called alleles in it. Each file's positions are added to `starts`."""
        names = [name for name in dict.fromkeys(files[0].samples) if name not in self.own]
        variants, size, tables, packed = called.variants, 2 * len(names), [], bytearray()
        for file in files:
            records, unphased, own = 0, 0, [np.empty((0, kernels.ALT + 1), np.int64)]
            for batch in file.batches(called, names, workers):
                records, unphased = records + len(batch.states), unphased + int(batch.states.sum())
                own.append(batch.rows)
                packed += batch.carriers  # grows in place, for a chromosome's may take a gigabyte
            if unphased > MOST_UNPHASED * records:
                raise InputError(
                    f"{file.path}: {unphased:,} of {records:,} records on {variants.contig} have"
                    " unphased calls (0/1); --panel takes phased haplotypes (0|1)"
                )
            self.counts.update(panel_records_skipped_unphased=unphased)
            tables.append(np.concatenate(own))
            starts.append(tables[-1][:, START])
        rows = np.concatenate(tables)
        matches, alleles, is_sure = called.match(rows, self.counts)
        is_absent, frequencies = matches == ABSENT, rows[:, CARRIERS] / size
        positions = np.where(is_absent, rows[:, START], variants.positions[matches])
        is_useful = is_sure & (frequencies >= np.where(is_absent, RAREST_ABSENT_ALLELE, 1 / size))
        order = np.lexsort((matches, positions))
        order = order[is_useful[order]]
        bits = np.frombuffer(packed, np.uint8).reshape(len(rows), (size + 7) // 8)
        columns = positions[order], matches[order], alleles[order], order, bits
        panel = Panel(*columns, frequencies[order].astype(np.float32), size)
        return panel, int((is_sure & ~is_absent).sum())

    def finish(self) -> Counter[str]:
        """At the end of a run. Returns the counts for the summary."""
        first = self.files[0]
        if (self.lacking or self.counts) and not self.counts["alleles_in_panel"]:
            raise InputError(
                f"{first.path}: the panel has {some_of(first.contigs) or 'no records'}, and none of"
                " the variants to phase; give one of the same chromosomes, region and reference"
            )
        if self.lacking:
            logger.warning("the panel has no records on %s", some_of(sorted(self.lacking)))
        if unsure := self.counts["alleles_unlike_panel"]:
            logger.warning(
                "%s: %d alleles are not used, for the calls may have them on the other strand or"
                " with REF and ALT exchanged; set REF by the reference, as `bcftools +fixref` does",
                first.path,
                unsure,
            )
        return self.counts
