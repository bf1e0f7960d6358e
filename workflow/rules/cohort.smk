# The target `cohort`: unrelated people at low coverage, after Zhang and Wu. See docs/cohort.md.

import itertools

COHORT = config["cohort"]
COHORT_SETTING = f"{RESULTS}/cohort/{{setting}}"
COHORT_KINDS = {
    f"n{people}.rho{rho}": dict(haplotypes="coalescent", people=people, rho=rho)
    for people, rho in itertools.product(sorted(COHORT["people"]), sorted(COHORT["rho"]))
} | {
    f"n{people}.panel": dict(haplotypes="panel", people=people, rho=None)
    for people in sorted(COHORT["panel_people"])
}
COHORT_SETTINGS = {
    f"{name}.error{error_rate}": dict(kind, error_rate=error_rate)
    for name, kind in COHORT_KINDS.items()
    for error_rate in sorted(COHORT["error_rates"])
}
ONE_STAGE = {"cohort": "--prior", "cohort-no-prior": "--no-prior"}
TWO_STAGE = ["shapeit4"] * PLAN.has_shapeit + ["beagle"] * bool(
    USES_CONDA or shutil.which("beagle")
)
COHORT_RUNS = list(itertools.product(COHORT_SETTINGS, [*ONE_STAGE, *TWO_STAGE]))


rule cohort_simulate:
    input:
        cohort_extra,
        unpack(cohort_panel),
    output:
        f"{COHORT_SETTING}/genotypes.vcf.gz.tbi",
        truth=f"{COHORT_SETTING}/truth.vcf.gz",
        depths=f"{COHORT_SETTING}/depths.vcf.gz",
        genotypes=f"{COHORT_SETTING}/genotypes.vcf.gz",
    log:
        f"{LOGS}/cohort_simulate/{{setting}}.log",
    conda:
        "../envs/cohort.yaml"
    threads: 1
    resources:
        mem_mb=scaled(1000, 100),
        runtime=scaled(10, 0.5),
    params:
        function="phaser.study.side_studies.cohort.jobs.simulate",
        setting=lambda wildcards: COHORT_SETTINGS[wildcards.setting],
        sites=COHORT["sites"],
        coverage=COHORT["coverage"],
        replicates=COHORT["replicates"],
        seed=PLAN.seed("cohort"),
        code=code_hash(
            "study/side_studies/cohort/simulation.py",
            "study/side_studies/cohort/jobs.py",
            "cohort/posterior.py",
        ),
    script:
        "../scripts/call.py"


rule cohort_one_stage:
    input:
        depths=rules.cohort_simulate.output.depths,
    output:
        vcf=f"{COHORT_SETTING}/{{method}}.vcf.gz",
        summary=f"{COHORT_SETTING}/{{method}}.json",
    log:
        f"{LOGS}/cohort_one_stage/{{setting}}.{{method}}.log",
    wildcard_constraints:
        method="|".join(ONE_STAGE),
    conda:
        "../envs/cohort.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10 + COHORT["replicates"] * COHORT["sites"] // 50,
    params:
        prior=lambda wildcards: ONE_STAGE[wildcards.method],
        error_rate=lambda wildcards: COHORT_SETTINGS[wildcards.setting]["error_rate"],
        window=COHORT["window"],
        code=code_hash(*(f"cohort/{path.name}" for path in (PACKAGE / "cohort").glob("*.py"))),
    shell:
        """
        python -m phaser cohort {params.prior} --error-rate {params.error_rate} \
            --window {params.window} --threads {threads} --summary {output.summary:q} \
            --output {output.vcf:q} {input.depths:q} 2>{log:q}
        """


rule cohort_shapeit:
    """It takes one contig at a time. Scoring refuses its output if sites are missing."""
    input:
        rules.cohort_simulate.output[0],
        genotypes=rules.cohort_simulate.output.genotypes,
    output:
        vcf=f"{COHORT_SETTING}/shapeit4.vcf.gz",
        part=temp(f"{COHORT_SETTING}/shapeit4.part.vcf"),
    log:
        f"{LOGS}/cohort_shapeit/{{setting}}.log",
    conda:
        "../envs/shapeit4.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10 + COHORT["replicates"] // 10,
    params:
        replicates=COHORT["replicates"],
        seed=PLAN.seed("cohort", "shapeit"),
    shell:
        """
        for contig in $(seq {params.replicates}); do
            rm -f {output.part:q}
            shapeit4 --input {input.genotypes:q} --region "$contig" --sequencing \
                --seed {params.seed} --thread 1 --output {output.part:q} >&2
            awk -v contig="$contig" 'contig == 1 || !/^#/' {output.part:q}
        done 2>{log:q} | gzip >{output.vcf:q}
        """


rule cohort_beagle:
    """Given relative names, for Debian's launcher splits its arguments at spaces."""
    input:
        genotypes=rules.cohort_simulate.output.genotypes,
    output:
        temp(f"{COHORT_SETTING}/beagle.log"),
        vcf=f"{COHORT_SETTING}/beagle.vcf.gz",
    log:
        f"{LOGS}/cohort_beagle/{{setting}}.log",
    conda:
        "../envs/beagle.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10 + COHORT["replicates"] // 10,
    params:
        prefix=subpath(output.vcf, strip_suffix=".vcf.gz"),
        seed=PLAN.seed("cohort", "beagle"),
    shell:
        """
        beagle gt={input.genotypes:q} out={params.prefix:q} seed={params.seed} nthreads=1 \
            >{log:q} 2>&1
        """


rule cohort_table:
    input:
        truths=[f"{RESULTS}/cohort/{setting}/truth.vcf.gz" for setting, _ in COHORT_RUNS],
        phasings=[f"{RESULTS}/cohort/{setting}/{method}.vcf.gz" for setting, method in COHORT_RUNS],
        summaries=expand(
            rules.cohort_one_stage.output.summary, setting=COHORT_SETTINGS, method=ONE_STAGE
        ),
    output:
        table=f"{RESULTS}/cohort.tsv",
        by_replicate=f"{RESULTS}/cohort/replicates.tsv",
    log:
        f"{LOGS}/cohort_table.log",
    conda:
        "../envs/cohort.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.side_studies.cohort.jobs.tabulate",
        left_out=[] if PLAN.has_shapeit else ["shapeit4"],
        runs=[{**COHORT_SETTINGS[setting], "method": method} for setting, method in COHORT_RUNS],
        code=code_hash(
            "study/side_studies/cohort/jobs.py",
            "study/side_studies/cohort/accuracy.py",
            "study/scoring/intervals.py",
        ),
    script:
        "../scripts/call.py"


rule cohort:
    input:
        table=rules.cohort_table.output.table,
    output:
        png=f"{RESULTS}/cohort.png",
        pdf=f"{RESULTS}/cohort.pdf",
    log:
        f"{LOGS}/cohort.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.side_studies.cohort.figure.draw",
        code=code_hash("study/side_studies/cohort/figure.py", "study/reporting/style.py"),
    script:
        "../scripts/call.py"
