import numpy as np
import pytest

from phaser.family.mendel import distinct_rows


@pytest.mark.parametrize(("rows", "width"), [(1, 1), (500, 2), (500, 9)])
def test_rows_are_numbered_as_a_dictionary_would(rows, width):
    rng = np.random.default_rng(width)
    tables = rng.integers(2, size=(rows, width), dtype=np.int8), rng.choice([0.5, np.inf], rows)
    keys = [(*one, other) for one, other in zip(*tables, strict=True)]
    kinds = list(dict.fromkeys(keys))
    firsts, numbers = distinct_rows(*tables)
    assert firsts.tolist() == [keys.index(kind) for kind in kinds]
    assert numbers.tolist() == [kinds.index(key) for key in keys]
