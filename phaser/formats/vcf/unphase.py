"""Takes the phase out of a VCF, and leaves all else as it was."""

import functools
import re

from phaser.data.fields import FIELDS
from phaser.formats.streams.output import Writer
from phaser.formats.vcf.other_fields import (
    OTHER_PHASE_FIELDS,
    paired_fields,
    turned,
    warn_of_namesakes,
)
from phaser.formats.vcf.stream import VcfSource

PHASE_FIELDS = (*(one.name.encode() for one in FIELDS if one.is_phase), *OTHER_PHASE_FIELDS)
_PHASE_HEADER = re.compile(rb"##phasing=|##FORMAT=<(.*,)?ID=(%b)[,>]" % b"|".join(PHASE_FIELDS))


def unphase(source: VcfSource, output: Writer) -> None:
    header = [line for line in source.meta if not _PHASE_HEADER.match(line)]
    output.write(b"\n".join([*header, source.column_line, b""]))
    warn_of_namesakes(source, PHASE_FIELDS)
    paired = frozenset(paired_fields(source))
    for _, fields in source.records():
        if source.samples:
            fields[8:] = _unphased_columns(fields[8], fields[9:], paired)
        output.write(b"\t".join(fields) + b"\n")


def _unphased_columns(
    format_column: bytes, calls: list[bytes], paired: frozenset[bytes]
) -> list[bytes]:
    kept_format, genotype_index, dropped, following = _plan(format_column, paired)
    columns = [kept_format]
    for call in calls:
        values = call.split(b":")
        if genotype_index is not None and genotype_index < len(values):
            values[genotype_index], is_turned = _unphased_genotype(values[genotype_index])
            for index in following if is_turned else ():
                values[index : index + 1] = map(turned, values[index : index + 1])
        for index in dropped:
            del values[index : index + 1]  # A call may leave out its last fields.
        columns.append(b":".join(values) if values else b".")
    return columns


@functools.lru_cache(maxsize=1024)
def _plan(
    format_column: bytes, paired: frozenset[bytes]
) -> tuple[bytes, int | None, list[int], list[int]]:
    """The new FORMAT, where GT is, which fields go, last first, and which follow GT's order."""
    keys = format_column.split(b":")
    return (
        b":".join(key for key in keys if key not in PHASE_FIELDS) or b".",
        keys.index(b"GT") if b"GT" in keys else None,
        [index for index in reversed(range(len(keys))) if keys[index] in PHASE_FIELDS],
        [index for index, key in enumerate(keys) if key in paired],
    )


@functools.lru_cache(maxsize=1024)
def _unphased_genotype(genotype: bytes) -> tuple[bytes, bool]:
    """Sorted too, for the order of the alleles would still tell the phase; and if two swapped."""
    alleles = re.split(rb"[/|]", genotype.lstrip(b"/|"))
    in_order = sorted(alleles, key=lambda allele: (len(allele), allele))
    return b"/".join(in_order), len(alleles) == 2 and in_order != alleles
