"""Y, W and the mitochondrion, which come whole from one parent: there is nothing to solve."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from phaser.data.outcome import Outcome, PhaseSets, Reason, Verdicts
from phaser.data.sites import HET, UNKNOWN
from phaser.family.pedigree import Sex
from phaser.family.sex_linkage import as_on_x, is_in_both_sexes, only_side
from phaser.phasing.evidence.kind import Witness
from phaser.phasing.part import Part, Reads
from phaser.phasing.setting import Setting


def phase(part: Part, reads: dict[int, Reads], _: Sequence[Witness], setting: Setting) -> Outcome:
    """Flags new alleles, and imputes from the one parent. It changes and phases no call."""
    family, called, side = part.family, part.sites.genotypes, only_side(part.variants.contig)
    assert side is not None
    is_good = ~(part.qualities[:, :, 0] < setting.params.poor_gq)
    is_y, sexes = not is_in_both_sexes(part.variants.contig), as_on_x(family.sexes, 1 - side)
    genotypes, de_novo = called.copy(), np.zeros(called.shape, bool)
    for child in family.lineage.order.tolist():
        parent, sex = family.lineage.parents[child, side], sexes[child]
        if parent < 0 or (is_y and sex == Sex.FEMALE):
            continue
        given, own = genotypes[:, parent], called[:, child]
        is_sure = (given != UNKNOWN) & (given != HET) & is_good[:, parent]
        # Two alleles are heteroplasmy in the mitochondrion, and misplaced reads on Y.
        is_call = (own != UNKNOWN) & is_good[:, child] & ~(is_y & (own == HET))
        de_novo[:, child] = is_sure & is_call & (own != given)
        if sex == Sex.MALE or not is_y:
            genotypes[:, child] = np.where(part.to_impute[:, child] & is_sure, given, own)
    return Outcome(
        Verdicts.plain(genotypes, Reason.NO_LINK)._replace(de_novo=de_novo),
        dict.fromkeys(np.flatnonzero(family.written).tolist(), PhaseSets.none(len(called))),
        np.full((len(family), 2, len(called)), -1, np.int8),
        [],
        0,
        Counter(),
    )
