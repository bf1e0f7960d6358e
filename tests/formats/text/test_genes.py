import gzip
from pathlib import Path

import pytest

from phaser.errors import InputError
from phaser.formats.text.contig_lengths import read_contig_lengths
from phaser.formats.text.genes import Gene, read_genes
from phaser.study.planning.region import Region
from phaser.study.preparing.bed import read_bed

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
        ("1\t0\t1.23457e+07\n", "may have been rounded"),
        ("1\t0\t1.2345e2\n", "not a position"),
        ("1\t0\t1_5\n", "not a position"),
        ("1\t0\t0.500\n", "not a position"),
        ("1\t0\t15kb\n", "not a position"),
        ("1 1 200 1 500 A\n", "200 1 500 may be one number"),
        ("1,0,1,500,A\n", "1 500 may be one number"),
        ('1\t.\texon\t0\t9\t.\t+\t.\tgene_id "A"\n', "line 1: write a start from 1"),
        ("1\t.\texon\t1\t9\t.\t+\t.\tnote=x\n", "line 1: .* a gene_id or ID"),
        ("1\t.\tgene\t1\t9\t.\t+\t.\tID=A\n1\t.\tgene\n", "line 2: not a row of GTF"),
    ],
)
def test_faults(text, message):
    Path("genes.bed").write_text(text)
    with pytest.raises(InputError, match=message):
        read_genes(Path("genes.bed"))


def genes_in(text):
    Path("genes").write_bytes(gzip.compress(text.encode()))
    return [(one.contig, one.name, sorted(one.intervals)) for one in read_genes(Path("genes"))]


@pytest.mark.parametrize(
    "end", ["1,500", "1\u00a0500", "1'500", "1_500", "1,500.000", "1.500,00", "1500.000", "1.5e3"]
)
def test_positions_are_read_alike_in_every_table(end):
    assert genes_in(f"1\t0\t{end}\tA") == [("1", "A", [(0, 1500)])]
    assert read_bed(Path("genes"), Region("1")) == [(0, 1500)]
    Path("lengths").write_text(f"1\t{end}\n")
    assert read_contig_lengths(Path("lengths")) == {"1": 1500}


@pytest.mark.parametrize(
    "suffix",
    ["_exon_0_0_chr1_901_f", "_utr5_1_0_chr1_9_r", "_up_200_chr1_9_f", ".ex2", ":Exon 3b", "_cds1"],
)
@pytest.mark.parametrize("name", ["NM_1.2", "NKX2-1", "PEX1", "HLA-E"])
def test_an_exons_suffix_is_dropped(name, suffix):
    assert genes_in(f"1\t0\t5\t{name}{suffix}\n1\t7\t9\t{name}") == [("1", name, [(0, 5), (7, 9)])]


def features(*rows, contig="1"):
    return "".join(f"{contig}\t.\t{kind}\t{a}\t{b}\t.\t-\t.\t{tags}\n" for kind, a, b, tags in rows)


@pytest.mark.parametrize(
    "text",
    [
        features(
            ("exon", 11, 20, 'gene_id "E1"; transcript_id "T"; gene_name "A;1";'),
            ("exon", 81, 90, 'gene_id "E1"; transcript_id "T"; gene_name "A;1";'),
        ),
        features(("gene", 11, 90, 'gene_id "A;1"; transcript_id ""; note "x=1; gene B";')),
        "##gff-version 3\n"
        + features(
            ("chromosome", 1, 999, "ID=chromosome:1"),
            ("exon", 11, 90, "Parent=transcript:T;Name=ENSE1"),
            ("mRNA", 11, 90, "ID=transcript:T;Parent=gene:E1;Name=A-201"),
            ("ncRNA_gene", 11, 90, "ID=gene:E1;Name=A%3B1;gene_id=E1"),
        )
        + "##FASTA\n>1\nACGT\n",
        features(
            ("exon", 11, 20, "ID=exon-1;Parent=rna-1;gene=A%3B1"),
            ("exon", 81, 90, "ID=exon-2;Parent=rna-1;gene=A%3B1"),
        ),
    ],
)
def test_gtf_and_gff3_count_from_one_and_include_introns(text):
    [(contig, name, intervals)] = genes_in(text)
    assert (contig, name, set(intervals)) == ("1", "A;1", {(10, 90)})


def test_genes_of_one_name_stay_apart_by_id_and_contig():
    rows = [("gene", at, at, f'gene_id "{at}"; gene_name "U6";') for at in (1, 9)]
    assert genes_in(features(*rows) + features(rows[0], contig="2")) == [
        ("1", "U6", [(0, 1)]),
        ("1", "U6", [(8, 9)]),
        ("2", "U6", [(0, 1)]),
    ]
