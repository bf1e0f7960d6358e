"""Structural variants and repeats, as callers write them and as aligners show them."""

import itertools

import numpy as np
import pysam
import pytest

from phaser.cli.main import run
from phaser.data.ragged import offsets_of
from phaser.data.segments import Segments
from phaser.reads.distance_kernels import edit_distances
from phaser.reads.haplotype_kernels import Haplotypes
from tests.reads.scene import Scene

COMPLEMENT = str.maketrans("ACGT", "TGCA")
DELETION, INSERTION = ("<DEL>", "SVLEN=-400"), ("<INS>", "SVLEN=400")


@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize(
    ("alt", "info", "cigar"),
    [
        (*DELETION, "1600M400D2000M"),
        ("<DEL>", "END=2400", "1450M380D2000M"),  # shifted, and shorter
        ("<DEL>", "SVLEN=400", "1600M250D30M150D2000M"),
        (*DELETION, "1603M900S"),
        (*INSERTION, "1600M400I2000M"),
        (*INSERTION, "1950M430I2000M"),
        (*INSERTION, "1600M100I40M300I2000M"),
        (*INSERTION, "2000M300S"),  # at the end of the first of two copies
        ("<INS>", ".", "1600M900I2000M"),
        ("G" * 400, "SVTYPE=INS;SVLEN=400", "1600M400I2000M"),
        ("<DUP>", "END=2700", "1900M700I2000M"),
        ("<DUP:TANDEM>", "SVLEN=700", "2300M800H"),
        ("<INV>", "END=4000", "1600M1500S"),
        ("N[chr2:5[", "SVTYPE=BND", "1600M1500S"),
    ],
)
def test_the_reads_of_a_carrier(alt, info, cigar, side):
    scene = Scene()
    scene.call(2000, "N", alt, info)
    scene.read(side, 400, cigar)
    scene.read(1 - side, 400, "5000M")
    scene.phase()
    assert scene.on_side_one(2000) == side
    assert scene.calls[2000].get("PQ") >= 20


@pytest.mark.parametrize(
    ("alt", "info", "cigar", "expected"),
    [
        (*DELETION, "5000M", 0),
        (*INSERTION, "5000M", 0),
        ("<INV>", "END=4000", "2900M", 0),
        ("<DUP>", "END=2700", "5000M", 0),
        ("<DUP>", "END=2700", "2200M", None),  # may lie in the first copy
        (*INSERTION, "1650M", None),
        (*INSERTION, "1600M40S", None),  # an adapter
        (*DELETION, "1600M", None),
        (*DELETION, "1600M2000I1000M", None),  # something else
        ("<CNV>", "END=2700", "5000M", None),
        ("<DEL>", ".", "5000M", None),
    ],
)
def test_reads_without_the_event_count_only_if_they_could_show_it(alt, info, cigar, expected):
    scene = Scene()
    scene.call(2000, 1, alt, info)
    scene.read(1, 400, cigar)
    scene.phase()
    assert scene.on_side_one(2000) == expected


def test_a_deletion_longer_than_any_read_is_seen_at_either_end():
    scene = Scene(length=153_000, snvs=(152_000, 152_300))
    scene.call(1000, 1, "<DEL>", "END=151000")
    scene.read(0, 151_000, "2000H1500M")
    scene.read(1, 149_000, "3500M")
    scene.phase()
    assert scene.on_side_one(1000) == 0
    assert scene.calls[152_000].get("PS") == 1000
    assert scene.calls[152_000].get("PQ") >= 20


@pytest.mark.parametrize("is_spelled", [True, False])
def test_an_inversion_that_the_aligner_runs_through(is_spelled):
    scene = Scene()
    turned = scene.bases[2000:2150].translate(COMPLEMENT)[::-1]
    alleles = (151, "{}" + turned) if is_spelled else (1, "<INV>")
    scene.call(2000, *alleles, "SVTYPE=INV;END=2150")
    scene.read(0, 400, "3000M", changed={2000: turned})
    scene.read(1, 400, "3000M")
    scene.phase()
    assert scene.on_side_one(2000) == 0


@pytest.mark.parametrize("on_first", ["1600M68D2000M", "1600M68D30M56D2000M"])
def test_neighbouring_events_are_told_apart(on_first):
    scene, together = Scene(), "56D" in on_first
    scene.call(2000, 69, "{}")
    scene.call(2098, 57, "{}")
    scene.read(1, 400, on_first, 6)
    scene.read(0, 400, "3000M" if together else "1610M56D2000M", 6)
    scene.phase()
    assert (scene.on_side_one(2000), scene.on_side_one(2098)) == (1, together)


