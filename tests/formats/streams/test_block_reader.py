"""Stretches of a BGZF file, against the bytes that went into it."""

import struct
import zlib

import numpy as np
import pytest

from phaser.errors import InputError
from phaser.formats.streams import block_reader
from phaser.formats.streams.bgzf import END_MARKER, LARGEST_BLOCK
from phaser.formats.streams.block_reader import BlockReader, inflated


@pytest.fixture(autouse=True, params=["library", "stand-in"])
def decompressor(request, monkeypatch):
    if request.param == "stand-in":
        monkeypatch.setattr(block_reader, "libdeflate", lambda: None)


def packed(data):
    body = zlib.compress(data, wbits=-15)
    size, trailer = (
        struct.pack("<H", len(body) + 25),
        struct.pack("<II", zlib.crc32(data), len(data)),
    )
    return END_MARKER[:16] + size + body + trailer


def write_blocks(path, rng):
    """The data, and some virtual offsets with their places in it."""
    data, file, places = b"", b"", {}
    for length in rng.choice([0, 1, 300, 20_000, LARGEST_BLOCK], 60).tolist():
        for inside in {0, length // 3, min(length, 0xFFFF)}:
            places[len(file) << 16 | inside] = len(data) + inside
        block = rng.integers(64, size=length, dtype=np.uint8).tobytes()
        data, file = data + block, file + packed(block)
    path.write_bytes(file + END_MARKER)
    return data, places


@pytest.mark.parametrize("room", [LARGEST_BLOCK, 100_000, 1 << 22])
def test_ranges_give_their_bytes(room, tmp_path):
    rng, out = np.random.default_rng(room), np.empty(room, np.uint8)
    data, places = write_blocks(tmp_path / "blocks", rng)
    assert b"".join(inflated(tmp_path / "blocks")) == data
    for _ in range(30):
        ranges = np.sort(rng.choice(list(places), 2 * rng.integers(1, 20))).reshape(-1, 2).tolist()
        found = b""
        with BlockReader(tmp_path / "blocks", ranges) as reader:
            while filled := reader.fill(out):
                found += out[:filled].tobytes()
        assert found == b"".join(data[places[start] : places[stop]] for start, stop in ranges)


@pytest.mark.parametrize("place", [0, 12, 16, 17, 30, -8, -4, -2, -1])
def test_a_damaged_block_is_refused_by_its_place(place, tmp_path):
    good = packed(bytes(range(200)))
    bad = bytearray(good)
    bad[place] ^= 0x40
    (tmp_path / "blocks").write_bytes(good + bad + END_MARKER)
    with pytest.raises(InputError, match=f"blocks, byte {len(good)}: the block is corrupt"):
        list(inflated(tmp_path / "blocks"))
