"""A family's calls as sites with two alleles, 0 and 1, which is what the solver knows."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from phaser.data.variants import MISSING, NO_ALLELE, Variants

HOM_REF, HET, HOM_ALT = 0, 1, 2
UNKNOWN = -1
ALLELE_NUMBERS = 1 << 15


@dataclass(frozen=True)
class Sites:
    """A record at which the family has three alleles or more may give several sites.

    Each is one allele against the rest, and each heterozygous call is phased at one of them.
    """

    records: np.ndarray  # int64 [site], rising
    positions: np.ndarray  # int64 [site]
    genotypes: np.ndarray  # int8 [site, person]: the number of alleles 1, or UNKNOWN
    # int16 [site, person, 2]: the record's numbers for 0 and 1; MISSING if the call is not here.
    alleles: np.ndarray
    haploid: np.ndarray  # bool [site, person]; such a genotype is counted twice

    def __len__(self) -> int:
        return len(self.records)

    @cached_property
    def has_call(self) -> np.ndarray:
        return self.alleles[:, :, 0] >= 0

    def of_person(self, person: int) -> "Sites":
        own = (column[:, [person]] for column in (self.genotypes, self.alleles, self.haploid))
        return Sites(self.records, self.positions, *own)

    def take(self, kept: np.ndarray | slice) -> "Sites":
        numbers = np.arange(len(self))[kept]
        return Sites(*(getattr(self, field.name).take(numbers, axis=0) for field in fields(self)))


def usable_calls(calls: np.ndarray, haploid: np.ndarray) -> np.ndarray:
    """Two alleles a call; both MISSING if either is, or if the ploidy is not what it should be."""
    first = calls[:, :, 0]
    second = np.where(haploid & (calls[:, :, 1] == NO_ALLELE), first, calls[:, :, 1])
    usable = (first >= 0) & (second >= 0) & ~(haploid & (first != second))
    return np.where(usable[:, :, None], np.stack([first, second], axis=2), MISSING)


def counted(calls: np.ndarray, alleles: np.ndarray) -> np.ndarray:
    """[site, person]: how often the call has the site's allele."""
    matches = (calls == alleles[:, None, None]).view(np.int8)
    return np.where(calls[:, :, 0] >= 0, matches[:, :, 0] + matches[:, :, 1], UNKNOWN)


def split_records(calls: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For records with many alleles: each site's record, genotypes and alleles.

    A call is phased at the site of whichever of its alleles fewer relatives are heterozygous for,
    since inheritance says most about that one.
    """
    calls = np.sort(calls, axis=2)
    is_het = calls[:, :, 0] != calls[:, :, 1]
    carried = np.where(is_het[:, :, None], calls, MISSING)[:, None, None]
    carriers = (calls[:, :, :, None, None] == carried).sum(axis=(3, 4))
    pairs = np.where((carriers[:, :, 0] < carriers[:, :, 1])[:, :, None], calls[:, :, ::-1], calls)
    keys = np.arange(len(calls))[:, None] * ALLELE_NUMBERS + pairs[:, :, 1]
    records, alleles = np.divmod(np.unique(keys[is_het]), ALLELE_NUMBERS)
    is_here = is_het[records] & (pairs[records, :, 1] == alleles[:, None])
    own_pairs = np.where(is_here[:, :, None], pairs[records], MISSING)
    return records, counted(calls[records], alleles), own_pairs


def sites_of(
    variants: Variants, haploid: np.ndarray, allowed: np.ndarray, even_if_uniform: np.ndarray
) -> Sites:
    """The `allowed` records at which the family varies, or which are wanted even if it does not."""
    everyone = usable_calls(variants.calls, haploid)
    # [allele of a call, record], as numpy is slow to reduce along short rows.
    flat = np.ascontiguousarray(everyone.reshape(len(everyone), -1).T)
    lowest = np.where(flat >= 0, flat, ALLELE_NUMBERS - 1).min(axis=0)
    highest = flat.max(axis=0)
    has_many = ((flat > lowest) & (flat < highest)).any(axis=0)
    uniform = (lowest == highest) & even_if_uniform & variants.has_alternative

    records = np.flatnonzero(allowed & ((lowest < highest) | uniform) & ~has_many)
    pairs = np.stack([np.where(uniform, 0, lowest), np.maximum(highest, 1)], axis=1).take(
        records, axis=0
    )
    genotypes = counted(everyone.take(records, axis=0), pairs[:, 1])
    alleles = np.repeat(pairs[:, None], everyone.shape[1], axis=1)

    many = np.flatnonzero(allowed & has_many)
    indices, more_genotypes, more_alleles = split_records(everyone[many])
    records = np.concatenate([records, many[indices]])
    sites = Sites(
        records,
        variants.positions[records],
        np.concatenate([genotypes, more_genotypes]).astype(np.int8),
        np.concatenate([alleles, more_alleles]).astype(np.int16),
        haploid.take(records, axis=0),
    )
    return sites.take(np.argsort(records, kind="stable")) if len(many) else sites
