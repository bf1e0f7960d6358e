"""Each family's command line, what it asks of a machine, and the job that runs it."""

import csv
import hashlib
import os
import re
import shlex
import sys
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from phaser.errors import InputError, UsageError
from phaser.formats.text.ped import read_ped
from phaser.study.families.sheet import Family, read_sheet

SHARED_FILES = ("reference", "panel", "genmap", "male_genmap", "female_genmap")
FILES = {  # of every family, by flag
    "output": "phased.vcf.gz",
    "findings": "findings.tsv",
    "report": "report.html",
    "summary": "summary.json",
}
CPU_MINUTES_PER_GB_OF_READS, CPU_MINUTES_PER_GB_OF_CALLS, TAGGING_FACTOR = 0.25, 10, 3


def located(name: str, folder: Path = Path()) -> Path:
    """Absolute, so that no name passes for a flag or a URL."""
    return (folder / os.path.expanduser(name)).absolute()  # noqa: PTH111 (Path's raises on ~typo)


def size_and_time(path: Path) -> tuple[int, int]:
    try:
        status = path.stat()
    except OSError:  # The family's own job will say so.
        return 0, 0
    return status.st_size, status.st_mtime_ns


class Batch:
    """The config's section `families`. Nothing is read until the target is asked for."""

    def __init__(self, settings: Mapping[str, Any], results: str) -> None:
        self.settings, self.results = settings, Path(results)
        self.shared = [
            (key, located(name))
            for key in SHARED_FILES
            for name in (settings.get(key, []) if key == "panel" else [settings.get(key)])
            if name
        ]

    @cached_property
    def sheet(self) -> Path:
        if "sheet" not in self.settings:
            raise UsageError(
                "config key families.sheet: this target needs it; add "
                "--config 'families={sheet: samples.tsv, reference: ref.fa}'"
            )
        return located(self.settings["sheet"])

    @cached_property
    def families(self) -> dict[str, Family]:
        for key, path in self.shared:
            if not path.is_file():
                raise UsageError(f"config key families.{key}: there is no file {path}")
        return read_sheet(self.sheet)

    def files(self, folder: str, column: str) -> list[Path]:
        names = self.families[folder].files(column)
        return list(dict.fromkeys(located(name, self.sheet.parent) for name in names))

    def further_vcfs(self, folder: str) -> dict[str, Path]:
        name, patterns = self.families[folder].name, self.settings["also_vcf"]
        return {key: located(one.replace("{family}", name)) for key, one in patterns.items()}

    def fault(self, folder: str) -> str:
        family, count = self.families[folder], len(self.files(folder, "calls"))
        if family.fault or count == 1:
            return family.fault
        return (
            f"{self.sheet}, line {family.rows[0].line}: the family has {count} files under calls; "
            "give one VCF with all its samples, from joint calling or `bcftools merge`"
        )

    def arguments(self, folder: str) -> list[str]:
        """All but the pedigree and the outputs that every family has."""
        own, reads = self.results / folder, self.files(folder, "reads")
        words: list[object] = []
        for key, path in self.shared:
            words += [f"--{key.replace('_', '-')}", path] * bool(reads or key != "reference")
        for key, path in self.further_vcfs(folder).items():
            words += ["--also-vcf", path, own / f"phased.{key}.vcf.gz"]
        if self.settings["tag"] and reads:
            words += ["--tagged-dir", own / "tagged"]
        words += [
            one.replace("{folder}", str(own)) for one in shlex.split(self.settings["options"])
        ]
        return list(map(str, [*words, *self.files(folder, "calls"), *reads]))

    def calls(self, folder: str) -> list[Path]:
        return [*self.files(folder, "calls"), *self.further_vcfs(folder).values()]

    def stamp(self, folder: str) -> str:
        """Changes when the family must run again. As inputs, one missing file would stop all."""
        files = [*self.calls(folder), *self.files(folder, "reads"), *(p for _, p in self.shared)]
        people = sorted({row[2:6] for row in self.families[folder].rows})
        state = self.fault(folder), people, self.arguments(folder), [*map(size_and_time, files)]
        return hashlib.sha256(repr(state).encode()).hexdigest()[:16]

    def cpu_minutes(self, folder: str) -> float:
        panel = [path for key, path in self.shared if key == "panel"]
        reads, calls = (
            sum(size_and_time(path)[0] for path in paths) / 1e9
            for paths in (self.files(folder, "reads"), self.calls(folder) + panel)
        )
        reads *= TAGGING_FACTOR if self.settings["tag"] else 1
        return reads * CPU_MINUTES_PER_GB_OF_READS + calls * CPU_MINUTES_PER_GB_OF_CALLS

    def threads(self, folder: str) -> int:
        return min(1 + int(self.cpu_minutes(folder) / 10), 16)

    def megabytes(self, folder: str) -> int:
        """It grows with the longest contig, so no further once the files are a genome's."""
        trios = max(1, len({row.sample for row in self.families[folder].rows}) / 3)
        genome = 3000 * trios + 4000 * ("panel" in self.settings)
        return 2000 + round(genome * min(self.cpu_minutes(folder) / 10, 1))

    def minutes(self, folder: str, threads: int) -> int:
        """With room for compiling, for slow disks, and for threads that wait."""
        return 15 + int(4 * self.cpu_minutes(folder) / threads)


def index_reference(reference: str, done: Path) -> None:
    """Once, lest the families' jobs all write the .fai at the same time."""
    from phaser.formats.reference import Reference

    Reference(located(reference)).close()
    done.touch()


def write_pedigree(family: Family, sheet: Path, ped: Path) -> None:
    with ped.open("w", encoding="utf-8") as file:
        csv.writer(file, delimiter="\t", lineterminator="\n").writerows(
            [ped.parent.name, *(cell or 0 for cell in row[2:6]), 0] for row in family.rows
        )
    try:
        read_ped(ped)
    except InputError as error:  # It is the sheet that the user must mend.
        lines = {f"line {at}": f"line {row.line}" for at, row in enumerate(family.rows, start=1)}
        text = re.sub(r"\bline \d+", lambda found: lines.get(found[0], found[0]), str(error))
        raise InputError(text.replace(str(ped), str(sheet))) from error


def phase_family(batch: Batch, folder: str, threads: int, files: list[Path]) -> None:
    """Becomes the phaser, which writes `files`."""
    if fault := batch.fault(folder):
        raise InputError(fault)
    own = batch.results / folder
    ped = own / "family.ped"  # No output, so that it outlives a failure whose message names it.
    write_pedigree(batch.families[folder], batch.sheet, ped)
    if batch.settings["tag"]:
        (own / "tagged").mkdir(exist_ok=True)  # The rule promises it, also without reads.
    words = [sys.executable, "-P", "-m", "phaser", "phase", "--threads", str(threads)]
    words += ["--ped", str(ped), "--use-ped-samples", "--write-index"]
    for flag, name in FILES.items():
        words += [f"--{flag}", str(own / name)]
    os.execv(sys.executable, [*words, *batch.arguments(folder)])
