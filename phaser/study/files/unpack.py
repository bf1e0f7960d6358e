"""Reads gzip as gunzip does. The 1000 Genomes reference has an index after its gzip stream."""

import zlib
from collections.abc import Iterator
from pathlib import Path

from phaser.formats.text.lines import GZIP_MAGIC, damaged_file

CHUNK_BYTES = 1 << 20


def unpacked_chunks(path: Path) -> Iterator[bytes]:
    """The content of a plain or gzipped file. Bytes after the last gzip member are ignored."""
    with path.open("rb") as stream:
        data = stream.read(CHUNK_BYTES)
        if not data.startswith(GZIP_MAGIC):
            yield data
            yield from iter(lambda: stream.read(CHUNK_BYTES), b"")
            return
        while data.startswith(GZIP_MAGIC):
            member = zlib.decompressobj(wbits=31)
            while not member.eof:
                if not data:
                    raise damaged_file(path)
                try:
                    yield member.decompress(data)
                except zlib.error as error:
                    raise damaged_file(path) from error
                data = member.unused_data if member.eof else stream.read(CHUNK_BYTES)
            if len(data) < len(GZIP_MAGIC):
                data += stream.read(CHUNK_BYTES)


def unpacked_lines(path: Path) -> Iterator[bytes]:
    rest = b""
    for chunk in unpacked_chunks(path):
        *lines, rest = (rest + chunk).split(b"\n")
        yield from lines
    if rest:
        yield rest
