"""Reference panels: phased haplotypes of other people, matched by allele to the calls in hand."""

import logging
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np

from phaser.data.contigs import match_contig
from phaser.data.panel import ABSENT, Panel
from phaser.data.variants import Variants
from phaser.errors import InputError, some_of
from phaser.formats.vcf.panel_kernels import MALFORMED, UNPHASED, parse_haplotypes
from phaser.formats.vcf.regions import RegionFile

logger = logging.getLogger(__name__)

# An allele that nobody in the VCF has only rules out its carriers. If they are fewer than this
# share, that is not worth its memory.
RAREST_ABSENT_ALLELE = 0.01
MOST_UNPHASED = 0.05  # of the records
# Any panel has over half of a person's SNVs. One of another build has a few in a thousand.
LEAST_SHARED, ENOUGH_TO_TELL = 0.05, 200
LETTERS = np.frombuffer(b"ACGTN**", np.uint8)

Key = tuple[int, bytes, bytes]


def key_of(position: int, ref: bytes, alt: bytes) -> Key:
    """The same for an allele however much the other alleles of its record pad it."""
    while len(ref) > 1 and len(alt) > 1 and ref[-1] == alt[-1]:
        ref, alt = ref[:-1], alt[:-1]
    while len(ref) > 1 and len(alt) > 1 and ref[0] == alt[0]:
        position, ref, alt = position + 1, ref[1:], alt[1:]
    return position, ref, alt


def allele_keys(variants: Variants) -> dict[Key, tuple[int, int]]:
    """The record and number of each ALT that is plain bases."""
    text, offsets = LETTERS[variants.allele_bases].tobytes(), variants.allele_offsets.tolist()
    firsts, is_plain = variants.first_alleles.tolist(), (variants.allele_kinds < 4).tolist()
    keys: dict[Key, tuple[int, int]] = {}
    for record, position in enumerate(variants.positions.tolist()):
        ref = firsts[record]
        for allele in range(ref + 1, firsts[record + 1]):
            if is_plain[allele]:
                spelled = (text[offsets[one] : offsets[one + 1]] for one in (ref, allele))
                keys.setdefault(key_of(position, *spelled), (record, allele - ref))
    return keys


