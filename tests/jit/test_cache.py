"""The cache of compiled kernels, through fresh processes that use one small kernel."""

import os
import subprocess
import sys

import pytest

from phaser.jit import folders

PROGRAM = """
import logging, sys
from phaser.formats.alignments.files import number_of
logging.basicConfig(level=logging.INFO)
print(number_of("a"), int("numba" in sys.modules))
"""
FNV_OF_A = 0xAF63DC4C8601EC8C - (1 << 64) | 1


def start(folder, prelude="", **environment):
    places = {"PHASER_CACHE_DIR": folder, "XDG_CACHE_HOME": folder, "NUMBA_CACHE_DIR": ""}
    return subprocess.Popen(
        [sys.executable, "-c", prelude + PROGRAM],
        env=os.environ | {name: str(value) for name, value in (places | environment).items()},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def compiled(process):
    """Whether the process imported numba to compile the kernel, which must have worked."""
    out, log = process.communicate()
    assert process.returncode == 0, log
    value, misses = map(int, out.split())
    assert "cannot be kept" not in log
    assert value == FNV_OF_A and (not misses or "Compiling the kernels" in log)
    return bool(misses)


def test_of_jobs_that_start_together_one_compiles(tmp_path):
    assert sum(compiled(job) for job in [start(tmp_path) for _ in range(5)]) == 1


def test_each_processor_has_its_own_code(tmp_path):
    other = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    runs = [compiled(start(tmp_path, **settings)) for settings in ({}, other, {})]
    assert runs == [True, True, False] and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize("damage", [lambda code: code[:40], lambda code: code[:-1] + b"?"])
def test_a_damaged_cache_is_made_again(tmp_path, damage):
    compiled(start(tmp_path))
    (path,) = tmp_path.glob("*/*.code")
    path.write_bytes(damage(path.read_bytes()))
    assert [compiled(start(tmp_path)) for _ in range(2)] == [True, False]


def test_without_a_writable_home_the_temporary_folder_serves(tmp_path):
    (tmp_path / "file").touch()
    runs = [compiled(start(tmp_path / "file" / "cache", TMPDIR=tmp_path)) for _ in range(2)]
    assert runs == [True, False] and list(tmp_path.glob("pedmec-phaser-*/*/*.code"))


@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.base.BaseContext.call_internal_no_propagate",
        "numba.core.base.BaseContext.call_internal_no_propagate = lambda self, more: None",
    ],
)
def test_kernels_run_without_the_cache_when_numba_changes(tmp_path, change):
    job = start(tmp_path, f"import numba\n{change}")
    out, log = job.communicate()
    assert out.split() == [str(FNV_OF_A), "1"] and log.count("cannot be kept") == 1


@pytest.mark.parametrize("shift", ["[0] += 8", "[2] -= 8"])
def test_kept_code_is_not_run_on_arrays_of_another_layout(tmp_path, shift):
    compiled(start(tmp_path))
    job = start(tmp_path, f"from phaser.jit.machine_code import *\nARRAY_POINTERS{shift}")
    out, log = job.communicate()
    assert out.split() == [str(FNV_OF_A), "1"] and log.count("cannot be kept") == 1


@pytest.mark.parametrize(
    "statement",
    [
        "from phaser.reads.c import (\n    LIMIT,\n)",
        "from phaser.reads import c",
        "from phaser.reads import OTHER, c as limits",
        "from phaser.reads import (\n    OTHER,\n    c,\n)",
        "import phaser.reads.c",
    ],
)
def test_a_kernel_is_named_anew_when_a_module_it_draws_on_changes(tmp_path, monkeypatch, statement):
    monkeypatch.setattr(folders, "ROOT", tmp_path)
    (tmp_path / "phaser/reads").mkdir(parents=True)
    (tmp_path / "phaser/reads/__init__.py").write_text("OTHER = 0")
    (tmp_path / "phaser/a.py").write_text("from phaser.b import helper")
    (tmp_path / "phaser/b.py").write_text(statement)
    keys = []
    for limit in (1, 2, 1):
        (tmp_path / "phaser/reads/c.py").write_text(f"LIMIT = {limit}")
        keys.append(folders.source_key("phaser.a"))
        folders.source_key.cache_clear()
    assert keys[0] == keys[2] != keys[1]
