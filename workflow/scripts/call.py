"""Calls the function that the rule names in `params.function`."""

from phaser.study.planning.job import run_job

run_job(snakemake)  # noqa: F821