class PanelFile:
    def __init__(self, path: Path, own_samples: Collection[str]) -> None:
        self.file = RegionFile(path)
        self.own = [name for name in self.file.samples if name in own_samples]
        self._kept = np.repeat([name not in own_samples for name in self.file.samples], 2)
        if not self._kept.any():
            cause = "only the samples that are being phased" if self.own else "no samples"
            raise InputError(f"{path}: it has {cause}; --panel takes haplotypes of other people")

    def _alleles(
        self, contig: str, variants: Variants, counts: Counter[str]
    ) -> Iterator[tuple[Key, np.ndarray]]:
        """Each ALT of plain bases, with its carriers."""
        haplotypes, positions = np.empty(len(self._kept), np.uint8), variants.positions
        for line in self.file.lines(contig, max(int(positions[0]), 1), int(positions[-1])):
            fields = line.split(b"\t", 9)
            state = MALFORMED
            if len(fields) == 10 and fields[8][:2] == b"GT":
                state = parse_haplotypes(np.frombuffer(fields[9], np.uint8), 0, haplotypes)
            if state == MALFORMED:
                raise InputError(
                    f"{self.file.path}, {contig}:{fields[1].decode(errors='replace')}: the record"
                    " does not have a GT for each sample; correct or remove it"
                )
            counts["records"] += 1
            counts["unphased"] += state == UNPHASED
            own = haplotypes[self._kept] if self.own else haplotypes
            for number, alt in enumerate(fields[4].upper().split(b","), start=1):
                if state != UNPHASED and not alt.strip(b"ACGT"):
                    yield key_of(int(fields[1]), fields[3].upper(), alt), own == number

    def read(self, contig: str, variants: Variants, counts: Counter[str]) -> Panel:
        """`contig` is the panel's name for that of the variants."""
        keys, seen, rows, packed = allele_keys(variants), Counter[str](), [], bytearray()
        size, unmatched = int(self._kept.sum()), dict(keys)
        for key, carriers in self._alleles(contig, variants, seen):
            frequency = np.count_nonzero(carriers) / size
            if key in keys and key not in unmatched:
                continue  # the panel has it twice
            record, allele = unmatched.pop(key, (ABSENT, 0))
            if frequency >= (RAREST_ABSENT_ALLELE if record == ABSENT else 1 / size):
                position = key[0] if record == ABSENT else variants.positions[record]
                rows.append((position, record, allele, frequency))
                packed += np.packbits(carriers).tobytes()
        if seen["unphased"] > MOST_UNPHASED * seen["records"]:
            raise InputError(
                f"{self.file.path}: {seen['unphased']:,} of {seen['records']:,} records on {contig}"
                " have unphased calls (0/1); --panel takes phased haplotypes (0|1)"
            )
        counts.update(panel_records_skipped_unphased=seen["unphased"])
        counts.update(alleles_in_panel=len(keys) - len(unmatched))

        columns = np.array(rows, float).reshape(-1, 4).T
        positions, records, alleles = columns[:3].astype(np.int64)
        self._check_build(contig, variants, positions, len(keys) - len(unmatched))
        bits = np.frombuffer(packed, np.uint8).reshape(len(rows), (size + 7) // 8)
        order = np.lexsort((records, positions))
        moved = np.flatnonzero(order != np.arange(len(order)))
        bits[moved] = bits[order[moved]]  # in place, for a chromosome's may take a gigabyte
        frequencies = columns[3, order].astype(np.float32)
        return Panel(positions[order], records[order], alleles[order], bits, frequencies, size)

    def _check_build(
        self, contig: str, variants: Variants, positions: np.ndarray, shared: int
    ) -> None:
        inside = variants.is_snv & (variants.calls > 0).any(axis=(1, 2))
        inside &= variants.positions >= positions.min(initial=1 << 62)
        inside &= variants.positions <= positions.max(initial=0)
        if inside.sum() >= ENOUGH_TO_TELL and shared < LEAST_SHARED * inside.sum():
            raise InputError(
                f"{self.file.path}: on {contig} it has only {shared:,} of the {inside.sum():,} SNVs"
                " that are called in its range, so it is of another genome build or species; give"
                " a panel on the calls' reference"
            )


class PanelFiles:
    """One panel, in one file or in a file for each chromosome."""

    def __init__(self, paths: Sequence[Path], own_samples: Collection[str]) -> None:
        self.files = [PanelFile(path, set(own_samples)) for path in paths]
        if own := list(dict.fromkeys(name for one in self.files for name in one.own)):
            logger.warning("left out of the panel, for they are in the VCF too: %s", some_of(own))
        self.lacking: set[str] = set()
        self.counts = Counter[str]()
        owners: dict[str, Path] = {}
        for one in self.files:
            for contig in one.file.contigs:
                if (other := owners.setdefault(contig, one.file.path)) != one.file.path:
                    raise InputError(
                        f"{one.file.path}: {other} has {contig} too; give one file for each"
                        " chromosome, or join them with `bcftools merge` or `bcftools concat`"
                    )

    def on(self, variants: Variants) -> Panel | None:
        for one in self.files:
            if contig := match_contig(variants.contig, one.file.contigs):
                return one.read(contig, variants, self.counts)
        self.lacking.add(str(variants.contig))
        return None

    def finish(self) -> Counter[str]:
        """At the end of a run. Returns the counts for the summary."""
        first = self.files[0].file
        if (self.lacking or self.counts) and not self.counts["alleles_in_panel"]:
            raise InputError(
                f"{first.path}: the panel has {some_of(first.contigs) or 'no records'}, and none of"
                " the variants to phase; give one of the same chromosomes, region and reference"
            )
        if self.lacking:
            logger.warning("the panel has no records on %s", some_of(sorted(self.lacking)))
        return self.counts
