# The target family_size: the same parents with more and more children, with and without reads.

FAMILY_SIZE = config["family_size"]
FAMILY = f"{RESULTS}/family_size/{{replicate}}"
FAMILY_LOGS = f"{LOGS}/family_size/{{replicate}}"
FAMILY_REPLICATES = range(1, FAMILY_SIZE["replicates"] + 1)
FAMILY_RUNS = [
    {"replicate": replicate, "coverage": coverage, "children": children + 1}
    for replicate in FAMILY_REPLICATES
    for coverage in FAMILY_SIZE["coverages"]
    for children in range(FAMILY_SIZE["children"])
]


wildcard_constraints:
    relative=r"mother|father|child\d+",
    children=r"\d+",


use rule virtual_trio as family_size_truth with:
    output:
        f"{FAMILY}/truth.vcf.gz.tbi",
        f"{FAMILY}/genotypes.vcf.gz.tbi",
        truth=f"{FAMILY}/truth.vcf.gz",
        genotypes=f"{FAMILY}/genotypes.vcf.gz",
        crossovers=f"{FAMILY}/crossovers.tsv",
    log:
        f"{FAMILY_LOGS}/truth.log",
    params:
        children=child_names(FAMILY_SIZE["children"]),
        min_crossovers=0,
        seed=seed_of("family_size/meiosis", "replicate"),


use rule pedigree as family_size_pedigree with:
    output:
        pedigree=f"{RESULTS}/family_size/{{children}}.ped",
    log:
        f"{LOGS}/family_size/pedigree.{{children}}.log",
    params:
        children=children_of,


use rule haplotypes as family_size_haplotypes with:
    input:
        reference=REFERENCE,
        truth=rules.family_size_truth.output.truth,
    output:
        fasta=temp(f"{FAMILY}/reads/{{relative}}.fa"),
    log:
        f"{FAMILY_LOGS}/haplotypes.{{relative}}.log",
    params:
        sample="{relative}",


use rule simulate_reads as family_size_reads with:
    input:
        fasta=rules.family_size_haplotypes.output.fasta,
    output:
        fastq=temp(f"{FAMILY}/reads/{{relative}}.fastq"),
    log:
        f"{FAMILY_LOGS}/reads.{{relative}}.log",
    benchmark:
        f"{FAMILY_LOGS}/reads.{{relative}}.benchmark.tsv"
    params:
        # For each haplotype, with a tenth more for the inserted bases, which cover nothing.
        depth=1.1 * max(FAMILY_SIZE["coverages"]) / 2,
        seed=seed_of("family_size/pbsim", "replicate", "relative"),
        prefix="{relative}",


use rule align as family_size_align with:
    input:
        fastq=rules.family_size_reads.output.fastq,
        fasta=REFERENCE,
    output:
        bam=f"{FAMILY}/reads/{{relative}}.bam",
    log:
        f"{FAMILY_LOGS}/align.{{relative}}.log",
    benchmark:
        f"{FAMILY_LOGS}/align.{{relative}}.benchmark.tsv"
    threads: 1
    params:
        command=ALIGNERS["minimap2"],
        group=r"@RG\tID:{relative}\tSM:{relative}",


use rule measure_reads as family_size_measure with:
    input:
        bam=rules.family_size_align.output.bam,
        reference=REFERENCE,
    output:
        statistics=f"{FAMILY}/reads/{{relative}}.json",
    log:
        f"{FAMILY_LOGS}/measure.{{relative}}.log",


use rule downsample as family_size_downsample with:
    input:
        bam=rules.family_size_align.output.bam,
        statistics=rules.family_size_measure.output.statistics,
    output:
        f"{FAMILY}/{{coverage}}x/{{relative}}.bam.bai",
        thinned=f"{FAMILY}/{{coverage}}x/{{relative}}.bam",
    log:
        f"{FAMILY_LOGS}/downsample.{{relative}}.{{coverage}}x.log",
    params:
        seed=seed_of("family_size/downsample", "replicate", "relative"),


rule family_size_phase:
    input:
        genotypes=rules.family_size_truth.output.genotypes,
        bams=reads_of_family,
        pedigree=rules.family_size_pedigree.output.pedigree,
        genetic_map=rules.genetic_maps.output.scaled,
        reference=REFERENCE,
    output:
        phased=f"{FAMILY}/phased/{{children}}.{{coverage}}x.vcf.gz",
        record=f"{FAMILY}/phased/{{children}}.{{coverage}}x.json",
    log:
        f"{FAMILY_LOGS}/phase.{{children}}.{{coverage}}x.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=scaled(2000, 24),
        runtime=scaled(10, 1),
    params:
        function="phaser.study.phasing.methods.run_method",
        # The other children are in the VCF too, and are neither used nor phased.
        method=dict(program="phaser", options="--use-ped-samples", pedigree=True, reference=True),
        chromosome=CHROMOSOME,
        code=PHASER_CODE,
    script:
        "../scripts/call.py"


rule family_size_score:
    input:
        truths=expand(rules.family_size_truth.output.truth, replicate=FAMILY_REPLICATES),
        phased=each(rules.family_size_phase.output.phased, FAMILY_RUNS),
    output:
        table=f"{RESULTS}/family_size.tsv",
    log:
        f"{LOGS}/family_size/score.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        function="phaser.study.side_studies.family_size.jobs.score_families",
        runs=FAMILY_RUNS,
        code=code_hash("evaluation", "study/side_studies/family_size/jobs.py"),
    script:
        "../scripts/call.py"


rule family_size:
    input:
        table=rules.family_size_score.output.table,
    output:
        png=f"{RESULTS}/family_size.png",
        pdf=f"{RESULTS}/family_size.pdf",
    log:
        f"{LOGS}/family_size/figure.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.side_studies.family_size.figure.draw",
        code=code_hash("study/side_studies/family_size/figure.py", "study/reporting"),
    script:
        "../scripts/call.py"