@pytest.mark.parametrize("mode", [[], ["--no-reference"]])
@pytest.mark.parametrize("copies", [(40, 41), (38, 43), (43, 300), (140, 143)])
def test_a_repeat_by_its_length(copies, mode):
    scene = Scene(at1999="T" + "CAG" * 40)
    alts = [count for count in copies if count != 40]
    genotype = "0/1" if len(alts) == 1 else "1/2"
    scene.call(2000, 121, ",".join("T" + "CAG" * one for one in alts), "TRID=x", genotype)
    for side, count in enumerate(copies):
        gap = f"{3 * abs(count - 40)}{'I' if count > 40 else 'D'}" * (count != 40)
        scene.read(side, 400, f"1630M{gap}900M", inserted="CAG" * 300)
    scene.phase(*mode)
    assert scene.on_side_one(2000) == len(alts)


@pytest.mark.parametrize("mode", [[], ["--no-reference"]])
def test_a_repeat_by_its_spelling(mode):
    scene = Scene(at1999="T" + "CAG" * 80)
    scene.call(2000, 241, "T" + "CAG" * 30 + "CAA" + "CAG" * 49, "TRID=x")
    scene.read(0, 400, "2500M", changed={2092: "A"})
    scene.read(1, 400, "2500M")
    scene.phase(*mode)
    assert scene.on_side_one(2000) == 0


def test_a_call_that_reads_do_not_bear_out_stays_unphased():
    scene = Scene()
    scene.call(2000, 1, *DELETION)
    scene.read(0, 400, "5000M", 14)
    scene.read(1, 400, "5000M", 8)
    scene.phase()
    assert scene.on_side_one(2000) is None


def test_haplotag_tags_reads_by_a_large_variant_alone():
    scene = Scene()
    scene.call(2000, 1, *DELETION)
    for side, gap in enumerate(("", "400D")):
        scene.read(side, 400, f"1600M{gap}2000M")
        scene.read(side, 1200, f"800M{gap}2000M")
    scene.phase()
    assert run(["haplotag", "-r", "ref.fa", "-o", "tagged.bam", "out.vcf", "a.bam"]) == 0
    with pysam.AlignmentFile("tagged.bam") as bam:
        tags = {(read.query_name[0], read.get_tag("HP")) for read in bam}
    assert tags == {(allele, 1 + scene.calls[2000].alleles.index(allele)) for allele in "01"}


@pytest.mark.parametrize(
    ("flag", "options", "is_joined"),
    [
        (2048, ["--use-supplementary"], True),
        (2048, [], False),
        (2048 + 16, ["--use-supplementary"], False),
        (2048, ["--use-supplementary", "--supplementary-distance", 3000], True),
        (2048, ["--use-supplementary", "--supplementary-distance", 2999], False),
    ],
)
def test_supplementary_alignments_count_where_they_continue_a_read(flag, options, is_joined):
    scene = Scene(snvs=(500, 4500, 4700))
    for side in (0, 1):
        scene.read(side, 400, "600M1000S", name=f"r{side}")
        scene.read(side, 4000, "600H1000M", name=f"r{side}", flag=flag)
    scene.phase(*options)
    assert scene.on_side_one(4500) == (1 if is_joined else None)
    assert scene.calls[4700].is_phased == is_joined


def plain_distance(one, other):
    row = list(range(len(other) + 1))
    for index, letter in enumerate(one):
        above, row = row, [index + 1]
        for column, theirs in enumerate(other):
            row.append(min(above[column] + (letter != theirs), above[column + 1] + 1, row[-1] + 1))
    return row[-1]


def test_edit_distances_equal_the_table():
    rng, count = np.random.default_rng(0), 300

    def sequences(number):
        offsets = offsets_of(rng.integers(0, 25, number))
        bases = rng.integers(2, size=offsets[-1]).astype(np.uint8)
        return offsets, bases, [bases[a:b].tolist() for a, b in itertools.pairwise(offsets)]

    (offsets, bases, reads), (*spelled, alleles) = sequences(count), sequences(2 * count)
    numbers, limits = np.arange(count, dtype=np.int32), rng.integers(1, 25, count)
    segments = Segments(numbers, numbers, np.zeros((count, 2), np.int32), offsets, bases, bases)
    found, haplotypes = np.empty((count, 2), np.int64), Haplotypes(np.arange(count + 1), *spelled)
    edit_distances(segments, haplotypes, limits, np.empty(51, np.int64), found)
    for (read, allele), distance in np.ndenumerate(found):
        assert distance == min(
            plain_distance(reads[read], alleles[2 * read + allele]), limits[read]
        )
