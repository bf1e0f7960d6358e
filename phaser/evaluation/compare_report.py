"""What `phaser compare` prints and writes."""

import itertools
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from phaser.data.contigs import match_contig
from phaser.data.phased_calls import PhasedCalls, Phasing, by_contig
from phaser.evaluation.metrics import Score, Tally, multiway_splits
from phaser.evaluation.pairwise import Pairwise
from phaser.formats.text.tables import RowWriter, aligned, percent
from phaser.formats.vcf.read_phase import PhasedVcf

PAIRWISE_COLUMNS = [
    *("sample", "chromosome", "dataset_name0", "dataset_name1", "file_name0", "file_name1"),
    *Pairwise.of([PhasedCalls.empty()] * 2, [True, True]).columns(0, only_snvs=False),
]
MULTIWAY_COLUMNS = ["sample", "chromosome", "dataset_list0", "dataset_list1", "count"]
LONGEST_BLOCK_COLUMNS = [
    *("dataset_name0", "dataset_name1", "#sample", "chromosome", "position", "phase_agreeing")
]


@dataclass(frozen=True)
class CompareReport:
    vcfs: Sequence[PhasedVcf]
    names: Sequence[str]
    only_snvs: bool
    assume_origin: bool
    write_pairwise: RowWriter
    write_multiway: RowWriter
    write_switch: RowWriter
    write_longest_block: RowWriter

    def add_sample(self, samples: Sequence[str]) -> str:
        """Write the rows of one individual, named `samples` in the files; return its summary."""
        phasings = [vcf.phasings[sample] for vcf, sample in zip(self.vcfs, samples, strict=True)]
        label = "_".join(dict.fromkeys(samples))
        pairs = list(itertools.combinations(range(len(phasings)), 2))
        totals = [self._add_pair(label, pair, phasings) for pair in pairs]
        titles = [f"{self.names[first]} : {self.names[second]}" for first, second in pairs]
        columns = [_pair_summary(*total) for total in totals]
        rows = [[title, *(column[title] for column in columns)] for title in columns[0]]
        summary = aligned([[f"Sample {label}", *titles], *rows])
        if len(phasings) > 2:
            summary += "\n\n" + self._add_multiway(label, phasings)
        return summary

    def _add_pair(
        self, sample: str, pair: tuple[int, int], phasings: Sequence[Phasing]
    ) -> tuple[Score, Tally]:
        names, vcfs = [self.names[file] for file in pair], [self.vcfs[file] for file in pair]
        # Beside a file that marks the origin, one that does not is the truth.
        trust_order = self.assume_origin or any(vcf.declares_origin for vcf in vcfs)
        marked_only = [vcf.declares_origin or not trust_order for vcf in vcfs]
        switch_name = (f"{sample}:" if len(vcfs[0].phasings) > 1 else "") + "<-->".join(names)
        score, origin = Score(), Tally()
        for contig, (*files, leading) in by_contig([phasings[file] for file in (*pair, 0)]):
            result = Pairwise.of(files, marked_only)
            score, origin = score + result.score, origin + result.origin
            if match_contig(contig, phasings[pair[1]]) is None:
                continue
            figures = result.columns(len(leading), self.only_snvs).values()
            self.write_pairwise([sample, contig, *names, *(vcf.path for vcf in vcfs), *figures])
            for start, end in sorted(result.switch_positions()):
                self.write_switch([contig, start, end, switch_name])
            for position, agrees in result.largest_block_agreement():
                self.write_longest_block([*names, sample, contig, position - 1, int(agrees)])
        return score, origin

    def _add_multiway(self, sample: str, phasings: Sequence[Phasing]) -> str:
        total: Counter[tuple[bool, ...]] = Counter()
        for contig, files in by_contig(phasings):
            splits = multiway_splits(files)
            total += splits
            for split, count in sorted(splits.items()):
                self.write_multiway([sample, contig, *self._sides(split), count])
        rows: list[list[object]] = [["Pairs that all files phase", total.total(), "100.00%"]]
        for split, count in sorted(total.items()):
            title = " against ".join(self._sides(split)) if any(split) else "all agree"
            rows.append([f"  {title}", count, percent(count, total.total())])
        return aligned(rows)

    def _sides(self, split: tuple[bool, ...]) -> list[str]:
        """The files that agree with the first, and those that do not."""
        sides = ([not differs for differs in split], split)
        return ["{" + ",".join(itertools.compress(self.names, side)) + "}" for side in sides]


def _pair_summary(score: Score, origin: Tally) -> dict[str, object]:
    return {
        "  heterozygous in the first": score.het,
        "  blocks phased in both": score.blocks,
        "  pairs assessed": score.phased,
        "  switch errors": score.all_switches,
        "  switch error rate": percent(score.all_switches, score.phased),
        "  switches/flips": f"{score.switches}/{score.flips}",
        "  switch/flip rate": percent(score.errors, score.phased),
        "  Hamming distance": score.hamming,
        "  Hamming rate": percent(score.hamming, score.in_blocks),
        "  parent of origin assessed": origin.assessed,
        "  parent of origin errors": origin.errors,
        "  parent of origin error rate": percent(origin.errors, origin.assessed),
    }
