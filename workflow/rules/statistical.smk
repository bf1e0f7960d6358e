# Statistical phasing: the real trio's truth, and one side of Figure 3.


rule panel_without_parents:
    input:
        panel=rules.panel.output.bcf,
        names=rules.choose_parents.output.names,
    output:
        bcf=f"{SIMULATED}/panel.bcf",
        index=f"{SIMULATED}/panel.bcf.csi",
    log:
        f"{LOGS}/panel_without_parents/{{replicate}}.log",
    conda:
        "../envs/tools.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=scaled(10, 1),
    shell:
        """
        (
            bcftools view --samples-file ^{input.names:q} -Ob -o {output.bcf:q} {input.panel:q}
            bcftools index {output.bcf:q}
        ) 2>{log:q}
        """


rule scaffold:
    input:
        genotypes=calls_of,
    output:
        f"{TRIO}/scaffold.vcf.gz.tbi",
        scaffold=f"{TRIO}/scaffold.vcf.gz",
    log:
        f"{LOGS}/scaffold/{{dataset}}.{{replicate}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.phasing.scaffold.write_scaffold",
    script:
        "../scripts/call.py"


rule shapeit:
    """On one thread, for only then does a seed repeat. It exits 0 on some errors."""
    input:
        unpack(shapeit_inputs),
        genetic_map=rules.genetic_maps.output.plain,
    output:
        vcf=f"{TRIO}/shapeit.{{mode}}.vcf.gz",
    log:
        f"{LOGS}/shapeit/{{dataset}}.{{replicate}}.{{mode}}.log",
    benchmark:
        f"{LOGS}/shapeit/{{dataset}}.{{replicate}}.{{mode}}.benchmark.tsv"
    conda:
        "../envs/shapeit4.yaml"
    threads: 1
    resources:
        mem_mb=scaled(1000, 30),
        runtime=scaled(10, 1.5),
    params:
        chromosome=CHROMOSOME,
        options=lambda wildcards, input: (
            ["--scaffold", input.scaffold] if wildcards.mode == "trio" else []
        ),
        seed=PLAN.seed("shapeit"),
    shell:
        """
        shapeit4 --input {input.genotypes:q} --reference {input.panel:q} {params.options:q} \
            --map {input.genetic_map:q} --region {params.chromosome:q} --seed {params.seed} \
            --thread 1 --output {output.vcf:q} >{log:q} 2>&1
        if ! gzip -dc {output.vcf:q} | grep -cv '^#' >/dev/null; then
            echo "error: SHAPEIT4 phased no SNP; see" {log:q} >&2
            exit 1
        fi
        """
