"""Two phasings of one contig, compared in the terms of WhatsHap's pairwise table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from phaser.data.phased_calls import JointBlocks, PhasedCalls
from phaser.evaluation.metrics import Score, Tally, origin_errors, ratio, score_blocks


@dataclass(frozen=True)
class Pairwise:
    joint: JointBlocks
    score: Score
    largest: JointBlocks  # The first of the blocks with most calls.
    origin: Tally

    @classmethod
    def of(cls, files: Sequence[PhasedCalls], marked_only: Sequence[bool]) -> "Pairwise":
        """`marked_only` tells for each file whether a parent of origin needs its mark to count."""
        joint = JointBlocks.of(files)
        sizes = np.bincount(joint.blocks, minlength=1)
        largest = joint.only(int(sizes.argmax()) if sizes.max() > 1 else len(sizes))
        score = score_blocks(joint, het=len(files[0]))
        return cls(joint, score, largest, origin_errors(joint, marked_only))

    def columns(self, het_in_first_file: int, only_snvs: bool) -> dict[str, object]:
        largest = score_blocks(self.largest)
        return {
            "intersection_blocks": self.score.blocks,
            "covered_variants": self.score.in_blocks,
            **_switch_columns("all", self.score),
            **_hamming_columns("blockwise", self.score),
            **_switch_columns("largestblock", largest),
            **_hamming_columns("largestblock", largest),
            "het_variants0": het_in_first_file,
            "only_snvs": int(only_snvs),
            "origin_assessed": self.origin.assessed,
            "origin_errors": self.origin.errors,
            "origin_error_rate": self.origin.error_rate,
        }

    def switch_positions(self) -> Iterator[tuple[int, int]]:
        """The two calls on either side of each switch error."""
        positions, rows = self.joint.files[0].positions, np.flatnonzero(self.joint.is_switch(1))
        return zip(positions[rows].tolist(), positions[rows + 1].tolist(), strict=True)

    def largest_block_agreement(self) -> Iterator[tuple[int, bool]]:
        """Whether the files agree at each position, with the block turned the better way."""
        differs = self.largest.differs(1)
        agrees = differs if 2 * differs.sum() > len(differs) else ~differs
        return zip(self.largest.files[0].positions.tolist(), agrees.tolist(), strict=True)


def _switch_columns(prefix: str, score: Score) -> dict[str, object]:
    return {
        f"{prefix}_assessed_pairs": score.phased,
        f"{prefix}_switches": score.all_switches,
        f"{prefix}_switch_rate": ratio(score.all_switches, score.phased),
        f"{prefix}_switchflips": f"{score.switches}/{score.flips}",
        f"{prefix}_switchflip_rate": score.error_rate,
    }


def _hamming_columns(prefix: str, score: Score) -> dict[str, object]:
    return {
        f"{prefix}_hamming": score.hamming,
        f"{prefix}_hamming_rate": ratio(score.hamming, score.in_blocks),
        # Only equal genotypes are compared. WhatsHap uses these columns for polyploids.
        f"{prefix}_diff_genotypes": 0,
        f"{prefix}_diff_genotypes_rate": ratio(0, score.in_blocks),
    }
