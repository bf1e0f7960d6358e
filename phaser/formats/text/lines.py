"""Decodes the text that users type, or save from spreadsheets, into lines and cells."""

import codecs
import csv
import gzip
import logging
import re
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path

from phaser.errors import InputError

logger = logging.getLogger(__name__)

GZIP_MAGIC = b"\x1f\x8b"
GZIP_ERRORS = (EOFError, gzip.BadGzipFile, zlib.error)

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Joined files carry byte-order marks inside; pasted text has invisible and typographic signs.
_PLAIN_SIGNS = {
    "\ufeff": "",
    "\u200b": "",
    "\u00a0": " ",
    "\u202f": " ",
    "\u201c": '"',
    "\u201d": '"',
    "\u2212": "-",
}
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def read_text(path: Path) -> str:
    """The text of a plain or gzipped file in any common encoding, with \\n ending its lines."""
    try:
        data = path.read_bytes()
        if data.startswith(GZIP_MAGIC):
            data = gzip.decompress(data)
    except GZIP_ERRORS as error:
        raise damaged_file(path) from error
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    return decode(data, path)


def damaged_file(path: Path) -> InputError:
    return InputError(f"{path}: the file is truncated or damaged; copy or download it again")


def decode(data: bytes, path: Path) -> str:
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise damaged_file(path) from error
        text = _decode_legacy(data)
        if "\0" not in text:
            line = data.count(b"\n", 0, error.start) + 1
            logger.warning(
                "%s, line %d: not UTF-8, so read as Windows-1252; if names come out wrong, save "
                "the file as UTF-8",
                path,
                line,
            )
    if "\0" in text:
        raise InputError(
            f"{path}: this is not a text file; unpack an archive, or save a spreadsheet as text"
        )
    if not text.isascii():
        for sign, plain in _PLAIN_SIGNS.items():
            text = text.replace(sign, plain)
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    return text.removesuffix("\x1a")  # The end-of-file mark of DOS.


def decode_name(name: bytes) -> str:
    """A name from a file that is not decoded as a whole."""
    return name.decode() if name.isascii() else _decode_legacy(name)


def _decode_legacy(data: bytes) -> str:
    """UTF-8 where it is valid, and Windows-1252 for the other bytes."""
    return re.sub(
        "[\udc80-\udcff]",
        lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", errors="replace"),
        data.decode(errors="surrogateescape"),
    )


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    zeros = [byte == 0 for byte in data[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    if zeros == [True, False, True, False]:
        return "utf-16-be"
    return "utf-8"


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold something, each with its 1-based number. Lazy, for maps are long."""
    for number, match in enumerate(re.finditer(r"(.*)\n?", text), start=1):
        line = match[1]
        is_excel_hint = number == 1 and line.startswith("sep=")
        if line.strip(' \t,;"') and not is_excel_hint:
            yield number, line


def split_cells(line: str, delimiter: str | None) -> list[str]:
    """The unquoted cells between delimiters, or between runs of white space for None."""
    if '"' not in line:
        cells = line.split(delimiter)
    elif delimiter is None:
        cells = [quoted or bare for quoted, bare in _WORD.findall(line)]
    else:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def column_key(title: str) -> str:
    """A column's title without case or punctuation."""
    return re.sub(r"[^a-z0-9]", "", title.lower())


def find_columns(keys: list[str], titles: Iterable[re.Pattern[str]]) -> list[int | None]:
    """For each title, the first column whose key it matches."""
    return [next((at for at, key in enumerate(keys) if one.fullmatch(key)), None) for one in titles]


def to_number(cell: str) -> float | None:
    """Python would take 1_5 for 15."""
    try:
        return None if "_" in cell and re.search(r"_(?!\d{3}(?!\d))", cell) else float(cell)
    except ValueError:
        return None
