# Downsampling, and each method at each coverage.


rule measure_reads:
    input:
        bam=f"{TRIO}/reads/{{member}}.bam",
        reference=REFERENCE,
    output:
        statistics=f"{TRIO}/reads/{{member}}.json",
    log:
        f"{LOGS}/measure_reads/{{dataset}}.{{replicate}}.{{member}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=scaled(10, 0.3),
    params:
        function="phaser.study.phasing.coverage.measure",
        region=REGION,
    script:
        "../scripts/call.py"


rule downsample:
    input:
        bam=f"{TRIO}/reads/{{member}}.bam",
        statistics=rules.measure_reads.output.statistics,
    output:
        f"{TRIO}/{{coverage}}x/{{member}}.bam.bai",
        thinned=f"{TRIO}/{{coverage}}x/{{member}}.bam",
    log:
        f"{LOGS}/downsample/{{dataset}}.{{replicate}}.{{member}}.{{coverage}}x.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=scaled(10, 0.3),
    params:
        function="phaser.study.phasing.coverage.downsample",
        coverage=lambda wildcards: float(wildcards.coverage),
        seed=seed_of("downsample", "dataset", "replicate", "member"),
    script:
        "../scripts/call.py"


rule warm_up:
    input:
        unpack(warm_up_inputs),
    output:
        done=f"{INPUTS}/warm/{{method}}",
    log:
        f"{LOGS}/warm_up/{{method}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=3000,
        runtime=20,
    params:
        function="phaser.study.phasing.methods.warm_up",
        method=method_of,
        chromosome=CHROMOSOME,
        code=PHASER_CODE,
    script:
        "../scripts/call.py"


rule phase:
    input:
        unpack(phasing_inputs),
        after=warmed_up,
    output:
        phased=f"{PHASED}.vcf.gz",
        record=f"{PHASED}.json",
    log:
        f"{LOGS}/phase/{{dataset}}.{{replicate}}.{{method}}.{{coverage}}x.log",
    conda:
        method_environment
    threads: 1
    resources:
        mem_mb=scaled(1000, 24),
        runtime=scaled(10, 0.5),
    params:
        function="phaser.study.phasing.methods.run_method",
        method=method_of,
        chromosome=CHROMOSOME,
        code=method_code,
    script:
        "../scripts/call.py"
