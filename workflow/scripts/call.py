"""Calls the function of phaser.study that the rule names in `params.function`."""

from phaser.study.job import run_job

run_job(snakemake)  # noqa: F821
