"""What a panel of SNPs lacks: indels, structural variants, tandem repeats and a collapsed copy."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from phaser.study.simulating.sequencers import reverse_complement

# Of each kind, how many a couple has in a megabase, where the sequence has room for them.
PER_MEGABASE = {"structural": 24, "repeat": 30, "homopolymer": 120, "indel": 120}
SV_TYPES, SV_SIZES = ("DEL", "INS", "DUP", "INV"), (50, 6000)
SHIFT, SIZE_ERROR = 20, 0.05  # The most that a symbolic call is off, in bases and of its size.
COPY_LENGTH, COPY_DIVERGENCE, COPY_FLANK = 30_000, 0.005, 10_000
_MARGIN = 30  # Bases that are kept free of other variants, on each side.
_TRIES = 200
_BASES = np.frombuffer(b"ACGT", np.uint8)


class Variant(NamedTuple):
    position: int  # From 1.
    alleles: tuple[str, ...]  # REF first, spelled out.
    info: str = "."
    symbolic: tuple[int, str] | None = None  # The position and ALT that its call has instead.


def draw_variants(sequence: str, snps: np.ndarray, rng: np.random.Generator) -> list[Variant]:
    """They overlap neither each other nor the positions `snps`, so real haplotypes stay whole."""
    is_taken = np.frombuffer(sequence.encode(), np.uint8) == ord("N")
    is_taken[snps - 1] = is_taken[0] = is_taken[-1] = True
    variants: list[Variant] = []

    def add(candidates: Iterator[Variant]) -> None:
        for one in candidates:
            end = one.position + len(one.alleles[0])
            room = is_taken[max(one.position - _MARGIN, 0) : end + _MARGIN]
            if not room.any():
                room[:] = True
                return variants.append(one)

    counts = {kind: round(rate * len(sequence) / 1e6) for kind, rate in PER_MEGABASE.items()}
    for number in range(counts["structural"]):
        add(_structural(sequence, SV_TYPES[number % len(SV_TYPES)], rng))
    for kind, candidates in (
        ("repeat", _repeats(sequence, rng)),
        ("homopolymer", _slips(sequence, rng)),
        ("indel", _indels(sequence, rng)),
    ):
        for _ in range(counts[kind]):
            add(candidates)
    return variants


def draw_copy(sequence: str, rng: np.random.Generator) -> tuple[range, str]:
    """A stretch, and a diverged copy of it amid sequence that the reference lacks."""
    length = min(COPY_LENGTH, len(sequence) // 10)
    start = int(rng.integers(len(sequence) - length))
    bases = list(sequence[start : start + length])
    for place in np.flatnonzero(rng.random(length) < COPY_DIVERGENCE):
        bases[place] = rng.choice([base for base in "ACGT" if base != bases[place]])
    flanks = [_random_bases(COPY_FLANK, rng) for _ in range(2)]
    return range(start, start + length), "".join(bases).join(flanks)


def _random_bases(count: int, rng: np.random.Generator) -> str:
    return rng.choice(_BASES, count).tobytes().decode()


def _structural(sequence: str, kind: str, rng: np.random.Generator) -> Iterator[Variant]:
    """One variant, at one place after another. Half the deletions and insertions are spelled."""
    size = min(round(np.exp(rng.uniform(*np.log(SV_SIZES)))), len(sequence) // 2)
    is_symbolic = kind in ("DUP", "INV") or rng.random() < 0.5
    stated = round(size * (1 + is_symbolic * rng.uniform(-SIZE_ERROR, SIZE_ERROR)))
    inserted, shift = _random_bases(size, rng), int(rng.integers(-SHIFT, SHIFT + 1))
    for position in rng.integers(1, len(sequence) - size, _TRIES).tolist():
        anchor, own = sequence[position - 1], sequence[position : position + size]
        ref, alt = {
            "DEL": (own, ""),
            "INS": ("", inserted),
            "DUP": (own, own * 2),
            "INV": (own, reverse_complement(own.encode()).decode()),
        }[kind]
        call = (position + shift, f"<{kind}>") if is_symbolic else None
        yield Variant(position, (anchor + ref, anchor + alt), f"SVTYPE={kind};SVLEN={stated}", call)


def _matches(pattern: str, sequence: str, rng: np.random.Generator) -> Iterator[re.Match[str]]:
    found = list(re.compile(pattern).finditer(sequence, 1))
    return (found[number] for number in rng.permutation(len(found)))


def _repeats(sequence: str, rng: np.random.Generator) -> Iterator[Variant]:
    """The sequence's own, with three further lengths each."""
    for found in _matches(r"(?!(.)\1\1\1\1\1)([ACGT]{2,6}?)\2{4,}", sequence, rng):
        anchor, motif = sequence[found.start() - 1], found[2]
        copies = len(found[0]) // len(motif)
        changes = rng.choice([-3, -2, -1, 1, 2, 3, 5, 10, 30], 3, replace=False)
        alleles = tuple(anchor + motif * (copies + change) for change in (0, *changes))
        yield Variant(found.start(), alleles, f"TRID=repeat{found.start()}")


def _slips(sequence: str, rng: np.random.Generator) -> Iterator[Variant]:
    for found in _matches(r"([ACGT])\1{5,}", sequence, rng):
        anchor = sequence[found.start() - 1]
        yield Variant(found.start(), (anchor, anchor + found[1])[:: rng.choice([-1, 1])])


def _indels(sequence: str, rng: np.random.Generator) -> Iterator[Variant]:
    for position in rng.integers(1, len(sequence), len(sequence) // 100).tolist():
        size, anchor = min(rng.geometric(0.3), _MARGIN), sequence[position - 1]
        deletion = sequence[position - 1 : position + size], anchor
        alleles = deletion if rng.random() < 0.5 else (anchor, anchor + _random_bases(size, rng))
        if alleles[0][-1] != alleles[1][-1]:  # Left-aligned, as a caller writes it.
            yield Variant(position, alleles)
