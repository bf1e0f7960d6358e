"""The cache of compiled kernels, through fresh processes that use one small kernel."""

import fcntl
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from phaser.jit import cache, folders, machine_code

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


@pytest.fixture
def looking_in(monkeypatch, tmp_path):
    """Sets the folders that this process tries, and gives back their subfolders."""

    def look(*names):
        monkeypatch.setattr(folders, "candidate_roots", lambda: [tmp_path / n for n in names])
        folders.cache_folders.cache_clear()
        return [tmp_path / name / folders.build_key() for name in names]

    monkeypatch.setattr(folders, "is_own_group", lambda number: False)
    yield look
    folders.cache_folders.cache_clear()


def test_a_read_only_cache_is_used_and_the_rest_goes_to_the_next(looking_in, monkeypatch):
    looking_in("image")
    cache.kept_or_made("a", lambda: b"old")
    image, home = looking_in("image", "home")
    monkeypatch.setattr(os, "access", lambda path, mode: path != image)  # root may write anywhere
    assert [cache.kept_or_made(name, lambda: b"new") for name in "ab"] == [b"old", b"new"]
    assert [path.name for path in home.glob("*.code")] == ["b.code"]


@pytest.mark.parametrize(
    ("place", "mode", "is_used"),
    [
        ("a.code", 0o646, False),
        ("a.code", 0o664, False),
        (".", 0o775, False),
        (".", 0o1777, False),
        ("..", 0o777, False),
        ("../..", 0o2775, False),
        ("..", 0o1777, True),
    ],
)
def test_code_that_others_could_write_is_not_used(looking_in, caplog, place, mode, is_used):
    (folder,) = looking_in("above/cache")
    cache.kept_or_made("a", lambda: b"old")
    (folder / place).chmod(mode)
    Path("link").symlink_to("above/cache")
    looking_in("link", "home")
    assert cache.kept_or_made("a", lambda: b"new") == cache.kept("a")
    assert (cache.kept("a") == b"old") == is_used
    assert is_used or place == "a.code" or f"write {(folder / place).resolve()}," in caplog.text


def test_another_users_file_is_not_trusted():
    def of(owner):
        return os.stat_result((0o444, 0, 0, 1, owner, 0, 0, 0, 0, 0))

    owners = 0, os.getuid(), os.getuid() + 12345
    assert [folders.others_can_write(of(owner)) for owner in owners] == [False, False, True]


def test_a_generous_umask_does_not_spoil_the_cache(looking_in):
    looking_in("above/cache")
    before = os.umask(0)
    try:
        cache.kept_or_made("a", lambda: b"code")
    finally:
        os.umask(before)
    assert cache.kept("a") == b"code"


def test_a_held_lock_is_given_up(looking_in, monkeypatch):
    looking_in("cache")
    monkeypatch.setattr(cache, "PATIENCE", 0)
    monkeypatch.setattr(cache, "out_of_patience", threading.Event())
    with (folders.writable_folder() / "a.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert cache.kept_or_made("a", lambda: b"code") == cache.kept("a") == b"code"


def test_processors_with_avx2_share_their_code(monkeypatch):
    monkeypatch.delenv("NUMBA_CPU_NAME", raising=False)
    targets = []
    for more in ({"avx512f": True}, {"sse4a": True}, {"avx2": False}):
        features = machine_code.llvm.FeatureMap.fromkeys(machine_code.X86_64_V3.split(), True)
        features.update(more)
        monkeypatch.setattr(machine_code.llvm, "get_host_cpu_features", lambda f=features: f)
        targets.append(machine_code.processor.__wrapped__())
    assert targets[0] == targets[1] == ("x86-64-v3", "") and "-avx2" in targets[2][1]
