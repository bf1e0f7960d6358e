"""A cohort's VCF records: the allele depths in them, and writing haplotypes into them.

Plain Python, for a record takes far less time than its share of a window does.
"""

import re
from collections.abc import Iterator, Sequence

from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.stream import VcfSource
from phaser.formats.vcf.unphase import PHASE_FIELDS

# mpileup and gVCF add a placeholder for any other allele.
_SNP = re.compile(rb"([ACGT])\t(?!\1)[ACGT](,<\*>|,<NON_REF>)?", re.IGNORECASE)
_DEPTHS = re.compile(rb"(\d{1,9}|\.),(\d{1,9}|\.)(,\d+|,\.)?")
_FORMAT_ID = re.compile(rb"##FORMAT=<(?:.*?,)??ID=(\w+)[,>]")
_DEFINITIONS = {
    b"GT": b'Number=1,Type=String,Description="Genotype"',
    b"AD": b'Number=R,Type=Integer,Description="Reads that show each allele"',
    b"PS": b'Number=1,Type=Integer,Description="Phase set: the position of its first site"',
}
_SITE_COLUMNS = 8

Call = dict[bytes, bytes]


def header_for(source: VcfSource, samples: Sequence[str], counts_reads: bool) -> bytes:
    written = [b"GT", *[b"AD"] * counts_reads, b"PS"]
    lines = [
        line
        for line in source.meta
        if not ((match := _FORMAT_ID.match(line)) and match[1] in (*written, *PHASE_FIELDS))
    ]
    lines += [b"##FORMAT=<ID=%b,%b>" % (key, _DEFINITIONS[key]) for key in written]
    columns = source.column_line.split(b"\t")
    if not source.samples:
        names = (name.encode(errors="surrogateescape") for name in samples)
        columns[_SITE_COLUMNS:] = [b"FORMAT", *names]
    return b"\n".join([*lines, b"\t".join(columns), b""])


class Record:
    """One line, without the phase that it had. Sites that come without samples get empty calls."""

    def __init__(self, line: bytes, people: int) -> None:
        columns = line.rstrip(b"\t").split(b"\t")
        self.site = columns[:_SITE_COLUMNS]
        keys, *texts = columns[_SITE_COLUMNS:] or [b"."]
        self.calls = [_call(keys, text) for text in texts or [b"."] * people]
        self.keys = [key for key in keys.split(b":") if key not in (b".", *PHASE_FIELDS)]
        self.is_snp = _SNP.fullmatch(b"\t".join(self.site[3:5])) is not None

    def is_diploid(self, person: int) -> bool:
        """A lone dot does not tell the ploidy, and is taken for two."""
        genotype = self.calls[person].get(b"GT", b".")
        return genotype in (b".", b"") or genotype.count(b"/") == 1

    def depths(self, person: int) -> tuple[int, int]:
        text = self.calls[person].get(b"AD") or b"."
        if text == b".":
            return 0, 0
        match = _DEPTHS.fullmatch(text)
        if match is None or (match[3] and b"," not in self.site[4]):
            raise ValueError(text.decode(errors="replace"))
        return int(match[1].replace(b".", b"0")), int(match[2].replace(b".", b"0"))

    def set_depths(self, person: int, depths: Sequence[int]) -> None:
        self._set(person, b"AD", b"%d,%d" % tuple(depths) + b",." * self.site[4].count(b","))

    def set_haplotypes(self, person: int, alleles: Sequence[int], phase_set: int) -> None:
        call, genotype = self.calls[person], b"%d|%d" % tuple(alleles)
        if sorted(call.get(b"GT", b".").split(b"/")) != sorted(genotype.split(b"|")):
            call.pop(b"GQ", None)  # It was the quality of another genotype.
        self._set(person, b"GT", genotype)
        self._set(person, b"PS", b"%d" % phase_set)

    def recount_alleles(self) -> None:
        """Tools trust AC and AN over the genotypes, so they must follow them."""
        called = re.findall(rb"\d+", b" ".join(call.get(b"GT", b"") for call in self.calls))
        alternatives = range(1, self.site[4].count(b",") + 2)
        counts = {
            b"AC": b",".join(b"%d" % called.count(b"%d" % allele) for allele in alternatives),
            b"AN": b"%d" % len(called),
        }
        self.site[7] = re.sub(
            rb"(?<![^;])(AC|AN)=[^;]*", lambda old: old[1] + b"=" + counts[old[1]], self.site[7]
        )

    def as_line(self) -> bytes:
        keys = sorted(self.keys, key=lambda key: key != b"GT") or [b"GT"]
        calls = (b":".join(call.get(key) or b"." for key in keys) for call in self.calls)
        return b"\t".join([*self.site, b":".join(keys), *calls]) + b"\n"

    def _set(self, person: int, key: bytes, value: bytes) -> None:
        if key not in self.keys:
            self.keys.append(key)
        self.calls[person][key] = value


def _call(keys: bytes, text: bytes) -> Call:
    call = dict(zip(keys.split(b":"), text.strip().split(b":"), strict=False))
    if b"GT" in call:
        call[b"GT"] = call[b"GT"].replace(b"|", b"/").lstrip(b"/")
    return call


def records_of(contig: ContigText, people: int) -> Iterator[tuple[int, Record]]:
    """Each record with its number in `contig.variants`, which must have checked the columns."""
    lines = (line for chunk in contig.chunks() for line in chunk[:-1].split(b"\n"))
    return ((number, Record(line, people)) for number, line in enumerate(lines) if line)
