import gzip

import numpy as np
import pytest

from phaser.formats.streams import block_writer
from phaser.formats.streams.bgzf import BLOCK_DATA


@pytest.mark.parametrize("level", [0, 1, 2, 5, 9])
@pytest.mark.parametrize("letters", [4, 256], ids=["shrinks", "does not"])
def test_the_kernel_writes_the_blocks_that_python_would(level, letters, monkeypatch):
    data = np.random.default_rng(level).integers(letters, size=3 * BLOCK_DATA, dtype=np.uint8)
    parts = [data[:size] for size in (0, 1, BLOCK_DATA, 2 * BLOCK_DATA + 7)]
    quick = [block_writer.deflated(part, level) for part in parts]
    monkeypatch.setattr(block_writer, "libdeflate", lambda: None)
    for part, (blocks, places) in zip(parts, quick, strict=True):
        expected = block_writer.deflated(part, level)
        assert blocks == expected[0] and places.tolist() == expected[1].tolist()
        assert gzip.decompress(blocks) == part.tobytes()
