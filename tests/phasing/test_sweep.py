"""Sound data far from an even human genome are phased, and the traps beside them are not."""

from pathlib import Path

import pytest

from benchmarks import sweep
from phaser.study.side_studies.accuracy import links
from tests.world import phase, rows_of


def judged(setting):
    sweep.write(setting, 5, Path())
    phase("calls.vcf", "reads.bam", "-r", "ref.fa", "--findings", "found.tsv")
    kinds = {row[0] for row in rows_of("found.tsv")[1:]}
    return links.judge(Path.cwd() / "truth.vcf", Path("out.vcf")), kinds


@pytest.mark.parametrize("name", sweep.SOUND)
def test_sound_reads_are_used(name, capsys):
    counts, kinds = judged(sweep.SOUND[name])
    assert counts["phased"] >= 0.95 * counts["calls"] > 30 and counts["errors"] == 0
    assert "reads_mismatch" not in kinds and "warning" not in capsys.readouterr().err


@pytest.mark.parametrize("name", sweep.TRAPS)
def test_false_calls_are_not_phased_surely_and_the_run_says_why(name, capsys):
    counts, kinds = judged(sweep.TRAPS[name])
    assert counts["sure_false"] <= 0.1 * counts["false"] and counts["false"] > 50
    is_copy = "copy" in name
    assert kinds == {"unreliable" if is_copy else "reads_mismatch"}
    assert ("PF=unreliable_stretch" in capsys.readouterr().err) == is_copy
