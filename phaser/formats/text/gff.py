"""The stretches of each gene in GTF and GFF3."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import unquote

from phaser.errors import InputError
from phaser.formats.text.lines import split_cells
from phaser.formats.text.positions import to_position

_OF_A_GENE = re.compile(r"(gene|segment|transcript|rna|exon|cds|utr)$", re.IGNORECASE)
_ATTRIBUTE = re.compile(r'(\w+)(?:=([^;]*)| +"([^"]*)"| +([^;]*))')


def feature_cells(line: str) -> list[str]:
    """A feature's nine columns, or none if the line is something else."""
    cells = split_cells(line.strip(), "\t") if "\t" in line else line.split(None, 8)
    is_feature = len(cells) > 8 and cells[6] in tuple("+-.?") and cells[7] in tuple(".012")
    return cells if is_feature and any(map(str.isalpha, cells[2])) else []


def gene_stretches(rows: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str, str, int, int]]:
    """Contig, gene's ID and name, start from 0, and end. A transcript includes its introns."""
    spans: dict[tuple[str, str], tuple[int, int]] = {}
    parents: dict[tuple[str, str], str] = {}
    genes: dict[tuple[str, str], tuple[str, str]] = {}
    for place, line in rows:
        if line.startswith(">"):  # the ##FASTA section
            break
        if not (cells := feature_cells(line)):
            raise InputError(f"{place}: not a row of GTF or GFF3; write nine columns, with tabs")
        if not _OF_A_GENE.search(cells[2]):
            continue
        contig, (start, end) = unquote(cells[0]), (to_position(one, place) for one in cells[3:5])
        tags = {key: "".join(value).strip() for key, *value in _ATTRIBUTE.findall(cells[8])}
        above = [one for one in tags.get("Parent", "").split(",") if one]
        name = tags.get("gene_name") or tags.get("gene") or ("" if above else tags.get("Name", ""))
        gene = tags.get("gene_id") or tags.get("gene") or tags.get("gene_name", "")
        own = tags.get("ID") or f"{gene} {tags.get('transcript_id', '')}".strip() or name
        if not 0 < start <= end or not (above or own):
            raise InputError(f"{place}: write a start from 1, an end no lower, and a gene_id or ID")
        if above:
            parents[contig, own] = above[0]
        for part in above or [own]:
            if not above or (contig, part) not in genes:  # a parent's row may come later, or never
                genes[contig, part] = gene or part, name or gene or part
            first, last = spans.get((contig, part), (start - 1, end))
            spans[contig, part] = min(first, start - 1), max(last, end)
    for (contig, part), span in spans.items():
        line_up = [part]
        while (parent := parents.get((contig, line_up[-1]))) and parent not in line_up:
            line_up.append(parent)
        gene, name = genes[contig, line_up[-1]]
        yield contig, gene, unquote(name), *span
