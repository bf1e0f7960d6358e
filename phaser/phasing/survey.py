"""The first stage: what a fixed sample of the whole input shows of each person.

The sample goes through the stages that a contig does, as far as they learn anything.
"""

from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import partial
from itertools import compress
from zlib import crc32

import numpy as np

from phaser.checks.contamination import Contamination, Look, contaminations_of
from phaser.checks.merged import are_merged, count_blanks
from phaser.data.sites import UNKNOWN, counted, usable_calls
from phaser.data.sums import add_to
from phaser.data.variants import Variants
from phaser.errors import InputError
from phaser.family.families import Family, in_batches
from phaser.family.sex_linkage import lone_side, only_side
from phaser.formats.streams.scratch import Shelf
from phaser.formats.vcf.contig_text import IN_MEMORY_BYTES, ContigText
from phaser.formats.vcf.excerpts import excerpts, sampled_tiles
from phaser.parameters import Parameters
from phaser.phasing.methods.default import drafts_of
from phaser.phasing.norms import FamilyNames, Norms, Survey, Traits
from phaser.phasing.part import Plan
from phaser.phasing.plan import plans_of
from phaser.phasing.read import read, reads_of
from phaser.phasing.setting import Setting
from phaser.phasing.weigh import allele_depths

Looks = dict[FamilyNames, list[Look]]


def survey(setting: Setting) -> Survey:
    inputs, params = setting.inputs, setting.params
    related = [family for family in inputs.families if len(family) > 1]
    if setting.options.is_paper or not (related or inputs.sources):
        return Survey()
    found, stated, seen = dict[str, Norms](), Looks(), Looks()
    with closing(Shelf(IN_MEMORY_BYTES)) as shelf:
        tiles = sampled_tiles(inputs.vcfs, lambda name: only_side(name) is None, shelf, params)
        # Reads take far longer than calls, and fewer tell enough.
        enough = np.searchsorted(np.cumsum([one.records for one in tiles]), params.read_records)
        few = tiles[: max(params.read_tiles, int(enough) + 1)] if inputs.sources else []
        merged = merged_samples(excerpts(inputs.vcf, tiles, shelf), related, stated, params)
        setting = replace(setting, traits=Traits(merged))
        for learn, families, own in (
            (of_calls, related, tiles),
            (partial(of_reads, stated, seen), inputs.families, few),
        ):
            for text in excerpts(inputs.vcf, own, shelf):
                # A fault matters only in a contig that is phased, and is reported then.
                with closing(text), suppress(InputError):
                    for norms in learn(text, families, setting):
                        add_to(found, {str(text.name): norms})
    contaminations = dict[str, Contamination]()
    for family in related:
        for looks in filter(None, (seen.get(family.names), stated.get(family.names))):
            look = Look(*map(np.concatenate, zip(*looks, strict=True)))
            presumed = (look.genotypes == UNKNOWN) & [name in merged for name in family.names]
            look.genotypes[presumed] = 0
            contaminations |= contaminations_of(family, look, params)
    return Survey(Traits(merged, contaminations), found)


def merged_samples(
    texts: Iterator[ContigText], families: list[Family], looks: Looks, params: Parameters
) -> frozenset[str]:
    """Also adds their AD to `looks`."""
    counts = dict[FamilyNames, np.ndarray]()
    for text in texts if families else ():
        with closing(text), suppress(InputError):
            for batch in in_batches(families):
                samples = [name for family in batch for name in family.samples]
                variants = text.variants(samples)
                for family in batch:
                    own = variants.of_people(family.columns_among(samples))
                    add_to(counts, {family.names: count_blanks(own, family.observed)})
                    add_to(looks, {family.names: looks_at(own, own.depths[:, :, :2], params)})
    return frozenset(
        name for names, own in counts.items() for name in compress(names, are_merged(own, params))
    )


def looks_at(variants: Variants, depths: np.ndarray, params: Parameters) -> list[Look]:
    """`depths[record, person]` are of REF and the first ALT."""
    if lone_side(variants.contig) is not None or not depths.any():
        return []
    calls = usable_calls(variants.calls, np.zeros(depths.shape[:2], bool))
    kept = variants.is_snv & (calls < 2).all(axis=(1, 2))
    places = np.full((len(calls), 2), crc32(variants.contig.encode(errors="replace")))
    places[:, 1] = variants.positions // params.tile_length
    return [Look(counted(calls, np.ones(len(calls)))[kept], depths[kept], places[kept])]


def of_calls(text: ContigText, families: list[Family], setting: Setting) -> Iterator[Norms]:
    for batch in in_batches(families):
        yield from (plan.norms for plan in plans_of(batch, text, setting)[1])


def of_reads(
    stated: Looks, seen: Looks, text: ContigText, families: list[Family], setting: Setting
) -> Iterator[Norms]:
    """Adds to `seen` what the reads show of the families without AD, at homozygous calls too."""
    for batch in in_batches(families):
        plans = plans_of(batch, text, setting)[1]
        lacking = {family.names for family in batch if stated.get(family.names) == []}
        plans = [asking_all_snvs(one) if one.family.names in lacking else one for one in plans]
        reading = read(plans, setting)
        yield reading.norms
        for plan in plans:
            reads, names = reads_of(plan, reading), plan.family.names
            drafts = drafts_of(plan.joint, reads, setting)
            yield Norms(sites={names[one]: draft.counts for one, draft in drafts.items()})
            if names in lacking:
                depths = np.zeros((*plan.variants.calls.shape[:2], 2), np.int16)
                depths[plan.sites.records] = allele_depths(plan.joint, reads, setting.params)
                add_to(seen, {names: looks_at(plan.variants, depths, setting.params)})


def asking_all_snvs(plan: Plan) -> Plan:
    return replace(plan, asked=plan.asked | plan.variants.is_snv[plan.sites.records, None])
