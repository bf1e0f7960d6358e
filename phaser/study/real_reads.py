"""Real alignments, made fit for the study, and as a template for simulated reads."""

import json
import logging
import random
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pysam

from phaser.data.contigs import match_contig
from phaser.errors import InputError
from phaser.study.pbsim import MAX_TEMPLATE_LENGTH, MIN_ACCURACY, MIN_LENGTH
from phaser.study.region import Region

logger = logging.getLogger(__name__)

TEMPLATE_READS = 20_000


def repair(source: Path, reference: Path, bam: Path, member: str, region: str) -> None:
    """Keep the region's reads, in one read group and under names that no relative's read has.

    All other tags go: PacBio's per-base tags are most of a file.
    """
    span, source = Region.parse(region), source.resolve()
    with pysam.FastaFile(str(reference)) as fasta:
        length = fasta.lengths[0]
    header = {
        "HD": {"VN": "1.6", "SO": "coordinate"},
        "SQ": [{"SN": span.chromosome, "LN": length}],
        "RG": [{"ID": member, "SM": member}],
    }
    with pysam.AlignmentFile(str(bam), "wb", header=header) as repaired:
        for read in _reads_in(source, span, length):
            read.query_name = f"{member}_{read.query_name}"
            read.next_reference_id = 0 if read.next_reference_id == read.reference_id else -1
            read.reference_id = 0
            read.set_tags([("RG", member)])
            repaired.write(read)
    pysam.index(str(bam))


def _reads_in(source: Path, span: Region, length: int) -> Iterator[pysam.AlignedSegment]:
    try:
        with pysam.AlignmentFile(str(source)) as bam:
            if bam.is_cram:
                raise InputError(f"{source}: the study reads BAM; convert it with `samtools view`")
            contig = match_contig(span.chromosome, bam.references)
            if contig is None or bam.get_reference_length(contig) != length:
                raise InputError(
                    f"{source}: it has no chromosome {span.chromosome} of {length:,} bases, as "
                    "sources.reference has; give reads that were aligned to that build"
                )
            number, previous = bam.get_tid(contig), 0
            is_indexed = bam.has_index()
            for read in bam.fetch(contig, span.start - 1, span.end) if is_indexed else bam:
                if read.reference_id != number or read.is_unmapped:
                    continue
                if read.reference_start < previous:
                    raise InputError(f"{source}: it is not sorted; use `samtools sort`")
                previous = read.reference_start
                if previous < span.end and (read.reference_end or 0) >= span.start:
                    yield read
    except (OSError, ValueError) as error:
        raise InputError(
            f"{source}: not a whole BAM file ({error}); copy it again, or delete a download"
        ) from error


def make_template(bam: Path, statistics: Path, template: Path, profile: Path, seed: int) -> None:
    """Draw reads for pbsim to imitate, and measure their lengths.

    Where most of them lack usable qualities the template is left empty: pbsim's model then
    supplies the qualities, at the measured lengths.
    """
    share = TEMPLATE_READS / json.loads(statistics.read_text())["reads"]
    rng = random.Random(seed)
    lengths: list[int] = []
    records: list[str] = []
    with pysam.AlignmentFile(str(bam)) as reads:
        for read in reads:
            if read.is_secondary or read.is_supplementary or rng.random() > share:
                continue
            lengths.append(read.infer_query_length() or 0)
            if _is_usable(read):
                qualities = pysam.qualities_to_qualitystring(read.get_forward_qualities() or [])
                records.append(f"@{len(records)}\n{read.get_forward_sequence()}\n+\n{qualities}\n")
    # pbsim takes template reads at even steps, and real files are sorted by position.
    rng.shuffle(records)
    if len(records) < len(lengths) / 2:
        logger.warning("warning: %s: too few reads have qualities; pbsim's model is used", bam)
        records = []
    template.write_text("".join(records))
    mean, spread = round(np.mean(lengths)), max(1, round(np.std(lengths)))
    profile.write_text(json.dumps({"read_length": mean, "read_length_sd": spread}))


def _is_usable(read: pysam.AlignedSegment) -> bool:
    if read.query_qualities is None or not MIN_LENGTH <= read.query_length <= MAX_TEMPLATE_LENGTH:
        return False
    return 1 - np.mean(10 ** (np.array(read.query_qualities) / -10)) >= MIN_ACCURACY
