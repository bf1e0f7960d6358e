"""What an alignment's gaps and clips say of a large variant, as a phred weight for allele 1."""

import math
from typing import NamedTuple

import numpy as np

from phaser.data.crossings import Crossings, Regions
from phaser.data.variants import LARGE, Event
from phaser.jit import helper, kernel

SURE_OVERHANG = 200  # bases: an aligner clips so many, or keeps them, only for good reason
LEAST_CLIP = 20
STAR, REPEAT, DELETION, INSERTION, DUPLICATION, INVERSION, BREAKEND, _ = map(int, Event)


class Targets(NamedTuple):
    """By region. `Questions` explains the fields that it has too."""

    events: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    changes: np.ndarray
    breaking: np.ndarray
    open_ended: np.ndarray
    slides: np.ndarray
    margins: np.ndarray
    tolerances: np.ndarray
    reaches: np.ndarray
    neighbour_changes: np.ndarray  # [region, neighbour]: of the person's other indels there
    neighbour_chances: np.ndarray  # that a read has them; 0 after the last
    has_rival: np.ndarray  # bool: one of them would make reads break off at the same place


class GapCosts(NamedTuple):
    """The parameters of these names."""

    surest_large_entry: float
    most_shift: float
    length_shares: np.ndarray
    length_errors: np.ndarray
    odd_length: float
    unbroken_weights: np.ndarray
    clip_weights: np.ndarray


@helper
def length_likelihood(
    targets: Targets, costs: GapCosts, region: int, own: int, seen: float, spread: float
) -> float:
    """Of a change in length, given the allele's own and any choice of the neighbours'."""
    changes, chances = targets.neighbour_changes[region], targets.neighbour_chances[region]
    total, count = 0.0, 0
    while count < len(chances) and chances[count]:
        count += 1
    for choice in range(1 << count):
        prior, added = 1.0, 0.0
        for neighbour in range(count):
            is_there = (choice >> neighbour) & 1
            prior *= chances[neighbour] if is_there else 1 - chances[neighbour]
            added += changes[neighbour] * is_there
        for kind in range(2):
            scale = (1 + 2 * kind) * spread + costs.length_errors[kind] * (abs(own) + abs(added))
            density = math.exp(-min(abs(seen - own - added) / scale, 50)) / (2 * scale)
            total += prior * costs.length_shares[kind] * density
    return total


@helper
def by_length(
    crossings: Crossings, index: int, regions: Regions, targets: Targets, costs: GapCosts
) -> float:
    region = crossings.regions[index]
    zero, one = targets.changes[region, 0], targets.changes[region, 1]
    share = 0.0
    if regions.least_gaps[region] == 1:  # only then do the read's own errors add up
        covered = min(regions.ends[region], crossings.ends[index])
        covered -= max(regions.starts[region], crossings.starts[index])
        share = covered / max(crossings.sampled[index], 1)
    seen = crossings.inserted[index] - crossings.deleted[index] - share * crossings.drifts[index]
    if targets.events[region] == STAR:
        seen = -crossings.deleted[index]
    if targets.open_ended[region]:
        seen = min(max(seen, min(zero, one)), max(zero, one))
    spread = 0.25 + math.sqrt(share * crossings.squares[index] / 2) + regions.least_gaps[region] / 8
    odd = costs.odd_length / (abs(one - zero) + LARGE)
    ratio = length_likelihood(targets, costs, region, one, seen, spread) + odd
    return 10 * math.log10(
        ratio / (length_likelihood(targets, costs, region, zero, seen, spread) + odd)
    )


@helper
def by_extent(crossings: Crossings, index: int, targets: Targets, costs: GapCosts) -> float:
    """The most that an alignment can say by not having a gap or a clip."""
    region, first, last = crossings.regions[index], crossings.starts[index], crossings.ends[index]
    event, start, end = targets.events[region], targets.starts[region], targets.ends[region]
    # The bases that it has on both sides of the whole event, and of its better breakpoint.
    around = min(start - first, last - end)
    across = max(min(start - first, last - start), min(end - first, last - end))
    slide, margin = targets.slides[region], targets.margins[region]
    needed = margin + (targets.tolerances[region] if event >= INVERSION else slide)
    # An aligner runs through a short inversion, and a breakend's reference may be there too.
    if event < INVERSION or end - start >= 2 * costs.most_shift:
        if around >= max(targets.reaches[region], needed):
            return costs.surest_large_entry
        if around >= (1 if event == STAR else needed):
            return costs.unbroken_weights[0]
        if across >= needed + SURE_OVERHANG and (event == DELETION or event == INVERSION):
            return costs.unbroken_weights[0]
    has_breakpoint = event >= DELETION and event != DUPLICATION
    if has_breakpoint and across >= max(min(slide, SURE_OVERHANG // 2), margin):
        return costs.unbroken_weights[1]
    return 0.0


@helper
def is_breakpoint(targets: Targets, region: int, into: int) -> bool:
    """Whether a carrier's read may break off when it has come so far into the event."""
    event, tolerance = targets.events[region], targets.tolerances[region]
    size = targets.ends[region] - targets.starts[region]
    if event >= DUPLICATION and abs(into - size) <= tolerance:
        return True
    inward = size if event == REPEAT else tolerance if event == DELETION else targets.slides[region]
    return event != DUPLICATION and -tolerance <= into <= inward + tolerance


@helper
def by_clips(crossings: Crossings, index: int, targets: Targets, costs: GapCosts) -> float:
    region, first, last = crossings.regions[index], crossings.starts[index], crossings.ends[index]
    if targets.has_rival[region] or not targets.breaking[region]:
        return 0.0
    clipped = 0
    if is_breakpoint(targets, region, last - targets.starts[region]):
        clipped = crossings.right_clips[index]
    if is_breakpoint(targets, region, targets.ends[region] - first):
        clipped = max(clipped, crossings.left_clips[index])
    if clipped >= SURE_OVERHANG:
        return costs.clip_weights[0]
    # Long reads carry adapters, which are clipped as well.
    return costs.clip_weights[1] if clipped >= max((last - first) // 5, LEAST_CLIP) else 0.0


@kernel
def weigh_crossings(
    crossings: Crossings, regions: Regions, targets: Targets, costs: GapCosts, out: np.ndarray
) -> None:
    for index in range(len(out)):
        region = crossings.regions[index]
        breaking, limit = targets.breaking[region], by_extent(crossings, index, targets, costs)
        weight = float(-breaking * limit)
        has_gap = crossings.inserted[index] + crossings.deleted[index] > 0
        if targets.events[region] < INVERSION and (limit or has_gap):
            weight = by_length(crossings, index, regions, targets, costs)
            # A long gap speaks for itself, however little of the region the read covers.
            shown = targets.changes[region, int(weight > 0)]
            other = targets.changes[region, int(weight <= 0)]
            if other == 0 and abs(shown) >= LEAST_CLIP:
                limit = costs.surest_large_entry
            weight = min(max(weight, -limit), limit)
        clip = by_clips(crossings, index, targets, costs)
        out[index] = clip * breaking if clip and weight * breaking < clip else weight
