"""Copying alignments, with haplotype tags."""

import itertools
import re
import shlex
from collections.abc import Sequence

import numpy as np

from phaser.formats.alignments import record_kernels as kernels
from phaser.formats.alignments.copying import Records, corrupt
from phaser.formats.alignments.writers import Destination, Packed, packed
from phaser.formats.text.tables import cell_text
from phaser.version import __version__

LIST_HEADER = b"#readname\thaplotype\tphaseset\tchromosome\n"
LONGEST_NAME = 255


def with_program(header: bytes, command: Sequence[str]) -> bytes:
    """The header's text with a @PG line, which follows the last of the programs before it."""
    lines = [line.rstrip(b"\r") for line in header.split(b"\n") if line.startswith(b"@PG\t")]
    programs = [{field[:2]: field[3:] for field in line.split(b"\t")[1:]} for line in lines]
    taken = [program[b"ID"] for program in programs if b"ID" in program]
    followed = {program.get(b"PP") for program in programs}
    names = itertools.chain([b"phaser"], (b"phaser.%d" % number for number in itertools.count(1)))
    fields = [b"@PG", b"ID:" + next(name for name in names if name not in taken), b"PN:phaser"]
    fields += [b"PP:" + name for name in taken if name not in followed][-1:]
    line = re.sub(r"[\x00-\x1f\x7f]", " ", shlex.join(command))
    fields += [f"VN:{__version__}".encode(), b"CL:" + line.encode(errors="replace")]
    return header + b"\n" * (header[-1:] not in b"\n") + b"\t".join(fields) + b"\n"


def tagged(records: Records, tags: np.ndarray, to: Destination) -> Packed:
    """Each loses its old tags, and gets those of `tags[record]`."""
    table, stops = records.table, np.empty(len(tags), np.int64)
    out = np.empty(len(records.data) + kernels.MOST_TAG_BYTES * len(tags), np.uint8)
    size = kernels.retag(records.data, table, tags, out, stops)
    if size == kernels.CORRUPT:
        raise corrupt(records.file)
    return packed(to, out[:size], records.number, table, stops)


def list_rows(records: Records, tags: np.ndarray, listed: np.ndarray) -> bytes:
    """The rows of --output-haplotag-list for the records of a mask."""
    ending = np.frombuffer(f"\t{cell_text(records.contig)}\n".encode(), np.uint8)
    starts = records.table[listed, kernels.START]
    out = np.empty(
        len(starts) * (LONGEST_NAME + kernels.MOST_VERDICT_BYTES + len(ending)), np.uint8
    )
    size, is_plain = kernels.list_verdicts(records.data, starts, tags[listed], ending, out)
    if is_plain:
        return out[:size].tobytes().replace(b"\0", b"\t")
    text = out[:size].tobytes().decode(errors="surrogateescape")
    text = re.sub("([^\0]*)\0(.*\n)", lambda row: f"{cell_text(row[1])}\t{row[2]}", text)
    return text.encode(errors="surrogateescape")
