import os
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from phaser.errors import InputError, StorageError
from phaser.formats.streams.atomic import (
    atomic_path,
    finished_file,
    make_output_folder,
    outputs_together,
)
from phaser.formats.streams.indexes import index_output
from phaser.formats.streams.output import byte_output


def test_the_file_appears_at_the_end_with_ordinary_permissions(tmp_path):
    ordinary, path = tmp_path / "ordinary", tmp_path / "out.txt"
    ordinary.touch()
    with atomic_path(path) as temporary:
        temporary.write_text("whole")
        assert not path.exists()
    assert path.read_text() == "whole"
    assert path.stat().st_mode == ordinary.stat().st_mode
    assert set(tmp_path.iterdir()) == {ordinary, path}


def test_an_interrupt_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    path = tmp_path / "out.txt"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


def test_a_link_stays_a_link_and_a_private_file_private(tmp_path):
    link, target = tmp_path / "link", tmp_path / "target"
    target.touch(mode=0o600)
    link.symlink_to(target)
    with atomic_path(link) as temporary:
        temporary.write_text("new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o600)


def test_devices_and_pipes_are_written_directly(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for path in (tmp_path / "pipe", Path("/dev/null"), Path("/dev/stdout")):
        with atomic_path(path) as given:
            assert given == path


@pytest.mark.parametrize(("name", "cause"), [("no/out", "does not exist"), (".", "is a folder")])
def test_a_bad_place_is_refused_on_entry(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        atomic_path(tmp_path / name).__enter__()


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anywhere")
def test_an_unwritable_folder_is_refused_on_entry(tmp_path):
    (tmp_path / "locked").mkdir(mode=0o500)
    with pytest.raises(InputError, match="cannot write in"):
        atomic_path(tmp_path / "locked" / "out").__enter__()


def write(name, text="new"):
    with byte_output(Path(name)) as output:
        output.write(text.encode())


def texts():
    return {str(path): path.is_file() and path.read_text() for path in Path().rglob("*")}


def write_several():
    """Over an older file, in new folders, to stdout, and an index in place of another kind."""
    make_output_folder(Path("kept/made/inner"))
    for name in ("older", "kept/made/inner/file", "-"):
        write(name)
    with index_output(Path("a.bam"), ".bai", is_vcf=False) as index:
        index.write_text("new")
    write("last")


@pytest.fixture
def before():
    Path("kept").mkdir()
    for name in ("older", "a.bam.csi"):
        Path(name).write_text("old")
    return texts()


def test_outputs_wait_for_the_outermost_block(before, capsys):
    with outputs_together():
        with outputs_together():
            write_several()
        assert before.items() <= texts().items() and not Path("last").exists()
        assert finished_file(Path("older")).read_text() == "new"
        assert not capsys.readouterr().out
    files = dict.fromkeys(["older", "kept/made/inner/file", "a.bam.bai", "last"], "new")
    assert texts() == files | dict.fromkeys(["kept", "kept/made", "kept/made/inner"], False)
    assert capsys.readouterr().out == "new"


def test_a_failure_takes_back_the_finished_outputs_and_not_later_ones(before, capsys):
    with pytest.raises(InputError), outputs_together():
        write_several()
        write("no/folder")
    assert texts() == before and not capsys.readouterr().out
    write("later")
    assert Path("later").read_text() == "new"


def test_a_file_that_cannot_be_replaced_brings_back_the_others(before):
    with pytest.raises(StorageError, match="last: it cannot be written"), outputs_together():
        write_several()
        Path("last").mkdir()
    assert texts() == before | {"last": False}


@pytest.mark.parametrize("renames", [1, 2, 5, 6])
def test_a_signal_between_two_renames_brings_back_the_older_files(before, renames):
    script = f"""
import itertools, pathlib, signal
from phaser.cli.main import catch_signals
from {__name__} import outputs_together, write_several
replace, count = pathlib.Path.replace, itertools.count(1)
def replace_and_signal(*paths):
    replace(*paths)
    if next(count) == {renames}:
        signal.raise_signal(signal.SIGTERM)
pathlib.Path.replace = replace_and_signal
catch_signals()
with outputs_together():
    write_several()
"""
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])}
    status = subprocess.run([sys.executable, "-c", script], env=environment).returncode
    assert status == 128 + signal.SIGTERM and texts() == before


def test_each_thread_has_its_own_outputs():
    def other_run():
        with outputs_together():
            write("other")

    with pytest.raises(KeyError), outputs_together(), ThreadPoolExecutor(1) as pool:
        write("first")
        pool.submit(other_run).result()
        write("second")
        raise KeyError
    assert texts() == {"other": "new"}
