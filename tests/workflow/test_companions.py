"""How the companion models' sections, targets and examples fit into a project."""

import pytest
from support import ROOT, own_study, planned_jobs, snakemake

from sitegrid.companions.models import MODELS
from sitegrid.core.errors import InputError
from sitegrid.workflow.cli import main
from sitegrid.workflow.configs import read_config
from sitegrid.workflow.project import Project


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_without_a_config_the_default_is_the_demo_and_every_example_is_at_hand():
    project = Project({}, ROOT)
    assert (project.name, project.asked, list(project.companions)) == ("demo", [], list(MODELS)) and project.study


def test_a_section_without_inputs_changes_the_example():
    project = Project({"regional": {"formulation": "printed"}}, ROOT)
    settings = project.companions["regional"]
    assert (project.study, project.asked) == (None, ["regional"])
    assert (settings.formulation, settings.data_label()) == ("printed", "synthetic")


def test_a_key_that_has_slipped_out_of_its_section_is_refused():
    with pytest.raises(InputError, match="Beside `hybrid` it takes only `name`, not `limits`"):
        Project(read_config(ROOT / "config/hybrid.yaml") | {"limits": {"land_m2": 1}}, ROOT)


def test_the_default_target_runs_all_that_the_config_holds(tmp_path):
    jobs = planned_jobs(tmp_path, own_study(tmp_path) | {"regional": {}, "pathways": {}})
    assert {"write_report", "regional_report", "pathways_report"} <= set(jobs) and "hybrid_report" not in jobs


def test_a_target_without_its_section_says_so(tmp_path):
    code, output = snakemake(tmp_path, own_study(tmp_path), "hybrid")
    assert code == 1 and "The config has no `hybrid` section" in output


@pytest.mark.parametrize("model", MODELS)
def test_init_copies_an_example_that_reads_its_own_tables(tmp_path, model):
    assert main(["init", ".", "--model", model]) == 0
    sources = Project(read_config(tmp_path / "config.yaml"), ROOT).plans[model].sources.values()
    paths = {source.path for listed in sources for source in listed if source.path}
    assert paths == {str(path.relative_to(tmp_path)) for path in tmp_path.glob("tables/**/*.*")} != set()
    assert main(["init", ".", "--model", model]) == 1
