import gzip
import io
import os
import sys
import tempfile
import threading
from pathlib import Path

import pysam
import pytest

from phaser.errors import InputError
from phaser.formats.vcf import stream as vcf_stream
from phaser.formats.vcf.stream import VcfSource, vcf_output
from tests.formats.text.spellings import every_spelling

COLUMNS = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tAnn Lee\tZoë"
HEADER = f"##fileformat=VCFv4.2\n{COLUMNS}\n"
# Nothing that these use is declared.
RECORDS = "".join(
    f"chr1\t{position}\t.\tA\tC\t.\tlow\tDB;N=2\tGT:PS\t0|1:PATMAT\t0/0:.\n"
    for position in range(1, 40)
)
VCF = HEADER + RECORDS


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(vcf_stream, "CHUNK_BYTES", 100)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "calls"


def records_of(path):
    with VcfSource(path) as source:
        return b"".join(source.chunks()).decode()


def write(path, text=VCF):
    with vcf_output(path) as output:
        output.write(text.encode())
    return path


@every_spelling
def test_text_passes_untouched_in_whole_lines(path, save):
    path.write_bytes(save(VCF))
    with VcfSource(path) as source:
        assert source.meta == [b"##fileformat=VCFv4.2"]
        assert source.column_line.decode() == COLUMNS
        assert (source.samples, source.first_record_line) == (["Ann Lee", "Zoë"], 3)
        first, second = zip(*zip(source.chunks(), source.chunks(), strict=True), strict=True)
    assert len(first) > 1
    assert all(chunk.endswith(b"\n") for chunk in first)
    assert first == second
    assert b"".join(first).decode() == RECORDS


def test_blank_lines_between_records_keep_line_numbers_right(path):
    record = RECORDS.splitlines(keepends=True)[0]
    path.write_text(HEADER + record + "\n" * 300 + record + "\n" * 300)
    with VcfSource(path) as source:
        assert [number for number, _ in source.records()] == [3, 304]


@pytest.mark.parametrize("name", ["a.vcf", "a.vcf.gz", "a.vcf.bgz", "a.bcf"])
def test_containers_are_written_by_suffix_and_read_by_content(tmp_path, path, name):
    write(tmp_path / name).rename(path)
    assert records_of(path) == RECORDS
    with pysam.VariantFile(str(path)) as written:
        assert written.format == ("BCF" if name == "a.bcf" else "VCF")
        assert written.compression == ("NONE" if name == "a.vcf" else "BGZF")


def test_standard_streams(monkeypatch, capsysbinary):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(VCF.encode()))))
    write(None, records_of(Path("-")))
    assert capsysbinary.readouterr().out.decode() == RECORDS


def test_a_pipe_is_spooled_and_the_copy_removed(tmp_path, path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    os.mkfifo(path)
    threading.Thread(target=path.write_bytes, args=[VCF.encode()], daemon=True).start()
    with VcfSource(path) as source:
        assert b"".join(source.chunks()) == b"".join(source.chunks()) == RECORDS.encode()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("lost_bytes", [3, 28, 60])  # 28 is BGZF's end marker, a whole block.
@pytest.mark.parametrize("name", ["gzip", "a.gz", "a.bcf"])
def test_truncation_is_refused(tmp_path, path, name, lost_bytes):
    data = gzip.compress(VCF.encode()) if name == "gzip" else write(tmp_path / name).read_bytes()
    path.write_bytes(data[:-lost_bytes])
    with pytest.raises(InputError, match="calls: the file is truncated"):
        records_of(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a VCF"),
        (gzip.compress(b"BAM\1\0\0", mtime=0), "not a VCF"),
        (f"##fileformat=VCFv4.2\n{RECORDS}".encode(), "line 2: the header ends without a #CHROM"),
        (VCF.replace("Ann Lee", "Zoë").encode(), "line 2: the sample Zoë has 2 columns"),
        (VCF.replace("\t", " ").encode(), "line 2: the columns must be"),
        (VCF.encode()[:-20], "line 41: 9 columns where the #CHROM line has 11"),
    ],
)
def test_refusals(path, content, message):
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"calls.*{message}"), VcfSource(path) as source:
        list(source.records())


def test_a_missing_file_is_named(path):
    with pytest.raises(InputError, match="calls: No such file"):
        VcfSource(path)


def test_what_bcf_cannot_hold_is_refused_and_leaves_nothing(tmp_path):
    declared = '##FORMAT=<ID=PS,Number=1,Type=Integer,Description="Set">\n#CHROM'
    with pytest.raises(InputError, match="record 1 does not fit"):
        write(tmp_path / "a.bcf", VCF.replace("#CHROM", declared))
    assert not list(tmp_path.iterdir())
