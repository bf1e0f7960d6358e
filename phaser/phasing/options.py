"""The settings of one phasing run."""

import math
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from numbers import Real
from pathlib import Path
from typing import Any

from phaser.errors import UsageError, flag
from phaser.formats.streams.indexes import index_outputs
from phaser.formats.streams.overwrites import check_outputs
from phaser.model.constants import HIGHEST_PQ

DEFAULT_MIN_PQ = 10.0
PAPER_DOWNSAMPLING = 15
VCF_SUFFIXES = (".vcf", ".vcf.gz", ".vcf.bgz", ".bcf")
INPUTS = ("vcf", "reference", "ped", "genmap", "male_genmap", "female_genmap")
SIDE_OUTPUTS = (
    "summary",
    "recombination_list",
    "inheritance_bed",
    "contradiction_list",
    "changed_genotype_list",
    "findings",
    "report",
)
NOT_IN_PAPER = (
    "min_pq",
    "phase_unreliable",
    "use_supplementary",
    "impute",
    "include_homozygous",
    "inheritance_bed",
    "contradiction_list",
    "findings",
    "report",
)


@dataclass(frozen=True, kw_only=True)
class Options:
    """One field for each flag of `phaser phase`."""

    vcf: Path
    alignments: Sequence[Path] = ()
    output: Path | None = None
    also_vcf: Sequence[tuple[Path, Path]] = ()
    write_index: bool = False
    tagged_dir: Path | None = None
    tag_supplementary: bool = False
    only_known_origin: bool = False
    compression_level: int | None = None
    reference: Path | None = None
    no_reference: bool = False
    preset: str | None = None
    threads: int = 1
    summary: Path | None = None
    findings: Path | None = None
    report: Path | None = None

    sample: Sequence[str] = ()
    chromosome: Sequence[str] = ()
    exclude_chromosome: Sequence[str] = ()
    drop_other_chromosomes: bool = False
    only_snvs: bool = False
    only_pass: bool = False

    mapq: int = 20
    ignore_read_groups: bool = False
    use_supplementary: bool = False
    supplementary_distance: int = 100_000
    max_coverage: int | None = None
    internal_downsampling: int | None = None
    min_pq: float | None = None
    phase_unreliable: bool = False

    panel: Sequence[Path] = ()
    ped: Path | None = None
    use_ped_samples: bool = False
    genmap: Path | None = None
    male_genmap: Path | None = None
    female_genmap: Path | None = None
    recombrate: float = 1.26
    no_genetic_haplotyping: bool = False
    impute: bool = False
    recombination_list: Path | None = None
    inheritance_bed: Path | None = None
    contradiction_list: Path | None = None

    distrust_genotypes: bool = False
    include_homozygous: bool = False
    default_gq: int = 30
    changed_genotype_list: Path | None = None

    @classmethod
    def checked(cls, **given: Any) -> "Options":
        """Takes text for paths, and one value for a list of one."""
        if unknown := given.keys() - {field.name for field in fields(cls)}:
            raise UsageError(f"{min(unknown)}: there is no such option; see `phaser phase --help`")
        for field in fields(cls):
            value, kind = given.get(field.name), str(field.type)
            if value is None:
                continue
            convert: Callable[[Any], object] = Path if "Path" in kind else str
            if field.name == "also_vcf":
                given[field.name] = _path_pairs(value)
            elif "Sequence" in kind:
                values = [value] if isinstance(value, str | int | os.PathLike) else value
                given[field.name] = tuple(dict.fromkeys(map(convert, values)))
            elif convert is Path:
                given[field.name] = Path(value)
        options = cls(**given)
        options._check_values()
        options._check_combinations()
        options._check_outputs()
        return options

    @property
    def vcf_pairs(self) -> list[tuple[Path, Path]]:
        """Each VCF, and where it is written."""
        return [(self.vcf, self.output or Path("-")), *self.also_vcf]

    @property
    def stated(self) -> dict[str, Any]:
        """The options that are not at their default."""
        values = ((field, getattr(self, field.name)) for field in fields(self))
        return {field.name: value for field, value in values if value != field.default}

    @property
    def is_paper(self) -> bool:
        return self.preset == "paper"

    @property
    def phased_files(self) -> list[Path]:
        """The VCFs that are given among the alignments."""
        return [path for path in self.alignments if path.name.lower().endswith(VCF_SUFFIXES)]

    @property
    def read_files(self) -> list[Path]:
        return [path for path in self.alignments if path not in self.phased_files]

    @property
    def least_pq(self) -> float:
        return DEFAULT_MIN_PQ if self.min_pq is None else self.min_pq

    @property
    def supplementary_reach(self) -> int | None:
        return self.supplementary_distance if self.use_supplementary else None

    @property
    def needs_crossovers(self) -> bool:
        return bool(self.recombination_list or self.inheritance_bed or self.report)

    def coverage_cap(self, members: int) -> int | None:
        """Reads a person that go into the solver one by one; None leaves it to the phaser."""
        total = self.internal_downsampling or (PAPER_DOWNSAMPLING if self.is_paper else None)
        return self.max_coverage or (total and max(1, total // members))

    def _check_values(self) -> None:
        if self.preset not in (None, "paper"):
            raise UsageError(f"--preset {self.preset}: the only preset is paper")
        limits = {
            "threads": (1, math.inf),
            "mapq": (0, 255),
            "supplementary_distance": (0, math.inf),
            "compression_level": (0, 9),
            "max_coverage": (1, math.inf),
            "internal_downsampling": (1, math.inf),
            "min_pq": (0, HIGHEST_PQ),
            "recombrate": (0, 1e6),
            "default_gq": (0, 255),
        }
        for name, (least, most) in limits.items():
            value = getattr(self, name)
            if value is not None and not isinstance(value, Real):
                raise UsageError(f"{flag(name)} {value!r}: it must be a number")
            if value is not None and not least <= float(value) <= most:
                allowed = f"at least {least}" if most == math.inf else f"from {least} to {most:g}"
                raise UsageError(f"{flag(name)} {value}: it must be {allowed}")

    def _check_combinations(self) -> None:
        if not (self.alignments or self.ped or self.panel):
            raise UsageError("nothing to phase from: give BAM or CRAM files, --ped or --panel")
        if self.is_paper and (self.panel or self.phased_files):
            given = "--panel" if self.panel else self.phased_files[0]
            raise UsageError(f"{given} is no part of --preset paper; leave out either")
        for one, other in (
            ("reference", "no_reference"),
            ("max_coverage", "internal_downsampling"),
            ("ignore_read_groups", "ped"),
            ("use_ped_samples", "sample"),
        ):
            if getattr(self, one) and getattr(self, other):
                raise UsageError(f"give {flag(one)} or {flag(other)}, not both")
        for name, needed in (
            *((name, "ped") for name in ("use_ped_samples", "impute", "recombination_list")),
            *((name, "ped") for name in ("inheritance_bed", "contradiction_list")),
            ("include_homozygous", "distrust_genotypes"),
            ("changed_genotype_list", "distrust_genotypes"),
        ):
            if getattr(self, name) and not getattr(self, needed):
                raise UsageError(f"{flag(name)} needs {flag(needed)}")
        for name in ("tag_supplementary", "only_known_origin", "compression_level"):
            if name in self.stated and not self.tagged_dir:
                raise UsageError(f"{flag(name)} needs --tagged-dir")
        if self.tagged_dir and not self.read_files:
            raise UsageError("--tagged-dir needs BAM or CRAM files to tag")
        for name in NOT_IN_PAPER if self.is_paper else ():
            if getattr(self, name) is not None and getattr(self, name) is not False:
                raise UsageError(f"{flag(name)} is no part of --preset paper; leave out either")
        if not self.read_files and (self.is_paper or self.no_genetic_haplotyping):
            cause = "--preset paper" if self.is_paper else "--no-genetic-haplotyping"
            raise UsageError(f"{cause} phases only what reads connect: give BAM or CRAM files")

    def _check_outputs(self) -> None:
        outputs = [("--output", self.output or Path("-"))]
        outputs += [("--also-vcf", output) for _, output in self.also_vcf]
        if self.write_index:
            outputs += [index for one in outputs for index in index_outputs(*one, is_vcf=True)]
        outputs += [(flag(name), getattr(self, name)) for name in SIDE_OUTPUTS]
        if self.tagged_dir:
            for path in {path.resolve(): path for path in self.read_files}.values():
                tagged = f"the copy of {path} in --tagged-dir", self.tagged_dir / path.name
                outputs += [tagged, *index_outputs(*tagged, is_vcf=False)]
        further = [*(vcf for vcf, _ in self.also_vcf), *self.panel]
        check_outputs(
            outputs, [*self.alignments, *further, *(getattr(self, name) for name in INPUTS)]
        )


def _path_pairs(value: Any) -> tuple[tuple[Path, Path], ...]:
    """Takes one pair for a list of one."""
    try:
        pairs = [value] if value and isinstance(value[0], str | os.PathLike) else value
        if any(isinstance(pair, str) for pair in pairs):
            raise ValueError
        return tuple((Path(vcf), Path(output)) for vcf, output in pairs)
    except (TypeError, ValueError, KeyError):
        raise UsageError(f"--also-vcf {value!r}: it takes pairs of input and output") from None
