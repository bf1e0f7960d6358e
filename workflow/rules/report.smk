# Versions, seeds and sources, and the report that gathers the results.


rule tool_version:
    output:
        version=f"{INPUTS}/versions/{{tool}}.tsv",
    log:
        f"{LOGS}/tool_version/{{tool}}.log",
    wildcard_constraints:
        tool="samtools|bcftools|bwa|minimap2|shapeit4|whatshap",
    conda:
        tool_environment
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        option=lambda wildcards: [] if wildcards.tool in ("bwa", "shapeit4") else "--version",
    shell:
        """
        {wildcards.tool} {params.option} >{log:q} 2>&1 || true
        version=$(grep -Eo -m1 '[0-9]+[.][0-9]+[^ ]*' {log:q})
        printf '%s\\t%s\\n' {wildcards.tool} "${{version%%[[:space:]]*}}" >{output.version:q}
        """


rule pbsim_version:
    output:
        version=f"{INPUTS}/versions/pbsim.tsv",
    log:
        f"{LOGS}/pbsim_version.log",
    conda:
        "../envs/pbsim.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        function="phaser.study.simulating.pbsim.write_version",
    script:
        "../scripts/call.py"


use rule summary as provenance with:
    input:
        tools=expand(rules.tool_version.output.version, tool=PLAN.tools),
        records=expand(rules.fetch.output.record, source=PLAN.sources),
        parents=each(
            rules.choose_parents.output.names, PLAN.trios() if PLAN.has_panel_parents else []
        ),
    output:
        table=report(
            f"{RESULTS}/provenance.tsv",
            caption="../report/provenance.rst",
            category="Tables",
            labels={"result": "Versions, sources and seeds"},
        ),
    log:
        f"{LOGS}/provenance.log",
    params:
        function="phaser.study.reporting.provenance.write_provenance",
        versions={"phaser sources": PHASER_CODE, "snakemake": snakemake.__version__},
        seeds=PLAN.seeds(),
        left_out=PLAN.left_out,


use rule summary as table_page with:
    input:
        tables=[
            rules.summary.output.curves,
            rules.summary.output.between_blocks,
            *(rules.three_way.output if PLAN.three_way_runs else []),
            rules.paper_comparison.output.table,
            rules.runtimes.output.table,
            rules.provenance.output.table,
        ],
    output:
        page=report(
            f"{RESULTS}/tables.html",
            caption="../report/tables.rst",
            category="Tables",
            labels={"result": "All on one page"},
        ),
    log:
        f"{LOGS}/table_page.log",
    params:
        function="phaser.study.reporting.table_page.write_page",
        code=code_hash("study/reporting/table_page.py"),


use rule summary as headline with:
    input:
        curves=rules.summary.output.curves,
        png=rules.figure2.output.png,
    output:
        opening=OPENING,
        markdown=f"{RESULTS}/summary.md",
    log:
        f"{LOGS}/headline.log",
    params:
        function="phaser.study.reporting.headline.write_headline",
        is_joint={name: PLAN.methods[name]["pedigree"] for name in PLAN.lines(figure2_only=True)},
        code=code_hash("study/reporting/headline.py", "study/planning/paper.py"),


rule results:
    """All but the report."""
    input:
        rules.figure2.output,
        rules.figure3.output if PLAN.three_way_runs else [],
        rules.methods_figure.output if PLAN.lines() != PLAN.lines(figure2_only=True) else [],
        rules.summary.output,
        rules.runtimes.output,
        rules.paper_comparison.output,
        rules.provenance.output,
        rules.table_page.output,
        rules.headline.output,


rule html_report:
    input:
        rules.results.input,
    output:
        html=f"{RESULTS}/report.html",
        settings=f"{RESULTS}/config.json",
    log:
        f"{LOGS}/html_report.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    run:
        write_report(output.html, output.settings, log[0])
