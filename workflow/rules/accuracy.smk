# The target `accuracy`: the docs' tables on simulated families. See docs/benchmarks.md.

# `ont` skips indels too. In HiFi reads, calling them is very slow in places.
MPILEUP_PRESETS = {"illumina": "illumina", "hifi": "pacbio-ccs --skip-indels", "nanopore": "ont"}
TRIO_TABLES = ["callers", "qualities", "large-variants", "pairs"]
GENOTYPE_TABLES = ["large-families", "disomies", "mixtures"]
ACCURACY = config["accuracy"]
CALLED_REPLICATES = range(1, ACCURACY["replicates"] + 1)
ACCURACY_REPLICATES = max(CALLED_REPLICATES, TODAY_REPLICATES, key=len)
OUTER_COVERAGES = {name: [own[0], own[-1]] for name, own in TECHNOLOGIES["coverages"].items()}
# Beyond the runs of `technologies`.
ACCURACY_RUNS = {
    f"{TODAY_PHASED}.{{method}}.vcf.gz".format(**run): run
    for technology, outer in OUTER_COVERAGES.items()
    for calls, methods, coverages, replicates in (
        (
            "called",
            ["reads", "family", *WHATSHAP_METHODS],
            [ACCURACY["coverage"]],
            CALLED_REPLICATES,
        ),
        ("all", WHATSHAP_METHODS[:1], outer, TODAY_REPLICATES),
        ("duo", ["family"], outer, TODAY_REPLICATES),
    )
    for values in product([calls], [technology], methods, coverages, replicates)
    for run in [dict(zip(RUN_KEYS, values))]
}


rule accuracy_call:
    input:
        bams=for_members(rules.technologies_thin.output.bam),
        reference=f"{TODAY}/reference.fa",
    output:
        vcf=f"{TODAY}/called.{{technology}}.{{coverage}}x.vcf",
    log:
        f"{TODAY_LOGS}/{{technology}}.{{coverage}}x.call.log",
    conda:
        "../envs/tools.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        preset=lambda wildcards: MPILEUP_PRESETS[wildcards.technology],
    shell:
        """
        (
            bcftools mpileup -X {params.preset} -a AD,DP -f {input.reference:q} -Ou {input.bams:q} \
                | bcftools call -mv -f GQ -Ou \
                | bcftools norm -f {input.reference:q} -Ou \
                | bcftools view -i 'QUAL >= 20' -o {output.vcf:q}
        ) 2>{log:q}
        """


rule accuracy_trios:
    input:
        phased=[*TODAY_RUNS, *ACCURACY_RUNS],
        after=expand(rules.technologies_trio.output, replicate=ACCURACY_REPLICATES),
    output:
        table=f"{RESULTS}/accuracy/{{name}}.md",
    log:
        f"{LOGS}/accuracy/{{name}}.log",
    wildcard_constraints:
        name="|".join(TRIO_TABLES),
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=120,
    params:
        function="phaser.study.side_studies.accuracy.jobs.trio_table",
        name="{name}",
        runs=[
            {**run, "is_outer": run["coverage"] in OUTER_COVERAGES[run["technology"]]}
            for run in [*TODAY_RUNS.values(), *ACCURACY_RUNS.values()]
        ],
        code=[PHASER_CODE, code_hash("study/side_studies/accuracy")],
    script:
        "../scripts/call.py"


rule accuracy_genotypes:
    input:
        panel=rules.technologies_panel.output.bcf,
        genetic_map=rules.genetic_maps.output.plain,
    output:
        table=f"{RESULTS}/accuracy/{{name}}.md",
    log:
        f"{LOGS}/accuracy/{{name}}.log",
    wildcard_constraints:
        name="|".join(GENOTYPE_TABLES),
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=120,
    params:
        function="phaser.study.side_studies.accuracy.jobs.genotype_table",
        name="{name}",
        length=ACCURACY["megabases"] * 1_000_000,
        rounds=ACCURACY["rounds"],
        seed=PLAN.seed("accuracy/genotypes"),
        code=[PHASER_CODE, code_hash("study/side_studies/accuracy")],
    script:
        "../scripts/call.py"


use rule technologies as accuracy_points with:
    input:
        points=rules.technologies_score.output.table,
    output:
        table=f"{RESULTS}/accuracy/technologies.md",
    log:
        f"{LOGS}/accuracy/technologies.log",
    params:
        function="phaser.study.side_studies.accuracy.jobs.points_table",
        code=code_hash("study/side_studies/accuracy"),


rule accuracy:
    input:
        tables=expand(rules.accuracy_trios.output, name=[*TRIO_TABLES, *GENOTYPE_TABLES]),
        points=rules.accuracy_points.output.table,
        figure=rules.technologies.output.png,
    output:
        tables=f"{RESULTS}/accuracy.md",
    log:
        f"{LOGS}/accuracy/tables.log",
    localrule: True
    conda:
        "../envs/tools.yaml"
    threads: 1
    resources:
        mem_mb=100,
        runtime=10,
    shell:
        "cat {input.tables:q} {input.points:q} >{output.tables:q} 2>{log:q}"
