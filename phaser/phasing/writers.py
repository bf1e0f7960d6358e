"""A run's outputs. All are opened at once, so that a bad path fails before the work is done."""

import shlex
from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import compress

from phaser.checks.merged import merged_warnings
from phaser.data.sums import add_to
from phaser.formats.alignments.writers import Destination
from phaser.formats.streams.atomic import make_output_folder
from phaser.formats.streams.output import Writer, byte_output
from phaser.formats.streams.scratch import Shelf
from phaser.formats.text.tables import RowWriter, tsv_output
from phaser.formats.vcf.joint import JointContig, JointWriter
from phaser.formats.vcf.stream import vcf_output
from phaser.formats.vcf.write_phase import header_with
from phaser.outputs.findings.conclusions import conclude
from phaser.outputs.findings.finding import COLUMNS
from phaser.outputs.lists import TABLES
from phaser.outputs.report.checks import Checker
from phaser.outputs.report.page import Page
from phaser.outputs.tally import Tally, given_up
from phaser.phasing.contig import ContigResult
from phaser.phasing.judge import Account, fields_of
from phaser.phasing.norms import Traits
from phaser.phasing.setting import Setting
from phaser.tagging.folder import TaggedFolder
from phaser.tagging.output import TaggedCopy
from phaser.tagging.store import TAG_BYTES_IN_MEMORY, TagStore


@dataclass(frozen=True)
class Writers:
    setting: Setting
    tagged: TaggedFolder | None
    tables: dict[str, RowWriter]
    findings: RowWriter
    report: Writer | None
    vcfs: JointWriter

    @classmethod
    def open(cls, setting: Setting, cleanup: ExitStack) -> "Writers":
        options, enter = setting.options, cleanup.enter_context
        return cls(
            setting,
            open_tagged(setting, cleanup),
            {
                option: enter(
                    tsv_output(
                        getattr(options, option), table.names(options.is_paper), table.separator
                    )
                )
                for option, table in TABLES.items()
            },
            enter(tsv_output(options.findings)),
            enter(byte_output(options.report)) if options.report else None,
            open_vcfs(setting, cleanup),
        )

    def write(self, contig: JointContig, result: ContigResult | None) -> None:
        if result or not self.setting.options.drop_other_chromosomes:
            self.vcfs.write(contig, result.edits if result else {})
        for option, rows in result.rows.items() if result else ():
            for row in rows:
                self.tables[option](row)

    def finish(self, account: Account, traits: Traits) -> Tally:
        """Writes what needs the whole run."""
        setting, inputs, tally = self.setting, self.setting.inputs, account.tally
        self.vcfs.finish()
        findings = conclude(account.clues, inputs.families, traits.contaminations, setting.params)
        for row in (COLUMNS, *(one.row for one in findings)):
            self.findings(row)
        cautions = merged_warnings(sorted(traits.merged))
        checker = Checker(
            inputs.families, findings, account.clues, traits.contaminations, setting.params
        )
        checks = []
        if not setting.options.is_paper:
            cautions += given_up(tally.samples, setting.params.most_given_up)
            checks = [{"check": one.title, "result": one.result} for one in checker.checks()]
        if self.report:
            command = shlex.join(setting.options.command_line())
            page = Page(checker, cautions, account.overview, tally, inputs.contig_lengths, command)
            self.report.write(page.html().encode(errors="replace"))
        counts = Counter[str]()
        if self.tagged:
            with setting.stopwatch.timing("write"):
                written = self.tagged.write(setting.workers, setting.progress)
            counts["alignments_tagged"] = written["tagged"]
        warnings = [one.warning for one in findings if one.warning] + cautions
        return add_to(tally, Tally(counts=counts, warnings=warnings, checks=checks))


def open_vcfs(setting: Setting, cleanup: ExitStack) -> JointWriter:
    options, inputs = setting.options, setting.inputs
    written = {name for one in inputs.families for name in compress(one.names, one.written)}
    skips_contigs = bool(options.chromosome or options.exclude_chromosome)
    copies_contigs = skips_contigs and not options.drop_other_chromosomes
    writers = [cleanup.enter_context(vcf_output(output)) for _, output in options.vcf_pairs]
    for vcf, writer in zip(inputs.vcfs.files, writers, strict=True):
        keeps_old_values = copies_contigs or not written.issuperset(vcf.samples)
        writer.write(header_with(vcf, fields_of(setting), keeps_old_values))
    return JointWriter(inputs.vcfs, writers)


def open_tagged(setting: Setting, cleanup: ExitStack) -> TaggedFolder | None:
    options, reference = setting.options, setting.inputs.reference
    if options.tagged_dir is None:
        return None
    shelf, copies = cleanup.enter_context(closing(Shelf(TAG_BYTES_IN_MEMORY))), {}
    for file in (source.file for source in setting.inputs.sources):
        path, fasta = options.tagged_dir / file.path.name, options.reference
        copies[file.path] = TaggedCopy(
            file,
            TagStore(shelf),
            Destination(path, fasta, options.compression_level, True, options.threads),
            reference,
            options.command_line(for_header=True),
            options.tag_supplementary,
            options.only_known_origin,
        )
    make_output_folder(options.tagged_dir)
    return TaggedFolder(options.tagged_dir, copies)
