"""Reads a table of contig lengths, such as a FASTA index."""

from pathlib import Path

from phaser.errors import InputError
from phaser.formats.text.lines import numbered_lines, read_text, split_cells


def read_contig_lengths(path: Path) -> dict[str, int]:
    lengths = {}
    for index, (number, line) in enumerate(numbered_lines(read_text(path))):
        readings = (split_cells(line, delimiter) for delimiter in (None, ";", ","))
        cells = next((cells for cells in readings if cells[1:] and cells[1].isdecimal()), None)
        is_header = index == 0 and not any(map(str.isdigit, line))
        if is_header or line.startswith("#"):
            continue
        if cells is None:
            raise InputError(f"{path}, line {number}: write a contig's name, a tab and its length")
        lengths[cells[0]] = int(cells[1])
    return lengths
