import numpy as np
import pytest

from phaser.data.ragged import gathered, ranges


@pytest.mark.parametrize("rows", [0, 1, 2, 200])
def test_gathering_runs_equals_gathering_each_value(rows):
    rng = np.random.default_rng(rows)
    values, (starts, lengths) = rng.random(10), rng.integers(4, size=(2, rows))
    assert gathered(values, starts, lengths).tolist() == values[ranges(starts, lengths)].tolist()
