# The checked config, the folders, and the functions that rules use.

import hashlib
import json
import os
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec

import snakemake
from snakemake.settings.types import DeploymentMethod

from phaser.errors import PhaserError
from phaser.study.downloading.availability import check_sources
from phaser.study.planning.config import MEMBERS, PARENTS, checked_config, child_names
from phaser.study.planning.locations import PACKAGE, is_url
from phaser.study.planning.plan import Plan, code_hash, is_shapeit_packaged

GIVEN_CONFIG = json.dumps(config, indent=1, default=str)
try:
    SETTINGS = checked_config(config, Path(workflow.basedir, "workflow/schemas/config.schema.yaml"))
except PhaserError as error:
    sys.exit(f"error: {error}")
config.clear()
config.update(SETTINGS)

USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method


def reach_software():
    """Jobs find this very package, and the tools of an environment that was not activated."""
    # A link, so that the libraries installed beside the package stay out of conda's environments.
    link = Path(".snakemake/packages", hashlib.sha256(bytes(PACKAGE)).hexdigest()[:12], "phaser")
    link.parent.mkdir(parents=True, exist_ok=True)
    with suppress(FileExistsError):
        link.symlink_to(PACKAGE)
    folder = shlex.quote(str(link.parent.absolute()))
    shell.prefix("set -euo pipefail; export PYTHONPATH={folder}${{PYTHONPATH:+:$PYTHONPATH}}; ")
    folders, beside_python = os.get_exec_path(), str(Path(sys.executable).parent)
    if not USES_CONDA and beside_python not in folders:
        os.environ.update(PATH=os.pathsep.join([beside_python, *folders]))


reach_software()

PLAN = Plan(config, USES_CONDA)
REGION = str(PLAN.region)
CHROMOSOME = PLAN.region.chromosome
SIMULATION = config["simulation"]
ALIGNERS = {"bwa": "bwa mem -x pacbio", "minimap2": "minimap2 -a -x map-pb"}
ALIGNER_MINUTES = {"bwa": 0.2, "minimap2": 0.02}[config["aligner"]]  # For 1 Mb of reads.

RESULTS = f"results/{config['name']}"
LOGS = f"{RESULTS}/logs"
SOURCES = f"{RESULTS}/sources"
INPUTS = f"{RESULTS}/inputs"
REFERENCE = f"{INPUTS}/reference.fa"
TRIO = f"{RESULTS}/{{dataset}}/{{replicate}}"
REAL = f"{RESULTS}/real/1"
SIMULATED = f"{RESULTS}/simulated/{{replicate}}"
PHASED = f"{TRIO}/phased/{{method}}.{{coverage}}x"
OPENING = f"{INPUTS}/opening.html"

# For the report's captions.
config["plan"] = {"datasets": PLAN.datasets, "left_out": PLAN.left_out}
config["plan"]["opening"] = OPENING if Path(OPENING).is_file() else None


wildcard_constraints:
    dataset="simulated|real",
    replicate=r"\d+",
    member="|".join(MEMBERS),
    coverage=r"[\d.]+",
    chunk=r"\d+",
    mode="unrelated|trio",
    source=r"[a-z_]+(\.[a-z_]+)?",


def rules_of_run():
    return {job.rule.name for job in workflow.dag.jobs}


def runs_the_study():
    return not all(name.startswith("families") for name in rules_of_run())


def say_what_is_left_out():
    for what, why in PLAN.left_out.items():
        logger.warning(f"{what} is left out, because {why}.")


def check_before_start():
    if PLAN.needs_shapeit and not PLAN.has_shapeit:
        install = "Add --sdm conda, or run: sudo apt-get install shapeit4"
        if not is_shapeit_packaged():
            install = "It is packaged for Linux on x86-64 only: run there, or build it"
        sys.exit(
            "error: the real trio's true phase comes from shapeit4, which is not installed. "
            f"{install}. Or give sources.child.truth, and have real in datasets."
        )
    missing = [] if USES_CONDA else [tool for tool in PLAN.tools if not shutil.which(tool)]
    if missing:
        sys.exit(
            f"error: not installed: {', '.join(missing)}. Add --sdm conda, "
            f"or run: sudo apt-get install {' '.join(missing)}"
        )
    say_what_is_left_out()
    if workflow.local_exec and (workflow.resource_settings.cores or 1) > os.cpu_count():
        logger.warning(
            f"--cores exceeds this machine's {os.cpu_count()}: "
            "in runtimes.tsv, only cpu_seconds will mean much."
        )


