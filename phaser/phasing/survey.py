"""The first stage: what a fixed sample of the whole input shows of each person.

The sample goes through the stages that a contig does, as far as they learn anything.
"""

from collections.abc import Iterator
from contextlib import closing, suppress

import numpy as np

from phaser.data.sums import add_to
from phaser.errors import InputError
from phaser.family.families import Family, in_batches
from phaser.family.sex_linkage import only_side
from phaser.formats.streams.scratch import Shelf
from phaser.formats.vcf.contig_text import IN_MEMORY_BYTES, ContigText
from phaser.formats.vcf.excerpts import excerpts, sampled_tiles
from phaser.phasing.methods.default import drafts_of
from phaser.phasing.norms import Norms, Survey
from phaser.phasing.plan import plans_of
from phaser.phasing.read import read, reads_of
from phaser.phasing.setting import Setting


def survey(setting: Setting) -> Survey:
    inputs, params = setting.inputs, setting.params
    related = [family for family in inputs.families if len(family) > 1]
    if setting.options.is_paper or not (related or inputs.sources):
        return Survey()
    found: dict[str, Norms] = {}
    with closing(Shelf(IN_MEMORY_BYTES)) as shelf:
        tiles = sampled_tiles(inputs.vcfs, lambda name: only_side(name) is None, shelf, params)
        # Reads take far longer than calls, and fewer tell enough.
        enough = np.searchsorted(np.cumsum([one.records for one in tiles]), params.read_records)
        few = tiles[: max(params.read_tiles, int(enough) + 1)] if inputs.sources else []
        for learn, families, own in ((of_calls, related, tiles), (of_reads, inputs.families, few)):
            for text in excerpts(inputs.vcf, own, shelf):
                # A fault matters only in a contig that is phased, and is reported then.
                with closing(text), suppress(InputError):
                    for norms in learn(text, families, setting):
                        add_to(found, {str(text.name): norms})
    return Survey(found)


def of_calls(text: ContigText, families: list[Family], setting: Setting) -> Iterator[Norms]:
    for batch in in_batches(families):
        yield from (plan.norms for plan in plans_of(batch, text, setting)[1])


def of_reads(text: ContigText, families: list[Family], setting: Setting) -> Iterator[Norms]:
    for batch in in_batches(families):
        plans = plans_of(batch, text, setting)[1]
        reading = read(plans, setting)
        yield reading.norms
        for plan in plans:
            drafts = drafts_of(plan.joint, reads_of(plan, reading), setting)
            names = plan.family.names
            yield Norms(sites={names[one]: draft.counts for one, draft in drafts.items()})
