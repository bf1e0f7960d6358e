# The target `technologies`: Figure 2 for today's reads. See docs/technologies.md.

from phaser.study.planning.config import technologies_region

TECHNOLOGIES = config["technologies"]
TODAY_REGION = technologies_region(config)
TODAY = f"{RESULTS}/technologies/{{replicate}}"
TODAY_READS = f"{TODAY}/{{technology}}"
TODAY_RUN = f"{TODAY_READS}/{{coverage}}x"
TODAY_LOGS = f"{LOGS}/technologies/{{replicate}}"
TODAY_RUN_LOGS = f"{TODAY_LOGS}/{{technology}}.{{coverage}}x"
TODAY_REPLICATES = range(1, TECHNOLOGIES["replicates"] + 1)
MINIMAP2_PRESETS = {"illumina": "sr", "hifi": "map-hifi", "nanopore": "map-ont"}
EVIDENCE = {
    "reads": [],
    "panel": ["panel", "genmap"],
    "family": ["ped", "genmap"],
    "both": ["panel", "ped", "genmap"],
}
PEERS = {"whatshap": USES_CONDA or bool(shutil.which("whatshap")), "shapeit4": PLAN.has_shapeit}
# Each phased file's method and name.
TODAY_FILES = [
    *[(method, method) for method in [*EVIDENCE, *["whatshap"] * PEERS["whatshap"]]],
    *[("whatshap-shapeit4", f"shapeit4.{member}") for member in MEMBERS] * all(PEERS.values()),
]
TODAY_RUNS = [
    (dict(technology=technology, method=method, coverage=coverage, replicate=replicate), name)
    for technology, coverages in TECHNOLOGIES["coverages"].items()
    for method, name in TODAY_FILES
    for coverage in coverages
    for replicate in TODAY_REPLICATES
]


wildcard_constraints:
    technology="|".join(MINIMAP2_PRESETS),


use rule panel as technologies_panel with:
    output:
        bcf=f"{RESULTS}/technologies/panel.bcf",
        index=f"{RESULTS}/technologies/panel.bcf.csi",
    log:
        f"{LOGS}/technologies/panel.log",
    params:
        targets=",".join(map(TODAY_REGION.spelt, TODAY_REGION.spellings)),


use rule choose_parents as technologies_parents with:
    input:
        panel=rules.technologies_panel.output.bcf,
    output:
        names=f"{TODAY}/parents.txt",
    log:
        f"{TODAY_LOGS}/parents.log",


# With the map as it is: a multiplied one would be the wrong map for the panel.
use rule virtual_trio as technologies_truth with:
    input:
        haplotypes=rules.technologies_panel.output.bcf,
        names=rules.technologies_parents.output.names,
        genetic_map=rules.genetic_maps.output.plain,
    output:
        f"{TODAY}/truth.vcf.gz.tbi",
        f"{TODAY}/genotypes.vcf.gz.tbi",
        truth=f"{TODAY}/truth.vcf.gz",
        genotypes=f"{TODAY}/genotypes.vcf.gz",
        crossovers=f"{TODAY}/crossovers.tsv",
    log:
        f"{TODAY_LOGS}/truth.log",
    params:
        min_crossovers=0,
        seed=seed_of("technologies/meiosis", "replicate"),


rule technologies_strangers:
    """The panel without the parents, and without the SNPs that only they have."""
    input:
        panel=rules.technologies_panel.output.bcf,
        names=rules.technologies_parents.output.names,
    output:
        bcf=f"{TODAY}/panel.bcf",
        index=f"{TODAY}/panel.bcf.csi",
    log:
        f"{TODAY_LOGS}/strangers.log",
    conda:
        "../envs/tools.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    shell:
        """
        (
            bcftools view --samples-file ^{input.names:q} --min-ac 1 -Ob -o {output.bcf:q} \
                {input.panel:q}
            bcftools index {output.bcf:q}
        ) 2>{log:q}
        """


rule technologies_reads:
    input:
        reference=REFERENCE,
        truth=rules.technologies_truth.output.truth,
        # Refuses random sequence, which covers only the main study's region.
        after=f"{SOURCES}/reference",
    output:
        fastqs=temp(for_members(f"{TODAY_READS}/{{member}}.fastq")),
    log:
        f"{TODAY_LOGS}/{{technology}}.reads.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        function="phaser.study.side_studies.technologies.jobs.simulate_reads",
        technology="{technology}",
        coverage=top_coverage,
        region=str(TODAY_REGION),
        seed=seed_of("technologies/reads", "replicate", "technology"),
        code=code_hash("study/side_studies/technologies/simulation.py"),
    script:
        "../scripts/call.py"


use rule align as technologies_align with:
    input:
        fastq=f"{TODAY_READS}/{{member}}.fastq",
        fasta=REFERENCE,
    output:
        bam=f"{TODAY_READS}/{{member}}.bam",
    log:
        f"{TODAY_LOGS}/{{technology}}.align.{{member}}.log",
    benchmark:
        f"{TODAY_LOGS}/{{technology}}.align.{{member}}.benchmark.tsv"
    threads: 1
    params:
        command=lambda wildcards: f"minimap2 -a -x {MINIMAP2_PRESETS[wildcards.technology]}",


