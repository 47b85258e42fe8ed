"""The wheel, outside the checkout."""

import re
import shlex
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
import xarray as xr
import yaml
from support import ROOT, own_study

from sitegrid import InputError
from sitegrid.config.study import load_study
from sitegrid.core.files import read_json, sha256
from sitegrid.workflow.cli import main
from sitegrid.workflow.configs import merged, read_config
from sitegrid.workflow.runner import parse_call


def git(*arguments, folder=ROOT):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("needs a git checkout")
    command = ["git", "-c", "user.name=a", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout.splitlines()


def test_a_git_address_gives_the_same_wheel(installed, tmp_path):
    git("init", repository := tmp_path / "my repository")
    git("--work-tree", ROOT, "add", "--all", folder=repository)
    git("commit", "--message", "All", folder=repository)
    pip = [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, f"git+{repository.as_uri()}"], cwd=tmp_path, check=True)
    assert sha256(tmp_path / installed.wheel.name) == sha256(installed.wheel)


def test_the_wheel_holds_the_whole_workflow_and_no_data_of_runs(installed):
    folders = ["Snakefile", "config", "profiles", "resources", "rules", "scripts"]
    ours = git("ls-files", "--cached", "--others", "--exclude-standard", *folders)
    with zipfile.ZipFile(installed.wheel) as wheel:
        names = wheel.namelist()
    assert {name.removeprefix("sitegrid/bundle/") for name in names if "/bundle/" in name} == set(ours)
    assert {"sitegrid/py.typed", "sitegrid/report/page.html.j2"} <= set(names)


def test_init_writes_the_demo_with_true_defaults_and_overwrites_nothing(tmp_path, capsys):
    folder = tmp_path / "my study"
    assert main(["init", str(folder)]) == 0
    text = (folder / "config.yaml").read_text(encoding="utf-8")
    demo = load_study(read_config(ROOT / "config/config.yaml"))
    tables = {key: source.path for key, source in demo.inputs.sources().items() if source.path}
    assert all(sha256(folder / f"tables/{key}.csv") == sha256(ROOT / path) for key, path in tables.items())
    assert sha256(folder / "profiles/slurm/config.yaml") == sha256(ROOT / "profiles/slurm/config.yaml")
    uncommented = re.sub(r"(?m)^( *)# ([a-z_0-9]+: )", r"\1\2", text)
    assert uncommented.count("#") < text.count("#") - 30
    for config in (text, uncommented):
        assert load_study(merged(yaml.safe_load(config), {"inputs": tables})) == demo
    (folder / "tables/plants.csv").write_text("mine")
    assert main(["init", str(folder)]) == 1
    assert (
        "already holds config.yaml" in capsys.readouterr().err and (folder / "tables/plants.csv").read_text() == "mine"
    )


def test_which_configs_a_run_takes(tmp_path, monkeypatch):
    def configs(*arguments):
        command = parse_call(arguments).arguments
        return command[command.index("--configfile") + 1 : command.index("--snakefile")]

    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="no config.yaml in .*`sitegrid init FOLDER`"):
        configs("-j", "2")
    for name, text in {"config": "inputs: {}", "whole": "inputs: {}", "change": "name: b"}.items():
        (tmp_path / f"{name}.yaml").write_text(text)
    assert configs("siting", "--config", "name=c") == ["config.yaml"]
    assert configs("--configfile", "change.yaml", "-j", "2") == ["config.yaml", "change.yaml"]
    assert configs("--configfile", "whole.yaml", "--", "siting") == ["whole.yaml"]
    assert configs("--configfile", "config/north-sea.yaml") == [str(ROOT / "config/north-sea.yaml")]
    assert parse_call(["-j", "2", "--", "siting"]).arguments[-4:] == ["-j", "2", "--", "siting"]


def test_the_tutorial_can_be_followed_to_its_report(installed, tmp_path):
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    folder, outputs = tmp_path, []
    for line in "".join(re.findall(r"(?s)```sh\n(.*?)```", page)).splitlines():
        program, *arguments = shlex.split(line)
        if program == "cd":
            folder /= arguments[0]
            continue
        # The one run in which every process starts as a user's does.
        code, output = installed(folder, *arguments, warm=False)
        assert code == 0, output
        outputs.append(output)
    _, weather, _, run = outputs
    assert re.search("offshore wind: +has every variable", weather) and "1 of 4 candidates: King Island" in run

    shown = re.findall(r"(?s)```(?:csv|json|yaml)\n(.*?)```", page)
    names = ("load.csv", "leases.csv", "tables/buses.csv", "parks.geojson", "config.yaml")
    for name, text in zip(names, shown, strict=True):
        assert (folder / name).read_text().startswith(text) and (folder / name).stat().st_mode & 0o200

    results = folder / "results/bass-strait"
    leases = pd.read_csv(folder / "leases.csv", index_col="Site").drop("King Island")
    with xr.open_dataset(folder / "era5.nc") as cutout:
        speeds = leases.apply(lambda site: float(cutout.wnd100m.sel(x=site.Longitude, y=site.Latitude).mean()), axis=1)
    sites = pd.read_csv(results / "sites/PROD-partitioned.csv", index_col="site")
    assert len(sites) == 2 and sites.mean_speed_m_s.tolist() == pytest.approx(speeds[sites.index].tolist(), rel=1e-5)
    # The file has every half-hour of April in UTC, in order, through the night in which the clocks go back.
    load_gw = pd.read_csv(folder / "load.csv")["Demand (MW)"].to_numpy().reshape(240, 6).mean(axis=1) / 1000
    with xr.open_dataset(folder / "resources/build/bass-strait/demand.nc") as demand:
        assert demand.load_gw.values[:, 0] == pytest.approx(load_gw)
    assert set(pd.read_csv(results / "summary.csv").data) == {"synthetic"}
    assert "bass-strait" in (results / "report.html").read_text(encoding="utf-8")
    assert read_json(results / "format.json")["format_version"] == 1


OUTER = """
import sitegrid

configfile: "outer.yaml"

module wind:
    snakefile: sitegrid.snakefile()
    config: config["wind"]

use rule * from wind as wind_*

rule mine:
    default_target: True
    input: rules.wind_set_quotas.output.quotas
    output: "mine.csv"
    shell: "cp {input:q} {output:q}"
"""


def test_another_workflow_imports_it_as_a_module(installed, tmp_path):
    def run(quota, *arguments):
        (tmp_path / "outer.yaml").write_text(yaml.safe_dump({"wind": config | {"siting": {"quotas": {"NA": quota}}}}))
        return installed(tmp_path, "-m", "snakemake", "-j", "2", *arguments, program="python")

    config = own_study(tmp_path)
    (tmp_path / "Snakefile").write_text(OUTER)
    code, output = run(4)
    assert code != 0 and "sitegrid: error: `siting.quotas` gives NA 4 sites" in output, output
    code, output = run(2)
    assert code == 0 and (tmp_path / "mine.csv").read_text().splitlines()[1] == "NA,,3,0,0,2", output
    code, output = run(2, "-n", "wind_all")
    assert code == 0 and re.search(r"wind_size_system +2\n", output), output
