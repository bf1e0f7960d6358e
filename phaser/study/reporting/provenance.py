"""What a run was made of: versions, seeds and sources."""

import importlib.metadata
import json
import platform
from collections.abc import Mapping, Sequence
from pathlib import Path

from phaser import __version__
from phaser.study.files.tsv import write_tsv

_LIBRARIES = ("numba", "numpy", "pysam", "matplotlib")


def write_provenance(
    tools: Sequence[Path],
    records: Sequence[Path],
    parents: Sequence[Path],
    table: Path,
    versions: Mapping[str, str],
    seeds: Mapping[str, int],
    left_out: Mapping[str, str],
) -> None:
    versions = {
        "phaser": __version__,
        **versions,
        "python": platform.python_version(),
        **{name: importlib.metadata.version(name) for name in _LIBRARIES},
        **dict(line.split("\t") for path in tools for line in path.read_text().splitlines()),
    }
    rows: list[tuple[str, str, object]] = [("version", *item) for item in versions.items()]
    for record in (json.loads(path.read_text()) for path in records):
        rows.append(("source", record["key"], record["location"]))
        for location, reason in record["passed_over"].items():
            rows.append(("passed over", record["key"], f"{location}: {reason}"))
    for replicate, path in enumerate(parents, start=1):
        rows.append(("parents", f"simulated/{replicate}", ", ".join(path.read_text().splitlines())))
    rows += [("seed", *item) for item in seeds.items()]
    rows += [("left out", *item) for item in left_out.items()]
    write_tsv(table, [dict(zip(("kind", "name", "value"), row, strict=True)) for row in rows])
