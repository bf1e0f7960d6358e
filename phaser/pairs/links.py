"""How sure the relative phase of any two calls is, from the links that a VCF states.

Each link has a doubt: PQ to the set's previous call, PAQ to another, and POQ to the parents.
Two calls are wrongly phased only if an odd number of the links on a path between them are wrong.
Every path gives a bound, and so the surest one counts.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Collection, Sequence

from phaser.data.linked_calls import LinkedCall

PARENTS = -1  # the node that calls of known origin are linked to
# Chances that stand in for what a file does not state: of a link without PQ, and of a PO without
# POQ, beyond the call's own PQ. docs/pairs.md has how often the verdicts that they allow are wrong.
UNSTATED_LINK, UNSTATED_ORIGIN = 0.004, 0.002


def doubt_of(quality: float) -> float:
    return 10 ** (-quality / 10)


def length_of(doubt: float) -> float:
    """What adds up along a path."""
    return -math.log1p(-2 * doubt) if doubt < 0.5 else math.inf


class Links:
    """Among one person's calls in one region, which are in order. A call is its index."""

    def __init__(self, calls: Sequence[LinkedCall]) -> None:
        self.edges: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
        self.has_unstated = False
        sets = defaultdict(list)
        for index, call in enumerate(calls):
            if call.phase_set is not None:
                sets[call.phase_set].append(index)
        for members in sets.values():
            self.add_set(calls, members)

    def join(self, one: int, other: int, doubt: float) -> None:
        self.edges[one].append((other, length_of(doubt)))
        self.edges[other].append((one, length_of(doubt)))

    def add_set(self, calls: Sequence[LinkedCall], members: list[int]) -> None:
        at_position: dict[int | None, int] = {calls[one].position: one for one in members}
        self.add_chain(calls, members)
        for place, index in enumerate(members):
            call = calls[index]
            if call.anchor in at_position and call.anchor_quality is not None:
                self.join(at_position[call.anchor], index, doubt_of(call.anchor_quality))
            if call.origin_known and call.origin_quality is not None:
                self.join(PARENTS, index, doubt_of(call.origin_quality))
            elif call.origin_known:
                # A call that may be the wrong way round is doubted by both of its links.
                stated = [calls[one].quality for one in members[place : place + 2]]
                doubts = [doubt_of(quality) for quality in stated if quality is not None]
                self.join(PARENTS, index, UNSTATED_ORIGIN + min(doubts, default=0))

    def add_chain(self, calls: Sequence[LinkedCall], members: list[int]) -> None:
        last_small, passed_over = None, 0.0
        for place, index in enumerate(members):
            call = calls[index]
            if place and call.completes(calls[members[place - 1]]):
                call = call._replace(quality=math.inf)  # its PQ is a copy of the other half's
            self.has_unstated |= call.position > calls[members[0]].position and call.quality is None
            doubt = UNSTATED_LINK * (place > 0) if call.quality is None else doubt_of(call.quality)
            if place:
                self.join(members[place - 1], index, doubt + passed_over * (not call.is_placed))
            if call.is_placed:
                passed_over += doubt
                continue
            if last_small is not None and last_small != members[place - 1]:
                self.join(last_small, index, doubt)
            last_small, passed_over = index, 0.0

    def doubts_from(self, source: int, targets: Collection[int]) -> dict[int, float]:
        """For each target, the chance that its phase relative to the source is not as written."""
        lengths: dict[int, float] = {}
        waiting, left = [(0.0, source)], set(targets)
        while waiting and left:
            length, node = heapq.heappop(waiting)
            if node not in lengths:
                lengths[node] = length
                left.discard(node)
                for other, step in self.edges[node]:
                    if other not in lengths:
                        heapq.heappush(waiting, (length + step, other))
        return {one: -math.expm1(-lengths.get(one, math.inf)) / 2 for one in targets}
