import numpy as np
import pytest

from phaser.data.search_kernels import search_hashes


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(("count", "limit"), [(1, 9), (50, 9), (5000, 2**63), (500, 2**62)])
def test_hashes_are_found_where_bisecting_finds_them(count, limit, side):
    rng = np.random.default_rng(count)
    hashes, others = rng.integers(-limit, limit, (2, count))
    hashes = np.sort(np.append(hashes, hashes[::3]))
    wanted = np.concatenate([hashes, others, [-(2**63), 2**63 - 1]])
    places = np.empty(len(wanted), np.int64)
    search_hashes(hashes, wanted, side == "right", places)
    assert places.tolist() == np.searchsorted(hashes, wanted, side).tolist()
