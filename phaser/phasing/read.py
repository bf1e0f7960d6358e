"""The third stage: one pass over the alignments, for what they show at the plans' sites."""

from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from phaser.checks.base_qualities import lacks_qualities, mixed_quality_warnings
from phaser.checks.identity import ReadFit, read_fit
from phaser.data.read_matrix import ReadMatrix
from phaser.data.sites import HET
from phaser.data.sums import add_to
from phaser.formats.alignments.files import ReadFilter
from phaser.phasing.norms import Norms
from phaser.phasing.part import Method, Plan, Reads
from phaser.phasing.setting import Setting
from phaser.reads import alleles
from phaser.reads.alleles import AlleleReader
from phaser.reads.assembly import Observations, assemble
from phaser.scanning.reference_check import (
    ContigReference,
    Disagreement,
    checked_reference,
    known_bases,
)
from phaser.scanning.scan import FileScan, run_scans
from phaser.scanning.sources import sources_on


class FileReads(NamedTuple):
    """One sample's in one file."""

    path: Path
    contig: str  # as the file calls it
    matrix: ReadMatrix
    named: list[Observations]  # the same by the reads' names, if they are to be tagged
    fit: ReadFit
    is_foreign: bool  # they are another person's


class SampleReads(NamedTuple):
    files: list[FileReads]
    reader: AlleleReader


class Reading(NamedTuple):
    samples: dict[str, SampleReads]
    counts: Counter[str]  # for the summary
    warnings: list[str]
    norms: Norms  # what this contig adds to them
    disagreement: Disagreement


def read(plans: list[Plan], setting: Setting) -> Reading:
    inputs, options, variants = setting.inputs, setting.options, plans[0].variants
    people = {
        name: (plan, person)
        for plan in plans
        for person, name in enumerate(plan.family.names)
        if plan.family.observed[person] and plan.asked[:, person].any()
    }
    found = Reading({}, Counter(reads_with_alleles=0), [], Norms(), Disagreement())
    sources = sources_on(inputs.sources, variants.contig, set(people))
    if not sources:
        if any(source.samples & people.keys() for source in inputs.sources):
            found.counts.update(contigs_unknown_to_alignments=1)
        return found
    local = None
    if inputs.reference:
        local = checked_reference(inputs.reference, inputs.vcf, variants, sources)
        found = found._replace(disagreement=local.disagreement)
        found.counts.update(records_with_another_ref=local.disagreement.wrong)
        found.warnings.extend(local.warnings)

    names = [name for name in people if any(name in source.samples for source, _ in sources)]
    made = setting.workers.map(lambda name: reader_of(*people[name], local, setting), names)
    readers, reach = dict(zip(names, made, strict=True)), options.supplementary_reach
    bases, is_tagging = known_bases(variants, local), bool(options.tagged_dir)
    wanted = ReadFilter(
        options.mapq, with_supplementary=reach is not None, also_for_tagging=is_tagging
    )
    scans = [FileScan.plan(*one, readers, wanted, bases) for one in sources]
    work = setting.params, setting.workers, setting.progress
    for scan, scanned in zip(
        scans, run_scans(scans, setting.prior.read_errors, *work), strict=True
    ):
        found.counts.update(scanned.counts)
        for name, shown, named, errors in zip(scan.names, *scanned[:3], strict=True):
            key, matrix = (scan.source.file.path, name), assemble(shown, reach)
            shown.clear()  # which frees their memory
            fit = fit_of(*people[name], matrix, readers[name], setting)
            found.norms.read_errors[key], found.norms.read_fits[key] = errors, fit
            found.counts.update(reads_with_alleles=len(matrix))
            own = FileReads(key[0], scan.contig, matrix, named, fit, is_foreign(key, fit, setting))
            found.samples.setdefault(name, SampleReads([], readers[name])).files.append(own)
    for plan in plans:
        found.warnings.extend(quality_warnings(plan, found))
    return found


def reader_of(
    plan: Plan, person: int, local: ContigReference | None, setting: Setting
) -> AlleleReader:
    variants, calls, asked = plan.variants, plan.variants.calls[:, person], plan.asked_sites(person)
    if plan.joint.method is Method.PAPER:
        return alleles.plain_reader(variants, asked)
    if local is None:
        return alleles.cigar_reader(variants, asked, calls, setting.params)
    return alleles.realigner(variants, calls, asked, local.bases, local.agrees, setting.params)


def fit_of(
    plan: Plan, person: int, reads: ReadMatrix, reader: AlleleReader, setting: Setting
) -> ReadFit:
    if plan.joint.method is not Method.DEFAULT:
        return ReadFit()
    is_judged = np.zeros(len(plan.sites), bool)
    is_judged[reader.sites] = reader.repeats == 0
    return read_fit(
        reads,
        is_judged & (plan.joint.sites.genotypes[:, person] == HET),
        plan.sites.positions,
        setting.params,
    )


def is_foreign(key: tuple[Path, str], fit: ReadFit, setting: Setting) -> bool:
    """By the survey, unless that met too few of the file's reads."""
    is_own = setting.surveyed.read_fits.get(key, ReadFit()).is_own(setting.params)
    if is_own is None:
        is_own = add_to(fit, setting.prior.read_fits.get(key, ReadFit())).is_own(setting.params)
    return is_own is False


def quality_warnings(plan: Plan, reading: Reading) -> list[str]:
    weight, lacking = alleles.WEIGHT_WITHOUT_QUALITY, {}
    for name in plan.family.samples:
        if (own := reading.samples.get(name)) and not own.reader.learns:
            weights = np.concatenate([file.matrix.weights for file in own.files])
            lacking[name] = lacks_qualities(weights, weight)
    return mixed_quality_warnings(lacking, weight)


def reads_of(plan: Plan, reading: Reading) -> dict[int, Reads]:
    """By person: those that are theirs."""
    return {
        person: Reads(
            ReadMatrix.stack([file.matrix for file in own.files if not file.is_foreign]),
            own.reader.repeats_by_site(len(plan.sites)),
        )
        for person, name in enumerate(plan.family.names)
        if (own := reading.samples.get(name))
    }
