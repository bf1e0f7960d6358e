import os
import stat
from pathlib import Path

import pytest

from phaser.errors import InputError
from phaser.formats.streams.atomic import atomic_path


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
