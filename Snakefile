# Read-based phasing of a trio: the study of Garg, Martin and Marschall (2016).

from snakemake.utils import min_version

min_version("9.27")


configfile: Path(workflow.basedir, "config", "config.yaml")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/sources.smk"
include: "workflow/rules/real.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/statistical.smk"
include: "workflow/rules/phase.smk"
include: "workflow/rules/results.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/family_size.smk"
include: "workflow/rules/read_lengths.smk"
include: "workflow/rules/cohort.smk"
include: "workflow/rules/technologies.smk"
include: "workflow/rules/families.smk"
include: "workflow/rules/accuracy.smk"


rule all:
    default_target: True
    input:
        rules.html_report.output,
        rules.results.input,
