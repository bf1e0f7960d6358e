"""The largest families. Past these, a run is refused before it reads any record."""

from collections.abc import Collection

from phaser.errors import TooLargeError, some_of
from phaser.family.families import Family
from phaser.phasing.options import Options
from phaser.solver.layout import MAX_FOUNDER_HAPLOTYPES, MAX_PEOPLE

MAX_STATE_BITS = 16  # two parents and nine children
MAX_UNKNOWN_BITS = 20  # with one for each founder haplotype
MAX_SEQUENCED = 12


def check_family(family: Family, sequenced: Collection[str], options: Options) -> None:
    lineage = family.lineage
    with_reads = 0 if options.is_paper else sum(name in sequenced for name in family.samples)
    for size, limit, what in (
        (len(family), MAX_PEOPLE, "members"),
        (with_reads, MAX_SEQUENCED, "members with reads"),
        (lineage.founder_haplotypes, MAX_FOUNDER_HAPLOTYPES, "founder haplotypes"),
        (lineage.state_bits, MAX_STATE_BITS, "meioses beyond each founder's first"),
        (
            lineage.state_bits + lineage.founder_haplotypes,
            MAX_UNKNOWN_BITS,
            "founder haplotypes and meioses beyond each founder's first",
        ),
    ):
        if size > limit:
            raise TooLargeError(
                f"{options.ped}: the family of {some_of(family.samples, 3)} has {size} {what}, and"
                f" each doubles the work; the limit is {limit}. Split the family in --ped, for"
                " instance into the parents with some of their children at a time"
            )
