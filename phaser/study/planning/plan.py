"""What a config asks for, in the terms that rules need."""

import hashlib
import platform
import shutil
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from phaser.errors import UsageError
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


def is_shapeit_packaged() -> bool:
    """Both Bioconda and Debian build it for this platform only."""
    return (platform.system(), platform.machine()) == ("Linux", "x86_64")


class Plan:
    def __init__(self, config: Config, uses_conda: bool = False) -> None:
        self.config = config
        self.uses_conda = uses_conda
        self.region = region_of(config)
        self.is_real = "real" in config["datasets"]
        self.datasets = list(config["datasets"])
        self.has_given_parents = bool(self.given("truth")) and not self.has("calls")
        self.has_panel_parents = not (self.given("truth") or self.has("calls"))
        # The real trio's simulated twin has the parents that SHAPEIT4 phased.
        if self.is_real and self.given("truth") and self.against_shapeit:
            self.datasets = ["real"]
        self.is_simulated = "simulated" in self.datasets

    def seed(self, *step: object) -> int:
        return derive_seed(self.config["seed"], *step)

    def has(self, kind: str) -> bool:
        """Whether the config gives a real trio's `calls`, `reads` or `phasing`."""
        return kind in self.config["sources"].get("child", {})

    def given(self, kind: str) -> list[str]:
        """The members who have a source of this kind."""
        return [member for member in MEMBERS if kind in self.config["sources"].get(member, {})]

    def scored(self, dataset: str) -> list[str]:
        return (self.given("truth") if dataset == "real" else []) or list(MEMBERS)

    @cached_property
    def has_shapeit(self) -> bool:
        return is_shapeit_packaged() if self.uses_conda else bool(shutil.which("shapeit4"))

    @property
    def against_shapeit(self) -> str:
        """What keeps SHAPEIT4 from phasing the trio, if anything."""
        if "panel" not in self.config["sources"]:
            return "sources.panel is null"
        if self.has_given_parents:
            return "the parents are given, and the panel may hold them"
        return "" if self.has_shapeit else "shapeit4 is not installed"

    @property
    def needs_shapeit(self) -> bool:
        """Whether even Figure 2 rests on it: as a real trio's truth, or as simulated parents."""
        return self.has("calls") and (self.is_simulated or not self.given("truth"))

    @property
    def uses_shapeit(self) -> bool:
        return self.needs_shapeit or bool(self.three_way_runs)

    @property
    def left_out(self) -> dict[str, str]:
        """What the config asks for and the run cannot make, with the reason."""
        reasons = {
            f"The method {name}": "whatshap is not installed"
            for name in self.config["methods"]
            if name not in self.methods
        }
        if self.datasets != self.config["datasets"]:
            reasons["The simulated dataset"] = self.against_shapeit
        if self.against_shapeit:
            reasons["Figure 3"] = self.against_shapeit
        return reasons

    def sample(self, member: str) -> str | None:
        return self.config["sources"].get(member, {}).get("sample")

    def locations(self, source: str) -> list[str]:
        """`source` is a key under `sources`, such as `panel` or `child.reads`."""
        entry = self.config["sources"]
        for key in source.split("."):
            if key not in entry:
                raise UsageError(f"config key sources.{source}: this target needs it")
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
        uses_panel = self.uses_shapeit or self.has_panel_parents
        general = [*["panel"] * uses_panel, "genetic_map", "reference"]
        kinds = ["calls", "regions", "reads", *["phasing"] * bool(self.three_way_runs)]
        kinds += ["truth", "truth_regions"] * (self.is_real or self.has_given_parents)
        return [key for key in general if key in self.config["sources"]] + [
            f"{member}.{kind}" for kind in kinds for member in self.given(kind)
        ]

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

    @property
    def labels(self) -> dict[str, str]:
        return {name: f"{name}: {m['label']}" for name, m in self.methods.items() if "label" in m}

    def trios(self, dataset: str | None = None) -> list[dict[str, Any]]:
        return [
            {"dataset": name, "replicate": replicate + 1}
            for name in self.datasets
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
        if self.against_shapeit:
            return []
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
        tools = ["samtools", "bcftools", *["shapeit4"] * self.uses_shapeit]
        tools += ["pbsim", self.config["aligner"]] * self.is_simulated
        return tools + ["whatshap"] * any(m["program"] != "phaser" for m in self.methods.values())

    def seeds(self) -> dict[str, int]:
        steps = {"/".join(map(str, step)): self.seed(*step) for step in self._random_steps()}
        return {"seed": self.config["seed"], **steps}

    def _random_steps(self) -> Iterator[tuple[object, ...]]:
        if self.uses_shapeit:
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
