"""Runs the workflow as a user does."""

import os
import re
import shutil
import subprocess
import sys

import pytest

TOOLS = ("samtools", "bcftools", "bwa", "minimap2", "pbsim", "shapeit4")
needs_tools = pytest.mark.skipif(
    not all(map(shutil.which, TOOLS)) and not os.environ.get("CI"),
    reason="./run test installs the aligners, pbsim and SHAPEIT4",
)


def workflow(folder, *arguments, status=0, package=None):
    """All that it prints."""
    environment = {**os.environ, "no_proxy": "127.0.0.1"}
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