rule technologies_thin:
    """With one seed, the reads of a lower coverage are among those of a higher."""
    input:
        bams=for_members(rules.technologies_align.output.bam),
    output:
        bams=for_members(f"{TODAY_RUN}/{{member}}.bam"),
        indexes=for_members(f"{TODAY_RUN}/{{member}}.bam.bai"),
    log:
        f"{TODAY_RUN_LOGS}.thin.log",
    conda:
        "../envs/tools.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        fraction=lambda wildcards: float(wildcards.coverage) / top_coverage(wildcards),
        seed=seed_of("technologies/thin", "replicate", "technology"),
    shell:
        """
        set -- {output.bams:q}
        for bam in {input.bams:q}; do
            samtools view --fast --subsample {params.fraction} --subsample-seed {params.seed} \
                --write-index -o "$1##idx##$1.bai" "$bam"
            shift
        done 2>{log:q}
        """


rule technologies_phase:
    input:
        unpack(evidence_of),
        genotypes=rules.technologies_truth.output.genotypes,
        bams=rules.technologies_thin.output.bams,
        reference=REFERENCE,
    output:
        vcf=f"{TODAY_RUN}/{{method}}.vcf.gz",
    log:
        f"{TODAY_RUN_LOGS}.{{method}}.log",
    wildcard_constraints:
        method="|".join(EVIDENCE),
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        evidence=evidence_options,
        code=PHASER_CODE,
    shell:
        """
        python -P -m phaser phase --reference {input.reference:q} {params.evidence:q} \
            --output {output.vcf:q} {input.genotypes:q} {input.bams:q} 2>{log:q}
        """


rule technologies_whatshap:
    """Without a pedigree it phases each person alone."""
    input:
        genotypes=rules.technologies_truth.output.genotypes,
        bams=rules.technologies_thin.output.bams,
        reference=REFERENCE,
    output:
        vcf=f"{TODAY_RUN}/whatshap.vcf.gz",
    log:
        f"{TODAY_RUN_LOGS}.whatshap.log",
    conda:
        "../envs/whatshap.yaml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=240,
    shell:
        """
        whatshap phase --reference {input.reference:q} --output {output.vcf:q} \
            {input.genotypes:q} {input.bams:q} 2>{log:q}
        """


rule technologies_one_person:
    """Given the whole trio, SHAPEIT4 would copy from the relatives."""
    input:
        vcf=rules.technologies_whatshap.output.vcf,
    output:
        bcf=temp(f"{TODAY_RUN}/whatshap.{{member}}.bcf"),
        index=temp(f"{TODAY_RUN}/whatshap.{{member}}.bcf.csi"),
    log:
        f"{TODAY_RUN_LOGS}.one_person.{{member}}.log",
    conda:
        "../envs/tools.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        """
        (
            bcftools view --samples {wildcards.member} -Ob -o {output.bcf:q} {input.vcf:q}
            bcftools index {output.bcf:q}
        ) 2>{log:q}
        """


use rule shapeit as technologies_shapeit with:
    input:
        genotypes=rules.technologies_one_person.output.bcf,
        index=rules.technologies_one_person.output.index,
        panel=rules.technologies_strangers.output.bcf,
        genetic_map=rules.genetic_maps.output.plain,
    output:
        vcf=f"{TODAY_RUN}/shapeit4.{{member}}.vcf.gz",
    log:
        f"{TODAY_RUN_LOGS}.shapeit4.{{member}}.log",
    benchmark:
        f"{TODAY_RUN_LOGS}.shapeit4.{{member}}.benchmark.tsv"
    params:
        options=["--use-PS", "0.0001"],
        seed=PLAN.seed("technologies/shapeit"),


rule technologies_score:
    input:
        truths=expand(rules.technologies_truth.output.truth, replicate=TODAY_REPLICATES),
        phased=[f"{TODAY_RUN.format(**run)}/{name}.vcf.gz" for run, name in TODAY_RUNS],
    output:
        people=f"{RESULTS}/technologies_people.tsv",
        table=f"{RESULTS}/technologies.tsv",
    log:
        f"{LOGS}/technologies/score.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        function="phaser.study.side_studies.technologies.jobs.score",
        runs=[run for run, _ in TODAY_RUNS],
        missing_tools=[tool for tool, is_installed in PEERS.items() if not is_installed],
        code=code_hash("evaluation", "study/scoring", "study/side_studies/technologies/jobs.py"),
    script:
        "../scripts/call.py"


rule technologies:
    input:
        table=rules.technologies_score.output.table,
    output:
        png=f"{RESULTS}/technologies.png",
        pdf=f"{RESULTS}/technologies.pdf",
    log:
        f"{LOGS}/technologies/figure.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.side_studies.technologies.figure.draw",
        code=code_hash("study/side_studies/technologies/figure.py", "study/reporting"),
    script:
        "../scripts/call.py"
