import math

import pytest

from phaser.evaluation.metrics import (
    Score,
    Tally,
    ThreeWay,
    between_blocks,
    parent_of_origin,
    score_phasing,
    three_way,
)
from tests.evaluation import slow_metrics as slow
from tests.evaluation.phasings import phasing, random_records, snvs


@pytest.fixture
def read(tmp_path):
    return lambda records: phasing(tmp_path / "calls.vcf", records)


def one_set(first_haplotype):
    return snvs(" ".join({"0": "0|1", "1": "1|0"}[allele] for allele in first_haplotype))


@pytest.mark.parametrize(
    ("haplotype", "switches", "flips", "hamming"),
    [
        ("000000", 0, 0, 0),
        ("111111", 0, 0, 0),
        ("000111", 1, 0, 3),
        ("001000", 0, 1, 1),
        ("100000", 1, 0, 1),
        ("001100", 2, 0, 2),
        ("010111", 1, 1, 2),
    ],
)
def test_switches_and_flips(read, haplotype, switches, flips, hamming):
    score = score_phasing(read(one_set("000000")), read(one_set(haplotype)))
    assert score == Score(6, 5, 1, switches, flips, hamming)
    assert (score.error_rate, score.unphased_fraction) == ((switches + flips) / 5, 1 / 6)


def test_absent_calls_and_contigs_are_unphased(read):
    truth = read(one_set("000") + snvs("0|1 0|1", contig="2"))
    assert score_phasing(truth, read(snvs("0|1 1/1 0|1", "chr1"))) == Score(5, 1, 1)
    nothing = score_phasing(truth, read([]))
    assert nothing.unphased == 5
    assert math.isnan(nothing.error_rate)


def test_origin_counts_marked_calls_only(read):
    test = read(snvs("0|1:10:1 1|0:10:1 1|0:30:. 0/1:.:1", keys="GT:PS:PO"))
    assert parent_of_origin(read(one_set("0000")), test) == Tally(2, 1)
    assert parent_of_origin(read(one_set("0000")), test, marked_only=False) == Tally(3, 2)


@pytest.mark.parametrize("seed", range(40))
def test_against_the_slow_twins(read, seed):
    records = [random_records(3 * seed + index, count=2 * seed) for index in range(3)]
    files, plain = [read(part) for part in records], [slow.phased_calls(part) for part in records]
    assert score_phasing(*files[:2]) == Score(**slow.score(*plain[:2]))
    assert between_blocks(*files[:2]) == Tally(*slow.between_blocks(*plain[:2]))
    assert parent_of_origin(*files[:2], False) == Tally(*slow.parent_of_origin(*plain[:2]))
    assert three_way(*files) == ThreeWay(**slow.three_way(*plain))
