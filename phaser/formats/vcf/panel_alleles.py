"""Which of the calls' alleles each of a panel's is, even if REF was not set by the reference."""

from collections import Counter

import numpy as np

from phaser.data.panel import ABSENT
from phaser.data.variants import Variants
from phaser.formats.vcf.panel_kernels import ALT, NUMBER, RECORD, REF, START, key_calls

LETTERS = np.frombuffer(b"ACGTN**", np.uint8)
COMPLEMENTS = np.zeros(256, np.int64)  # 0 for the hash of several bases
COMPLEMENTS[list(b"ACGT")] = list(b"TGCA")
STRAY = 0.01  # fewer odd SNVs than this share, as a liftover leaves, say nothing of the rest


def keys_of(starts: np.ndarray, refs: np.ndarray, alts: np.ndarray) -> np.ndarray:
    return (starts * 0x5851F42D4C957F2D + refs) * 0x2545F4914F6CDD1D + alts


class CalledAlleles:
    """The ALTs that are plain bases, in rows like a panel's."""

    def __init__(self, variants: Variants) -> None:
        firsts, self.variants = variants.first_alleles, variants
        records = np.repeat(np.arange(len(firsts) - 1), np.diff(firsts))
        numbers = np.arange(len(records)) - firsts[records]
        plain = (numbers > 0) & (variants.allele_kinds < 4)
        records, rows = records[plain], np.zeros((plain.sum(), ALT + 1), np.int64)
        rows[:, RECORD], rows[:, NUMBER] = records, numbers[plain]
        rows[:, START] = variants.positions[records]
        key_calls(LETTERS[variants.allele_bases], variants.allele_offsets, firsts[records], rows)
        self._keys, unique = np.unique(keys_of(*rows[:, START:].T), return_index=True)
        self._rows = np.vstack([rows[unique], np.where(np.arange(ALT + 1) == RECORD, ABSENT, 0)])
        self._starts = np.append(-1, np.sort(rows[:, START]))

    def has_start(self, starts: np.ndarray) -> np.ndarray:
        return self._starts[np.searchsorted(self._starts, starts, "right") - 1] == starts

    def _find(self, *allele: np.ndarray) -> np.ndarray:
        """Its row here, or -1, which is the row of an absent one."""
        keys = keys_of(*allele)
        found = np.searchsorted(self._keys, keys)
        return np.where(np.append(self._keys, 0)[found] == keys, found, -1)

    def match(self, rows: np.ndarray, counts: Counter[str]) -> tuple[np.ndarray, ...]:
        """For each of a panel's rows: its record or ABSENT, its number there, and if that is sure.

        PLINK may exchange REF and ALT, and arrays may be on the other strand. An A/T or C/G SNV
        looks the same after either, and an exchanged insertion looks like a deletion.
        """
        starts, refs, alts = rows[:, START:].T
        other_refs, other_alts = COMPLEMENTS.take(rows[:, REF:].T, mode="clip")
        is_snv, is_palindrome = (other_refs > 0) & (other_alts > 0), other_refs == alts
        is_telling = is_snv & ~is_palindrome
        same, mirror = self._find(starts, refs, alts), self._find(starts, alts, refs)
        is_same, is_mirror = same >= 0, (mirror >= 0) & (same < 0)
        flips = (
            self._find(starts, other_refs, other_alts),
            self._find(starts, other_alts, other_refs),
        )
        is_flipped = is_telling & ~is_same & ~is_mirror & (np.maximum(*flips) >= 0)
        exchanged, flipped = (is_mirror & is_telling).sum(), is_flipped.sum()
        stray = STRAY * (is_same | is_mirror).sum()

        is_unsure = is_flipped | is_palindrome & is_same & (flipped > stray)
        is_unsure |= is_palindrome & is_mirror & (STRAY * exchanged <= flipped)
        is_unsure |= ~is_snv & (mirror >= 0) & (exchanged > stray)
        if is_unsure.any():
            counts.update(alleles_unlike_panel=int(is_unsure.sum()))
        found = np.where(is_mirror & is_snv, mirror, same)
        is_sure = np.zeros(len(rows), bool)
        is_sure[np.unique(found, return_index=True)[1]] = True  # the panel may have it twice
        # Where REF is not the reference's, having no record says nothing of a genotype.
        is_sure[found < 0] = exchanged + flipped <= stray
        numbers = np.where(is_same, self._rows[found, NUMBER], 0)
        return self._rows[found, RECORD], numbers, is_sure & ~is_unsure
