"""Every rule's script, environment, function and arguments, without running any job."""

import inspect
import os
import re
import subprocess
import sys
from contextlib import chdir
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest
from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, DAGSettings, ResourceSettings

from phaser.study.planning.job import call_of
from phaser.study.planning.locations import ROOT

pytestmark = pytest.mark.skipif(not find_spec("msprime"), reason="it needs the extra cohort")

FEW = {"coverages": [15], "simulation": {"chunks": 1}}
# Together these reach every rule: a config, what is laid over it, and the targets.
STUDIES = [
    (
        "config",
        {"cohort": {"panel_people": [25]}},
        ["family_size", "read_lengths", "cohort", "technologies", "accuracy"],
    ),
    ("config", {"sources": {"reference": None}}, []),
    ("config", {"families": {"sheet": "sheet.csv", "reference": "sheet.csv"}}, ["families"]),
    ("paper", {}, []),
    ("chromosome", {}, []),
    ("giab", {}, ["results"]),
]


def plan(name, overrides, targets):
    settings = ConfigSettings(config=FEW | overrides, configfiles=[ROOT / f"config/{name}.yaml"])
    with SnakemakeApi() as snakemake:
        api = snakemake.workflow(ResourceSettings(cores=1), settings, snakefile=ROOT / "Snakefile")
        api.dag(DAGSettings(targets={"all", *targets})).execute_workflow(executor="dryrun")
        jobs = list(api._workflow.dag.jobs)
        return api._workflow.rules, [
            SimpleNamespace(rule=job.rule, params=job.params, input=job.input, output=job.output)
            for job in jobs
        ]


@pytest.fixture(scope="module")
def planned(tmp_path_factory):
    """All rules, and the jobs of all studies."""
    folder, rules, jobs = tmp_path_factory.mktemp("plans"), [], []
    for program in ("shapeit4", "beagle", "whatshap"):
        (folder / program).touch(0o755)
    (folder / "sheet.csv").write_text("family,sample,father,mother,sex,calls,reads\nf,s,,,,s.vcf")
    with chdir(folder), pytest.MonkeyPatch.context() as patch:
        patch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
        for study in STUDIES:
            own_rules, own_jobs = plan(*study)
            rules += own_rules
            jobs += own_jobs
    return rules, jobs


def test_the_studies_reach_every_rule(planned):
    rules, jobs = planned
    text = "".join(path.read_text() for path in (ROOT / "workflow/rules").glob("*.smk"))
    written = set(re.findall(r"^ *(?:use rule \w+ as|rule) (\w+)", text, re.MULTILINE))
    assert {rule.name for rule in rules} == {job.rule.name for job in jobs} == {"all", *written}


def test_scripts_and_environments_are_where_the_rules_say(planned):
    for rule in planned[0]:
        for name in (rule.script, rule.conda_env):
            if isinstance(name, str):
                assert Path(str(rule.basedir), name).is_file(), rule.name


def test_each_function_takes_what_its_rule_gives(planned):
    for job in (job for job in planned[1] if job.rule.script):
        assert job.params.function.startswith("phaser.study."), job.rule.name
        function, arguments = call_of(SimpleNamespace(**vars(job), config={}))
        signature = inspect.signature(function)
        # With **keywords, any misspelt name would do.
        assert all(p.kind is p.POSITIONAL_OR_KEYWORD for p in signature.parameters.values())
        try:
            signature.bind(**arguments)
        except TypeError as error:
            pytest.fail(f"rule {job.rule.name} cannot call {job.params.function}: {error}")


def without(libraries, code, before="pass"):
    """All that the code prints when it cannot import the libraries."""
    program = f"import sys; {before}; sys.modules.update(dict.fromkeys({libraries!r})); {code}"
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


NOT_SNAKEMAKES = ["numpy", "numba", "pysam", "matplotlib", "deflate", "tqdm", "click", "scipy"]


def test_snakemake_alone_can_plan_the_study():
    arguments = ["--snakefile", str(ROOT / "Snakefile"), "--dry-run"]
    # First Snakemake, for its optional SLURM plugin does import numpy.
    output = without(NOT_SNAKEMAKES, f"main({arguments})", "from snakemake.cli import main")
    assert "figure2" in output


def test_jobs_in_the_environments_of_pbsim_and_whatshap_need_no_library():
    modules = ["planning.job", "simulating.pbsim", "phasing.methods"]
    code = f"import {', '.join(f'phaser.study.{name}' for name in modules)}; print('imported')"
    assert without([*NOT_SNAKEMAKES, "yaml", "jsonschema"], code) == "imported\n"
