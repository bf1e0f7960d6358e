"""Real reads as a template for simulated ones."""

import json
import logging
import random
from pathlib import Path

import numpy as np
import pysam

from phaser.study.simulating.pbsim import MAX_TEMPLATE_LENGTH, MIN_ACCURACY, MIN_LENGTH

logger = logging.getLogger(__name__)

TEMPLATE_READS = 20_000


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
    qualities = np.array(read.query_qualities)
    # One value throughout was filled in, not measured.
    return np.ptp(qualities) > 0 and 1 - np.mean(10 ** (qualities / -10)) >= MIN_ACCURACY
