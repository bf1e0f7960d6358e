# The target `read_lengths`: one person, after Patterson et al. (2015). See docs/read-lengths.md.

READ_LENGTHS = config["read_lengths"]
READ_LENGTHS_CODE = code_hash(
    *(
        f"study/side_studies/read_lengths/{name}.py"
        for name in ("jobs", "pruning", "scoring", "simulation")
    ),
    *("data", "evaluation", "solver"),
)


rule read_lengths_snps:
    input:
        panel=rules.panel.output.bcf,
    output:
        snps=f"{RESULTS}/read_lengths/snps.tsv",
    log:
        f"{LOGS}/read_lengths_snps.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=scaled(1000, READ_LENGTHS["replicates"] * 3),
        runtime=scaled(10, 0.5),
    params:
        function="phaser.study.side_studies.read_lengths.jobs.choose_snps",
        replicates=READ_LENGTHS["replicates"],
        seed=PLAN.seed("read_lengths"),
    script:
        "../scripts/call.py"


rule read_lengths_times:
    input:
        snps=rules.read_lengths_snps.output.snps,
    output:
        table=f"{RESULTS}/read_lengths_times.tsv",
    log:
        f"{LOGS}/read_lengths_times.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=scaled(2000, READ_LENGTHS["replicates"] * 3),
        runtime=scaled(10, 0.5),
    params:
        function="phaser.study.side_studies.read_lengths.jobs.time_solver",
        seed=PLAN.seed("read_lengths", "times"),
        code=READ_LENGTHS_CODE,
    script:
        "../scripts/call.py"


rule read_lengths_library:
    """After the timing, which thus runs alone and compiles the solver for all."""
    input:
        snps=rules.read_lengths_snps.output.snps,
        after=rules.read_lengths_times.output.table,
    output:
        table=f"{RESULTS}/read_lengths/{{library}}.error{{error_rate}}.tsv",
    log:
        f"{LOGS}/read_lengths_library/{{library}}.error{{error_rate}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=scaled(2000, READ_LENGTHS["replicates"] * 15),
        runtime=scaled(10, READ_LENGTHS["replicates"] / 20),
    params:
        function="phaser.study.side_studies.read_lengths.jobs.phase_library",
        library="{library}",
        error_rate=lambda wildcards: float(wildcards.error_rate),
        depth=READ_LENGTHS["depth"],
        caps=sorted(READ_LENGTHS["caps"]),
        seed=seed_of("read_lengths", "library", "error_rate"),
        code=READ_LENGTHS_CODE,
    script:
        "../scripts/call.py"


rule read_lengths_table:
    input:
        parts=expand(
            rules.read_lengths_library.output.table,
            library=READ_LENGTHS["libraries"],
            error_rate=sorted(READ_LENGTHS["error_rates"]),
        ),
    output:
        table=f"{RESULTS}/read_lengths.tsv",
    log:
        f"{LOGS}/read_lengths_table.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.side_studies.read_lengths.jobs.gather",
    script:
        "../scripts/call.py"


rule read_lengths:
    input:
        table=rules.read_lengths_table.output.table,
        times=rules.read_lengths_times.output.table,
    output:
        png=f"{RESULTS}/read_lengths.png",
        pdf=f"{RESULTS}/read_lengths.pdf",
        markdown=f"{RESULTS}/read_lengths.md",
    log:
        f"{LOGS}/read_lengths.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.side_studies.read_lengths.figure.draw",
        code=code_hash("study/side_studies/read_lengths/figure.py", "study/reporting/style.py"),
    script:
        "../scripts/call.py"
