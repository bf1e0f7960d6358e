"""VCF text in and out, whatever the container.

Text never passes through htslib, which refuses or rewrites files that users hold to be fine:
those without contig lines, with undeclared fields, or with text in PS.
"""

import codecs
import functools
import gzip
import io
import re
import shutil
import sys
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from pathlib import Path

from phaser.data.contigs import bare_name
from phaser.errors import InputError
from phaser.formats.streams.atomic import DASH, atomic_path
from phaser.formats.streams.bgzf import HEADER_BYTES, has_end_marker, is_bgzf
from phaser.formats.streams.output import Writer, byte_output, file_writer
from phaser.formats.streams.scratch import scratch_path
from phaser.formats.text.lines import GZIP_ERRORS, GZIP_MAGIC, damaged_file, decode, decode_name
from phaser.formats.vcf.bcf import bcf_to_text, text_to_bcf

CHUNK_BYTES = 4 << 20
_FIXED_COLUMNS = [b"#CHROM", b"POS", b"ID", b"REF", b"ALT", b"QUAL", b"FILTER", b"INFO", b"FORMAT"]
_CONTIG_FIELD = re.compile(rb"[<,]\s*(ID|length)=([^,>]+)")
_DEFINITION = re.compile(rb"##FORMAT=<(?:.*?,)??ID=(\w+)[,>]")
_RUN_OF_ONE_CONTIG = re.compile(rb"^([^\t\n]*)\t.*\n(?:\1\t.*\n)*+", re.MULTILINE)


def defined_field(line: bytes) -> bytes | None:
    """The FORMAT field that a line of the header declares."""
    return match[1] if (match := _DEFINITION.match(line)) else None


