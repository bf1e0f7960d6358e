"""Gene intervals, from BED, GTF or GFF3."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from phaser.errors import InputError
from phaser.formats.text.gff import feature_cells, gene_stretches
from phaser.formats.text.lines import (
    column_key,
    find_columns,
    numbered_lines,
    read_text,
    split_cells,
)
from phaser.formats.text.positions import position_row, to_position

_SKIPPED = re.compile(r"\s*\"?(#|(track|browser)(\s|$))")
# In the order of BED's columns.
_TITLES = (
    re.compile(r"chr(om(osome)?)?(name|scaffoldname)?|contig|seqnames?"),
    re.compile(r"(chrom|tx|gene)?start(bp)?|begin"),
    re.compile(r"(chrom|tx|gene)?end(bp)?|stop"),
    re.compile(r"name|gene(name|symbol|id)?|(hgnc)?symbol"),
)
# NM_000059.4_exon_0_0_chr13_32315508_f, as UCSC's Table Browser has it, BRCA2_ex2, BRCA2:exon 2.
_PART = re.compile(
    r"(^exon|[\W_]+(exon|ex|cds|intron|utr[35]?|[35]'?utr))[\W_]?[0-9]+[a-z]?([\W_].*)?$"
    r"|_(up|down)_[0-9]+_.+_[0-9]+_[fr]$",
    re.IGNORECASE,
)
MEND = "write one interval a line: chromosome, start (from 0), end and gene, with tabs between them"


class Gene(NamedTuple):
    contig: str
    name: str
    intervals: list[tuple[int, int]]  # from 0, and without the end
    is_named: bool = True


def read_genes(path: Path) -> list[Gene]:
    """Rows of one name on one contig are one gene. One without a name is named by its place."""
    genes: dict[tuple[str, str], Gene] = {}
    text = read_text(path)
    rows = ((f"{path}, line {number}", line) for number, line in numbered_lines(text))
    if feature_cells(next((one for _, one in numbered_lines(text) if not _SKIPPED.match(one)), "")):
        stretches = gene_stretches(row for row in rows if not _SKIPPED.match(row[1]))
    else:
        stretches = _bed_stretches(rows)
    for contig, key, name, start, end in stretches:
        place = f"{contig}:{start + 1}-{end}"
        gene = genes.setdefault((contig, key or place), Gene(contig, name or place, [], bool(name)))
        gene.intervals.append((start, end))
    if not genes:
        raise InputError(f"{path}: it has no intervals of genes; give GTF or GFF3, or {MEND}")
    return list(genes.values())


def _bed_stretches(rows: Iterator[tuple[str, str]]) -> Iterator[tuple[str, str, str, int, int]]:
    columns: list[int | None] = [0, 1, 2, 3]
    for place, line in rows:
        ways = (split_cells(line.strip(), one) for one in ("\t", ";", None, ","))
        if titled := next(filter(None, map(_columns_by_title, ways)), None):
            columns = titled
        elif not _SKIPPED.match(line):
            cells = position_row(line, max(one or 0 for one in columns[:3]) + 1, place)
            if not cells:
                raise InputError(f"{place}: this is not a row of BED, GTF or GFF3; {MEND}")
            contig, start, end, name = (
                cells[one] if one is not None and one < len(cells) else "" for one in columns
            )
            first, last = to_position(start, place), to_position(end, place)
            if first >= last:
                raise InputError(f"{place}: the end {last} is not beyond the start {first}; {MEND}")
            name = "" if name == "." else _PART.sub("", name)
            yield contig, name, name, first, last


def _columns_by_title(cells: list[str]) -> list[int | None] | None:
    columns = find_columns([column_key(cell) for cell in cells], _TITLES)
    if None in columns[:3]:
        return None
    if columns == [0, 1, 2, None]:  # the name is the fourth, whatever it is called
        columns[3] = 3
    return columns
