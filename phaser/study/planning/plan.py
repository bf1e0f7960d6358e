"""What a config asks for, in the terms that rules need."""

import hashlib
import shutil
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from phaser.study.planning.config import MEMBERS, Config, region_of
from phaser.study.planning.locations import PACKAGE, resolve_location
from phaser.study.planning.seeds import derive_seed

# Edits in these folders of the package do not change what `phaser phase` writes.
_BESIDE_THE_PHASER = ("study", "evaluation", "cohort", "bundle")


def code_hash(*parts: str) -> str:
    """Of these files and folders of the package; without any, of the phaser's own sources."""
    if not parts:
        parts = tuple(p.name for p in PACKAGE.iterdir() if p.name not in _BESIDE_THE_PHASER)
    paths = [PACKAGE / part for part in parts]
    for path in paths:
        path.stat()  # A part that has moved must not go unwatched.
    files = [file for path in paths for file in [path, *path.rglob("*")] if file.suffix == ".py"]
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(files))).hexdigest()[:16]


class Plan:
    def __init__(self, config: Config, uses_conda: bool = False) -> None:
        self.config = config
        self.uses_conda = uses_conda
        self.region = region_of(config)
        self.is_real = "real" in config["datasets"]
        self.is_simulated = "simulated" in config["datasets"]

    def seed(self, *step: object) -> int:
        return derive_seed(self.config["seed"], *step)

    def has(self, kind: str) -> bool:
        """Whether the config gives a real trio's `calls`, `reads` or `phasing`."""
        return kind in self.config["sources"].get("child", {})

    def sample(self, member: str) -> str | None:
        return self.config["sources"].get(member, {}).get("sample")

    def locations(self, source: str) -> list[str]:
        """`source` is a key under `sources`, such as `panel` or `child.reads`."""
        entry = self.config["sources"]
        for key in source.split("."):
            entry = entry[key]
        return [resolve_location(location, self.region.spellings[0]) for location in entry]

    def checksums(self, source: str) -> dict[str, str]:
        locations = self.locations(source)
        return {
            name: md5
            for name, md5 in self.config["md5"].items()
            if any(name in location for location in locations)
        }

    @property
    def sources(self) -> list[str]:
        """Those that the run uses."""
        general = [
            key for key in ("panel", "genetic_map", "reference") if key in self.config["sources"]
        ]
        kinds = ["calls", "reads", *["phasing"] * self.is_real]
        return general + [f"{who}.{kind}" for kind in kinds if self.has(kind) for who in MEMBERS]

    @cached_property
    def methods(self) -> dict[str, Mapping[str, Any]]:
        """All but WhatsHap's where it is not installed."""
        can_run = {"phaser": True, "whatshap": self.uses_conda or shutil.which("whatshap")}
        methods = self.config["methods"]
        return {name: method for name, method in methods.items() if can_run[method["program"]]}

    def lines(self, figure2_only: bool = False) -> dict[str, str]:
        return {
            name: method["line"]
            for name, method in self.methods.items()
            if method["figure2"] or not figure2_only
        }

    def trios(self, dataset: str | None = None) -> list[dict[str, Any]]:
        return [
            {"dataset": name, "replicate": replicate + 1}
            for name in self.config["datasets"]
            if dataset in (None, name)
            for replicate in range(self.config["replicates"] if name == "simulated" else 1)
        ]

    def runs(self, dataset: str | None = None, replicate: int | None = None) -> list[Config]:
        return [
            {**trio, "method": method, "coverage": coverage}
            for trio in self.trios(dataset)
            if replicate in (None, trio["replicate"])
            for method in self.methods
            for coverage in self.config["coverages"]
        ]

    @property
    def three_way_runs(self) -> list[Config]:
        """Figure 3 needs a third phasing that owes nothing to SHAPEIT.

        A simulation's truth is none if its parents are SHAPEIT's own work.
        """
        if self.is_real and self.has("phasing"):
            dataset, independent = "real", self.config["sources"]["phasing_label"]
        elif not self.has("calls"):
            dataset, independent = "simulated", "Simulation's truth"
        else:
            return []
        wanted = self.config["figure3_method"], self.config["coverages"][-1]
        return [
            {**run, "independent": independent}
            for run in self.runs(dataset)
            if (run["method"], run["coverage"]) == wanted
        ]

    @property
    def chunks(self) -> range:
        return range(1, self.config["simulation"]["chunks"] + 1)

    @property
    def tools(self) -> list[str]:
        tools = ["samtools", "bcftools", "shapeit4"]
        tools += ["pbsim", self.config["aligner"]] * self.is_simulated
        return tools + ["whatshap"] * any(m["program"] != "phaser" for m in self.methods.values())

    def seeds(self) -> dict[str, int]:
        steps = {"/".join(map(str, step)): self.seed(*step) for step in self._random_steps()}
        return {"seed": self.config["seed"], **steps}

    def _random_steps(self) -> Iterator[tuple[object, ...]]:
        yield ("shapeit",)
        if "reference" not in self.config["sources"]:
            yield ("reference",)
        if self.is_simulated and not self.has("calls"):
            yield ("parents",)
        if self.is_simulated and self.has("reads"):
            yield ("template",)
        for trio in self.trios("simulated"):
            yield "meiosis", trio["replicate"]
            for member in MEMBERS:
                yield from (("pbsim", trio["replicate"], member, chunk) for chunk in self.chunks)
        for trio in self.trios():
            yield from (("downsample", *trio.values(), member) for member in MEMBERS)
