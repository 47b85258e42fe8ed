"""The wheel, outside the checkout."""

import re
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from support import ROOT, own_study

from sitegrid import InputError
from sitegrid.config.study import load_study
from sitegrid.core.files import read_json, sha256
from sitegrid.workflow.cli import main, snakemake_command
from sitegrid.workflow.configs import merged, read_config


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
        command = snakemake_command(arguments)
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
    assert snakemake_command(["-j", "2", "--", "siting"])[-4:] == ["-j", "2", "--", "siting"]


def tutorial(installed, parent):
    """The tutorial's own files and config, with made-up stand-ins for its two downloads."""
    assert installed(parent, "init", "bass strait")[0] == 0
    folder = parent / "bass strait"
    blocks = re.findall(r"(?s)```(?:csv|json|yaml)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(encoding="utf-8"))
    for name, text in zip(
        ("load.csv", "leases.csv", "tables/buses.csv", "parks.geojson", "config.yaml"), blocks, strict=True
    ):
        assert not (folder / name).exists() or (folder / name).stat().st_mode & 0o200
        (folder / name).write_text(text)
    times = pd.date_range("2023-04-01 01:00", "2023-05-01", freq="30min", tz="UTC").tz_convert("Australia/Melbourne")
    with (folder / "load.csv").open("a") as load:
        load.writelines(times.strftime("%d/%m/%Y %H:%M,4000\n"))
    coords = {
        "valid_time": pd.date_range("2023-04-01", periods=720, freq="h"),
        "latitude": np.arange(-38, -41.1, -0.25),
        "longitude": np.arange(143, 149.1, 0.25),
    }
    # Steady wind that is best at King Island, and falls off to either side.
    speed = xr.DataArray(1.0, coords, list(coords)) * (
        12 - abs(xr.DataArray(coords["longitude"], dims="longitude") - 144.5)
    )
    with zipfile.ZipFile(folder / "era5.nc", "w") as archive:
        for name, field in {"u100": 0.8 * speed, "v100": 0.6 * speed, "fsr": 0 * speed + 2e-4}.items():
            field.to_dataset(name=name).to_netcdf(parent / "member.nc")
            archive.write(parent / "member.nc", f"{name}.nc")
    return folder


def test_the_tutorial_runs_to_its_report(installed, tmp_path):
    folder = tutorial(installed, tmp_path)
    # The one run in which every process starts as a user's does.
    code, output = installed(folder, "run", "-j", "2", warm=False)
    assert code == 0 and "1 of 4 candidates: King Island" in output, output
    results = folder / "results/bass-strait"
    sites = pd.read_csv(results / "sites/PROD-partitioned.csv", index_col="site")
    assert sites.mean_speed_m_s.to_dict() == pytest.approx({"Gippsland South": 9.5, "Portland": 10.75})
    with xr.open_dataset(folder / "resources/build/bass-strait/demand.nc") as demand:
        assert demand.load_gw.values[:, 0] == pytest.approx([(4.28275 + 8) / 3] + [4] * 239)
    summary = pd.read_csv(results / "summary.csv")
    assert summary.offshore_twh.tolist() == pytest.approx([4 * 0.72] * 2, rel=1e-3)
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
