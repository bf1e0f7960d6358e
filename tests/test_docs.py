"""The manual shows what the commands do."""

import os
import re
import subprocess
import sys
from pathlib import Path

from docs.hooks import ROOT, commands_page
from phaser.cli.main import run


def test_each_command_of_the_tutorial_shows_what_it_says():
    blocks = re.findall(r"```console\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    steps = [step.splitlines() for step in re.split(r"^\$ ", "".join(blocks), flags=re.M)[1:]]
    assert len(steps) > 10
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for command, *shown in steps:
        if command.startswith("cd "):
            os.chdir(command.removeprefix("cd "))
            continue
        done = subprocess.run(
            ["bash", "-c", command], capture_output=True, text=True, env=environment
        )
        assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
        printed = (done.stdout + done.stderr).splitlines()
        lines = [line.split() for line in printed if not line.startswith("Compiling")]
        assert lines[: len(shown)] == [line.split() for line in shown], command


def test_the_reference_has_todays_help():
    page = (ROOT / "docs/commands.md").read_text()
    assert page == commands_page(), "run `python docs/hooks.py`"


def test_no_summary_of_a_command_is_cut_off(capsys):
    assert run(["--help"]) == 0
    assert "..." not in capsys.readouterr().out.partition("Commands:")[2]


def test_the_example_overwrites_nothing(capsys):
    assert [run(["example"]), run(["example"])] == [0, 2]
    assert "exists already" in capsys.readouterr().err