class VcfSource(AbstractContextManager["VcfSource"]):
    """A plain, gzipped or bgzipped VCF, or a BCF, from a file, a pipe or `-`."""

    meta: list[bytes]
    column_line: bytes
    samples: list[str]
    first_record_line: int

    def __init__(self, path: Path) -> None:
        self.path = path
        self._file = path  # Where the text is: pipes and BCF are copied to a temporary file.
        with ExitStack() as self._cleanup:
            self._make_text_file()
            self._read_header()
            self._cleanup = self._cleanup.pop_all()  # Unless that failed, the files are needed.

    def __exit__(self, *_: object) -> None:
        self._cleanup.close()

    @functools.cached_property
    def declared_contigs(self) -> dict[str, int | None]:
        """Each with its length, if that is stated."""
        lines = (line for line in self.meta if line.startswith(b"##contig="))
        return {
            contig[b"ID"].decode(errors="replace"): (
                int(length) if (length := contig.get(b"length", b"")[:18]).isdigit() else None
            )
            for contig in map(dict, map(_CONTIG_FIELD.findall, lines))
            if b"ID" in contig
        }

    @property
    def contig_lengths(self) -> dict[str, int]:
        return {name: size for name, size in self.declared_contigs.items() if size is not None}

    def declares_format(self, key: bytes) -> bool:
        return key in map(defined_field, self.meta)

    def contigs_beside(self, name: str) -> Collection[str]:
        """The file's contigs. The records are searched only if the header leaves a doubt."""
        is_plain = name in self.declared_contigs and self._declares_each_once
        return self.declared_contigs if is_plain else self._searched_contigs

    def contigs_given(self, recorded: Collection[str]) -> Collection[str]:
        """The same from those that have records: renaming often leaves old names in the header."""
        is_plain = self.declared_contigs.keys() >= set(recorded) and self._declares_each_once
        return self.declared_contigs if is_plain else recorded

    @functools.cached_property
    def _declares_each_once(self) -> bool:
        return len(set(map(bare_name, self.declared_contigs))) == len(self.declared_contigs)

    @functools.cached_property
    def _searched_contigs(self) -> set[str]:
        found = {name for chunk in self.chunks() for name in _RUN_OF_ONE_CONTIG.findall(chunk)}
        return {name.decode(errors="replace") for name in found}

    def chunks(self) -> Iterator[bytes]:
        """The records, in pieces of whole lines that each end in \\n.

        Blank lines at the end of the file are left out. Those between records stay, so that
        lines can be counted.
        """
        with self._open() as stream:
            stream.seek(self._records_offset)
            blank_lines = b""
            while chunk := stream.read(CHUNK_BYTES):
                chunk += stream.readline()
                if b"\r" in chunk:
                    chunk = chunk.replace(b"\r\n", b"\n").removesuffix(b"\r")
                content = len(chunk.rstrip())
                if content == 0:
                    blank_lines += chunk
                    continue
                if not chunk.endswith(b"\n"):  # A last tab is where the file was cut.
                    chunk = chunk.rstrip(b"\t") + b"\n"
                end = chunk.index(b"\n", content) + 1
                yield blank_lines + chunk[:end]
                blank_lines = chunk[end:]

    def records(self) -> Iterator[tuple[int, list[bytes]]]:
        """Each record's line number and columns."""
        width = self.column_line.count(b"\t") + 1
        lines = (line for chunk in self.chunks() for line in chunk[:-1].split(b"\n"))
        for number, line in enumerate(lines, start=self.first_record_line):
            fields = line.split(b"\t")
            if len(fields) != width:
                fields = line.rstrip().split(b"\t")
            if len(fields) == width:
                yield number, fields
            elif line.strip():
                raise InputError(
                    f"{self.path}, line {number}: {len(fields)} columns where the #CHROM line has "
                    f"{width}; the file is truncated, or the record lacks tabs"
                )

    @contextmanager
    def _open(self) -> Iterator[io.BufferedIOBase]:
        with self._file.open("rb") as raw:
            try:
                yield gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(GZIP_MAGIC) else raw
            except GZIP_ERRORS as error:
                raise damaged_file(self.path) from error

    def _temporary_file(self) -> Path:
        return self._cleanup.enter_context(scratch_path())

    def _make_text_file(self) -> None:
        if self.path == DASH or not self.path.is_file():
            self._spool()
        self._check_bgzf_end()
        with self._open() as stream:
            start = stream.read(1 << 16)
        if start.startswith(b"BCF"):
            bcf, self._file = self._file, self._temporary_file()
            bcf_to_text(bcf, self._file, shown_as=self.path)
            return
        is_utf16 = b"#\0#\0" in start[:8]
        has_bare_returns = start.startswith(b"##") and b"\r#" in start
        if is_utf16 or has_bare_returns:
            with self._open() as stream:
                text = decode(stream.read(), self.path)
            self._file = self._temporary_file()
            with file_writer(self._file, None) as copy:
                copy.write(text.encode())

    def _spool(self) -> None:
        try:
            opened = nullcontext(sys.stdin.buffer) if self.path == DASH else self.path.open("rb")
        except OSError as error:
            raise InputError(f"{self.path}: {error.strerror}") from error
        with opened as stream:
            self._file = self._temporary_file()
            with file_writer(self._file, None) as copy:
                shutil.copyfileobj(stream, copy)

    def _check_bgzf_end(self) -> None:
        with self._file.open("rb") as raw:
            if is_bgzf(raw.read(HEADER_BYTES)) and not has_end_marker(self._file):
                raise damaged_file(self.path)

    def _read_header(self) -> None:
        self.meta = []
        with self._open() as stream:
            for number, raw_line in enumerate(stream, start=1):
                line = raw_line.removeprefix(codecs.BOM_UTF8).rstrip()
                if line.startswith(b"##"):
                    self.meta.append(line)
                elif line.startswith(b"#CHROM"):
                    self._read_column_line(line, number)
                    self._records_offset = stream.tell()
                    return
                elif line:
                    break
        if self.meta:
            raise InputError(
                f"{self.path}, line {number}: the header ends without a #CHROM line; restore it"
            )
        is_reads = str(self.path).endswith((".bam", ".cram"))
        cause = "give the VCF first and then the alignments" if is_reads else "it has no VCF header"
        raise InputError(f"{self.path}: this is not a VCF or BCF file: {cause}")

    def _read_column_line(self, line: bytes, number: int) -> None:
        place = f"{self.path}, line {number}"
        columns = line.split(b"\t")
        if columns[:9] not in (_FIXED_COLUMNS, _FIXED_COLUMNS[:8]):
            raise InputError(
                f"{place}: the columns must be {b' '.join(_FIXED_COLUMNS).decode()} and the "
                "samples, with tabs between them"
            )
        self.column_line = line
        self.first_record_line = number + 1
        self.samples = [decode_name(name) for name in columns[9:]]
        for name, count in Counter(self.samples).items():
            if count > 1:
                raise InputError(
                    f"{place}: the sample {name} has {count} columns; "
                    "give each its own name (bcftools reheader -s)"
                )


@contextmanager
def vcf_output(path: Path | None) -> Iterator[Writer]:
    """Takes VCF text. None and `-` are stdout; the suffix chooses BGZF (.gz, .bgz) or BCF."""
    if path is None or path.suffix.lower() != ".bcf":
        with byte_output(path or DASH) as writer:
            yield writer
        return
    with atomic_path(path) as target, scratch_path() as text:
        with file_writer(text, None) as writer:
            yield writer
        text_to_bcf(text, target, shown_as=path)
