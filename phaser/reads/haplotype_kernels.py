"""The sequences that a person may have around a site, to compare the reads with."""

from typing import NamedTuple

import numpy as np

from phaser.data.segments import INDEL_MARGIN, LONGEST_NEIGHBOUR, Windows
from phaser.jit import helper, kernel

FLANK, SHORT_FLANK = 12, 2
LONGEST_HAPLOTYPE = 104
MOST_UNCERTAIN_NEIGHBOURS = 3
MOST_PAIRS = 1 << MOST_UNCERTAIN_NEIGHBOURS


class Replacements(NamedTuple):
    """A person's variants by position: each has two alleles, as changes to the reference."""

    positions: np.ndarray  # [variant]: where REF starts, from 0
    starts: np.ndarray  # [variant, 2]: the reference bases that the allele replaces
    ends: np.ndarray
    text_starts: np.ndarray  # [variant, 2]: what it puts there
    text_ends: np.ndarray
    text: np.ndarray


class Haplotypes(NamedTuple):
    """For each window, pairs that differ in its site: one for each state of the neighbours."""

    first_pairs: np.ndarray  # [window + 1]
    offsets: np.ndarray  # [2 * pair + allele + 1]
    bases: np.ndarray


@helper
def changes_anything(edits: Replacements, variant: int, allele: int) -> bool:
    return (
        edits.ends[variant, allele] > edits.starts[variant, allele]
        or edits.text_ends[variant, allele] > edits.text_starts[variant, allele]
    )


@helper
def reach(reference: np.ndarray, edits: Replacements, variant: int) -> tuple[int, int]:
    """The bases that the variant touches, with any repeat along which an indel could slide."""
    left, right = len(reference), 0
    for allele in range(2):
        if not changes_anything(edits, variant, allele):
            continue
        start, end = edits.starts[variant, allele], edits.ends[variant, allele]
        unit = edits.text[edits.text_starts[variant, allele] : edits.text_ends[variant, allele]]
        before = after = 0
        if start == end or len(unit) == 0:
            period = max(len(unit), end - start)
            while after < LONGEST_HAPLOTYPE and end + after < len(reference):
                place = after % period
                if reference[end + after] != (
                    unit[place] if len(unit) else reference[start + place]
                ):
                    break
                after += 1
            while before < min(LONGEST_HAPLOTYPE, start):
                place = period - 1 - before % period
                expected = unit[place] if len(unit) else reference[start + place]
                if reference[start - 1 - before] != expected:
                    break
                before += 1
        left, right = min(left, start - before), max(right, end + after)
    return left, right


@helper
def mark(edits: Replacements, variant: int, allele: int, origin: int, marks: np.ndarray) -> None:
    """Note an edit, unless an earlier one is in its way.

    `marks[base]` holds the insertion before the base, and the edit that replaces it; or -1.
    """
    start, end = edits.starts[variant, allele] - origin, edits.ends[variant, allele] - origin
    if not changes_anything(edits, variant, allele):
        return
    if start == end:
        if marks[start, 0] < 0:
            marks[start, 0] = 2 * variant + allele
        return
    for base in range(start, end):
        if marks[base, 1] >= 0:
            return
    for base in range(start, end):
        marks[base, 1] = 2 * variant + allele


@helper
def spell(
    reference: np.ndarray,
    edits: Replacements,
    start: int,
    end: int,
    marks: np.ndarray,
    out: np.ndarray,
) -> int:
    """Write the marked window; return its length, or 0 if it is too long."""
    size = 0
    for base in range(start, end):
        for kind in range(2):
            variant, allele = marks[base - start, kind] >> 1, marks[base - start, kind] & 1
            if variant >= 0 and edits.starts[variant, allele] == base:
                first, last = edits.text_starts[variant, allele], edits.text_ends[variant, allele]
                if size + last - first > LONGEST_HAPLOTYPE:
                    return 0
                for letter in range(first, last):
                    out[size] = edits.text[letter]
                    size += 1
        if marks[base - start, 1] < 0:
            if size == LONGEST_HAPLOTYPE:
                return 0
            out[size] = reference[base]
            size += 1
    return size


@helper
def flank_of(reference: np.ndarray, first: int, step: int, most: int) -> int:
    """Its length, from the base `first` outwards. No read can match a run of N, so that ends it."""
    for size in range(1, most):
        here, beyond = first + size * step, first + (size + 1) * step
        inside = min(here, beyond) >= 0 and max(here, beyond) < len(reference)
        if inside and reference[here] == 4 and reference[beyond] == 4:
            return size
    return most


@helper
def frame(
    reference: np.ndarray,
    edits: Replacements,
    target: int,
    left: int,
    right: int,
    flank: int,
    neighbours: np.ndarray,
) -> tuple[int, int, int]:
    """A window around left..right that cuts through no neighbour; and how many it holds."""
    left -= flank_of(reference, left - 1, -1, flank)
    right += flank_of(reference, right, 1, flank)
    start, end, count = left, right, 0
    first = target
    while first and edits.positions[first - 1] >= left - LONGEST_NEIGHBOUR:
        first -= 1
    for variant in range(first, len(edits.positions)):
        if edits.positions[variant] >= right or count == len(neighbours):
            break
        low, high = reach(reference, edits, variant)
        touches = low < right and high > left
        if variant != target and touches and 0 <= high - low <= LONGEST_NEIGHBOUR:
            start, end = min(start, low - 1), max(end, high + 1)
            neighbours[count] = variant
            count += 1
    return max(start, 0), min(end, len(reference)), count


