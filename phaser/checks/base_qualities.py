"""Whether a family's reads weigh alike when their base qualities are taken at their word."""

import numpy as np

from phaser.errors import some_of

LEAST_ENTRIES = 20


def lacks_qualities(weights: np.ndarray, weight_without: float) -> bool | None:
    """Of one person's entries; None if they are too few to tell."""
    if len(weights) < LEAST_ENTRIES:
        return None
    return bool(np.mean(np.abs(weights) == weight_without) > 0.9)


def mixed_quality_warnings(lacking: dict[str, bool | None], weight_without: float) -> list[str]:
    """`lacking` has the members of one family."""
    without, others = (
        [name for name in lacking if lacking[name] is kind] for kind in (True, False)
    )
    if not (without and others):
        return []
    return [
        f"the reads of {some_of(without)} have no base qualities (or all Q{weight_without}), so"
        f" each allele weighs {weight_without} against the qualities of {some_of(others)}, and"
        " may overrule them; give -r without --preset paper to learn the error rates, or write a"
        " realistic quality into the reads"
    ]
