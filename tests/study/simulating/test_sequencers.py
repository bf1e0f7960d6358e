import re
from dataclasses import replace

import numpy as np
import pytest

from phaser.study.simulating.sequencers import TECHNOLOGIES, misread, sequence_reads

SEQUENCE = np.random.default_rng(0).choice(list(b"ACGT"), 200_000).astype(np.uint8).tobytes()


def reverse_complement(bases):
    return bases.translate(bytes.maketrans(b"ACGT", b"TGCA"))[::-1]


def faultless(name):
    return replace(TECHNOLOGIES[name], qualities={93: 1}, slip_rate=0)


def place_of(read):
    """Its start, and whether it is of the reverse strand."""
    start = SEQUENCE.find(read)
    return (start, False) if start >= 0 else (SEQUENCE.index(reverse_complement(read)), True)


@pytest.mark.parametrize("name", ["hifi", "nanopore"])
def test_long_reads_cover_both_strands_to_the_very_ends(name):
    depth = np.zeros((2, len(SEQUENCE)))
    for ((read, _),) in sequence_reads(SEQUENCE, 60, faultless(name), np.random.default_rng(1)):
        start, is_reverse = place_of(read)
        depth[int(is_reverse), start : start + len(read)] += 1
    assert depth.mean(axis=1) == pytest.approx([30, 30], rel=0.2)
    assert depth.sum(axis=0)[[100, -100]] == pytest.approx([60, 60], rel=0.4)


def test_mates_face_each_other():
    pairs = list(sequence_reads(SEQUENCE, 1, faultless("illumina"), np.random.default_rng(1)))
    assert len(pairs) == pytest.approx(len(SEQUENCE) / 300, rel=0.01)
    inserts = []
    for pair in pairs:
        places = {is_reverse: start for start, is_reverse in (place_of(read) for read, _ in pair)}
        inserts.append(places[True] + len(pair[0][0]) - places[False])
    assert (np.mean(inserts), np.std(inserts)) == pytest.approx((450, 100), abs=15)


def test_bases_are_wrong_as_often_as_their_qualities_say():
    technology = replace(faultless("illumina"), qualities={3: 1, 10: 3}, indel_share=0)
    ((read, marks),) = misread([SEQUENCE], technology, np.random.default_rng(1))
    bases, true, qualities = (np.frombuffer(text, np.uint8) for text in (read, SEQUENCE, marks))
    assert set(read) == set(b"ACGT")
    assert (qualities == 33 + 3).mean() == pytest.approx(0.25, rel=0.03)
    for quality, chance in ((3, 0.501), (10, 0.1)):
        assert (bases != true)[qualities == 33 + quality].mean() == pytest.approx(chance, rel=0.03)


def test_indels_stay_within_their_own_read():
    technology = replace(faultless("hifi"), qualities={3: 1}, indel_share=1)
    templates = [b"A" * 50, b"C" * 50] * 100
    reads = misread(templates, technology, np.random.default_rng(1))
    assert [set(read) for read, _ in reads] == [set(template) for template in templates]
    assert all(len(read) == len(marks) for read, marks in reads)
    lengths = [len(read) for read, _ in reads]
    assert (np.mean(lengths), np.std(lengths)) == pytest.approx((50, 5), abs=1)


def test_only_long_homopolymers_slip():
    technology = replace(faultless("hifi"), slip_rate=0.03)
    ((read, _),) = misread([b"AAAAACCCCCC" * 20_000], technology, np.random.default_rng(1))
    assert set(re.findall(b"A+", read)) == {b"AAAAA"}
    runs = np.array([len(run) for run in re.findall(b"C+", read)])
    assert ((runs == 5).mean(), (runs == 7).mean()) == pytest.approx((0.015, 0.015), rel=0.2)
