"""./run, with stand-ins for the programs that install things."""

import shutil
import subprocess

import pytest

from phaser.study.planning.locations import ROOT
from tests.study.running import TOOLS

BASICS = ("bash", "cat", "chmod", "cksum", "cp", "dirname", "env", "ln", "mkdir", "rm")
# It says which version made the environment, and fails to install the locks in $UNBUILDABLE.
PYTHON = """minor=${0##*python3}; minor=${minor#.}
    case "$1 $2" in
    "-c "*) newest=${2##*(3, }; [ "${minor:-$MINOR}" -le "${newest%%)*}" ] ;;
    "-m venv")
        mkdir -p "$4/bin"; cp "$0" "$4/bin/python"; echo "${0##*/}" >"$4/made-by"
        for name in phaser ruff snakefmt mypy lint-imports mkdocs pytest
        do cp "$(dirname "$0")/echoing" "$4/bin/$name"; done ;;
    "-m pip") [ "$8" != "${UNBUILDABLE:-none}" ] ;;
    esac"""
STAND_INS = {
    "id": "echo ${USER_ID:-0}",
    "uname": "echo Linux x86_64",
    "python3": PYTHON,
    "python3.12": PYTHON,
    "echoing": 'echo "${0##*/} $*" >&2',
    "apt-get": 'echo "apt-get $*" >&2; case "$*" in *"${UNBUILDABLE:-none}") exit 100; esac',
    "conda": """mkdir -p "$5/bin"; echo "conda $7" >&2
        for tool in samtools bcftools bwa minimap2 pbsim shapeit4
        do cp "$0" "$5/bin/$tool"; done""",
}


@pytest.fixture
def run(tmp_path):
    clone, programs = tmp_path / "a clone", tmp_path / "bin"
    for folder in (clone, programs):
        folder.mkdir()
    for name in ("run", "requirements.lock", "requirements-cohort.lock", "pyproject.toml"):
        shutil.copy(ROOT / name, clone)
    for name in BASICS:
        (programs / name).symlink_to(shutil.which(name))

    def run_with(*present, arguments=("-n",), machine=None, **environment):
        stand_ins = STAND_INS | ({"uname": f"echo {machine}"} if machine else {})
        for name in ("id", "uname", "python3", "echoing", *present):
            (programs / name).write_text(f"#!/bin/sh\n{stand_ins.get(name, '')}\n")
            (programs / name).chmod(0o755)
        environment = {"PATH": str(programs), "MINOR": "11", **environment}
        done = subprocess.run(
            [clone / "run", *arguments], env=environment, capture_output=True, text=True
        )
        return done.returncode, done.stderr.splitlines()

    return run_with


def test_apt_installs_what_is_missing_after_saying_so(run):
    status, lines = run("apt-get", "samtools", "bcftools", "bwa", "minimap2")
    assert status == 0
    assert lines[1] == "run: installing with apt: pbsim"
    assert [line.split()[-1] for line in lines if "apt-get install" in line] == [
        "pbsim",
        "shapeit4",
    ]
    assert lines[-1] == "phaser workflow -n"


def test_root_prefers_apt(run):
    status, lines = run("apt-get", "conda", "pbsim")
    assert status == 0
    assert lines[1] == "run: installing with apt: samtools bcftools bwa minimap2"
    assert not any("conda" in line for line in lines)


def test_others_prefer_conda_and_use_it_once(run):
    status, lines = run("apt-get", "sudo", "conda", "pbsim", USER_ID="1000")
    assert status == 0
    assert lines[1].endswith("into .conda: samtools bcftools bwa minimap2")
    assert lines[2::2] == ["conda workflow/envs/tools.yaml", "conda workflow/envs/shapeit4.yaml"]
    assert run() == (0, ["phaser workflow -n"])


def test_without_either_it_says_what_is_missing(run):
    status, lines = run("samtools", "bcftools", "minimap2", "shapeit4")
    assert status == 1
    assert lines[-1].startswith("run: missing: bwa pbsim.")


@pytest.mark.parametrize("machine", ["Darwin arm64", "Linux aarch64"])
def test_shapeit_is_not_asked_for_where_it_is_not_packaged(run, machine):
    status, lines = run("apt-get", "conda", *TOOLS, machine=machine)
    assert status == 0
    assert lines[1:] == [
        "run: going on without shapeit4, which is packaged only for Linux on x86-64",
        "phaser workflow -n",
    ]


def test_it_goes_on_if_shapeit_cannot_be_installed(run):
    status, lines = run("apt-get", *TOOLS, UNBUILDABLE="shapeit4")
    assert (status, lines[-1]) == (0, "phaser workflow -n")
    assert lines[-2] == "run: going on without shapeit4, which could not be installed"


def test_only_what_needs_the_extra_cohort_suffers_without_it(run):
    present, broken = [*TOOLS, "shapeit4"], {"UNBUILDABLE": "requirements-cohort.lock"}
    assert run(*present, arguments=["--config", "name=cohort"], **broken)[0] == 0
    status, lines = run(*present, arguments=["cohort"], **broken)
    assert status == 1
    assert "could not install the extra cohort" in lines[-1]
    status, lines = run(*present, arguments=["test"], **broken)
    assert status == 0
    assert "--ignore tests/cohort" in lines[-1]
    assert run(*present, arguments=["test"], CI="true", **broken)[0] == 1
    assert "--ignore" not in run(*present, arguments=["test"])[1][-1]
    assert run(*present, arguments=["cohort"]) == (0, ["phaser workflow cohort"])


@pytest.mark.parametrize(
    ("present", "named", "chosen", "warns"),
    [
        (["python3.12"], "", "python3.12", False),
        (["python3.12"], "python3", "python3", False),
        ([], "", "python3", True),
    ],
)
def test_a_python_with_wheels_is_preferred(run, tmp_path, present, named, chosen, warns):
    status, lines = run(*TOOLS, "shapeit4", *present, MINOR="14", PYTHON=named)
    assert (status, "needs a C compiler" in lines[0]) == (0, warns)
    assert (tmp_path / "a clone/.venv/made-by").read_text() == f"{chosen}\n"
