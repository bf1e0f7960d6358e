import re
import tomllib

import pytest
import yaml
from snakemake.cli import parse_config
from snakemake.utils import update_config

from phaser.errors import UsageError
from phaser.study.planning.config import checked_config, region_of
from phaser.study.planning.locations import ROOT
from phaser.study.planning.plan import Plan
from phaser.study.planning.region import Region
from tests.study.running import needs_shapeit, workflow


def configured(*entries, file="config"):
    config = {}
    for name in ("config", file):
        update_config(config, yaml.safe_load((ROOT / f"config/{name}.yaml").read_text()))
    update_config(config, parse_config(entries))
    return checked_config(config, ROOT / "workflow/schemas/config.schema.yaml")


@pytest.mark.parametrize(
    ("entry", "key", "value"),
    [
        ("coverages=[7]", "coverages", [7]),
        ("coverages=7", "coverages", [7]),
        ("coverages=10, 2.5,10.0", "coverages", [2.5, 10]),
        ("chromosome=20", "chromosome", "20"),
        ("datasets=simulated", "datasets", ["simulated"]),
        ("seed=2", "seed", 2),
        ("aligner=BWA", "aligner", "bwa"),
    ],
)
def test_text_from_the_command_line_gets_its_type(entry, key, value):
    assert repr(configured(entry)[key]) == repr(value)


def test_methods_are_added_and_removed():
    methods = configured("methods={mine: {pedigree: false, reference: yes}, wMEC-5: null}")[
        "methods"
    ]
    assert list(methods) == ["PedMEC-G-5", "wMEC-15", "mine"]
    assert (methods["mine"]["pedigree"], methods["mine"]["reference"]) == (False, True)


@pytest.mark.parametrize("text", ["1000-2000", "1,000 - 2,000", "chr20:1000-2000"])
def test_regions(text):
    assert region_of(configured(f"region={text}")) == Region("20", 1000, 2000)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("coverages=[2,20]", "coverages: 20 is above depth"),
        ("coverges=[7]", "coverges: there is no such key; did you mean coverages?"),
        ("simulation={chunk: 2}", "simulation.chunk: there is no such key; did you mean chunks?"),
        ("methods={wMEC-5: {pedigre: true}}", "methods.wMEC-5.pedigre: there is no such key"),
        ("coverages=[five]", "coverages.0: 'five' is not of type 'number'"),
        ("coverages=[]", "coverages: "),
        ("depth=nan", "depth: "),
        ("seed=", "'seed' is a required property"),
        ("name=../x", "name: "),
        ("methods={a b: {line: solid}}", "methods: 'a b'"),
        ("methods={PedMEC-G-5: null}", "figure3_method: PedMEC-G-5 is none of the methods"),
        ("region=2000-1000", "region: "),
        ("region=1:1000-2000", "region: it is on 1, but chromosome is 20"),
        ("datasets=[real]", "sources.mother.calls: the real dataset needs it"),
        ("sources={child: {calls: a.vcf}}", "sources.mother.calls: give it for all three"),
        ("sources={panel: null}", "sources.panel: it may be null only where"),
        ("sources={child: {truth: a.vcf}}", "sources.reference: a study of real people needs it"),
        ("sources={reference: a.fa, child: {truth: a.vcf}}", "sources.child.calls: a study of"),
        ("sources={reference: a.fa, mother: {truth: a.vcf}}", "sources.father.truth: a simulation"),
    ],
)
def test_mistakes_are_refused_by_name(entry, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        configured(entry)


def test_every_random_step_has_a_seed_of_its_own():
    first, second = (Plan(configured(f"seed={n}", file="paper")).seeds() for n in (1, 2))
    assert len({*first.values(), *second.values()}) == 2 * len(first) > 100


@pytest.mark.parametrize(
    ("entries", "reference"),
    [
        ([], ["resources/demo/reference.fa.gz"]),
        (["sources={panel: mine.bcf}"], None),
        (["sources={reference: null}"], None),
        (["sources={reference: mine.fa}"], ["mine.fa"]),
    ],
)
def test_the_bundled_sequence_goes_with_the_bundled_panel_only(entries, reference):
    assert configured(*entries)["sources"].get("reference") == reference


def test_with_a_truth_and_no_panel_the_simulated_twin_is_left_out():
    plan = Plan(configured("datasets=[real,simulated]", file="giab"))
    assert (plan.datasets, plan.scored("real")) == (["real"], ["child"])
    assert plan.left_out["The simulated dataset"] == "sources.panel is null"


def test_conda_is_asked_for_shapeit_only_where_it_has_it(monkeypatch):
    monkeypatch.setattr("platform.system", lambda: "Darwin")
    plan = Plan(configured(), uses_conda=True)
    assert "shapeit4" not in plan.tools
    assert plan.left_out == {"Figure 3": "shapeit4 is not installed"}


@needs_shapeit
def test_shapeit_is_not_compared_with_a_truth_of_its_own_making():
    assert Plan(configured(file="paper")).three_way_runs
    assert not Plan(configured("datasets=[simulated]", file="paper")).three_way_runs


def test_whatshap_is_left_out_where_it_is_missing(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    config = configured(file="large")
    left_out = config["methods"].keys() - Plan(config).methods.keys()
    assert left_out == {"WhatsHap-trio", "WhatsHap-single"}
    assert Plan(config, uses_conda=True).methods == config["methods"]


def test_the_lock_pins_every_dependency_and_conda_agrees():
    lock = {line for path in ROOT.glob("*.lock") for line in path.read_text().lower().split("\n")}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    wanted = {re.match(r"[\w-]+", entry)[0] for group in groups for entry in group}
    assert wanted <= {line.partition("==")[0] for line in lock}
    environment = yaml.safe_load((ROOT / "workflow/envs/python.yaml").read_text())
    pins = {pin.lower() for pin in environment["dependencies"][-1]["pip"]}
    assert pins <= lock
    needed = {re.match(r"[\w-]+", entry)[0] for entry in project["dependencies"]}
    assert needed - {pin.partition("==")[0] for pin in pins} == {"snakemake"}


@pytest.mark.parametrize(
    ("text", "message"),
    [("seed: 1\nsimulation:\n\taccuracy: 0.9\n", "line 3: not YAML"), ("# no\n", "it is empty")],
)
def test_a_config_that_is_no_yaml_is_refused_by_its_line(text, message, tmp_path):
    (tmp_path / "mine.yaml").write_text(text)
    assert message in workflow(tmp_path, "--configfile", "mine.yaml", status=1)
