"""`phaser compile`, in fresh processes. They share the cache of the other tests."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

from phaser import __version__, version
from phaser.cli.main import run
from phaser.study.planning.locations import ROOT
from tests.phasing.test_panel import well_matched
from tests.world import TRIO, World, siblings

PROGRAM = """
import json, sys
from phaser.cli.main import run
from phaser.jit.functions import used
for arguments in json.loads(sys.argv[1]):
    assert run(arguments) == 0, arguments
    print("kernels:", *(f"{kernel.__module__}.{kernel.__name__}" for kernel, _ in used))
    used.clear()
"""


def first_used(*commands):
    """For each command, the kernels that it calls with a kind of argument not met before."""
    program = [sys.executable, "-c", PROGRAM, json.dumps(commands, default=str)]
    done = subprocess.run(program, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return [line.split() for line in re.findall("^kernels:(.*)", done.stdout, re.MULTILINE)]


def test_every_kernel_is_compiled():
    kernels = {
        ".".join([*path.relative_to(ROOT).with_suffix("").parts, name])
        for path in ROOT.glob("phaser/**/*.py")
        for name in re.findall(r"^@kernel.*\ndef (\w+)", path.read_text(), re.MULTILINE)
    }
    (reached,) = first_used(["compile"])
    assert set(reached) == kernels, "add a command to REHEARSAL, or make the kernel a helper"
    assert not list(Path().iterdir())


def test_other_inputs_need_no_other_kind_of_kernel(tmp_path, monkeypatch):
    commands = []
    for number, (parents, contig, sites) in enumerate(
        [(TRIO, "chr1", 60), (TRIO, "chrX", 60), (siblings(6), "chr1", 60), (TRIO, "chr1", 1)]
    ):
        (folder := tmp_path / str(number)).mkdir()
        monkeypatch.chdir(folder)
        world = World.random(parents, sites)
        world.contig = contig
        given = [folder / word if Path(word).exists() else word for word in world.arguments()]
        for flags in ("-t 3 --report r.html", "--preset paper", "--distrust-genotypes"):
            commands.append(["phase", "-o", "out.vcf", *flags.split(), *given])
    monkeypatch.chdir(tmp_path)
    world = well_matched(TRIO, 50)
    family = "--ped", world.write_ped(), world.write_vcf()
    commands.append(["phase", "-o", "out.vcf", "--panel", world.write_panel(), *family])
    assert first_used(["compile"], *commands)[1:] == [[]] * len(commands)


def test_it_fails_if_nothing_is_kept(monkeypatch, capsys):
    monkeypatch.setattr("phaser.jit.functions.kept", lambda name: None)
    assert run(["compile"]) == 1
    assert "error: the kernels could not be kept" in capsys.readouterr().err


def test_the_version_changes_with_the_code(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(version, "__file__", os.fspath(tmp_path / "version.py"))
    for code in ("a = 1", "a = 2", "a = 1"):
        Path("module.py").write_text(code)
        assert run(["--version"]) == 0
    first, second, third = capsys.readouterr().out.splitlines()
    assert first == third != second and first.startswith(f"phaser, version {__version__}+")


def test_the_recipe_agrees_with_the_package():
    recipe = (ROOT / "recipe/meta.yaml").read_text()
    plain = re.sub("-base|-minimal| ", "", recipe).splitlines()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert f'version:"{__version__}"' in plain
    assert {f"-{needed}" for needed in project["dependencies"]} <= set(plain)