@helper
def unknown_against(reference: np.ndarray, edits: Replacements, target: int) -> int:
    """If the target sets one base against an N of the reference, that base; or else -1."""
    for allele in range(2):
        start, first = edits.starts[target, allele], edits.text_starts[target, allele]
        is_single = (
            edits.ends[target, allele] - start == edits.text_ends[target, allele] - first == 1
        )
        if is_single and reference[start] == 4 and not changes_anything(edits, target, 1 - allele):
            return int(edits.text[first])
    return -1


@helper
def spell_pairs(
    reference: np.ndarray,
    edits: Replacements,
    target: int,
    neighbours: np.ndarray,
    start: int,
    end: int,
    marks: np.ndarray,
    out: Haplotypes,
    first: int,
) -> int:
    """Spell them after the `first` haplotypes; return how many there are, or 0 if too long."""
    if end - start > LONGEST_HAPLOTYPE:
        return 0
    count, known = 0, unknown_against(reference, edits, target)
    most_uncertain = MOST_UNCERTAIN_NEIGHBOURS if known < 0 else 1
    for guess in range(1 if known < 0 else 3):  # an N is any of the other bases
        choice = uncertain = 0
        while choice < 2 << uncertain:
            for base in range(end - start + 1):
                marks[base, 0] = marks[base, 1] = -1
            mark(edits, target, choice & 1, start, marks)
            uncertain = 0
            for variant in neighbours:
                allele = 0
                differs = edits.text_starts[variant, 0] != edits.text_starts[variant, 1]
                if differs and uncertain < most_uncertain:
                    uncertain += 1
                    allele = (choice >> uncertain) & 1
                mark(edits, variant, allele, start, marks)
            bases = out.bases[out.offsets[first + count] :]
            size = spell(reference, edits, start, end, marks, bases)
            if size == 0:
                return 0
            for place in range(size if known >= 0 else 0):
                if bases[place] == 4:
                    bases[place] = (known + 1 + guess) % 4
            out.offsets[first + count + 1] = out.offsets[first + count] + size
            count, choice = count + 1, choice + 1
    return count


@kernel
def build_haplotypes(
    reference: np.ndarray,
    edits: Replacements,
    targets: np.ndarray,
    neighbours: np.ndarray,
    marks: np.ndarray,
    windows: Windows,
    out: Haplotypes,
) -> bool:
    """Frame each target and spell its pairs (none if they are too long). False if `out` is full."""
    haplotypes = 0
    for window in range(len(targets)):
        target = targets[window]
        if out.offsets[haplotypes] + 2 * MOST_PAIRS * LONGEST_HAPLOTYPE > len(out.bases):
            return False
        left, right = reach(reference, edits, target)
        start = end = anchor = 0
        for allele in range(2):
            added = edits.text_ends[target, allele] - edits.text_starts[target, allele]
            if added != edits.ends[target, allele] - edits.starts[target, allele]:
                anchor = INDEL_MARGIN
        # Where the neighbours make it too long, it goes without them, and keeps clear if it can.
        for attempt in range(2 if left <= right else 0):
            room = neighbours[: 0 if attempt else len(neighbours)]
            flank = SHORT_FLANK if attempt and not anchor else FLANK
            start, end, count = frame(reference, edits, target, left, right, flank, room)
            spelled = spell_pairs(
                reference, edits, target, room[:count], start, end, marks, out, haplotypes
            )
            haplotypes += spelled
            if spelled:
                break
        windows.starts[window], windows.ends[window] = start, end
        windows.core_starts[window] = max(left - anchor, start)
        windows.core_ends[window] = min(right + anchor, end)
        out.first_pairs[window + 1] = haplotypes // 2
    return True


@kernel
def trim_edits(reference_starts: np.ndarray, edits: Replacements) -> None:
    """Drop the bases that each allele shares with REF (at `reference_starts` in the text)."""
    for variant in range(len(edits.positions)):
        shift = reference_starts[variant] - edits.positions[variant]
        for allele in range(2):
            start, end = edits.starts[variant, allele], edits.ends[variant, allele]
            first, last = edits.text_starts[variant, allele], edits.text_ends[variant, allele]
            while (
                start < end and first < last and edits.text[end - 1 + shift] == edits.text[last - 1]
            ):
                end, last = end - 1, last - 1
            while start < end and first < last and edits.text[start + shift] == edits.text[first]:
                start, first = start + 1, first + 1
            edits.starts[variant, allele], edits.ends[variant, allele] = start, end
            edits.text_starts[variant, allele], edits.text_ends[variant, allele] = first, last
