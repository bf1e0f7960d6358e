"""One contig through the stages: plan, read, weigh, phase and judge."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from phaser.data.sums import add_to
from phaser.family.families import SAMPLES_AT_ONCE, Family, in_batches
from phaser.formats.vcf.contig_text import ContigText
from phaser.formats.vcf.write_phase import HeldEdits, shelved
from phaser.outputs.lists import Row
from phaser.outputs.tally import Tally
from phaser.phasing.judge import Account, Judgement, judge
from phaser.phasing.part import Plan
from phaser.phasing.phase import phase
from phaser.phasing.plan import plans_of
from phaser.phasing.read import read, reads_of
from phaser.phasing.setting import Setting
from phaser.phasing.weigh import weigh
from phaser.tagging.folder import TaggedFolder
from phaser.workers import SERIAL


class ContigResult(NamedTuple):
    edits: dict[str, HeldEdits]
    rows: dict[str, list[Row]]
    account: Account


def judgements(families: list[Family], text: ContigText, setting: Setting) -> Iterator[Judgement]:
    """Of families whose reads are in memory together."""
    with setting.stopwatch.timing("read_variants"):
        variants, plans = plans_of(families, text, setting)
        offered = (one.on(variants, setting.workers) for one in setting.inputs.evidence)
        witnesses = list(filter(None, offered))
    with setting.stopwatch.timing("read_alignments"):
        reading = read(plans, setting)
    tally = Tally(counts=reading.counts, warnings=reading.warnings)
    unknown = [str(text.name)] * reading.counts["contigs_unknown_to_alignments"]
    account = Account(tally, disagreement=reading.disagreement, without_alignments=unknown)
    yield Judgement({}, [], {}, account)

    # The threads go to the families, if there are several.
    outer, inner = (setting.workers, SERIAL) if len(plans) > 1 else (SERIAL, setting.workers)

    def judged(plan: Plan) -> Judgement:
        reads = reads_of(plan, reading)
        weighing = weigh(plan, reads, setting)
        outcome = phase(weighing.plan, reads, witnesses, replace(setting, workers=inner))
        setting.progress.advance()
        return judge(weighing, reading, outcome, setting)

    yield from outer.map(judged, plans)


def phase_contig(text: ContigText, setting: Setting, tagged: TaggedFolder | None) -> ContigResult:
    setting.progress.expect(len(setting.inputs.families))
    edits, rows, account = dict[str, HeldEdits](), dict[str, list[Row]](), Account()
    is_wide = len(text.source.samples) > SAMPLES_AT_ONCE
    for families in in_batches(setting.inputs.families):
        for one in judgements(families, text, setting):
            edits |= shelved(text, one.edits) if is_wide else one.edits
            rows, account = add_to(rows, one.rows), add_to(account, one.account)
            if tagged:
                tagged.add(one.tags)
    return ContigResult(edits, rows, account)
