"""Reads of today's sequencers. The pbsim that Debian packages makes neither pairs nor nanopore."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

Read = tuple[bytes, bytes]  # Bases, and qualities as FASTQ spells them.

HOMOPOLYMER = 6  # A run slips from this base on.
SHORTEST_FRAGMENT = 50
_BATCH_BASES = 500_000
_COMPLEMENT = bytes.maketrans(b"ACGT", b"TGCA")
_CHANCE_OF_ERROR = (10 ** (np.arange(94) / -10)).astype(np.float32)
# Row k turns each base into the one k further round ACGT.
_OTHER_BASES = np.array(
    [list(bytes.maketrans(b"ACGT", b"ACGTACGT"[k : k + 4])) for k in range(1, 4)], np.uint8
)


@dataclass(frozen=True)
class Technology:
    title: str
    length: int  # Of a fragment, log-normal.
    length_sd: int
    qualities: Mapping[int, int]  # How many bases in a thousand have each.
    indel_share: float  # Of the errors that the qualities announce.
    slip_rate: float = 0  # Further indels for each base late in a homopolymer, unannounced.
    mate_length: int | None = None  # If only a fragment's two ends are read.


TECHNOLOGIES = {
    "illumina": Technology("Illumina", 450, 100, {11: 30, 25: 50, 37: 920}, 0.01, mate_length=150),
    "hifi": Technology("HiFi", 15_000, 3_500, {3: 1, 10: 5, 17: 14, 27: 40, 40: 940}, 0.9, 0.03),
    "nanopore": Technology(
        "Nanopore", 15_000, 17_000, {4: 15, 8: 25, 13: 40, 20: 100, 30: 320, 45: 500}, 0.55, 0.03
    ),
}


def sequence_reads(
    haplotype: bytes, depth: float, technology: Technology, rng: np.random.Generator
) -> Iterator[Sequence[Read]]:
    """For each fragment its read, or its two mates."""
    mates = 2 if technology.mate_length else 1
    sequenced = 2 * technology.mate_length if technology.mate_length else technology.length
    count, batch = round(depth * len(haplotype) / sequenced), _BATCH_BASES // sequenced
    for done in range(0, count, batch):
        templates = []
        for fragment in draw_fragments(haplotype, min(batch, count - done), technology, rng):
            strands = fragment, reverse_complement(fragment)
            templates += [strand[: technology.mate_length] for strand in strands[:mates]]
        reads = misread(templates, technology, rng)
        yield from (reads[first : first + mates] for first in range(0, len(reads), mates))


def draw_fragments(
    haplotype: bytes, count: int, technology: Technology, rng: np.random.Generator
) -> Iterator[bytes]:
    """Of either strand. What runs over the end goes on at the start, so coverage is even."""
    variance = math.log1p((technology.length_sd / technology.length) ** 2)
    lengths = rng.lognormal(math.log(technology.length) - variance / 2, math.sqrt(variance), count)
    starts = rng.integers(len(haplotype), size=count)
    ends = starts + np.minimum(lengths.astype(int), len(haplotype))
    flips = rng.random(count) < 0.5
    for start, end, is_reverse in zip(starts.tolist(), ends.tolist(), flips.tolist(), strict=True):
        for piece in (haplotype[start:end], haplotype[: max(0, end - len(haplotype))]):
            if len(piece) >= SHORTEST_FRAGMENT:
                yield reverse_complement(piece) if is_reverse else piece


def misread(
    templates: Sequence[bytes], technology: Technology, rng: np.random.Generator
) -> list[Read]:
    """Each base gets a quality, and is wrong with the chance that this states."""
    bases = np.frombuffer(bytearray().join(templates), np.uint8)
    urn = np.repeat(list(technology.qualities), list(technology.qualities.values()))
    qualities = urn.astype(np.uint8).take(rng.integers(len(urn), size=len(bases)))
    errors = np.flatnonzero(rng.random(len(bases), np.float32) < _CHANCE_OF_ERROR.take(qualities))
    is_indel = rng.random(len(errors)) < technology.indel_share
    indels = np.union1d(errors[is_indel], _slips(bases, technology.slip_rate, rng))
    replaced = errors[~is_indel]
    bases[replaced] = _OTHER_BASES[rng.integers(3, size=len(replaced)), bases[replaced]]

    # An indel drops its base, or reads it twice.
    changes = rng.choice([-1, 1], len(indels))
    times = np.ones(len(bases), np.intp)
    times[indels] += changes
    edges = np.cumsum([0, *map(len, templates)])
    edges += np.append(0, np.cumsum(changes))[np.searchsorted(indels, edges)]
    text, marks = (values.repeat(times).tobytes() for values in (bases, qualities + ord("!")))
    return [(text[start:end], marks[start:end]) for start, end in pairwise(edges.tolist())]


def _slips(bases: np.ndarray, rate: float, rng: np.random.Generator) -> np.ndarray:
    places = rng.integers(len(bases), size=rng.binomial(len(bases), rate))
    runs = bases.take(places[:, None] - np.arange(HOMOPOLYMER), mode="wrap")
    return places[(runs == runs[:, :1]).all(axis=1)]


def reverse_complement(bases: bytes) -> bytes:
    return bases[::-1].translate(_COMPLEMENT)
