# The target `technologies`, and the trios that `accuracy` shares. See docs/technologies.md.

from itertools import product

from phaser.study.planning.config import technologies_region

TECHNOLOGIES = config["technologies"]
TODAY_REGION = technologies_region(config)
TODAY = f"{RESULTS}/technologies/{{replicate}}"
TODAY_LOGS = f"{LOGS}/technologies/{{replicate}}"
READS = "{member}.{technology}.{coverage}x"
SETTING = "{calls}.{technology}.{coverage}x"
TODAY_PHASED = f"{TODAY}/phased/{SETTING}"
TODAY_REPLICATES = range(1, TECHNOLOGIES["replicates"] + 1)
MINIMAP2_PRESETS = {"illumina": "sr", "hifi": "map-hifi", "nanopore": "map-ont"}
EVIDENCE = {
    "reads": [],
    "panel": ["panel", "genmap"],
    "family": ["ped", "genmap"],
    "both": ["panel", "ped", "genmap"],
    "whatshap": [],
    "whatshap-trio": ["ped", "genmap"],
}
OUR_METHODS = [method for method in EVIDENCE if "whatshap" not in method]
PEERS = {"whatshap": USES_CONDA or bool(shutil.which("whatshap")), "shapeit4": PLAN.has_shapeit}
WHATSHAP_METHODS = ["whatshap", "whatshap-trio"] * PEERS["whatshap"]
# Each phased file's calls, method and name. Large variants would only mislead the peers.
TODAY_FILES = [
    *[("all", method, method) for method in OUR_METHODS],
    *[("small", method, method) for method in WHATSHAP_METHODS],
    *[("small", "whatshap-shapeit4", f"shapeit4.{one}") for one in MEMBERS] * all(PEERS.values()),
]
RUN_KEYS = ("calls", "technology", "method", "coverage", "replicate")
TODAY_RUNS = {
    f"{TODAY_PHASED}.{name}.vcf.gz".format(**run): run
    for technology, coverages in TECHNOLOGIES["coverages"].items()
    for calls, method, name in TODAY_FILES
    for values in product([calls], [technology], [method], coverages, TODAY_REPLICATES)
    for run in [dict(zip(RUN_KEYS, values))]
}


wildcard_constraints:
    technology="|".join(MINIMAP2_PRESETS),
    calls="all|small|duo|called",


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


rule technologies_trio:
    """With the map as it is: a multiplied one would be the wrong map for the panel."""
    input:
        panel=rules.technologies_panel.output.bcf,
        names=rules.technologies_parents.output.names,
        reference=REFERENCE,
        genetic_map=rules.genetic_maps.output.plain,
        # Refuses random sequence, which covers only the main study's region.
        after=f"{SOURCES}/reference",
    output:
        multiext(f"{TODAY}/", "all.vcf", "small.vcf", "duo.vcf", "truth.snps.vcf", "haplotypes.fa"),
        multiext(f"{TODAY}/", "reference.fa", "reference.fa.fai", "family.ped", "genetic.map"),
        multiext(f"{TODAY}/", "crossovers.tsv", "duplication.bed"),
        truth=f"{TODAY}/truth.vcf",
    log:
        f"{TODAY_LOGS}/trio.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        function="phaser.study.simulating.family_folder.make_trio",
        region=str(TODAY_REGION),
        seed=seed_of("technologies/meiosis", "replicate"),
        code=code_hash("study/simulating/family_folder.py", "study/simulating/variants.py"),
    script:
        "../scripts/call.py"


rule technologies_strangers:
    """The panel without the parents and the SNPs that only they have, counted as the trio is."""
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
    params:
        shift=TODAY_REGION.start - 1,
    shell:
        """
        (
            bcftools view --samples-file ^{input.names:q} --min-ac 1 {input.panel:q} \
                | awk -F '\\t' -v OFS='\\t' '!/^#/ {{ $2 -= {params.shift} }} 1' \
                | bcftools view -Ob -o {output.bcf:q}
            bcftools index {output.bcf:q}
        ) 2>{log:q}
        """


