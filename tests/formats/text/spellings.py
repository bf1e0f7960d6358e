"""Ways in which editors and tools save the same text."""

import gzip

import pytest

SAVED_AS = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf16-without-bom": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no-last-newline": lambda text: text.rstrip("\n").encode(),
    "blank-lines-after": lambda text: (text + "\n \n\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
every_spelling = pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)
