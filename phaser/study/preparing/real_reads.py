"""Real alignments, made fit for the study."""

import logging
from array import array
from collections.abc import Iterator
from pathlib import Path

import pysam

from phaser.data.contigs import match_contig
from phaser.errors import InputError
from phaser.study.planning.region import Region

logger = logging.getLogger(__name__)

# The mean base quality of the paper's own PacBio reads.
FILLED_QUALITY = 10


def repair(source: Path, reference: Path, bam: Path, member: str, region: str) -> None:
    """Keep the region's reads, in one read group and under names that no relative's read has.

    All other tags go: PacBio's per-base tags are most of a file. Missing qualities are filled
    in, for the paper's methods would trust such a read far more than its relatives' measured ones.
    """
    span, source = Region.parse(region), source.resolve()
    with pysam.FastaFile(str(reference)) as fasta:
        length = fasta.lengths[0]
    header = {
        "HD": {"VN": "1.6", "SO": "coordinate"},
        "SQ": [{"SN": span.chromosome, "LN": length}],
        "RG": [{"ID": member, "SM": member}],
    }
    filled = 0
    with pysam.AlignmentFile(str(bam), "wb", header=header) as repaired:
        for read in _reads_in(source, span, length):
            read.query_name = f"{member}_{read.query_name}"
            read.next_reference_id = 0 if read.next_reference_id == read.reference_id else -1
            read.reference_id = 0
            read.set_tags([("RG", member)])
            if read.query_length and not any(read.query_qualities or ()):
                read.query_qualities = array("B", [FILLED_QUALITY]) * read.query_length
                filled += 1
            repaired.write(read)
    pysam.index(str(bam))
    if filled:
        message = "warning: %s: %d reads have no base qualities, and are given Q%d"
        logger.warning(message, source, filled, FILLED_QUALITY)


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