rule technologies_reads:
    input:
        haplotypes=f"{TODAY}/haplotypes.fa",
    output:
        fastq=temp(f"{TODAY}/sequenced/{READS}.fastq"),
    log:
        f"{TODAY_LOGS}/{READS}.reads.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=60,
    params:
        function="phaser.study.simulating.family_folder.simulate_reads",
        member="{member}",
        technology="{technology}",
        coverage=sequenced_depth,
        seed=seed_of("technologies/reads", "replicate", "member", "technology"),
        code=code_hash("study/simulating/sequencers.py"),
    script:
        "../scripts/call.py"


use rule align as technologies_align with:
    input:
        fastq=rules.technologies_reads.output.fastq,
        fasta=f"{TODAY}/reference.fa",
    output:
        bam=f"{TODAY}/sequenced/{READS}.bam",
    log:
        f"{TODAY_LOGS}/{READS}.align.log",
    benchmark:
        f"{TODAY_LOGS}/{READS}.align.benchmark.tsv"
    threads: 1
    params:
        command=lambda wildcards: f"minimap2 -a -x {MINIMAP2_PRESETS[wildcards.technology]}",


rule technologies_thin:
    """With one seed, the reads of a lower coverage are among those of a higher."""
    input:
        bam=sequenced_reads,
    output:
        bam=f"{TODAY}/{READS}.bam",
        index=f"{TODAY}/{READS}.bam.bai",
    log:
        f"{TODAY_LOGS}/{READS}.thin.log",
    conda:
        "../envs/tools.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        fraction=lambda wildcards: float(wildcards.coverage) / sequenced_depth(wildcards),
        seed=seed_of("technologies/thin", "replicate", "technology"),
    shell:
        """
        samtools view --fast --subsample {params.fraction} --subsample-seed {params.seed} \
            --write-index -o {output.bam:q}'##idx##'{output.index:q} {input.bam:q} 2>{log:q}
        """


rule technologies_phase:
    input:
        unpack(evidence_of),
        unpack(calls_and_reads),
        reference=f"{TODAY}/reference.fa",
    output:
        vcf=f"{TODAY_PHASED}.{{method}}.vcf.gz",
    log:
        f"{TODAY_LOGS}/{SETTING}.{{method}}.log",
    wildcard_constraints:
        method="|".join(OUR_METHODS),
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=4000,
        runtime=240,
    params:
        program=["python", "-P", "-m", "phaser", "phase"],
        evidence=evidence_options,
        code=PHASER_CODE,
    shell:
        """
        {params.program:q} --reference {input.reference:q} {params.evidence:q} \
            --output {output.vcf:q} {input.genotypes:q} {input.bams:q} 2>{log:q}
        """


use rule technologies_phase as technologies_whatshap with:
    wildcard_constraints:
        method="whatshap|whatshap-trio",
    conda:
        "../envs/whatshap.yaml"
    params:
        program=["whatshap", "phase", "--chromosome", CHROMOSOME],
        code="",


rule technologies_one_person:
    """Given the whole trio, SHAPEIT4 would copy from the relatives."""
    input:
        vcf=f"{TODAY_PHASED}.whatshap.vcf.gz",
    output:
        bcf=temp(f"{TODAY_PHASED}.whatshap.{{member}}.bcf"),
        index=temp(f"{TODAY_PHASED}.whatshap.{{member}}.bcf.csi"),
    log:
        f"{TODAY_LOGS}/{SETTING}.one_person.{{member}}.log",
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
        genetic_map=f"{TODAY}/genetic.map",
    output:
        vcf=f"{TODAY_PHASED}.shapeit4.{{member}}.vcf.gz",
    log:
        f"{TODAY_LOGS}/{SETTING}.shapeit4.{{member}}.log",
    benchmark:
        f"{TODAY_LOGS}/{SETTING}.shapeit4.{{member}}.benchmark.tsv"
    params:
        options=["--use-PS", "0.0001"],
        seed=PLAN.seed("technologies/shapeit"),


rule technologies_score:
    input:
        truths=expand(f"{TODAY}/truth.snps.vcf", replicate=TODAY_REPLICATES),
        phased=list(TODAY_RUNS),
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
        runs=[{key: run[key] for key in RUN_KEYS[1:]} for run in TODAY_RUNS.values()],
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
