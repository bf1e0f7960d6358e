"""Choosing the short contigs that are phased together.

One alone has too few calls to learn error rates or the usual depth from, and setting up the model
for it takes far longer than phasing it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phaser.data.contig_group import GAP
from phaser.data.contigs import is_x, match_contig
from phaser.family.mendel import conflicts
from phaser.family.sex_linkage import only_side
from phaser.family.uniparental import LEAST_LEAD, find_stretches
from phaser.formats.vcf.contig_text import GroupText
from phaser.formats.vcf.joint import JointContig
from phaser.model.constants import ALWAYS_EXACT_BITS
from phaser.phasing.contig import in_batches
from phaser.phasing.inputs import Inputs
from phaser.phasing.jobs import Planner
from phaser.phasing.methods.default import DefaultMethod
from phaser.phasing.options import Options
from phaser.scanning.reference_check import agrees_throughout

LONGEST_MEMBER = 250_000  # bases
FEWEST_MEMBERS = 16
# A group takes no more memory than a short chromosome.
MOST_BASES, MOST_CALLS = 32_000_000, 1_000_000


class Member(NamedTuple):
    contig: JointContig
    length: int
    numbers: list[int]  # in each alignment file


@dataclass(frozen=True)
class Grouper:
    options: Options
    inputs: Inputs

    @cached_property
    def is_possible(self) -> bool:
        """Not with evidence that comes by contig. Pruned states could not start afresh on each."""
        options, families = self.options, self.inputs.families
        if options.is_paper or options.panel or options.also_vcf or options.phased_files:
            return False
        return all(family.lineage.state_bits <= ALWAYS_EXACT_BITS for family in families)

    def grouped(
        self, contigs: Iterable[tuple[JointContig, bool]]
    ) -> Iterator[tuple[JointContig, bool]]:
        """The same contigs, each with whether it is to be phased, but runs of short ones as one."""
        run: list[Member] = []
        bases = calls = 0
        for contig, wanted in contigs:
            member = self.as_member(contig) if wanted and self.is_possible else None
            is_full = bases > MOST_BASES or calls > MOST_CALLS
            if run and (is_full or not member or not follows(member, run[-1])):
                yield from ((one, True) for one in self.settled(run))
                run, bases, calls = [], 0, 0
            if member:
                run.append(member)
                bases += member.length + GAP
                calls += contig.text.chunk_edges[-1] * len(self.inputs.vcf.samples)
            else:
                yield contig, wanted
        yield from ((one, True) for one in self.settled(run))

    def as_member(self, contig: JointContig) -> Member | None:
        """If it is short, plainly inherited, and the same in all files."""
        inputs, name = self.inputs, contig.name
        if is_x(name) or only_side(name) is not None or inputs.crossover_costs.has_map_of(name):
            return None
        files = [source.file for source in inputs.sources]
        tables = [one.contig_lengths for one in (*files, inputs.reference) if one]
        names = [match_contig(name, table) or "" for table in tables]
        lengths = {table.get(own) for table, own in zip(tables, names, strict=True)}
        # If no file states it, the records will show whether it is short.
        length, *others = lengths or [inputs.contig_lengths.get(name, LONGEST_MEMBER)]
        if others or length is None or length > LONGEST_MEMBER:
            return None
        numbers = [file.contig_numbers[own] for file, own in zip(files, names, strict=False)]
        return Member(contig, length, numbers)

    def settled(self, run: list[Member]) -> Iterator[JointContig]:
        """Halving leaves the contigs that need attention on their own, with a few others."""
        if len(run) < FEWEST_MEMBERS:
            yield from (member.contig for member in run)
            return
        text = GroupText([one.contig.text for one in run], [one.length for one in run])
        if text.is_orderly() and self.is_ordinary(text):
            for member in run:
                member.contig.close()
            yield JointContig(self.inputs.vcfs, {0: text})
        else:
            text.close()
            yield from self.settled(run[: len(run) // 2])
            yield from self.settled(run[len(run) // 2 :])

    def is_ordinary(self, text: GroupText) -> bool:
        """No wrong REF, twins, disomy or deletion, each of which is judged contig by contig."""
        inputs, planner = self.inputs, Planner(self.options, self.inputs)
        reference = inputs.reference if inputs.sources else None
        if reference and not agrees_throughout(reference, text.variants([])):
            return False
        for families in in_batches([one for one in inputs.families if len(one) > 1]):
            samples = [name for family in families for name in family.samples]
            variants = text.variants(samples)
            for family in families:
                method = planner.prepare(family, variants, samples).small_method
                assert method is not None
                found = method.examination
                if found.stretches or any(pair.is_same for pair in found.likenesses):
                    return False
                if has_stretch_on_a_member(method):
                    return False
        return True


def has_stretch_on_a_member(method: DefaultMethod) -> bool:
    """A short heterodisomy is believed only as the whole of its contig, so each is asked alone."""
    lineage, sites = method.family.lineage, method.sites
    in_conflict = conflicts(lineage, sites.genotypes, sites.haploid).any(axis=1)
    for member in np.flatnonzero(np.bincount(method.members[in_conflict]) >= LEAST_LEAD):
        own = method.members == member
        if find_stretches(lineage, sites.take(own), method.qualities[own, :, 0]):
            return True
    return False


def follows(member: Member, last: Member) -> bool:
    return all(own > before for own, before in zip(member.numbers, last.numbers, strict=True))
