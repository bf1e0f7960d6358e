"""Under a limit on memory or processes, a thread may fail to start."""

import sys
import threading
from pathlib import Path

import pytest

from phaser.cli.main import run
from tests.world import World, phase


@pytest.fixture
def arguments(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    given = World.random().arguments()
    phase(*given)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    return list(map(str, given))


def test_a_thread_that_cannot_start_is_one_error(arguments, capsys):
    for command in (
        ["phase", "-t", "2", "-o", "new.vcf", *arguments],
        ["haplotag", "-t", "2", "-r", "ref.fa", "-o", "new.bam", "out.vcf", arguments[-1]],
        ["haplotag", "-r", "ref.fa", "-o", "new.cram", "out.vcf", arguments[-1]],
    ):
        assert run(command) == 1
        assert "error: a thread cannot start" in capsys.readouterr().err
    assert not list(Path().glob("*new*"))


@pytest.mark.filterwarnings("error")
def test_the_progress_bar_needs_no_thread(arguments, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert run(["phase", "-o", "new.vcf", *arguments]) == 0
