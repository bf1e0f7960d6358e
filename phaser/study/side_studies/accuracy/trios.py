"""Tables on the trios with reads. A run's file lies one folder below its trio's."""

import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import pysam

from phaser.pairs.run import find_pairs
from phaser.study.files.tsv import Row, grouped, read_tsv, select
from phaser.study.side_studies.accuracy import links
from phaser.study.side_studies.accuracy.markdown import share, table
from phaser.study.simulating.sequencers import TECHNOLOGIES

GENE_LENGTH, CANDIDATE_SHARE, MOST_CANDIDATES = 60_000, 0.1, 500
LARGE = {"SVTYPE": "structural", "TRID": "repeats"}
TITLES = {"reads": "alone", "family": "trio", "panel": "with the panel", "both": "with both"}
PEERS = {"reads": "whatshap", "family": "whatshap-trio"}
Counts = Counter[str]


def summed(runs: Iterable[Row], judge: Callable[[Path, Path], Counts]) -> Counts:
    counts = Counts()
    for run in runs:
        counts.update(judge(run["path"].parents[1] / "truth.vcf", run["path"]))
    return counts


def settings(runs: Sequence[Row]) -> dict[str, list[Row]]:
    groups = grouped(runs, "technology", "coverage").items()
    return {f"{TECHNOLOGIES[name].title} {coverage}x": own for (name, coverage), own in groups}


def judge_calls(truth: Path, phased: Path) -> Counts:
    """Here the false calls are those in the collapsed copy."""
    _, start, end = truth.with_name("duplication.bed").read_text().split()
    counts, true = links.judge(truth, phased), links.true_calls(truth)
    calls = links.heterozygous_calls(phased).items()
    false = [one for at, one in calls if int(start) < at.position <= int(end) and at not in true]
    counts["false"], counts["sure_false"] = len(false), sum(one.is_sure for one in false)
    counts["false_phased"] = sum(one.phase_set is not None for one in false)
    return counts


def callers(runs: Sequence[Row]) -> str:
    rows = []
    for title, own in settings(select(runs, calls="called")).items():
        for method, peer in PEERS.items():
            programs = filter(None, (select(own, method=one) for one in (method, peer)))
            counts = [summed(program, judge_calls) for program in programs]
            cells = zip(
                *((links.share_phased(one), one["errors"], one["false_phased"]) for one in counts),
                strict=True,
            )
            sure = f"{counts[0]['sure_false']} of {counts[0]['false']}"
            joined = (" : ".join(map(str, cell)) for cell in cells)
            rows.append([f"{title}, {TITLES[method]}", *joined, sure])
    programs_run = "phaser : WhatsHap" if select(runs, method="whatshap") else "phaser"
    header = "true calls phased", "errors", "false calls phased", "by the phaser at PQ 30"
    return table("callers", [programs_run, *header], rows)


def qualities(runs: Sequence[Row]) -> str:
    rows = []
    for (name,), own in grouped(select(runs, calls="all"), "technology").items():
        for method, title in TITLES.items():
            counts = summed(select(own, method=method), links.judge)
            bands = (links.seen_and_claimed(counts, [band]) for band in links.PQ_BANDS)
            rows.append([f"{TECHNOLOGIES[name].title}, {title}", f"{counts['links']:,}", *bands])
    return table("qualities", ["wrong links, seen : claimed", "links", *links.PQ_BANDS], rows)


def judge_large(truth: Path, phased: Path) -> Counts:
    """A call is phased if it has a link, and wrong if all its links are."""
    with pysam.VariantFile(str(truth)) as records:
        kinds = {record.pos: key for record in records for key in LARGE if key in record.info}
    true, verdicts = links.true_calls(truth), dict[links.Place, bool]()
    for link in links.links_of(links.heterozygous_calls(phased), true):
        for place in (link.before, link.after):
            verdicts[place] = verdicts.get(place, True) and link.wrong
    counts = Counts()
    for place in (place for place in true if place.position in kinds):
        kind = kinds[place.position]
        counts.update({kind: 1, f"{kind} phased": place in verdicts})
        counts[f"{kind} wrong"] += verdicts.get(place, False)
    return counts


