# Scores, tables and figures.


rule score:
    input:
        truth=f"{TRIO}/truth.vcf.gz",
        phased=phasings_of_trio,
        statistics=for_members(rules.measure_reads.output.statistics),
    output:
        scores=f"{TRIO}/scores.tsv",
    log:
        f"{LOGS}/score/{{dataset}}.{{replicate}}.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        function="phaser.study.scoring.scores.score_runs",
        runs=runs_of_trio,
        members=scored_members,
        code=code_hash("evaluation", "study/scoring/scores.py"),
    script:
        "../scripts/call.py"


rule summary:
    """The other small jobs that make a table or a figure borrow its environment and resources."""
    input:
        scores=each(rules.score.output.scores, PLAN.trios()),
    output:
        summary=report(
            f"{RESULTS}/summary.tsv",
            caption="../report/summary.rst",
            category="Tables",
            labels={"result": "Scores of each run and person"},
        ),
        curves=report(
            f"{RESULTS}/curves.tsv",
            caption="../report/curves.rst",
            category="Tables",
            labels={"result": "Points of Figure 2"},
        ),
        between_blocks=report(
            f"{RESULTS}/between_blocks.tsv",
            caption="../report/between_blocks.rst",
            category="Tables",
            labels={"result": "Phase between blocks"},
        ),
    log:
        f"{LOGS}/summary.log",
    conda:
        "../envs/python.yaml"
    threads: 1
    resources:
        mem_mb=scaled(1000, 4),
        runtime=10,
    params:
        function="phaser.study.scoring.tables.summarize",
        code=code_hash("study/scoring/tables.py", "study/scoring/intervals.py"),
    script:
        "../scripts/call.py"


use rule summary as runtimes with:
    input:
        records=each(rules.phase.output.record, PLAN.runs()),
    output:
        table=report(
            f"{RESULTS}/runtimes.tsv",
            caption="../report/runtimes.rst",
            category="Tables",
            labels={"result": "Run times"},
        ),
    log:
        f"{LOGS}/runtimes.log",
    params:
        function="phaser.study.scoring.tables.collect_runtimes",
        runs=PLAN.runs(),
        code=code_hash("study/scoring/tables.py"),


use rule summary as three_way with:
    input:
        phased=each(rules.phase.output.phased, PLAN.three_way_runs),
        unrelated=each(f"{TRIO}/shapeit.unrelated.vcf.gz", PLAN.three_way_runs),
        trio=each(f"{TRIO}/shapeit.trio.vcf.gz", PLAN.three_way_runs),
        independent=third_phasings,
    output:
        table=report(
            f"{RESULTS}/three_way.tsv",
            caption="../report/three_way.rst",
            category="Tables",
            labels={"result": "Counts of Figure 3"},
        ),
    log:
        f"{LOGS}/three_way.log",
    params:
        function="phaser.study.scoring.scores.compare_three_ways",
        runs=PLAN.three_way_runs,
        code=code_hash("evaluation", "study/scoring/scores.py"),


use rule summary as paper_comparison with:
    input:
        unpack(optional_results),
        summary=rules.summary.output.summary,
        curves=rules.summary.output.curves,
        runtimes=rules.runtimes.output.table,
        genetic_map=rules.genetic_maps.output.plain,
        records=expand(rules.fetch.output.record, source=PLAN.sources),
        crossovers=each(rules.virtual_trio.output.crossovers, PLAN.trios("simulated")),
    output:
        table=report(
            f"{RESULTS}/paper_comparison.tsv",
            caption="../report/paper_comparison.rst",
            category="Tables",
            labels={"result": "The paper and this run"},
        ),
    log:
        f"{LOGS}/paper_comparison.log",
    params:
        function="phaser.study.scoring.paper_comparison.compare_with_paper",
        region=REGION,
        code=code_hash("study/scoring/paper_comparison.py", "study/planning/paper.py"),


use rule summary as figure2 with:
    input:
        curves=rules.summary.output.curves,
    output:
        png=report(
            f"{RESULTS}/figure2.png",
            caption="../report/figure2.rst",
            category="Figures",
            labels={"result": "Figure 2"},
        ),
        pdf=f"{RESULTS}/figure2.pdf",
    log:
        f"{LOGS}/figure2.log",
    params:
        function="phaser.study.reporting.curves.draw_figure2",
        lines=PLAN.lines(figure2_only=True),
        labels=PLAN.labels,
        scored=PLAN.scored("real"),
        code=code_hash("study/reporting", "study/planning/paper.py"),


use rule summary as figure3 with:
    input:
        table=rules.three_way.output.table,
    output:
        png=report(
            f"{RESULTS}/figure3.png",
            caption="../report/figure3.rst",
            category="Figures",
            labels={"result": "Figure 3"},
        ),
        pdf=f"{RESULTS}/figure3.pdf",
    log:
        f"{LOGS}/figure3.log",
    params:
        function="phaser.study.reporting.three_way.draw_figure3",
        code=code_hash("study/reporting"),


use rule summary as methods_figure with:
    input:
        curves=rules.summary.output.curves,
    output:
        png=report(
            f"{RESULTS}/methods.png",
            caption="../report/methods.rst",
            category="Figures",
            labels={"result": "All methods"},
        ),
        pdf=f"{RESULTS}/methods.pdf",
    log:
        f"{LOGS}/methods_figure.log",
    params:
        function="phaser.study.reporting.curves.draw_methods",
        lines=PLAN.lines(),
        labels=PLAN.labels,
        scored=PLAN.scored("real"),
        code=code_hash("study/reporting"),
