"""The matrix's kernels, beside the same on a dense table."""

import numpy as np
import pytest

from phaser import ReadMatrix


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_entries_are_kept_and_summed_by_read(share):
    rng = np.random.default_rng(1)
    dense = rng.integers(-9, 9, (40, 6)) * (rng.random((40, 6)) < 0.3)
    kept = rng.random(6) < share
    found, expected = ReadMatrix.from_dense(dense).at(kept), ReadMatrix.from_dense(dense * kept)
    assert all(map(np.array_equal, found.rows, expected.rows))
    assert found.per_read(found.weights).tolist() == (dense * kept).sum(axis=1).tolist()


def test_lists_are_taken_and_a_wrong_length_is_refused():
    reads = ReadMatrix.from_dense([[1, 2, 0], [0, 0, 3]])
    assert reads.with_entries([True, False, True]).weights.tolist() == [1, 3]
    for method in (reads.with_entries, reads.per_read):
        with pytest.raises(ValueError, match="3 entries"):
            method([True])
