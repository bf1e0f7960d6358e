"""What phasing does to the FORMAT fields of other programs."""

import logging
import re
from collections.abc import Collection

from phaser.data.fields import FIELDS
from phaser.formats.vcf.stream import VcfSource, defined_field

logger = logging.getLogger(__name__)

OTHER_PHASE_FIELDS = (b"HP", b"PSL", b"PSO", b"PSQ")
# Those with a value for each allele of GT, in its order. The first of each marks the caller.
IN_GENOTYPE_ORDER = (
    (b"GB", b"PDP", b"PSNP"),  # HipSTR, LongTR
    (b"AL", b"ALLR", b"SD", b"MC", b"MS", b"AP", b"AM"),  # TRGT
    (b"REPCN", b"REPCI", b"STDERR", b"SO", b"ADSP", b"ADFL", b"ADIR"),  # GangSTR, ExpansionHunter
    (b"HQ",),  # the specification
    (b"HDS",),  # Minimac
)
SEPARATORS = b",|/"
_OF_PHASE = re.compile(rb"phas(e|ing)\b|haplotype|phred", re.IGNORECASE)


def paired_fields(source: VcfSource) -> set[bytes]:
    """Their two values change places with the alleles of GT."""
    lines = {defined_field(line): line for line in source.meta if line.startswith(b"##FORMAT")}
    by_caller = (name for names in IN_GENOTYPE_ORDER if names[0] in lines for name in names)
    paired = {name for name in by_caller if not re.search(rb"Number=[ARG]", lines.get(name, b""))}
    return paired | {name for name, line in lines.items() if name and b"Number=P" in line}


def turned(value: bytes) -> bytes:
    parts = re.split(b"([%b])" % SEPARATORS, value)
    return b"".join(parts[::-1]) if len(parts) == 3 else value


def warn_of_namesakes(source: VcfSource, lost: Collection[bytes]) -> None:
    """Of those whose values are about to be lost, and that mean something else in this file."""
    ours = {field.name.encode(): field.description.encode() for field in FIELDS}
    for line in source.meta:
        name = defined_field(line)
        if name is None or name not in lost or name == b"PS":
            continue
        meaning = line.partition(b"Description=")[2].strip(b'">')
        is_standard = name in (b"PQ", *OTHER_PHASE_FIELDS) and _OF_PHASE.search(meaning)
        if meaning not in (ours.get(name), b"") and not is_standard:
            logger.warning(
                '%s: its FORMAT field %s means "%s", and those values are replaced or removed; to'
                " keep them, rename it first with `bcftools annotate --rename-annots`",
                source.path,
                name.decode(),
                meaning.decode(errors="replace"),
            )
