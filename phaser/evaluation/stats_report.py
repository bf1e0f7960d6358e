"""What `phaser stats` prints and writes."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass

from phaser.data.contigs import match_contig
from phaser.evaluation.block_stats import ContigPhase, summarise
from phaser.formats.text.tables import RowWriter, aligned, percent
from phaser.formats.vcf.read_phase import PhasedVcf

logger = logging.getLogger(__name__)

STATS_COLUMNS = ["sample", "chromosome", "file_name", *summarise([])]
BLOCK_COLUMNS = ["sample", "chromosome", "phase_set", "from", "to", "variants"]
_SHOWN = {
    "variants": "variants",
    "heterozygous_variants": "het",
    "phased": "phased",
    "singletons": "singletons",
    "origin_known": "origin known",
    "blocks": "blocks",
    "bp_per_block_max": "longest bp",
    "block_n50": "NG50 bp",
}


@dataclass(frozen=True)
class StatsReport:
    vcf: PhasedVcf
    contigs: Sequence[str]
    contig_lengths: dict[str, int]
    write_stats: RowWriter
    write_block: RowWriter
    write_gtf: RowWriter

    def add_sample(self, sample: str) -> str:
        """Write the rows of one sample, and return its summary."""
        phases = [self._add_contig(sample, contig) for contig in self.contigs]
        groups = [(contig, [phase]) for contig, phase in zip(self.contigs, phases, strict=True)]
        if len(groups) != 1:
            groups.append(("ALL", phases))
        rows = [[f"Sample {sample}", *_SHOWN.values(), "phased of het"]]
        for title, group in groups:
            figures = summarise(group)
            self.write_stats([sample, title, self.vcf.path, *figures.values()])
            shown = ["-" if math.isnan(figures[key]) else str(figures[key]) for key in _SHOWN]
            share = percent(int(figures["phased"]), int(figures["heterozygous_variants"]))
            rows.append([f"  {title}", *shown, share])
        if any(phase.length is None and phase.block_lengths for phase in phases):
            logger.warning("NG50 of %s needs the length of each contig: see --chr-lengths", sample)
        return aligned(rows)

    def _add_contig(self, sample: str, contig: str) -> ContigPhase:
        length = self.contig_lengths.get(match_contig(contig, self.contig_lengths) or contig)
        calls = self.vcf.phasings[sample][contig]
        phase = ContigPhase(calls, self.vcf.variant_counts[contig], length)
        for name, positions in phase.sets.items():
            self.write_block([sample, contig, name, positions[0], positions[-1], len(positions)])
        for name, first, last in phase.runs():
            gene = name.replace('"', "%22").replace(";", "%3B")
            attributes = f'gene_id "{gene}"; transcript_id "{gene}.1";'
            self.write_gtf([contig, "Phasing", "exon", first, last, ".", "+", ".", attributes])
        return phase
