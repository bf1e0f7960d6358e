"""Phased VCFs among the inputs, whose sets count like long reads."""

from collections.abc import Iterator

import numpy as np

from phaser.data.contigs import match_contig
from phaser.data.phased_calls import UNPHASED, PhasedCalls
from phaser.data.sites import HET
from phaser.data.variants import Variants
from phaser.errors import InputError, some_of
from phaser.formats.vcf.read_phase import genotype_of, read_phase
from phaser.formats.vcf.stream import VcfSource
from phaser.model.read_model import PseudoReads
from phaser.phasing.evidence.kind import Answer, Evidence, Question, Witness
from phaser.phasing.maps import CrossoverCosts
from phaser.phasing.options import Options
from phaser.workers import Workers


class GivenPhase(Evidence):
    def __init__(
        self, options: Options, samples: list[str], phased: list[str], maps: CrossoverCosts
    ) -> None:
        self.files = []
        for path in options.phased_files:
            with VcfSource(path) as source:
                shared = [name for name in source.samples if name in phased]
                phasings = read_phase(source, shared, only_snvs=False).phasings
            sets = (calls.phase_sets for own in phasings.values() for calls in own.values())
            if not any((one != UNPHASED).any() for one in sets):
                raise InputError(
                    f"{path}: it has no phased call of {some_of(phased)}; a VCF among the"
                    " alignments counts as evidence of phase, and one to phase takes --also-vcf"
                )
            self.files.append(phasings)
        self.informs = {name for phasings in self.files for name in phasings}

    def on(self, variants: Variants, workers: Workers) -> Witness | None:
        return self.answer if self.files else None

    def answer(self, question: Question) -> Answer:
        part, reads = question.part, list[PseudoReads]()
        for phasings in self.files:
            for person, name in enumerate(part.family.names):
                if contig := match_contig(part.variants.contig, phasings.get(name, {})):
                    reads += sets_as_reads(phasings[name][contig], question, person)
        return Answer(reads)


def sets_as_reads(given: PhasedCalls, question: Question, person: int) -> Iterator[PseudoReads]:
    """Calls are matched by position and by the sequences of their two alleles."""
    variants, sites = question.part.variants, question.part.sites
    keys = zip(given.positions.tolist(), given.genotypes.tolist(), strict=True)
    index_of = {key: index for index, key in enumerate(keys) if given.phase_sets[index] != UNPHASED}
    sets: dict[int, list[tuple[int, int]]] = {}
    calls = (sites.genotypes[:, person] == HET) & sites.has_call[:, person]
    for site in np.flatnonzero(calls & np.isin(sites.positions, given.positions)).tolist():
        numbers = 0, *sites.alleles[site, person].tolist()
        ref, *alleles = (variants.allele_text(sites.records[site], one).encode() for one in numbers)
        own = genotype_of(ref, b",".join(alleles), b"1/2")
        index = index_of.pop((int(sites.positions[site]), own.identity), None)
        if index is not None:
            sign = 1 if given.swapped[index] != own.swapped else -1
            sets.setdefault(int(given.phase_sets[index]), []).append((site, sign))
    for members in sets.values():
        own_sites, signs = np.array(members).T
        costs = np.full(len(signs), question.params.given_phase_cost)
        yield PseudoReads.of(person, own_sites, signs * costs, costs)
