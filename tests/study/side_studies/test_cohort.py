import shutil

import numpy as np
import pytest
import yaml

from phaser.errors import InputError
from phaser.study.files.tsv import read_tsv
from phaser.study.planning.locations import ROOT
from phaser.study.side_studies.cohort.accuracy import Accuracy, measure_accuracy
from phaser.study.side_studies.cohort.files import write_pairs
from phaser.study.side_studies.cohort.simulation import (
    panel_haplotypes,
    simulate_depths,
    simulate_haplotypes,
)
from tests.cohort.test_joining import haplotypes
from tests.cohort.test_phylogeny import passes_four_gamete_test
from tests.study.running import needs_tools, workflow


def test_a_missed_heterozygote_counts_half_a_switch_on_each_side():
    truth = haplotypes("00000|11111", "01000|00010")
    inferred = haplotypes("10100|00111", "00010|11000")
    assert measure_accuracy(truth, inferred) == Accuracy(10, 3, 5, 3 * 0.5)
    switched = haplotypes("00111|11000", "01010|00000")
    assert measure_accuracy(truth, switched) == Accuracy(10, 0, 5, 2)


def test_only_recombination_breaks_the_phylogeny():
    rng = np.random.default_rng(1)
    cohorts = [simulate_haplotypes(25, 50, rho, rng) for rho in (0, 50)]
    assert [passes_four_gamete_test(cohort) for cohort in cohorts] == [True, False]
    assert all(set(site.ravel()) == {0, 1} for cohort in cohorts for site in cohort)


def test_reads_have_the_coverage_and_errors_asked_for():
    depths = simulate_depths(np.zeros((500, 100, 2), np.int8), 4, 0.02, np.random.default_rng(1))
    assert depths.mean(axis=(0, 1)) == pytest.approx([3.92, 0.08], rel=0.05)


def test_real_cohorts_are_separate_stretches_of_the_snps_that_vary(tmp_path):
    panel, rng = tmp_path / "panel.vcf", np.random.default_rng(1)
    write_pairs(panel, [haplotypes("001100|101010", "001100|101010")], "GT", "|")
    cohorts = panel_haplotypes(panel, 2, 1, 3, rng)
    assert sorted(cohorts[:, 0, 0].tolist()) == [[0, 1], [0, 1], [1, 0]]
    with pytest.raises(InputError, match="only 1 stretches of 2"):
        panel_haplotypes(panel, 2, 2, 2, rng)
    with pytest.raises(InputError, match="only 2 people"):
        panel_haplotypes(panel, 3, 1, 1, rng)


def test_the_conda_environment_has_the_locked_versions():
    lock = set("".join(path.read_text() for path in ROOT.glob("*.lock")).lower().splitlines())
    ours, general = (
        set(
            yaml.safe_load((ROOT / f"workflow/envs/{name}.yaml").read_text())["dependencies"][-1][
                "pip"
            ]
        )
        for name in ("cohort", "python")
    )
    assert ours > general
    assert {pin.lower() for pin in ours} <= lock


@needs_tools
def test_the_target_scores_every_method(tmp_path):
    small = (
        "cohort={people: [25], rho: [0], panel_people: [25], error_rates: [0.01], sites: 10,"
        " replicates: 2}"
    )
    workflow(tmp_path, "cohort", "--config", small, "region=1880001-1900000")
    rows = read_tsv(tmp_path / "results/demo/cohort.tsv")
    methods = ["cohort", "cohort-no-prior", *filter(shutil.which, ["shapeit4", "beagle"])]
    assert [row["method"] for row in rows] == methods * 2
    for row in rows:
        assert row["genotypes"] == 25 * 10 * 2
        assert 0.85 < row["genotype_accuracy"] < 1
        assert 0.5 < row["phase_accuracy"] < 1
    assert (tmp_path / "results/demo/cohort.png").read_bytes().startswith(b"\x89PNG")