def large(runs: Sequence[Row]) -> str:
    rows, runs = [], select(runs, calls="all")
    methods = {"reads": "alone", "family": "trio", "whatshap": "WhatsHap, alone"}
    methods = {one: title for one, title in methods.items() if select(runs, method=one)}
    for title, own in settings(select(runs, is_outer=True)).items():
        counts = [summed(select(own, method=one), judge_large) for one in methods]
        for kind, name in LARGE.items():
            cells = (f"{one[f'{kind} phased']} ({one[f'{kind} wrong']})" for one in counts)
            rows.append([f"{title}, {name}", counts[0][kind], *cells])
    return table("large-variants", ["phased (wrong)", "calls", *methods.values()], rows)


def judge_pairs(truth: Path, phased: Path, candidates: float = CANDIDATE_SHARE) -> Counts:
    """Genes tile the contig, and a share of the records are candidates."""
    true = {
        (at.sample, at.position, links.trimmed(at.ref, allele)): (
            call.phase_set,
            allele == call.first,
        )
        for at, call in links.true_calls(truth).items()
        for allele in at.alleles
        if call.phase_set is not None
    }
    counts, rng = Counts(), np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as work, pysam.VariantFile(str(phased)) as vcf:
        some, genes, found = (Path(work, name) for name in ("some.vcf", "genes.bed", "pairs.tsv"))
        records = list(vcf)
        chosen = (str(record) for record in records if rng.random() < candidates)
        some.write_text(str(vcf.header) + "".join(chosen))
        starts, contig = range(0, records[-1].pos, GENE_LENGTH), records[-1].contig
        genes.write_text("".join(f"{contig}\t{at}\t{at + GENE_LENGTH}\t{at}\n" for at in starts))
        samples = sorted({key[0] for key in true} & set(vcf.header.samples))
        find_pairs([phased], some, genes, found, samples, MOST_CANDIDATES)
        for pair in read_tsv(found):
            who, is_verdict = pair["sample"], pair["verdict"] != "unknown"
            alts = ((n, links.trimmed(pair[f"ref{n}"], pair[f"alt{n}"])) for n in "12")
            one, other = (true.get((who, pair[f"position{n}"], alt)) for n, alt in alts)
            if one and other and one[0] == other[0]:
                counts.update({"pairs": 1, who: 1, "verdicts": is_verdict})
                counts[f"{who} verdicts"] += is_verdict
                counts["wrong"] += is_verdict and (pair["verdict"] == "trans") != (one != other)
    return counts


def pairs(runs: Sequence[Row]) -> str:
    families = {"alone": ("all", "reads"), "duo": ("duo", "family"), "trio": ("all", "family")}
    rows = []
    for title, own in settings(select(runs, is_outer=True)).items():
        rows.append([title])
        for calls, method in families.values():
            counts = summed(select(own, calls=calls, method=method), judge_pairs)
            rows[-1] += [share(counts["child verdicts"], counts["child"], 0)]
            rows[-1] += [f"{counts['wrong']} of {counts['verdicts']:,}"]
    header = (cell for family in families for cell in (f"{family}: child", "wrong"))
    return table("pairs", ["reads", *header], rows)


def technologies(points: Sequence[Row]) -> str:
    rows = [
        [title, *(f"{one['errors']} / {one['unphased_fraction']:.2%}" for one in own)]
        for title, own in settings(points).items()
    ]
    methods = (f"`{method}`" for (method,) in grouped(points, "method"))
    return table("technologies", ["errors / unphased", *methods], rows)


TABLES = {"callers": callers, "qualities": qualities, "large-variants": large, "pairs": pairs}