def ask_for_sources():
    """Only for those that this run's jobs will fetch."""
    names = [job.wildcards.source for job in workflow.dag.needrun_jobs() if job.name == "fetch"]
    sources = {f"sources.{name}": PLAN.locations(name) for name in sorted(names)}
    try:
        if warning := check_sources(sources, config["downloads"]["folder"], PLAN.region):
            logger.warning(f"warning: {warning}")
    except PhaserError as error:
        sys.exit(f"error: {error}")


def each(pattern, runs):
    return [pattern.format(**run) for run in runs]


def for_members(pattern):
    return expand(pattern, member=MEMBERS, allow_missing=True)


def sources_of(kind):
    return [f"{SOURCES}/{member}.{kind}" for member in PLAN.given(kind)]


def seed_of(step, *names):
    """A param that gives the step's seed for these wildcards."""
    return lambda wildcards: PLAN.seed(step, *(wildcards[name] for name in names))


def scaled(base, per_mb):
    """A resource that grows with the region. A whole chromosome counts as the longest human one."""
    megabases = min(PLAN.region.end - PLAN.region.start, 250e6) / 1e6
    return lambda wildcards, attempt: round((base + per_mb * megabases) * attempt)


def local_files(wildcards):
    """As inputs, so that a changed file is noticed. One that is missing is passed over later."""
    try:
        places = PLAN.locations(wildcards.source)
    except PhaserError as error:
        sys.exit(f"error: {error}")
    return [place for place in places if not is_url(place) and Path(place).is_file()]


def parents_of(wildcards):
    if PLAN.has("calls"):
        return {"haplotypes": f"{REAL}/shapeit.unrelated.vcf.gz"}
    if PLAN.has_given_parents:
        return {"haplotypes": rules.given_parents.output.haplotypes}
    return {
        "haplotypes": rules.panel.output.bcf,
        "names": f"{SIMULATED}/parents.txt".format(**wildcards),
    }


def read_template(wildcards):
    if not PLAN.has("reads"):
        return {}
    stem = f"{REAL}/template/{wildcards.member}"
    return {"template": f"{stem}.fastq", "measured_profile": f"{stem}.json"}


def aligner_index(wildcards):
    return rules.bwa_index.output if config["aligner"] == "bwa" else []


def shapeit_inputs(wildcards):
    trio = TRIO.format(**wildcards)
    is_real = wildcards.dataset == "real"
    files = {
        "genotypes": calls_of(wildcards),
        "panel": rules.panel.output.bcf if is_real else f"{trio}/panel.bcf",
    }
    if wildcards.mode == "trio":
        files["scaffold"] = f"{trio}/scaffold.vcf.gz"
    return files


def calls_of(wildcards):
    name = "calls" if wildcards.dataset == "real" else "genotypes"
    return f"{TRIO.format(**wildcards)}/{name}.vcf.gz"


def phasing_inputs(run):
    trio = TRIO.format(**run)
    maps = rules.genetic_maps.output
    return {
        "genotypes": f"{trio}/genotypes.vcf.gz",
        "bams": for_members(f"{trio}/{run['coverage']}x/{{member}}.bam"),
        "pedigree": rules.pedigree.output.pedigree,
        "genetic_map": maps.plain if run["dataset"] == "real" else maps.scaled,
        "reference": REFERENCE,
    }


def warm_up_inputs(wildcards):
    """All reads, so that a change of coverages does not make every run stale."""
    run = PLAN.runs()[0]
    reads = for_members(f"{TRIO.format(**run)}/reads/{{member}}.bam")
    return {**phasing_inputs(run), "bams": reads}


def method_of(wildcards):
    """Without the keys that only say how to draw it."""
    method = PLAN.methods[wildcards.method]
    return {key: method[key] for key in ("program", "options", "pedigree", "reference")}


def is_ours(wildcards):
    return PLAN.methods[wildcards.method]["program"] == "phaser"


def method_code(wildcards):
    return PHASER_CODE if is_ours(wildcards) else ""


def method_environment(wildcards):
    return f"../envs/{'python' if is_ours(wildcards) else 'whatshap'}.yaml"


def warmed_up(wildcards):
    return rules.warm_up.output.done.format(**wildcards) if is_ours(wildcards) else []


