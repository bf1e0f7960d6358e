"""Evidence of phase beside reads and inheritance. Each kind hears those before it."""

from phaser.phasing.evidence import given_phase, panel
from phaser.phasing.evidence.kind import Evidence

KINDS: list[type[Evidence]] = [
    given_phase.GivenPhase,
    panel.ReferencePanel,
]
