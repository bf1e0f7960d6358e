"""True haplotypes: SHAPEIT4's phasing, or one that the config gives."""

import itertools
import logging
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from phaser.errors import InputError
from phaser.formats.vcf.read_phase import stated_phase
from phaser.study.files.haplotypes import Haplotypes, read_haplotypes, write_columns, write_vcf
from phaser.study.planning.config import MEMBERS, PARENTS
from phaser.study.planning.region import Region
from phaser.study.preparing.bed import lie_within, read_bed
from phaser.study.preparing.call_sets import PASSING, records_of, shared_calls

logger = logging.getLogger(__name__)

_DIPLOID = re.compile(rb"[/|]?(\d+)[/|](\d+)")
Phases = dict[int, tuple[str, bytes]]  # By position: the genotype, and its phase set.


def adopt_statistical(statistical: Path, truth: Path, genotypes: Path) -> None:
    """SHAPEIT's phasing is the truth, and its sites without phase are the methods' input."""
    trio = read_haplotypes(statistical, MEMBERS)
    write_vcf(truth, trio, phased=True)
    write_vcf(genotypes, trio, phased=False)


def adopt_given(
    calls: Path,
    sources: Sequence[Path],
    beds: Sequence[Path],
    truth: Path,
    genotypes: Path,
    members: Sequence[str],
    with_bed: Sequence[str],
    samples: Sequence[str | None],
    region: str,
) -> None:
    """All calls are the methods' input. The truth has `members`, phased as in their `sources`.

    `beds` say where the sources of the members `with_bed` can be trusted.
    """
    span, trio = Region.parse(region), read_haplotypes(calls, MEMBERS)
    trusted = {member: read_bed(bed, span) for member, bed in zip(with_bed, beds, strict=True)}
    columns = {}
    for member, source, sample in zip(members, sources, samples, strict=True):
        hets = trio.take(trio.is_het(member))
        phases = _phases_of(hets, source, sample, span)
        if member in trusted:
            is_trusted = lie_within(list(phases), trusted[member])
            phases = dict(itertools.compress(phases.items(), is_trusted))
        _check_phased(len(phases), hets, member, source, "only these are scored")
        columns[member] = _column(trio, member, phases)
    write_columns(truth, trio, columns, ("GT", "PS"))
    write_vcf(genotypes, trio, phased=False)


def adopt_parents(
    sources: Sequence[Path], haplotypes: Path, samples: Sequence[str | None], region: str, seed: int
) -> None:
    """The parents of a simulation, with their phase sets joined as they are written.

    An unphased SNP gets a random phase: to drop it would spare the methods the hardest sites.
    """
    span, rng = Region.parse(region), np.random.default_rng(seed)
    couple = shared_calls(PARENTS, sources, samples, span, dict.fromkeys(PARENTS, ((0, span.end),)))
    alleles = {}
    for (parent, own), source, sample in zip(couple.alleles.items(), sources, samples, strict=True):
        hets = couple.take(couple.is_het(parent))
        phases = _phases_of(hets, source, sample, span)
        _check_phased(len(phases), hets, parent, source, "the others get a random phase")
        is_turned = rng.random(len(couple.positions)) < 0.5
        is_turned[couple.positions.searchsorted(list(phases))] = [
            genotype == "1|0" for genotype, _ in phases.values()
        ]
        alleles[parent] = np.where(is_turned, own[::-1], own)
    write_vcf(haplotypes, couple.with_alleles(alleles), phased=True)


def _check_phased(count: int, hets: Haplotypes, member: str, source: Path, effect: str) -> None:
    counts = f"{count} of the {member}'s {len(hets.positions)} heterozygous SNPs"
    if count < 2:
        raise InputError(
            f"{source.resolve()}: it phases {counts} in the region; sources.{member}.truth must "
            "be a phased VCF of the same person and genome build"
        )
    if count < len(hets.positions) / 2:
        logger.warning("warning: sources.%s.truth phases only %s", member, counts)
    logger.info("%s phases %s; %s", source.resolve(), counts, effect)


def _phases_of(hets: Haplotypes, source: Path, sample: str | None, span: Region) -> Phases:
    """Where the source has the same two alleles, phased, in a record that passes its filters."""
    wanted = dict(zip(hets.positions.tolist(), hets.bases.T.tolist(), strict=True))
    phases: Phases = {}
    contradicted = set()
    for fields, call in records_of(source, sample, span):
        position = int(fields[1])
        if position not in wanted or fields[6] not in PASSING:
            continue
        tags = dict(zip(fields[8].split(b":"), call.split(b":"), strict=False))
        genotype = _DIPLOID.fullmatch(tags.get(b"GT", b""))
        phase_set, backwards = stated_phase(tags)
        if genotype is None or phase_set is None:
            continue
        # Beside a deletion in the same record, a SNP's alleles have further bases.
        ref, *alts = b",".join(fields[3:5]).decode(errors="replace").upper().split(",")
        bases = {n: allele[:1] for n, allele in enumerate([ref, *alts]) if allele[1:] == ref[1:]}
        pair = [bases.get(int(number)) for number in genotype.groups()][:: -1 if backwards else 1]
        if pair in (wanted[position], wanted[position][::-1]):
            phase = "0|1" if pair == wanted[position] else "1|0", phase_set
            if phases.setdefault(position, phase) != phase:
                contradicted.add(position)
    return {position: phases[position] for position in phases.keys() - contradicted}


def _column(trio: Haplotypes, member: str, phases: Phases) -> list[str]:
    """GT:PS at each site. A phase set is named by its first position."""
    cells = []
    firsts: dict[bytes, int] = {}
    for position, first, second in zip(trio.positions.tolist(), *trio.alleles[member], strict=True):
        if position in phases:
            genotype, phase_set = phases[position]
            cells.append(f"{genotype}:{firsts.setdefault(phase_set, position)}")
        else:
            cells.append(f"{first}/{second}:.")
    return cells
