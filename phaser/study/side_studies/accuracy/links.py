"""The links of a phased VCF, each with the doubt that PQ states, against another phasing."""

import functools
import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import NamedTuple

import pysam

from phaser.study.side_studies.accuracy.markdown import share

PQ_BANDS = {
    "PQ under 20": (10**-1.95, 9e9),
    "PQ 20-29": (10**-2.95, 10**-1.95),
    "PQ 30 or more": (0, 10**-2.95),
}


class Place(NamedTuple):
    sample: str
    contig: str
    position: int
    ref: str
    alleles: frozenset[str]


class Call(NamedTuple):
    first: str  # the allele on the first haplotype
    phase_set: object  # None if it is unphased
    doubt: float  # by its own PQ
    doubt_so_far: float  # added up along its set

    @property
    def is_sure(self) -> bool:
        return 0 < self.doubt <= 1.001e-3


class Link(NamedTuple):
    """Between two successive calls that both phasings have in one set."""

    before: Place
    after: Place
    wrong: bool
    claim: float
    other_claim: float


def trimmed(*alleles: str) -> tuple[str, ...]:
    """Without the end that they share with the first, REF: other alleles may have padded them."""
    while all(len(text) > 1 and text[-1] == alleles[0][-1] for text in alleles):
        alleles = tuple(text[:-1] for text in alleles)
    return alleles


def heterozygous_calls(path: Path) -> dict[Place, Call]:
    pysam.set_verbosity(0)
    calls, totals = {}, defaultdict[tuple, float](float)
    with pysam.VariantFile(str(path)) as records:
        for record in records:
            for sample, call in record.samples.items():
                if len(set(call["GT"]) - {None}) != 2:
                    continue
                texts = [record.ref, *(call.alleles or ())]
                ref, *pair = trimmed(*(str(text).upper() for text in texts))
                name = (call.get("PS") or 0) if call.phased else None
                doubt = 0 if call.get("PQ") is None else 10 ** (call["PQ"] / -10)
                totals[sample, record.contig, name] += doubt
                place = Place(str(sample), record.contig, record.pos, ref, frozenset(pair))
                calls[place] = Call(pair[0], name, doubt, totals[sample, record.contig, name])
    return calls


true_calls = functools.cache(heterozygous_calls)


@functools.cache
def homozygous_places(truth: Path) -> set[tuple[str, str, int]]:
    with pysam.VariantFile(str(truth)) as records:
        return {
            (str(sample), record.contig, record.pos)
            for record in records
            for sample, call in record.samples.items()
            if len(set(call["GT"])) == 1 and None not in call["GT"]
        }


def links_of(calls: dict[Place, Call], others: dict[Place, Call]) -> list[Link]:
    """Set by set."""
    blocks: dict[tuple, list[Place]] = {}
    for place, call in calls.items():
        if place in others and None not in (call.phase_set, others[place].phase_set):
            blocks.setdefault((*place[:2], call.phase_set, others[place].phase_set), []).append(
                place
            )
    return [
        Link(
            before,
            after,
            (calls[before].first == others[before].first)
            != (calls[after].first == others[after].first),
            *(one[after].doubt_so_far - one[before].doubt_so_far for one in (calls, others)),
        )
        for places in blocks.values()
        for before, after in itertools.pairwise(places)
    ]


def count_errors(links: Iterable[Link]) -> int:
    """Switches and flips: two wrong links in a row are one flip."""
    errors, open_end = 0, None
    for link in (one for one in links if one.wrong):
        is_flip = link.before == open_end
        errors, open_end = errors + (not is_flip), None if is_flip else link.after
    return errors


def judge(truth: Path, phased: Path) -> Counter[str]:
    """Counts that add up over runs. Only the true heterozygous calls in `phased` count.

    Claims are in thousandths.
    """
    calls, true = heterozygous_calls(phased), true_calls(truth)
    links = links_of(calls, true)
    counts = Counter(
        calls=sum(place in true and true[place].phase_set is not None for place in calls),
        phased=len({place for link in links for place in link[:2]}),
        links=len(links),
        errors=count_errors(links),
    )
    homozygous = homozygous_places(truth)
    false = [call for place, call in calls.items() if place[:3] in homozygous and place not in true]
    counts.update(false=len(false), sure_false=sum(call.is_sure for call in false))
    for band, (least, most) in PQ_BANDS.items():
        own = [link for link in links if least < link.claim <= most]
        counts[band] = sum(link.wrong for link in own)
        counts[f"{band} claimed"] = round(1000 * sum(link.claim for link in own))
    return counts


def share_phased(counts: Counter[str]) -> str:
    return share(counts["phased"], counts["calls"])


def seen_and_claimed(counts: Counter[str], bands: Collection[str] = PQ_BANDS) -> str:
    seen, claimed = (sum(counts[band + kind] for band in bands) for kind in ("", " claimed"))
    return f"{seen} : {claimed / 1000:.1f}"
