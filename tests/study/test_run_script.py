"""./run, with stand-ins for the programs that install things."""

import shutil
import subprocess

import pytest

from phaser.study.planning.locations import ROOT

BASICS = ("bash", "cat", "chmod", "cksum", "cp", "dirname", "env", "ln", "mkdir", "rm")
STAND_INS = {
    "id": "echo 0",
    "python3": """case "$1 $2" in "-m venv")
        mkdir -p "$4/bin"; cp "$0" "$4/bin/python"; cp "$(dirname "$0")/echoing" "$4/bin/phaser"
        esac""",
    "echoing": 'echo "${0##*/} $*" >&2',
    "apt-get": 'echo "apt-get $*" >&2',
    "conda": """mkdir -p "$5/bin"; echo "conda $7" >&2
        for tool in samtools bcftools bwa minimap2 pbsim shapeit4
        do cp "$0" "$5/bin/$tool"; done""",
}


@pytest.fixture
def run(tmp_path):
    clone, programs = tmp_path / "a clone", tmp_path / "bin"
    for folder in (clone, programs):
        folder.mkdir()
    for name in ("run", "requirements.lock", "pyproject.toml"):
        shutil.copy(ROOT / name, clone)
    for name in BASICS:
        (programs / name).symlink_to(shutil.which(name))

    def run_with(*present):
        for name in ("id", "python3", "echoing", *present):
            (programs / name).write_text(f"#!/bin/sh\n{STAND_INS.get(name, '')}\n")
            (programs / name).chmod(0o755)
        done = subprocess.run(
            [clone / "run", "-n"], env={"PATH": str(programs)}, capture_output=True, text=True
        )
        return done.returncode, done.stderr.splitlines()

    return run_with


def test_apt_installs_what_is_missing_after_saying_so(run):
    status, lines = run("apt-get", "samtools", "bcftools", "bwa", "minimap2")
    assert status == 0
    assert lines[1] == "run: installing with apt: pbsim shapeit4"
    assert lines[-2].endswith("--no-install-recommends pbsim shapeit4")
    assert lines[-1] == "phaser workflow -n"


def test_conda_is_preferred_and_used_once(run):
    status, lines = run("apt-get", "conda", "pbsim")
    assert status == 0
    assert lines[1].endswith("into .conda: samtools bcftools bwa minimap2 shapeit4")
    assert lines[2:-1] == ["conda workflow/envs/tools.yaml", "conda workflow/envs/shapeit4.yaml"]
    assert run() == (0, ["phaser workflow -n"])


def test_without_either_it_says_what_is_missing(run):
    status, lines = run("samtools", "bcftools", "minimap2", "shapeit4")
    assert status == 1
    assert lines[-1].startswith("run: missing: bwa pbsim.")
