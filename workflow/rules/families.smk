# A lab's own families, from a sample sheet. Nothing here needs the study.

from phaser.study.families.jobs import FILES, Batch, size_and_time
from phaser.study.families.sheet import FOLDER_NAME

FAMILIES = config["families"]
BATCH = Batch(FAMILIES, f"{RESULTS}/families")
FAMILY = f"{RESULTS}/families/{{family}}"


rule families_reference:
    output:
        done=f"{INPUTS}/families_reference",
    log:
        f"{LOGS}/families_reference.log",
    localrule: True
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.families.jobs.index_reference",
        reference=lambda wildcards: FAMILIES["reference"],
        code=[size_and_time(path) for key, path in BATCH.shared if key == "reference"],
    script:
        "../scripts/call.py"


rule families_phase:
    input:
        # Not ancient(): when that job reran, Snakemake would overlook every job after it.
        after=rules.families_reference.output if "reference" in FAMILIES else [],
    output:
        files=[
            *(f"{FAMILY}/{name}" for name in FILES.values()),
            *(f"{FAMILY}/phased.{key}.vcf.gz" for key in FAMILIES["also_vcf"]),
            *([directory(f"{FAMILY}/tagged")] if FAMILIES["tag"] else []),
        ],
    log:
        f"{LOGS}/families/{{family}}.log",
    wildcard_constraints:
        family=FOLDER_NAME,
    conda:
        "../envs/python.yaml"
    threads: lambda wildcards: BATCH.threads(wildcards.family)
    resources:
        mem_mb=lambda wildcards, attempt: BATCH.megabytes(wildcards.family) * attempt,
        runtime=lambda wildcards, threads, attempt: BATCH.minutes(wildcards.family, threads)
        * attempt,
    params:
        function="phaser.study.families.jobs.phase_family",
        folder=lambda wildcards: wildcards.family,
        code=lambda wildcards: BATCH.stamp(wildcards.family),
        # Snakemake reruns nothing for params that take `threads`, so other rows may change.
        batch=lambda wildcards, threads: BATCH,
        threads=lambda wildcards, threads: threads,
    script:
        "../scripts/call.py"


rule families:
    """The page is no output, for it is written anew by every run, also by one that fails."""
    input:
        files_of_families,
    log:
        f"{LOGS}/families.log",
    localrule: True
    run:
        write_families_page()


onerror:
    if "families" in rules_of_run():
        write_families_page()
