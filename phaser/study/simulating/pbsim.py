"""Drives pbsim3 or pbsim 1, which go by the same command name."""

import gzip
import json
import logging
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from phaser.errors import InputError

logger = logging.getLogger(__name__)

# The defaults of pbsim 1, with which the paper's reads were made.
DIFFERENCE_RATIO = "10:60:30"
MIN_LENGTH = 100
MIN_ACCURACY = 0.75
MAX_TEMPLATE_LENGTH = 25_000


@dataclass(frozen=True)
class Pbsim:
    command: Path
    version: int

    @classmethod
    def find(cls) -> "Pbsim":
        command = shutil.which("pbsim")
        if command is None:
            raise InputError("pbsim is not on the PATH; install pbsim3 (conda) or pbsim (apt)")
        usage = subprocess.run([command], capture_output=True, text=True).stderr
        for option, version in (("--strategy", 3), ("--data-type", 1)):
            if option in usage:
                return cls(Path(command).resolve(), version)
        raise InputError(f"{command} is neither pbsim3 nor pbsim 1; install one of them")

    @property
    def model(self) -> Path:
        """The quality model of PacBio's continuous long reads, where packages put it."""
        name = "QSHMM-RSII.model" if self.version == 3 else "model_qc_clr"
        prefix = self.command.parent.parent
        folders = [prefix / "data", prefix / "share/pbsim/models", prefix / "share/pbsim3/data"]
        if os.environ.get("PBSIM_MODELS"):
            folders.insert(0, Path(os.environ["PBSIM_MODELS"]).absolute())
        for folder in folders:
            if (folder / name).is_file():
                return folder / name
        raise InputError(
            f"{name} is in none of {', '.join(map(str, folders))}; set PBSIM_MODELS to its folder"
        )

    def arguments(
        self, fasta: Path, profile: Mapping[str, float], template: Path | None
    ) -> list[object]:
        is_third = self.version == 3
        options: list[object]
        if template:
            options = ["--method", "sample", "--sample"] if is_third else ["--sample-fastq"]
            options += [template, "--length-max", MAX_TEMPLATE_LENGTH]
        else:
            length, spread = profile["read_length"], profile["read_length_sd"]
            options = ["--method", "qshmm", "--qshmm"] if is_third else ["--model_qc"]
            options += [self.model, "--accuracy-mean", profile["accuracy"]]
            options += ["--length-mean", length, "--length-sd", spread]
            options += ["--length-max", min(round(length + 10 * spread), 1_000_000)]
        genome = ["--strategy", "wgs", "--genome"] if is_third else ["--data-type", "CLR"]
        return [*options, "--difference-ratio", DIFFERENCE_RATIO, *genome, fasta]


def simulate_reads(
    fasta: Path,
    fastq: Path,
    depth: float,
    profile: Mapping[str, float],
    seed: int,
    prefix: str,
    template: Path | None = None,
    measured_profile: Path | None = None,
) -> None:
    """Reads of each record of `fasta` at `depth`, named `prefix`, the record and a number.

    They imitate `template` unless that is empty, and else follow the model with `profile`:
    read_length, read_length_sd and accuracy. What `measured_profile` holds overrides these.
    """
    pbsim = Pbsim.find()
    if measured_profile:
        profile = {**profile, **json.loads(measured_profile.read_text())}
    template = template.absolute() if template and template.stat().st_size else None
    arguments = pbsim.arguments(fasta.absolute(), profile, template)
    command = [str(word) for word in [pbsim.command, "--seed", seed, "--depth", depth, *arguments]]
    logger.info("%s", " ".join(command))
    # pbsim writes into the working directory, and more than the reads.
    with tempfile.TemporaryDirectory(dir=fastq.parent, prefix=".pbsim-") as folder:
        status = subprocess.run(command, cwd=folder).returncode
        parts = sorted([*Path(folder).glob("*.fastq"), *Path(folder).glob("*.fq.gz")])
        if status or not parts:
            raise InputError(f"pbsim made no reads of {fasta}; the job's log has its message")
        _join(parts, fastq, prefix)


def write_version(version: Path) -> None:
    """Neither program tells more than its generation."""
    version.write_text(f"pbsim\t{Pbsim.find().version}\n")


def _join(parts: Sequence[Path], fastq: Path, prefix: str) -> None:
    with fastq.open("wb") as joined:
        for part in parts:
            with (gzip.open if part.suffix == ".gz" else open)(part, "rb") as lines:
                for name, bases, _, qualities in zip(*[iter(lines)] * 4, strict=True):
                    joined.write(b"@%b_%b%b+\n%b" % (prefix.encode(), name[1:], bases, qualities))
