"""Real alignments, made fit for the study."""

import logging
from collections.abc import Iterator
from pathlib import Path

import pysam

from phaser.data.contigs import match_contig
from phaser.errors import InputError
from phaser.study.planning.region import Region

logger = logging.getLogger(__name__)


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
