"""An htslib that differs from the known one is refused before a kernel meets it."""

from pathlib import Path

import pysam
import pytest

from phaser.errors import PhaserError
from phaser.formats.alignments import htslib_kernels
from phaser.formats.alignments.cram import Cram
from phaser.formats.streams import htslib

FIELDS = (
    "POSITION CONTIG BIN MAPQ PADDING FLAGS NAME_BYTES OPERATIONS LENGTH MATE_CONTIG MATE_POSITION"
    " INSERT_SIZE DATA DATA_BYTES"
)


@pytest.mark.parametrize("field", FIELDS.split())
def test_a_field_that_lies_elsewhere_is_noticed(monkeypatch, field):
    pysam.AlignmentFile("in.cram", "wc", header={"HD": {"VN": "1.6"}}).close()
    cram = Cram(Path("in.cram"), None)
    cram.header()
    unused = 48  # bam1_t's id
    monkeypatch.setattr(htslib_kernels, field, unused)
    with pytest.raises(PhaserError, match=r"lays out its records.*pip install"):
        cram.header()


def test_a_missing_function_is_named(monkeypatch):
    monkeypatch.setitem(htslib._SIGNATURES, "hts_withdrawn", (None,))
    with pytest.raises(PhaserError, match=r"lacks hts_withdrawn.*pip install"):
        htslib.c_library.__wrapped__()
