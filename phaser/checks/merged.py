"""Files that were merged from single samples' VCFs, in which `./.` mostly stands for `0/0`."""

from dataclasses import replace

import numpy as np

from phaser.data.variants import Variants
from phaser.errors import some_of
from phaser.parameters import Parameters


def count_blanks(variants: Variants) -> np.ndarray:
    """[(variant, 0/0, missing), person], at the small variants that one of a family has."""
    has_variant = variants.calls.max(axis=2) > 0
    kinds = np.stack([has_variant, (variants.calls == 0).all(axis=2), variants.is_blank])
    return kinds[:, has_variant.any(axis=1) & ~variants.is_large].sum(axis=1)


def are_merged(counts: np.ndarray, params: Parameters) -> np.ndarray:
    """bool [person]. Whoever has far fewer variants than a relative was not called everywhere."""
    variant, reference, blank = counts
    is_odd = (blank >= params.least_blank_calls) & (reference < params.most_reference_calls * blank)
    return is_odd & (variant > variant.max() / 2)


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
