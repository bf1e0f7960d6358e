# Downloads, and the reference, panel and map that both datasets share.


rule fetch:
    input:
        local_files,
    output:
        link=f"{SOURCES}/{{source}}",
        record=f"{SOURCES}/{{source}}.json",
    log:
        f"{LOGS}/fetch/{{source}}.log",
    localrule: True
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=2880,
        downloads=1,
    params:
        function="phaser.study.downloading.sources.fetch",
        key="sources.{source}",
        locations=lambda wildcards: PLAN.locations(wildcards.source),
        md5=lambda wildcards: PLAN.checksums(wildcards.source),
        region=lambda wildcards: REGION if "reads" in wildcards.source else None,
    script:
        "../scripts/call.py"


rule panel:
    """The region's bi-allelic SNPs, on the chromosome as the config spells it."""
    input:
        source=f"{SOURCES}/panel",
    output:
        bcf=f"{INPUTS}/panel.bcf",
        index=f"{INPUTS}/panel.bcf.csi",
    log:
        f"{LOGS}/panel.log",
    conda:
        "../envs/tools.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=240,
    params:
        targets=",".join(map(PLAN.region.spelt, PLAN.region.spellings)),
        names=[f"{name} {CHROMOSOME}" for name in PLAN.region.spellings],
    shell:
        """
        (
            bcftools view --targets {params.targets:q} --types snps -m2 -M2 -Ou {input.source:q} \
                | bcftools annotate --rename-chrs <(printf '%s\\n' {params.names:q}) -Ob -o {output.bcf:q}
            bcftools index {output.bcf:q}
        ) 2>{log:q}
        """


rule genetic_maps:
    input:
        source=f"{SOURCES}/genetic_map",
    output:
        plain=f"{INPUTS}/genetic_map.txt",
        scaled=f"{INPUTS}/genetic_map.scaled.txt",
    log:
        f"{LOGS}/genetic_maps.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        function="phaser.study.files.genetic_maps.prepare_maps",
        chromosome=CHROMOSOME,
        factor=SIMULATION["recombination_factor"],
    script:
        "../scripts/call.py"


rule pedigree:
    output:
        pedigree=f"{INPUTS}/trio.ped",
    log:
        f"{LOGS}/pedigree.log",
    localrule: True
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.simulating.virtual_trio.write_pedigree",
    script:
        "../scripts/call.py"


if "reference" in config["sources"]:

    rule reference:
        input:
            source=f"{SOURCES}/reference",
        output:
            f"{REFERENCE}.fai",
            fasta=REFERENCE,
        log:
            f"{LOGS}/reference.log",
        conda:
            "../envs/python.yaml"
        threads: 1
        resources:
            mem_mb=2000,
            runtime=30,
        params:
            function="phaser.study.preparing.reference.extract_chromosome",
            chromosome=CHROMOSOME,
        script:
            "../scripts/call.py"

else:

    rule random_reference:
        input:
            panel=rules.panel.output.bcf,
        output:
            f"{REFERENCE}.fai",
            fasta=REFERENCE,
        log:
            f"{LOGS}/random_reference.log",
        conda:
            "../envs/python.yaml"
        threads: 1
        resources:
            mem_mb=scaled(1000, 20),
            runtime=scaled(10, 0.5),
        params:
            function="phaser.study.preparing.reference.make_random",
            region=REGION,
            seed=PLAN.seed("reference"),
        script:
            "../scripts/call.py"
