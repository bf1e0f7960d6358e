"""What a kind of evidence is asked, and how it answers."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from phaser.data.variants import Variants
from phaser.model.read_model import PseudoReads
from phaser.parameters import Parameters
from phaser.phasing.maps import CrossoverCosts
from phaser.phasing.options import Options
from phaser.phasing.part import Part
from phaser.solver.problem import Problem
from phaser.workers import Workers


class Question(NamedTuple):
    part: Part
    wanted: np.ndarray  # bool [site]: the others are phased already, and only serve as anchors
    problem: Problem  # by reads, inheritance and the kinds that were heard before
    trust: np.ndarray  # [site, person]: the chance that a heterozygous call has a phase at all
    params: Parameters
    workers: Workers


class Answer(NamedTuple):
    reads: list[PseudoReads]  # at the part's sites
    trust: np.ndarray | None = None  # in place of the question's
    novelty: np.ndarray | float = 1.0  # [site]: a factor on the odds of a new mutation


Witness = Callable[[Question], Answer]


class Evidence(ABC):
    """Made once in every run. Without its input, it has no witness on any contig."""

    informs: Collection[str] = ()  # whom it could phase without reads and relatives

    def __init__(
        self, options: Options, samples: list[str], phased: list[str], maps: CrossoverCosts
    ) -> None:
        """`samples` are the VCF's, and `phased` those in a family that is phased."""
        self.options = options

    @abstractmethod
    def on(self, variants: Variants, workers: Workers) -> Witness | None:
        """For one contig. The witness is asked about each part, from several threads."""

    def finish(self) -> Counter[str]:
        """Warns or raises if it was of no use, and returns counts for the summary."""
        return Counter()
