"""Takes the phase out of a VCF, and leaves all else as it was."""

import functools
import re

from phaser.data.fields import FIELDS
from phaser.formats.streams.output import Writer
from phaser.formats.vcf.stream import VcfSource

OTHER_PHASE_FIELDS = (b"HP", b"PSL", b"PSO", b"PSQ")  # that other programs write
PHASE_FIELDS = (*(one.name.encode() for one in FIELDS if one.is_phase), *OTHER_PHASE_FIELDS)
_PHASE_HEADER = re.compile(rb"##phasing=|##FORMAT=<(.*,)?ID=(%b)[,>]" % b"|".join(PHASE_FIELDS))


def unphase(source: VcfSource, output: Writer) -> None:
    header = [line for line in source.meta if not _PHASE_HEADER.match(line)]
    output.write(b"\n".join([*header, source.column_line, b""]))
    for _, fields in source.records():
        if source.samples:
            fields[8:] = _unphased_columns(fields[8], fields[9:])
        output.write(b"\t".join(fields) + b"\n")


def _unphased_columns(format_column: bytes, calls: list[bytes]) -> list[bytes]:
    kept_format, genotype_index, dropped = _plan(format_column)
    columns = [kept_format]
    for call in calls:
        values = call.split(b":")
        if genotype_index is not None and genotype_index < len(values):
            values[genotype_index] = _unphased_genotype(values[genotype_index])
        for index in dropped:
            del values[index : index + 1]  # A call may leave out its last fields.
        columns.append(b":".join(values) if values else b".")
    return columns


@functools.lru_cache(maxsize=1024)
def _plan(format_column: bytes) -> tuple[bytes, int | None, list[int]]:
    """The new FORMAT, where GT is, and which fields go, last first."""
    keys = format_column.split(b":")
    return (
        b":".join(key for key in keys if key not in PHASE_FIELDS) or b".",
        keys.index(b"GT") if b"GT" in keys else None,
        [index for index in reversed(range(len(keys))) if keys[index] in PHASE_FIELDS],
    )


@functools.lru_cache(maxsize=1024)
def _unphased_genotype(genotype: bytes) -> bytes:
    """Sorted too, for the order of the alleles would still tell the phase."""
    alleles = re.split(rb"[/|]", genotype.lstrip(b"/|"))
    return b"/".join(sorted(alleles, key=lambda allele: (len(allele), allele)))
