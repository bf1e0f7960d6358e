"""`phaser compare`"""

import logging
from collections.abc import Collection, Sequence
from contextlib import ExitStack
from pathlib import Path

import click

from phaser.cli.phase import NAMES
from phaser.data.contigs import match_contig
from phaser.errors import InputError, UsageError
from phaser.formats.streams.atomic import outputs_together

logger = logging.getLogger(__name__)

FILE = click.Path(path_type=Path, dir_okay=False)


@click.command("compare")
@click.option(
    "--sample", "samples", **NAMES, help="Repeatable. Default: every sample that all files have."
)
@click.option("--ignore-sample-name", is_flag=True, help="Compare one-sample files by any name.")
@click.option("--names", metavar="A,B,...", help="What to call the files. Default: file0,file1,...")
@click.option("--only-snvs", is_flag=True, help="Compare single-nucleotide variants only.")
@click.option(
    "--parent-of-origin",
    is_flag=True,
    help="Count parent-of-origin errors even where neither file has the field PO, taking every "
    "phased call as paternal|maternal.",
)
@click.option("--tsv-pairwise", type=FILE, help="Write the figures of each two files.")
@click.option("--tsv-multiway", type=FILE, help="Write how three or more files side together.")
@click.option("--switch-error-bed", type=FILE, help="Write where the switch errors are.")
@click.option("--longest-block-tsv", type=FILE, help="Write the agreement along the largest block.")
@click.argument("vcfs", nargs=-1, type=FILE, metavar="VCF VCF [VCF]...")
@outputs_together()
def command(
    vcfs: Sequence[Path],
    samples: Sequence[str],
    ignore_sample_name: bool,
    names: str | None,
    only_snvs: bool,
    parent_of_origin: bool,
    tsv_pairwise: Path | None,
    tsv_multiway: Path | None,
    switch_error_bed: Path | None,
    longest_block_tsv: Path | None,
) -> None:
    """Compare two or more phasings. Give the truth first."""
    from phaser.evaluation import compare_report
    from phaser.formats.streams.overwrites import check_outputs
    from phaser.formats.text.tables import tsv_output
    from phaser.formats.vcf.read_phase import read_phase
    from phaser.formats.vcf.stream import VcfSource

    if len(vcfs) < 2:
        raise UsageError("give two or more VCFs to compare")
    if tsv_multiway and len(vcfs) < 3:
        raise UsageError("--tsv-multiway needs three or more VCFs")
    if samples and ignore_sample_name:
        raise UsageError("give either --sample or --ignore-sample-name")
    labels = names.split(",") if names else [f"file{index}" for index in range(len(vcfs))]
    if not len(labels) == len(set(labels)) == len(vcfs):
        raise UsageError(f"--names needs {len(vcfs)} different names, one for each VCF")

    tables = [
        ("--tsv-pairwise", tsv_pairwise, compare_report.PAIRWISE_COLUMNS),
        ("--tsv-multiway", tsv_multiway, compare_report.MULTIWAY_COLUMNS),
        ("--switch-error-bed", switch_error_bed, []),
        ("--longest-block-tsv", longest_block_tsv, compare_report.LONGEST_BLOCK_COLUMNS),
    ]
    check_outputs([table[:2] for table in tables], vcfs)

    with ExitStack() as stack:
        outputs = [stack.enter_context(tsv_output(path, columns)) for _, path, columns in tables]
        sources = [stack.enter_context(VcfSource(path)) for path in vcfs]
        present = [source.samples for source in sources]
        if ignore_sample_name:
            _check_one_sample_each(vcfs, present)
            chosen = present
        else:
            chosen = [list(dict.fromkeys(samples)) or _shared_samples(vcfs, present)] * len(vcfs)
        phased = [read_phase(*pair, only_snvs) for pair in zip(sources, chosen, strict=True)]
        _check_contigs(vcfs, [vcf.variant_counts for vcf in phased])
        report = compare_report.CompareReport(phased, labels, only_snvs, parent_of_origin, *outputs)
        summaries = [report.add_sample(individual) for individual in zip(*chosen, strict=True)]
    legend = "\n".join(f"{label} = {path}" for label, path in zip(labels, vcfs, strict=True))
    click.echo("\n\n".join([legend, *summaries]), err=any(t[1] == Path("-") for t in tables))


def _check_one_sample_each(vcfs: Sequence[Path], present: Sequence[list[str]]) -> None:
    for path, samples in zip(vcfs, present, strict=True):
        if len(samples) != 1:
            raise InputError(
                f"{path}: it has {len(samples)} samples, and --ignore-sample-name needs one"
            )


def _shared_samples(vcfs: Sequence[Path], present: Sequence[list[str]]) -> list[str]:
    shared = present[0]
    for path, samples in zip(vcfs, present, strict=True):
        shared = [sample for sample in shared if sample in samples]
        if not shared:
            raise InputError(
                f"{path}: none of its samples ({', '.join(samples) or 'it has none'}) is in all "
                "files; for one-sample files, use --ignore-sample-name"
            )
    return shared


def _check_contigs(vcfs: Sequence[Path], contigs: Sequence[Collection[str]]) -> None:
    for path, own in zip(vcfs[1:], contigs[1:], strict=True):
        lacking = [name for name in contigs[0] if match_contig(name, own) is None]
        if len(lacking) == len(contigs[0]):
            raise InputError(f"{path}: it shares no chromosome with {vcfs[0]}; nothing to compare")
        extra = [name for name in own if match_contig(name, contigs[0]) is None]
        if alone := lacking + extra:
            listed = ", ".join(alone[:5]) + (", ..." if alone[5:] else "")
            logger.warning("only one of %s and %s has records on %s", vcfs[0], path, listed)
