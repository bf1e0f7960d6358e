# A virtual child, and simulated reads of it and its parents.


rule choose_parents:
    input:
        panel=rules.panel.output.bcf,
    output:
        names=f"{SIMULATED}/parents.txt",
    log:
        f"{LOGS}/choose_parents/{{replicate}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.simulating.virtual_trio.choose_parents",
        replicate=lambda wildcards: int(wildcards.replicate),
        seed=PLAN.seed("parents"),
    script:
        "../scripts/call.py"


rule given_parents:
    input:
        sources=[f"{SOURCES}/{parent}.truth" for parent in PARENTS],
    output:
        haplotypes=f"{INPUTS}/parents.vcf",
    log:
        f"{LOGS}/given_parents.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=scaled(1000, 5),
        runtime=30,
    params:
        function="phaser.study.preparing.truth.adopt_parents",
        samples=[PLAN.sample(parent) for parent in PARENTS],
        region=REGION,
        seed=PLAN.seed("parents"),
    script:
        "../scripts/call.py"


rule virtual_trio:
    input:
        unpack(parents_of),
        genetic_map=rules.genetic_maps.output.scaled,
    output:
        f"{SIMULATED}/truth.vcf.gz.tbi",
        f"{SIMULATED}/genotypes.vcf.gz.tbi",
        truth=f"{SIMULATED}/truth.vcf.gz",
        genotypes=f"{SIMULATED}/genotypes.vcf.gz",
        crossovers=f"{SIMULATED}/crossovers.tsv",
    log:
        f"{LOGS}/virtual_trio/{{replicate}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=scaled(1000, 15),
        runtime=scaled(10, 0.5),
    params:
        function="phaser.study.simulating.virtual_trio.make_family",
        min_crossovers=SIMULATION["min_crossovers"],
        seed=seed_of("meiosis", "replicate"),
    script:
        "../scripts/call.py"


rule haplotypes:
    input:
        reference=REFERENCE,
        truth=rules.virtual_trio.output.truth,
    output:
        fasta=f"{SIMULATED}/haplotypes/{{member}}.fa",
    log:
        f"{LOGS}/haplotypes/{{replicate}}.{{member}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        function="phaser.study.simulating.genomes.write_haplotypes",
        sample="{member}",
        region=REGION,
    script:
        "../scripts/call.py"


rule simulate_reads:
    """Each chunk is a share of the depth over the whole region, so that no read is cut."""
    input:
        unpack(read_template),
        fasta=rules.haplotypes.output.fasta,
    output:
        fastq=temp(f"{SIMULATED}/chunks/{{member}}.{{chunk}}.fastq"),
    log:
        f"{LOGS}/simulate_reads/{{replicate}}.{{member}}.{{chunk}}.log",
    benchmark:
        f"{LOGS}/simulate_reads/{{replicate}}.{{member}}.{{chunk}}.benchmark.tsv"
    conda:
        "../envs/pbsim.yaml"
    threads: 1
    resources:
        mem_mb=scaled(1000, 2),
        runtime=scaled(10, 0.3),
    params:
        function="phaser.study.simulating.pbsim.simulate_reads",
        depth=config["depth"] / 2 / len(PLAN.chunks),
        profile={key: SIMULATION[key] for key in ("read_length", "read_length_sd", "accuracy")},
        seed=seed_of("pbsim", "replicate", "member", "chunk"),
        prefix="{member}_{chunk}",
    script:
        "../scripts/call.py"


rule bwa_index:
    input:
        fasta=REFERENCE,
    output:
        multiext(REFERENCE, ".amb", ".ann", ".bwt", ".pac", ".sa"),
    log:
        f"{LOGS}/bwa_index.log",
    conda:
        "../envs/tools.yaml"
    threads: 1
    resources:
        mem_mb=3000,
        runtime=30,
    shell:
        "bwa index {input.fasta:q} >{log:q} 2>&1"


rule align:
    input:
        fastq=rules.simulate_reads.output.fastq,
        fasta=REFERENCE,
        index=aligner_index,
    output:
        bam=temp(f"{SIMULATED}/chunks/{{member}}.{{chunk}}.bam"),
    log:
        f"{LOGS}/align/{{replicate}}.{{member}}.{{chunk}}.log",
    benchmark:
        f"{LOGS}/align/{{replicate}}.{{member}}.{{chunk}}.benchmark.tsv"
    conda:
        "../envs/tools.yaml"
    threads: 4
    resources:
        mem_mb=scaled(3500, 16),
        runtime=scaled(15, ALIGNER_MINUTES * config["depth"] / len(PLAN.chunks)),
    params:
        command=ALIGNERS[config["aligner"]],
        group=r"@RG\tID:{member}\tSM:{member}",
    shell:
        """
        (
            {params.command} -t {threads} -R {params.group:q} {input.fasta:q} {input.fastq:q} \
                | samtools sort -l 1 -o {output.bam:q}
        ) 2>{log:q}
        """


rule merge_chunks:
    input:
        bams=expand(rules.align.output.bam, chunk=PLAN.chunks, allow_missing=True),
    output:
        bam=f"{SIMULATED}/reads/{{member}}.bam",
        index=f"{SIMULATED}/reads/{{member}}.bam.bai",
    log:
        f"{LOGS}/merge_chunks/{{replicate}}.{{member}}.log",
    conda:
        "../envs/tools.yaml"
    threads: 2
    resources:
        mem_mb=1000,
        runtime=scaled(10, 0.5),
    shell:
        """
        (
            samtools merge -c -p -@ {threads} -o {output.bam:q} {input.bams:q}
            samtools index {output.bam:q}
        ) 2>{log:q}
        """
