"""The index that `--write-index` puts beside an output."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from phaser.errors import UsageError
from phaser.formats.streams.atomic import DASH, atomic_path, is_stream
from phaser.formats.streams.output import COMPRESSED_SUFFIXES
from phaser.formats.streams.scratch import writing

LONGEST_WITHOUT_CSI = 1 << 29  # the contig that BAI and TBI can hold


def index_suffixes(output: Path, is_vcf: bool) -> tuple[str, ...]:
    """Those that the output's index may have; none if it can have no index."""
    suffix = output.suffix.lower()
    if is_stream(output):
        return ()
    if is_vcf:
        return (".tbi", ".csi") if suffix in COMPRESSED_SUFFIXES else (".csi",) * (suffix == ".bcf")
    return {".sam": (), ".cram": (".crai",)}.get(suffix, (".bai", ".csi"))


def index_outputs(flag: str, output: Path | None, is_vcf: bool) -> list[tuple[str, Path]]:
    """For `check_outputs`."""
    output = output or DASH
    if not (suffixes := index_suffixes(output, is_vcf)):
        kinds = ".vcf.gz or .bcf" if is_vcf else ".bam or .cram"
        shown = "stdout" if output == DASH else output
        raise UsageError(f"--write-index: {shown} cannot be indexed; give {flag} a {kinds} file")
    return [(f"the index of {flag}", Path(f"{output}{suffix}")) for suffix in suffixes]


@contextmanager
def index_output(output: Path, suffix: str, is_vcf: bool) -> Iterator[Path]:
    """The file to write. An older index of the other kind goes, since readers may prefer it."""
    with atomic_path(Path(f"{output}{suffix}")) as index:
        yield index
    for other in set(index_suffixes(output, is_vcf)) - {suffix}:
        with writing(f"{output}{other}"):
            Path(f"{output}{other}").unlink(missing_ok=True)
