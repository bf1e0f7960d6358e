"""One run of `phaser cohort`, from files to files."""

import logging
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing

import numpy as np

from phaser.cohort.depths import DepthReader, Depths
from phaser.cohort.options import Options
from phaser.cohort.posterior import STRONG_ODDS, count_overruled
from phaser.cohort.records import header_for, records_of
from phaser.cohort.windows import Method, infer_haplotypes, stretch_starts, windows_over
from phaser.data.fields import fitting_names
from phaser.errors import some_of
from phaser.formats.streams.atomic import outputs_together
from phaser.formats.streams.output import json_output
from phaser.formats.vcf.contig_text import ContigText, contig_texts
from phaser.formats.vcf.stream import VcfSource, vcf_output
from phaser.progress import Progress
from phaser.workers import Workers

logger = logging.getLogger(__name__)

SUMMARY_SCHEMA = 1
COUNTS = (
    "records",
    "records_skipped_not_biallelic_snp",
    "records_skipped_no_reads",
    "sites_called",
    "phase_sets",
    "windows",
    "calls",
    "calls_without_reads",
    "calls_against_reads",
    "calls_skipped_not_diploid",
    "calls_skipped_no_reads_in_set",
)
FEWEST_PEOPLE = 10
# Chance puts about one call in a thousand there.
SUSPECT_SHARE_AGAINST_READS = 0.002


def call_cohort(options: Options) -> None:
    started = time.monotonic()
    with outputs_together(), ExitStack() as stack:
        write_summary = stack.enter_context(json_output(options.summary))
        vcf = stack.enter_context(VcfSource(options.vcf))
        output = stack.enter_context(vcf_output(options.output))
        with Workers(options.threads) as workers, Progress() as progress:
            run = CohortRun(vcf, options, workers, progress)
            output.write(header_for(vcf, run.samples, counts_reads=bool(options.alignments)))
            for contig in contig_texts(vcf):
                with closing(contig):
                    for line in run.called_lines(contig):
                        output.write(line)
        if run.counts["records"] and not run.counts["sites_called"]:
            raise run.reader.nothing_found()
        write_summary(
            {
                "schema": SUMMARY_SCHEMA,
                "counts": run.counts,
                "windows_not_optimal": run.not_optimal,
                "samples_without_reads": run.samples_without_reads,
                "seconds": {"total": round(time.monotonic() - started, 3)},
            }
        )
    run.report()


class CohortRun:
    def __init__(
        self, vcf: VcfSource, options: Options, workers: Workers, progress: Progress
    ) -> None:
        self.options, self.workers, self.progress = options, workers, progress
        self.counts = Counter(dict.fromkeys(COUNTS, 0))
        self.reader = DepthReader(vcf, options, self.counts)
        self.samples = self.reader.samples
        self.has_reads = np.zeros(len(self.samples), bool)
        self.not_optimal: list[str] = []

    @property
    def samples_without_reads(self) -> list[str]:
        return [self.samples[person] for person in np.flatnonzero(~self.has_reads)]

    def called_lines(self, contig: ContigText) -> Iterator[bytes]:
        self.progress.describe(contig.name)
        depths = self.reader.read(contig, self.workers, self.progress)
        starts = stretch_starts(depths.positions, self.options.max_gap)
        haplotypes = self._infer(contig.name, depths, starts)
        stretches = np.searchsorted(starts, np.arange(len(haplotypes)), side="right") - 1
        # Without any read in a stretch, a person's calls would be the cohort's commonest.
        covered = depths.reads.any(axis=2)
        called = depths.diploid & np.logical_or.reduceat(covered, starts)[stretches]
        self.has_reads |= covered.any(axis=0)
        self.counts.update(
            sites_called=len(haplotypes),
            phase_sets=len(starts),
            calls=int(called.sum()),
            calls_without_reads=int((called & ~covered).sum()),
            calls_against_reads=count_overruled(
                depths.reads, haplotypes.sum(axis=2, dtype=np.int8), self.options.error_rate
            ),
            calls_skipped_not_diploid=int((~depths.diploid).sum()),
            calls_skipped_no_reads_in_set=int((depths.diploid & ~called).sum()),
        )

        set_names = fitting_names(depths.positions[starts])
        site_of = {number: site for site, number in enumerate(depths.records.tolist())}
        for number, record in records_of(contig, len(self.samples)):
            if (site := site_of.get(number)) is not None:
                phase_set = set_names[stretches[site]]
                for person in np.flatnonzero(called[site]).tolist():
                    if self.options.alignments:
                        record.set_depths(person, depths.reads[site, person])
                    record.set_haplotypes(person, haplotypes[site, person], phase_set)
                record.recount_alleles()
            yield record.as_line()

    def _infer(self, contig: str, depths: Depths, starts: np.ndarray) -> np.ndarray:
        options = self.options
        windows = windows_over(len(depths.positions), options.window, starts.tolist())
        self.counts["windows"] += len(windows)
        self.progress.expect(len(windows))

        def on_solved(window: slice, optimal: bool) -> None:
            self.progress.advance()
            if not optimal:
                positions = depths.positions[window]
                self.not_optimal.append(f"{contig}:{positions[0]}-{positions[-1]}")

        method = Method(options.error_rate, options.time_limit, options.prior)
        return infer_haplotypes(depths.reads, windows, method, self.workers, on_solved)

    def report(self) -> None:
        counts, people = self.counts, int(self.has_reads.sum())
        if not counts["records"]:
            logger.warning("%s: it has no records", self.options.vcf)
            return
        if self.samples_without_reads:
            logger.warning("no reads, so not called: %s", some_of(self.samples_without_reads))
        if people < FEWEST_PEOPLE:
            logger.warning(
                "phase rests on shared haplotypes: among fewer than %d people it is mostly a guess",
                FEWEST_PEOPLE,
            )
        if self.not_optimal:
            logger.warning(
                "%d of %d windows were not solved to optimality in %g s: %s (--summary lists all);"
                " raise --time-limit, or lower --window",
                len(self.not_optimal),
                counts["windows"],
                self.options.time_limit,
                some_of(self.not_optimal),
            )
        if counts["calls_against_reads"] > SUSPECT_SHARE_AGAINST_READS * counts["calls"]:
            logger.warning(
                "%d calls go against their own reads by odds of over %d to 1; the windows may span"
                " recombination (lower --window), or --error-rate is too low",
                counts["calls_against_reads"],
                STRONG_ODDS,
            )
        logger.info(
            "Samples: %d. SNPs called: %d. Windows: %d. Phase sets: %d.",
            people,
            counts["sites_called"],
            counts["windows"],
            counts["phase_sets"],
        )
        for name, count in counts.items():
            kind, skipped, reason = name.partition("_skipped_")
            if skipped and count:
                logger.info("Skipped %s, %s: %d.", kind, reason.replace("_", " "), count)
