"""Structural variants and repeats, as their callers write them."""

import pytest

from phaser.data.variants import Event
from phaser.formats.vcf.contig_text import contig_texts
from phaser.formats.vcf.stream import VcfSource

HEADER = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta\n"
LONG = "ACGT" * 20


@pytest.mark.parametrize(
    ("ref", "alt", "info", "expected"),
    [
        ("N", "<DEL>", "PRECISE;SVTYPE=DEL;SVLEN=-700;END=1700", [(Event.DELETION, 700)]),
        ("A", "<DEL:ME:ALU>", "SVLEN=300", [(Event.DELETION, 300)]),
        ("A", "<DEL>", "CIEND=-5,5;END=1400;SVLEN=.", [(Event.DELETION, 400)]),
        ("N", LONG, "SVTYPE=INS;SVLEN=80;END=1000", [(Event.INSERTION, 79)]),
        ("A" + LONG[:24], "A", "SVTYPE=DEL;SVLEN=24", [(Event.DELETION, 24)]),
        ("A", "<INS>", "SVTYPE=INS;END=1003", [(Event.INSERTION, 0)]),
        ("A", "<DUP:TANDEM>", "END=1900;SVLEN=900", [(Event.DUPLICATION, 900)]),
        ("A", "<INV>", "SVTYPE=INV;SVLEN=0;END=3000", [(Event.INVERSION, 2000)]),
        ("A", "<DEL>,<INS>", "SVLEN=-60,90", [(Event.DELETION, 60), (Event.INSERTION, 90)]),
        ("A", "A[2:500[", ".", [(Event.BREAKEND, 0)]),
        ("A", "<CNV>", "END=5000", [(Event.OTHER, 4000)]),
        ("ACACA", "ACA,ACACACA", "TRID=x;END=1004", [(Event.REPEAT, 0)] * 2),
        ("A", "A" + LONG, ".", [(Event.PLAIN, 0)]),
        ("A", "C,<NON_REF>", "END=1000", None),
        ("A", "C,<*>", "NOTE=<a>[b[;OLD_TRID=x", None),
    ],
)
def test_events_and_their_sizes(ref, alt, info, expected, tmp_path):
    rows = [("5", "A", "C", "."), ("1000", ref, alt, info), ("2000", "A", "C", ".")]
    path = tmp_path / "in.vcf"
    path.write_text(
        HEADER + "".join("1\t{}\t.\t{}\t{}\t.\t.\t{}\tGT\t0/1\n".format(*row) for row in rows)
    )
    with VcfSource(path) as source:
        [text] = contig_texts(source)
        variants = text.variants(["a"])
        text.close()
    assert variants.is_large.tolist() == [False, expected is not None, False]
    found = list(zip(variants.allele_events[3:-2], variants.allele_sizes[3:-2], strict=True))
    assert found == (expected or [(Event.PLAIN, 0)] * 2)
