"""The kernels check no bounds, so here they are compiled to, and fed damaged files."""

import os
import subprocess
import sys
from pathlib import Path

from tests.formats.mutations import KINDS

ROUNDS = 400


def test_a_damaged_file_gives_a_result_or_a_message():
    settings = {"NUMBA_BOUNDSCHECK": "1", "PYTHONPATH": str(Path(__file__).parents[2])}
    words = [sys.executable, "-m", "tests.formats.mutations", str(ROUNDS)]
    done = subprocess.run(words, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    refusals = dict(line.split() for line in done.stdout.splitlines())
    assert list(refusals) == list(KINDS)
    assert int(refusals.pop("blocks")) > 0.9 * ROUNDS  # Each has a checksum.
    assert all(0 < int(count) < ROUNDS for count in refusals.values()), refusals
