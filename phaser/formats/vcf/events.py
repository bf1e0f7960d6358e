"""What the callers of structural variants and repeats say of a record beyond its bases."""

import re

import numpy as np

from phaser.data.variants import Event

LARGEST_SIZE = 1 << 40
EVENT_OF_TYPE = {
    b"DEL": Event.DELETION,
    b"INS": Event.INSERTION,
    b"DUP": Event.DUPLICATION,
    b"INV": Event.INVERSION,
    b"BND": Event.BREAKEND,
    b"TRA": Event.BREAKEND,
}
PLACEHOLDERS = b"<*>", b"<NON_REF>", b"<X>", b"*", b"."
# Each pattern comes with the text that it starts with, which is found far faster.
Marks = dict[bytes, re.Pattern[bytes]]
STRUCTURAL: Marks = {
    b"SVTYPE=": re.compile(rb"SVTYPE="),
    b"<": re.compile(rb"<(?<=[\t,]<)(?!\*>|NON_REF>|X>)[^\t\n]*>"),
    b"[": re.compile(rb"\[[^\t\n]*\["),
    b"]": re.compile(rb"\][^\t\n]*\]"),
}
REPEAT: Marks = {b"TRID=": re.compile(rb"TRID=(?<=[\t;]TRID=)")}


def lines_with(chunk: bytes, line_ends: np.ndarray, marks: Marks) -> list[int]:
    patterns = [pattern for start, pattern in marks.items() if start in chunk]
    places = [match.start() for pattern in patterns for match in pattern.finditer(chunk)]
    return sorted(set(line_ends.searchsorted(places).tolist()))


def size_in(text: bytes) -> int:
    """0 unless it is a whole number. Callers disagree on its sign."""
    return min(abs(int(text)), LARGEST_SIZE) if re.fullmatch(rb"[-+]?[0-9]{1,30}", text) else 0


def event_of(ref: bytes, alt: bytes, stated_type: bytes, stated_size: int) -> tuple[Event, int]:
    if alt in PLACEHOLDERS:
        return Event.PLAIN, 0
    if alt.startswith(b"<"):
        return EVENT_OF_TYPE.get(re.split(rb"[:>]", alt[1:])[0], Event.OTHER), stated_size
    if not alt.isalpha():
        return Event.BREAKEND, 0
    if not stated_type:
        return Event.PLAIN, 0
    if stated_type == b"INV":
        return Event.INVERSION, stated_size or len(ref)
    if change := len(alt) - len(ref):
        return Event.INSERTION if change > 0 else Event.DELETION, abs(change)
    return Event.PLAIN, 0


def events_of(
    chunk: bytes, line_ends: np.ndarray, positions: np.ndarray, allele_counts: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """[allele]: `Variants.allele_events` and `allele_sizes`, of lines that have been checked."""
    is_repeat = np.zeros(len(line_ends), bool)
    is_repeat[lines_with(chunk, line_ends, REPEAT)] = True
    events = (is_repeat * np.int8(Event.REPEAT)).repeat(allele_counts)
    sizes, firsts = np.zeros(len(events), np.int64), np.cumsum(allele_counts) - allele_counts
    for line in lines_with(chunk, line_ends, STRUCTURAL):
        start = line_ends[line - 1] + 1 if line else 0
        _, _, _, ref, alts, _, _, text, *_ = chunk[start : line_ends[line]].split(b"\t", 8)
        info = dict(field.partition(b"=")[::2] for field in text.split(b";"))
        lengths = info.get(b"SVLEN", b"").split(b",")
        span = max(size_in(info.get(b"END", b"")) - int(positions[line]), 0)
        for index, alt in enumerate(alts.split(b",")[: allele_counts[line] - 1]):
            size = size_in(lengths[min(index, len(lengths) - 1)])
            size = size or (0 if alt.startswith(b"<INS") else span)
            event, size = event_of(ref, alt, info.get(b"SVTYPE", b""), size)
            if event != Event.PLAIN:
                events[firsts[line] + 1 + index], sizes[firsts[line] + 1 + index] = event, size
    return events, sizes
