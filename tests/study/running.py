"""Runs the workflow as a user does."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

TOOLS = ("samtools", "bcftools", "bwa", "minimap2", "pbsim")
HAS_SHAPEIT = bool(shutil.which("shapeit4"))
needs_tools = pytest.mark.skipif(
    not all(map(shutil.which, TOOLS)) and not os.environ.get("CI"),
    reason="./run test installs the aligners and pbsim",
)
needs_shapeit = pytest.mark.skipif(
    not HAS_SHAPEIT and not os.environ.get("CI"), reason="SHAPEIT4 is not installed"
)


def path_without(program, folder):
    """A PATH that has all of the present one's programs but this."""
    folder.mkdir()
    places = os.get_exec_path()
    for index, place in enumerate(places):
        if Path(place, program).exists():
            places[index] = str(folder)
            for other in Path(place).iterdir():
                if other.name != program and not (folder / other.name).is_symlink():
                    (folder / other.name).symlink_to(other)
    return os.pathsep.join(places)


def workflow(folder, *arguments, status=0, package=None, path=None):
    """All that it prints."""
    environment = {**os.environ, "no_proxy": "127.0.0.1"}
    if path:
        environment["PATH"] = path
    if package:
        environment["PYTHONPATH"] = str(package)
    done = subprocess.run(
        [sys.executable, "-m", "phaser", "workflow", "--cores", "2", *map(str, arguments)],
        cwd=folder,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    logs = re.findall(r"log: (\S+\.log)", done.stdout.partition("Error in rule")[2])[:1]
    assert done.returncode == status, [
        done.stdout[-4000:],
        *((folder / p).read_text() for p in logs),
    ]
    return done.stdout


def planned(output):
    """The number of jobs of each rule."""
    table = output.partition("Job stats:")[2].partition("total")[0]
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", table, re.MULTILINE)}
