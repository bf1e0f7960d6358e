"""The marks by which a BGZF file is known, and known to be whole."""

import os
from pathlib import Path

END_MARKER = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
HEADER_BYTES = 18
LARGEST_BLOCK = 1 << 16
EMPTY_BLOCK_BYTES = len(END_MARKER)


def is_bgzf(start: bytes | memoryview) -> bool:
    return start[:4] == END_MARKER[:4] and start[12:14] == b"BC"


def has_end_marker(path: Path) -> bool:
    """BGZF cut between two blocks is still good gzip; only its end marker tells."""
    with path.open("rb") as raw:
        raw.seek(max(0, raw.seek(0, os.SEEK_END) - len(END_MARKER)))
        return raw.read() == END_MARKER
