"""The one place where the signs add up to the chance that a call has a phase at all."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from phaser.data.phred import cost_of
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET, Sites
from phaser.model.pooling import refined
from phaser.model.reliability.draft import Draft
from phaser.model.reliability.signs import run_chances
from phaser.model.reliability.site_noise import Kinds, kind_likelihoods, reweighed, sides_of
from phaser.parameters import Parameters
from phaser.solver.pedmec import with_homozygous_costs
from phaser.workers import Workers


@dataclass(frozen=True)
class Trust:
    """All [site, person]."""

    chances: np.ndarray  # that a heterozygous call has a phase at all
    unreliable: np.ndarray  # bool: in an unreliable stretch, and not cleared by reads from outside
    misread: np.ndarray  # bool: and the reads alone would say so too


class Believed(NamedTuple):
    """What is left of one person's reads."""

    reads: ReadMatrix  # with weights that allow for each site's noise
    signs: np.ndarray  # [site], as `draft_phasing` gives them
    genotype_costs: np.ndarray  # [site, 1, genotype]: beyond those weights


def in_stretches(
    positions: np.ndarray, by_reads: list[np.ndarray], by_family: np.ndarray, params: Parameters
) -> np.ndarray:
    """[site]: the chance, by everyone's signs together or by anyone's alone.

    A flawed reference shows in all, but an inserted copy only in its carriers, and few reads may
    hide it in some of those.
    """
    evidence = sum(by_reads, by_family), *by_reads
    return np.max([run_chances(own, positions, params) for own in evidence], axis=0)


def fringes(chances: np.ndarray, params: Parameters) -> np.ndarray:
    """bool [site]: as far as an unreliable stretch may reach, if it is a likely one."""
    suspect = chances > params.suspicion
    runs = np.cumsum(np.diff(suspect, prepend=False) & suspect)
    return suspect & np.isin(runs, runs[chances > 0.5])


def believed(draft: Draft, inside: np.ndarray, params: Parameters) -> tuple[Believed, np.ndarray]:
    """And [site] the chance that a heterozygous call is true, or 0 if it is left unreliable.

    A copy's reads end with its stretch, and its calls outvote the true ones beside it. So in a
    stretch only the reads count that come in from outside, on the side that they have there.
    """
    reads, kinds, signs = draft.reads, Kinds.of(params), draft.signs.copy()
    is_het, at_sound = signs != 0, (signs != 0) & ~inside
    if inside.any():
        is_anchored = reads.per_read(at_sound[reads.sites] * 1.0) > 0
        reads = reads.with_entries(reads.per_entry(is_anchored) | ~inside[reads.sites])
        signs[at_sound] = refined(reads.among(at_sound).linking(), signs[at_sound], params)[0]
    sides = sides_of(reads, signs * ~inside, params)
    joint, depths = kind_likelihoods(reads, sides, kinds.misread, len(signs))
    shares = draft.shares[draft.contexts]
    shares[inside] = 1 / shares.shape[1]
    joint *= shares
    total, true = joint.sum(axis=1), joint[:, kinds.is_true].sum(axis=1)
    chances = np.where(is_het & (depths > 0), true / total, 1)
    clear = joint[:, kinds.is_clear].sum(axis=1) / total
    chances[inside] = np.where(is_het & (clear >= params.sound_call), clear, 0)[inside]
    weighed = reweighed(reads, joint @ kinds.misread / total[:, None])
    as_true = true / shares[:, kinds.is_true].sum(axis=1)
    del joint, shares  # 200 MB on a long contig

    costs = with_homozygous_costs(np.zeros((len(signs), 1, 3), np.float32), reads)
    charged = kind_likelihoods(weighed, sides, kinds.misread[:1], len(signs))[0][:, 0]
    costs[:, 0, HET] = cost_of(as_true / np.maximum(charged, 1e-300))
    is_left = inside & (chances == 0)
    costs[is_left] = 0
    votes = np.bincount(weighed.sites, weighed.weights * (0.5 - sides), len(signs))
    signs = np.where(inside & is_het & (votes != 0), np.sign(votes), signs).astype(np.float32)
    kept = weighed.with_entries((weighed.weights != 0) & ~is_left[weighed.sites])
    return Believed(kept, signs, costs), chances


def trust_of(
    sites: Sites,
    drafts: dict[int, Draft],
    by_family: np.ndarray,
    params: Parameters,
    workers: Workers,
) -> tuple[Trust, dict[int, Believed]]:
    """`by_family[site]` is the evidence of conflicts."""
    by_reads = [draft.evidence for draft in drafts.values()]
    chances = in_stretches(sites.positions, by_reads, by_family, params)
    inside, reads = chances > 0.5, {}
    misread = in_stretches(sites.positions, by_reads, 0 * by_family, params) > 0.5
    is_true = np.repeat(1.0 - inside[:, None], sites.genotypes.shape[1], axis=1)
    found = workers.map(lambda draft: believed(draft, inside, params), drafts.values())
    for person, own in zip(drafts, found, strict=True):
        reads[person], is_true[:, person] = own
    unreliable = inside[:, None] & (is_true == 0)
    chances = np.where(inside[:, None], unreliable, (chances * fringes(chances, params))[:, None])
    trust = (1 - chances) * is_true + chances * params.trust_if_unreliable
    return Trust(trust.astype(np.float32), unreliable, misread[:, None] & unreliable), reads
