"""Reads a table of contig lengths, such as a FASTA index."""

from pathlib import Path

from phaser.errors import InputError
from phaser.formats.text.lines import numbered_lines, read_text
from phaser.formats.text.positions import position_row, to_position


def read_contig_lengths(path: Path) -> dict[str, int]:
    lengths = {}
    for index, (number, line) in enumerate(numbered_lines(read_text(path))):
        is_header = index == 0 and not any(map(str.isdigit, line))
        if is_header or line.startswith("#"):
            continue
        place = f"{path}, line {number}"
        if not (cells := position_row(line, 2, place)):
            raise InputError(f"{place}: write a contig's name, a tab and its length")
        lengths[cells[0]] = to_position(next(filter(None, cells[1:]), ""), place)
    return lengths