def runs_of_trio(wildcards):
    return PLAN.runs(wildcards.dataset, int(wildcards.replicate))


def scored_members(wildcards):
    return PLAN.scored(wildcards.dataset)


def phasings_of_trio(wildcards):
    return each(f"{PHASED}.vcf.gz", runs_of_trio(wildcards))


def third_phasings(wildcards):
    if PLAN.has("phasing"):
        return for_members(rules.independent_phasing.output.phasing)
    return [truth for truth in each(f"{TRIO}/truth.vcf.gz", PLAN.three_way_runs) for _ in MEMBERS]


def optional_results(wildcards):
    files = {"three_way": rules.three_way.output.table} if PLAN.three_way_runs else {}
    if PLAN.is_real:
        files["calls"] = rules.merge_calls.output.merged
        if not PLAN.given("truth"):
            files["truth"] = rules.real_truth.output.truth
        files["statistics"] = for_members(f"{REAL}/reads/{{member}}.json")
    return files


def children_of(wildcards):
    return child_names(int(wildcards.children))


def reads_of_family(wildcards):
    relatives = [*PARENTS, *children_of(wildcards)] if float(wildcards.coverage) else []
    return expand(rules.family_size_downsample.output.thinned, relative=relatives, **wildcards)


def cohort_extra(wildcards):
    """No input, but a refusal before any job starts."""
    if not USES_CONDA and not (find_spec("highspy") and find_spec("msprime")):
        sys.exit("error: this target needs the optional extra: pip install '.[cohort]'")
    return []


def cohort_panel(wildcards):
    is_real = COHORT_SETTINGS[wildcards.setting]["haplotypes"] == "panel"
    return {"panel": rules.panel.output.bcf} if is_real else {}


def sequenced_depth(wildcards):
    """The coverage that is simulated, and thinned to this one."""
    return max(TECHNOLOGIES["coverages"][wildcards.technology][-1], float(wildcards.coverage))


def sequenced_reads(wildcards):
    depth = f"{sequenced_depth(wildcards):g}"
    return rules.technologies_align.output.bam.format(**{**wildcards, "coverage": depth})


def calls_and_reads(wildcards):
    calls = "called.{technology}.{coverage}x" if wildcards.calls == "called" else wildcards.calls
    members = [one for one in MEMBERS if (one, wildcards.calls) != ("father", "duo")]
    return {
        "genotypes": f"{TODAY}/{calls}.vcf".format(**wildcards),
        "bams": expand(rules.technologies_thin.output.bam, member=members, **wildcards),
    }


def evidence_of(wildcards):
    """The files that this method of the target `technologies` gets beside the reads, by flag."""
    files = {"panel": "panel.bcf", "ped": "family.ped", "genmap": "genetic.map"}
    folder = TODAY.format(**wildcards)
    return {flag: f"{folder}/{files[flag]}" for flag in EVIDENCE[wildcards.method]}


def evidence_options(wildcards):
    return [word for flag, file in evidence_of(wildcards).items() for word in (f"--{flag}", file)]


def tool_environment(wildcards):
    name = wildcards.tool if wildcards.tool in ("shapeit4", "whatshap") else "tools"
    return f"../envs/{name}.yaml"


def files_of_families(wildcards):
    try:
        return expand(rules.families_phase.output, family=list(BATCH.families))
    except PhaserError as error:
        sys.exit(f"error: {error}")


def write_families_page():
    from phaser.study.families.page import write_index  # It needs numpy, which planning does not.

    verdict = write_index(BATCH, Path(LOGS, "families"))
    Path(LOGS, "families.log").write_text(f"{verdict}\n")
    print(verdict, file=sys.stderr)


def write_report(html, settings, log):
    """Snakemake reports only on finished jobs, so a second Snakemake does it."""
    Path(settings).write_text(GIVEN_CONFIG)
    command = [sys.executable, "-m", "snakemake", "results", "--snakefile", workflow.main_snakefile]
    command += ["--report", html, "--nolock", "--profile", "none", "--configfile", settings]
    command += ["--sdm", "conda"] * USES_CONDA
    with open(log, "w") as stream:
        subprocess.run(command, stdout=stream, stderr=stream, check=True)


PHASER_CODE = code_hash()


onstart:
    if runs_the_study():
        check_before_start()
    ask_for_sources()


onsuccess:
    if runs_the_study():
        say_what_is_left_out()
