"""How much of a sample is phased, and in how large blocks. Names are those of WhatsHap's table."""

import heapq
import math
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phaser.data.phased_calls import PhasedCalls
from phaser.evaluation.metrics import ratio


@dataclass(frozen=True)
class ContigPhase:
    calls: PhasedCalls
    variants: int
    length: int | None

    @cached_property
    def sets(self) -> dict[str, np.ndarray]:
        """The positions in each phase set, in the order of the sets' first positions."""
        phased = self.calls.take(self.calls.is_phased)
        order = np.argsort(phased.phase_sets, kind="stable")
        indices, starts = np.unique(phased.phase_sets[order], return_index=True)
        members = np.split(phased.positions[order], starts)[1:]
        named = zip((phased.set_names[index] for index in indices), members, strict=True)
        return dict(sorted(named, key=lambda entry: entry[1][0]))

    @cached_property
    def block_lengths(self) -> list[int]:
        """Lengths after cutting out what lies in a later block, so no base counts twice."""
        members = [positions for positions in self.sets.values() if len(positions) > 1]
        waiting = [(int(positions[0]), index) for index, positions in enumerate(members)]
        lengths = []
        while waiting:
            _, index = heapq.heappop(waiting)
            piece = members[index]
            if waiting and waiting[0][0] < piece[-1]:
                inner = members[waiting[0][1]]
                members[index] = rest = piece[np.searchsorted(piece, inner[-1], side="right") :]
                piece = piece[: np.searchsorted(piece, inner[0])]
                if len(rest) > 1:
                    heapq.heappush(waiting, (int(rest[0]), index))
            if len(piece) > 1:
                lengths.append(int(piece[-1] - piece[0]))
        return lengths

    @property
    def in_block(self) -> np.ndarray:
        """For each call, whether it shares a phase set with another."""
        shifted = self.calls.phase_sets + 1
        return self.calls.is_phased & (np.bincount(shifted)[shifted] > 1)

    def runs(self) -> Iterator[tuple[str, int, int]]:
        """Name, first and last position of each stretch that no other phase set interrupts."""
        phased = self.calls.take(self.calls.is_phased)
        edges = np.flatnonzero(np.diff(phased.phase_sets, prepend=-1, append=-1))
        for first, last in zip(edges[:-1], edges[1:] - 1, strict=True):
            name = phased.set_names[phased.phase_sets[first]]
            yield name, int(phased.positions[first]), int(phased.positions[last])


def summarise(contigs: Sequence[ContigPhase]) -> dict[str, float]:
    set_sizes = [len(positions) for contig in contigs for positions in contig.sets.values()]
    sizes = [size for size in set_sizes if size > 1]
    het = sum(len(contig.calls) for contig in contigs)
    het_snvs = sum(int(contig.calls.is_snv.sum()) for contig in contigs)
    phased_snvs = sum(int(contig.calls.is_snv[contig.in_block].sum()) for contig in contigs)
    lengths = [length for contig in contigs for length in contig.block_lengths]
    return {
        "variants": sum(contig.variants for contig in contigs),
        "phased": sum(sizes),
        "unphased": het - sum(set_sizes),
        "singletons": len(set_sizes) - len(sizes),
        "blocks": len(sizes),
        **_distribution("variant_per_block", sizes),
        **_distribution("bp_per_block", lengths),
        "heterozygous_variants": het,
        "heterozygous_snvs": het_snvs,
        "phased_snvs": phased_snvs,
        "phased_fraction": ratio(sum(sizes), het) if sizes else 0.0,
        "phased_snvs_fraction": ratio(phased_snvs, het_snvs) if sizes else 0.0,
        "block_n50": _ng50(lengths, [contig.length for contig in contigs if contig.block_lengths]),
        "origin_known": sum(int(contig.calls.origin_known.sum()) for contig in contigs),
    }


def _distribution(name: str, values: list[int]) -> dict[str, float]:
    return {
        f"{name}_median": statistics.median(values) if values else math.nan,
        f"{name}_avg": ratio(sum(values), len(values)),
        f"{name}_min": min(values, default=0),
        f"{name}_max": max(values, default=0),
        f"{name}_sum": sum(values),
    }


def _ng50(block_lengths: list[int], contig_lengths: list[int | None]) -> float:
    """The largest length such that blocks at least as long cover half of the contigs."""
    if not block_lengths or None in contig_lengths:
        return math.nan
    longest_first = np.sort(block_lengths)[::-1]
    reaching = longest_first[2 * np.cumsum(longest_first) >= sum(filter(None, contig_lengths))]
    return int(reaching[0]) if len(reaching) else 0
