# A real trio: its calls, its truth, its reads and an independent phasing.


rule merge_calls:
    input:
        sources=for_members(f"{SOURCES}/{{member}}.calls"),
        beds=sources_of("regions"),
        reference=REFERENCE,
    output:
        f"{REAL}/calls.vcf.gz.tbi",
        merged=f"{REAL}/calls.vcf.gz",
    log:
        f"{LOGS}/merge_calls.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=3000,
        runtime=30,
    params:
        function="phaser.study.preparing.call_sets.merge_calls",
        samples=[PLAN.sample(member) for member in MEMBERS],
        with_bed=PLAN.given("regions"),
        region=REGION,
    script:
        "../scripts/call.py"


if PLAN.given("truth"):

    rule given_truth:
        input:
            calls=rules.merge_calls.output.merged,
            sources=sources_of("truth"),
            beds=sources_of("truth_regions"),
        output:
            f"{REAL}/truth.vcf.gz.tbi",
            f"{REAL}/genotypes.vcf.gz.tbi",
            truth=f"{REAL}/truth.vcf.gz",
            genotypes=f"{REAL}/genotypes.vcf.gz",
        log:
            f"{LOGS}/given_truth.log",
        conda:
            "../envs/python.yaml"
        threads: 1
        resources:
            mem_mb=3000,
            runtime=30,
        params:
            function="phaser.study.preparing.truth.adopt_given",
            members=PLAN.given("truth"),
            with_bed=PLAN.given("truth_regions"),
            samples=[PLAN.sample(member) for member in PLAN.given("truth")],
            region=REGION,
        script:
            "../scripts/call.py"

else:

    rule real_truth:
        input:
            statistical=f"{REAL}/shapeit.unrelated.vcf.gz",
        output:
            f"{REAL}/truth.vcf.gz.tbi",
            f"{REAL}/genotypes.vcf.gz.tbi",
            truth=f"{REAL}/truth.vcf.gz",
            genotypes=f"{REAL}/genotypes.vcf.gz",
        log:
            f"{LOGS}/real_truth.log",
        conda:
            "../envs/python.yaml"
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            function="phaser.study.preparing.truth.adopt_statistical",
        script:
            "../scripts/call.py"


rule repair_reads:
    input:
        source=f"{SOURCES}/{{member}}.reads",
        reference=REFERENCE,
    output:
        f"{REAL}/reads/{{member}}.bam.bai",
        bam=f"{REAL}/reads/{{member}}.bam",
    log:
        f"{LOGS}/repair_reads/{{member}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=480,
    params:
        function="phaser.study.preparing.real_reads.repair",
        member="{member}",
        region=REGION,
    script:
        "../scripts/call.py"


rule read_template:
    input:
        bam=rules.repair_reads.output.bam,
        statistics=f"{REAL}/reads/{{member}}.json",
    output:
        template=f"{REAL}/template/{{member}}.fastq",
        profile=f"{REAL}/template/{{member}}.json",
    log:
        f"{LOGS}/read_template/{{member}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=scaled(10, 0.3),
    params:
        function="phaser.study.simulating.template.make_template",
        seed=PLAN.seed("template"),
    script:
        "../scripts/call.py"


rule independent_phasing:
    input:
        source=f"{SOURCES}/{{member}}.phasing",
    output:
        phasing=f"{REAL}/independent/{{member}}.vcf.gz",
    log:
        f"{LOGS}/independent_phasing/{{member}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        function="phaser.study.preparing.call_sets.extract_phasing",
        member="{member}",
        sample=lambda wildcards: PLAN.sample(wildcards.member),
        region=REGION,
    script:
        "../scripts/call.py"
