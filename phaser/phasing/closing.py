"""The outputs that need the whole run: the findings, and the report."""

import shlex
from contextlib import ExitStack

from phaser.findings.conclusions import conclude
from phaser.findings.evidence import Evidence
from phaser.findings.finding import COLUMNS
from phaser.findings.overview import Overview
from phaser.formats.streams.output import byte_output
from phaser.formats.text.tables import tsv_output
from phaser.phasing.inputs import Inputs
from phaser.phasing.options import Options
from phaser.reports.tally import Tally


class Closing:
    """Its files are opened at once, so that a bad path fails before the work is done."""

    def __init__(self, options: Options, outputs: ExitStack) -> None:
        self.options, self.evidence, self.overview = options, Evidence(), Overview()
        self.write_row = outputs.enter_context(tsv_output(options.findings))
        self.page = options.report and outputs.enter_context(byte_output(options.report))

    def finish(self, inputs: Inputs, tally: Tally) -> None:
        findings = conclude(self.evidence, inputs.families, tally.conflicts)
        tally.warnings |= dict.fromkeys(one.warning for one in findings if one.warning)
        for row in (COLUMNS, *(one.row for one in findings)):
            self.write_row(row)
        if self.page:
            from phaser.findings.page.page import Page

            found = findings, self.evidence, self.overview, tally
            command = shlex.join(self.options.command_line())
            page = Page(inputs.families, *found, inputs.contig_lengths, command)
            self.page.write(page.html().encode(errors="replace"))
