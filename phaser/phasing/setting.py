"""What every stage of a run may draw on."""

from dataclasses import dataclass, field

from phaser.outputs.tally import Stopwatch
from phaser.parameters import Parameters
from phaser.phasing.inputs import Inputs
from phaser.phasing.norms import Norms, Traits
from phaser.phasing.options import Options
from phaser.progress import Progress
from phaser.workers import Workers


@dataclass(frozen=True)
class Setting:
    options: Options
    params: Parameters
    inputs: Inputs
    workers: Workers
    progress: Progress
    stopwatch: Stopwatch
    prior: Norms = field(default_factory=Norms)  # for the contig in hand
    surveyed: Norms = field(default_factory=Norms)  # of the whole input
    traits: Traits = field(default_factory=Traits)
