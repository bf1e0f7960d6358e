from pathlib import Path

import pytest

from phaser.errors import InputError
from phaser.formats.text.genes import Gene, read_genes

GENES = [Gene("1", "A", [(0, 1500), (3000, 4000)]), Gene("2", "B", [(5, 6)])]


@pytest.mark.parametrize(
    "text",
    [
        "1\t0\t1500\tA\n2\t5\t6\tB\t0\t+\n1\t3000\t4000\tA",
        "track name=x\n# a note\n1 0 1500 A\r\n2  5 6 B\r\n1 3000 4000 A\r\n",
        '\ufeffchrom;start;end;gene\n1;0;"1,500";A\n2;5;6;B\n;;;\n1;3000;4000;A\n',
        "\t1\t0\t1.500\tA\n\t2\t5\t6\tB\n\t1\t3e+03\t4.000E+03\tA",
        "#Gene name,Chr,Start,End\nA,1,0,1500\nB,2,5,6\nA,1,3000,4000\n",
    ],
)
def test_spellings(text):
    Path("genes.bed").write_text(text)
    assert read_genes(Path("genes.bed")) == GENES


def test_an_interval_without_a_name_is_named_by_its_place():
    Path("genes.bed").write_text("1\t0\t10\n1\t20\t30\t.\n")
    assert [gene.name for gene in read_genes(Path("genes.bed"))] == ["1:1-10", "1:21-30"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no intervals"),
        ("BRCA1\n", "line 1: this is not a row of BED"),
        ("1\t0\t5\tA\n1\t9\t5\tB\n", "line 2: the end 5 is not beyond"),
        ("1\t-1\t5\n", "'-1' is not a position"),
        ("1\t0\t1.2E+07\n", "may have been rounded"),
    ],
)
def test_faults(text, message):
    Path("genes.bed").write_text(text)
    with pytest.raises(InputError, match=message):
        read_genes(Path("genes.bed"))
