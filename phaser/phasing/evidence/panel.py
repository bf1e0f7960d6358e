"""Asking a reference panel about a family, once reads and inheritance have had their say."""

import functools
import logging
from collections import Counter

import numpy as np

from phaser.data.panel import Panel
from phaser.data.sites import HET
from phaser.data.variants import Variants
from phaser.errors import some_of
from phaser.family.sex_linkage import only_side
from phaser.formats.vcf.panel import PanelFiles
from phaser.model.panel.evidence import guess_of, new_shares, panel_read, phase_steps
from phaser.model.panel.steps import genotypes_on, steps_of
from phaser.model.phase_sets import phase_sets_of, weakest_link
from phaser.model.read_model import PseudoReads
from phaser.phasing.evidence.kind import Answer, Evidence, Question, Witness
from phaser.phasing.maps import CrossoverCosts
from phaser.phasing.options import Options
from phaser.solver.layout import Layout
from phaser.solver.posterior import NEVER, Backward, find_posterior
from phaser.workers import Workers

logger = logging.getLogger(__name__)


class ReferencePanel(Evidence):
    def __init__(
        self, options: Options, samples: list[str], phased: list[str], maps: CrossoverCosts
    ) -> None:
        self.files = PanelFiles(options.panel, samples) if options.panel else None
        self.informs, self.maps = phased if self.files else (), maps
        self.passed_over: dict[str, None] = {}
        if self.files and options.impute:
            logger.warning("--impute fills in what the family determines; the panel adds no call")

    def on(self, variants: Variants, workers: Workers) -> Witness | None:
        if self.files and only_side(variants.contig) is not None:
            self.passed_over[variants.contig] = None
        elif self.files and (panels := self.files.on(variants, workers)):
            mapped = [
                (one, self.maps.centimorgans(variants.contig, one.positions)) for one in panels
            ]
            return functools.partial(answer, mapped)
        return None

    def finish(self) -> Counter[str]:
        if self.passed_over:
            names = some_of(list(self.passed_over))
            logger.warning("the panel is not used on %s, of which nobody has two copies", names)
        return self.files.finish() if self.files else Counter()


def answer(panels: list[tuple[Panel, np.ndarray]], question: Question) -> Answer:
    """A call is likelier to be real if other people have the variant, and to be new if not."""
    records = np.concatenate([panel.records for panel, _ in panels])
    known, trust = np.isin(question.part.sites.records, records), question.trust
    novelty = question.params.doubt_if_known ** np.where(known, 1.0, -1.0)
    if not (known & question.wanted).any():
        return Answer([], None, novelty)
    raised = np.where(known[:, None], 1 - (1 - trust) * question.params.doubt_if_known, trust)
    reads = [read for one in panels for read in panel_reads(*one, question)]
    return Answer(reads, raised, novelty)


def panel_reads(panel: Panel, centimorgans: np.ndarray, question: Question) -> list[PseudoReads]:
    """One for each person who brings new haplotypes into the family."""
    part, wanted, problem, trust, params, workers = question
    sites, variants, shares = part.sites, part.variants, new_shares(part.family)
    usable = (sites.genotypes == HET) & sites.has_call & (trust >= 0.5)
    usable &= shares >= params.least_new_share
    posterior = find_posterior(
        Backward.over(Layout.of(problem)),
        np.where(usable, 0.5, NEVER),
        weakest_link(params.guess_pq),
        workers=workers,
    )
    usable &= posterior.alleles[:, :, 1:3].sum(axis=2) >= 0.5
    found, anywhere = [], np.zeros(len(sites), np.int8)
    for person in np.flatnonzero(usable.any(axis=0)).tolist():
        own = usable[:, person]
        genotypes = genotypes_on(panel, variants.calls[:, person], variants.positions, params)
        steps = steps_of(panel, centimorgans, genotypes, sites, person, own, params)
        sets = phase_sets_of(
            posterior, person, own, trust[:, person], params.guess_pq, anywhere, params
        )
        phased = phase_steps(panel, steps, guess_of(sets, steps, params), wanted, params, workers)
        found.append(panel_read(steps, phased, person, shares[person], params))
    return found
