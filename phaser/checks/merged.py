"""Files that were merged from single samples' VCFs, in which `./.` mostly stands for `0/0`."""

from dataclasses import replace

import numpy as np

from phaser.data.variants import Variants
from phaser.errors import some_of
from phaser.parameters import Parameters


def count_blanks(variants: Variants, observed: np.ndarray) -> np.ndarray:
    """[(any call, 0/0, missing), (all, fixed), person], at small variants that a family has.

    A variant is fixed for someone if all the others have it twice.
    """
    kept = (variants.calls > 0).any(axis=(1, 2)) & ~variants.is_large
    calls = variants.calls[kept]
    lacks = (calls.min(axis=2) < 1) & observed
    is_fixed = lacks.sum(axis=1, keepdims=True) == lacks
    kinds = np.stack([np.ones_like(lacks), (calls == 0).all(axis=2), variants.is_blank[kept]])
    return np.stack([kinds.sum(axis=1), (kinds & is_fixed).sum(axis=1)], axis=1)


def are_merged(counts: np.ndarray, params: Parameters) -> np.ndarray:
    """bool [person]. Calls that are missing for other reasons are so at fixed variants too."""
    calls, (reference, _), blank = counts
    shares = blank / np.maximum(calls, 1)
    return (blank[0] >= np.maximum(3 * reference, params.least_blank_calls)) & (
        2 * shares[1] < shares[0]
    )


def with_blanks_as_reference(variants: Variants, is_merged: list[bool]) -> Variants:
    """Not at large variants, which callers miss far more often."""
    if not any(is_merged):
        return variants
    filled = variants.is_blank & is_merged & ~variants.is_large[:, None]
    return replace(variants, calls=np.where(filled[:, :, None], np.int16(0), variants.calls))


def merged_warnings(names: list[str]) -> list[str]:
    warning = (
        f"the calls of {some_of(names)} look merged from single-sample VCFs, with ./. in place of"
        " 0/0. A missing call is taken to be probably 0/0, and is left as it is. Joint calling"
        " gives a surer phase, and is needed to find de novo variants"
    )
    return [warning] if names else []
