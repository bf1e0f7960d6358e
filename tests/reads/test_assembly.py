from collections import defaultdict

import numpy as np
import pytest

from phaser.reads.assembly import Observations, assemble


def slowly_assembled(fragments, counts, sites, weights):
    reads = defaultdict(lambda: defaultdict(list))
    entries = zip(sites.tolist(), weights.tolist(), strict=True)
    for alignment, (fragment, count) in enumerate(zip(fragments, counts, strict=True)):
        read = reads[fragment or ("alone", alignment)]
        for _, (site, weight) in zip(range(count), entries, strict=False):
            read[site].append(weight)
    rows = [
        [(site, max(own, key=abs)) for site, own in sorted(read.items()) if min(own) * max(own) > 0]
        for read in reads.values()
    ]
    return [row for row in rows if row]


@pytest.mark.parametrize("seed", range(5))
def test_mates_become_one_read_with_the_surer_of_their_entries(seed):
    rng = np.random.default_rng(seed)
    fragments, counts = rng.integers(-20, 20, 80).clip(max=0), rng.integers(4, size=80)
    sites = rng.integers(5, size=counts.sum(), dtype=np.int32)
    weights = rng.choice(np.float32([-9, -2, 3, 8]), len(sites))
    reads = assemble([Observations(fragments, counts, sites, weights, np.zeros((80, 3), int))])
    entries = list(zip(reads.sites.tolist(), reads.weights.tolist(), strict=True))
    rows = [
        entries[start:][:size] for start, size in zip(reads.offsets, reads.lengths, strict=False)
    ]
    assert rows == slowly_assembled(fragments, counts, sites, weights)
