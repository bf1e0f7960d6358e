"""Reads single alleles, and calls with their links, for `phaser pairs`."""

import math
import re
from collections.abc import Iterator

from phaser.data.linked_calls import Allele, LinkedCall
from phaser.data.variants import LARGE
from phaser.errors import InputError
from phaser.formats.vcf.read_phase import stated_phase
from phaser.formats.vcf.stream import VcfSource

_NO_VARIANT = (".", "*", "<NON_REF>", "<*>")
_DECOMPOSED = re.compile(rb"(?:^|;)OLD_(?:MULTIALLELIC|REC)=([^;|]*(?:\|\d+)?)")
_INFO = re.compile(rb"(?:^|;)(END|SVLEN|SVTYPE|TRID)=([^;]*)")
_SPANNING = ("<DEL", "<DUP", "<INV", "<CNV")


def numbered_records(source: VcfSource) -> Iterator[tuple[bytes, int, int, list[bytes]]]:
    """Each record's contig, position, line number and columns."""
    for number, fields in source.records():
        if not fields[1].isdigit() or len(fields[1]) > 18:
            raise InputError(f"{source.path}, line {number}: POS is not a position; correct it")
        yield fields[0], int(fields[1]), number, fields


def places_large_variants(source: VcfSource) -> bool:
    """Whether large variants were put on finished haplotypes, as by any phaser that writes PAP."""
    return source.declares_format(b"PAP")


def alleles_of(fields: list[bytes]) -> dict[int, Allele]:
    """By their numbers in GT."""
    position, ref = int(fields[1]), fields[3].decode(errors="replace")
    info, alleles = dict(_INFO.findall(fields[7])), {}
    lengths = [_number(one.lstrip(b"+-")) for one in info.get(b"SVLEN", b"").split(b",")]
    for index, alt in enumerate(fields[4].decode(errors="replace").split(",")):
        if alt in _NO_VARIANT:
            continue
        length, end = lengths[min(index, len(lengths) - 1)], position + len(ref) - 1
        if alt.startswith(_SPANNING):
            end = max(position + length if length else _number(info.get(b"END", b"")) or 0, end)
        is_large = b"SVTYPE" in info or b"TRID" in info or max(len(ref), len(alt)) > LARGE
        alleles[index + 1] = Allele(position, ref, alt, end, length, is_large or not alt.isalpha())
    return alleles


def called_alleles(fields: list[bytes], column: int) -> list[int]:
    """The numbers in GT, with -1 for a missing allele."""
    genotype = fields[column].partition(b":")[0] if fields[8].startswith(b"GT") else b"."
    numbers = map(_number, genotype.replace(b"|", b"/").removeprefix(b"/").split(b"/"))
    return [-1 if number is None else number for number in numbers]


def heterozygous_call(fields: list[bytes], column: int, is_placed: bool) -> LinkedCall | None:
    numbers = called_alleles(fields, column)
    if len(numbers) != 2 or numbers[0] == numbers[1] or max(numbers) < 1:
        return None
    tags = dict(zip(fields[8].split(b":"), fields[column].split(b":"), strict=False))
    source = _DECOMPOSED.search(fields[7])
    phase_set, backwards = stated_phase(tags)
    return LinkedCall(
        int(fields[1]),
        is_placed,
        (numbers[backwards], numbers[not backwards]),
        phase_set,
        _quality(tags.get(b"PQ")),
        phase_set is not None and tags.get(b"PO") == b"1",
        _quality(tags.get(b"POQ")),
        _number(tags.get(b"PAP", b"")),
        _quality(tags.get(b"PAQ")),
        b"SVTYPE=" in fields[7] or b"<" in fields[4],
        source[1] if source else fields[1],
    )


def _number(text: bytes) -> int | None:
    return int(text) if text.isdigit() and len(text) <= 18 else None


def _quality(text: bytes | None) -> float | None:
    try:
        quality = float(text or b".")
    except ValueError:
        return None
    return None if math.isnan(quality) else max(quality, 0)
