import itertools

import numpy as np
import pytest

from phaser.data.runs import best_runs


def slow_runs(scores, start, end, least):
    """The best run of all, and then those to either side of it."""
    spans = itertools.combinations(range(start, end + 1), 2)
    first, stop = max(spans, key=lambda span: scores[slice(*span)].sum(), default=(0, 0))
    if scores[first:stop].sum() < least:
        return []
    before, after = slow_runs(scores, start, first, least), slow_runs(scores, stop, end, least)
    return [*before, (first, stop - 1), *after]


@pytest.mark.parametrize("seed", range(30))
def test_runs_are_those_of_a_search_through_all(seed):
    scores = np.random.default_rng(seed).normal(-0.1, 1, 50)
    found = best_runs(scores.clip(min=0), -scores.clip(max=0), 1.5)
    assert list(found) == slow_runs(scores, 0, 50, 1.5)
