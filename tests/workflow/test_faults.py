"""Faults, caused on purpose: each is named, leaves no partial result, and costs no finished work."""

import json
import re
import shutil
import signal
import subprocess
import sys

import pandas as pd
import pytest
from installed import snapshot
from support import ROOT, own_study, planned_jobs, sitegrid_run, snakemake

from sitegrid import InputError
from sitegrid.workflow.results import check_format, write_format

# Every Python process of a run starts with this. It strikes the job that starts to write a file.
SABOTAGE = """
import json, os, resource, signal, sys

FAULTS = json.loads(os.environ["FAULTS"])

def strike(event, arguments):
    fault = FAULTS.get(os.path.basename(sys.argv[0]).partition(".")[2])
    if fault == "no room" and event == "tempfile.mkdtemp":
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
    elif fault and "kill" in fault and event == "open" and arguments[1] == "r+" and ".writing-" in str(arguments[0]):
        os.truncate(arguments[0], 2000)
        if fault == "kill all":
            os.kill(int(os.listdir(".snakemake/sitegrid/runs")[0].partition("@")[0]), signal.SIGKILL)
        os.kill(os.getpid(), signal.SIGKILL)

if FAULTS:
    sys.addaudithook(strike)
"""


def test_a_study_comes_through_one_fault_after_another(tmp_path, monkeypatch):
    def run(target="results/own/summary.csv", faults=None, start=snakemake, options=(), **changes):
        monkeypatch.setenv("FAULTS", json.dumps(faults or {}))
        code, output = start(tmp_path, config | changes, target, *options)
        assert code != 0 and "Traceback" not in output and not (results / "summary.csv").exists(), output
        started.extend(re.findall(r"(?m)^(?:local)?rule (\w+):", output))
        return code, output, re.findall(r"sitegrid: error: (.*)", output)

    monkeypatch.setenv("TEST_HOOK", SABOTAGE)
    results, build, started = tmp_path / "results/own", tmp_path / "resources/build/own", []
    config = own_study(tmp_path)
    # 1 GW of gas that must run a little, so that a CO2 budget of nothing cannot be met.
    technologies = pd.read_csv(ROOT / "resources/technologies.csv", index_col="technology")
    technologies.loc["ccgt", "min_output"] = 0.1
    technologies.to_csv(tmp_path / "technologies.csv")
    (tmp_path / "plants.csv").write_text("country,technology,capacity_gw\nNA,ccgt,1\n")
    config["inputs"] |= {"plants": "plants.csv", "technologies": "technologies.csv"}
    config["sweeps"] = [{"schemes": "PROD", "partitioned": True, "co2_shares": [0.1, 0]}]
    config["sizing"]["extendable"] = ["offshore"]

    _, _, (full, killed) = run(faults={"read_demand.py": "kill job", "build_profiles.py": "no room"})
    assert killed.startswith("The job was killed before it finished")
    assert re.match(r"A limit on file size was reached .* while writing resources/build/own/profiles.nc", full)
    assert not (build / "demand.nc").exists() and not (build / "profiles.nc").exists()

    code, _, _ = run("resources/build/own/demand.nc", faults={"read_demand.py": "kill all"})
    assert code == -signal.SIGKILL and not (build / "demand.nc").exists()
    assert [path.stat().st_size for path in build.glob(".writing-*/demand.nc")] == [2000]

    # The killed run has left its lock. Neither Snakemake nor a dry run lifts it.
    locks = snapshot(tmp_path / ".snakemake/locks")
    assert "--unlock" in run()[1]
    assert sitegrid_run(tmp_path, config, "-n")[0] == 0
    assert snapshot(tmp_path / ".snakemake/locks") == locks != {}

    # Both runs reach the limit, and the message comes once.
    limit = {"time_limit": 1e-9, "presolve": "off"}
    _, output, (late,) = run(start=sitegrid_run, options=["--verbose"], solver_options=limit)
    assert "The last run here was killed" in output and "reached its time limit" in late
    assert not [*results.glob("networks/*"), *results.glob("*-partial.csv"), *tmp_path.rglob(".writing-*")]

    _, output, (infeasible,) = run()
    assert "infeasible" in infeasible and "co2_share0.log" in output and "1 of 2 sizing runs are finished" in output
    assert [path.name for path in results.glob("networks/*")] == ["PROD-partitioned-2016-capex1.nc"]
    # Gusty gives 0.9 GW on 15 days. Gas gives the other 0.1 GW, and all on the 14 idle days.
    cost = 0.9 * (1881.08 / 25 + 49.11) * 696 / 8760 + 15.5 * 24 * (7.6 + (26.5 + 41.85 * 0.225) / 0.58) / 1000
    assert pd.read_csv(results / "summary-partial.csv").system_cost_meur.tolist() == pytest.approx([cost])

    repeated = {rule: started.count(rule) for rule in started if started.count(rule) > 1}
    assert repeated == {"read_demand": 3, "build_profiles": 2, "size_system": 4}
    # The finished run is listed again, though this time it was not made.
    _, output, (infeasible,) = run(start=sitegrid_run)
    assert "1 of 2 sizing runs are finished" in output and "co2_share0.log" in output
    assert len(output.splitlines()) < 10
    config["sweeps"][0]["co2_shares"] = [0.1]
    assert planned_jobs(tmp_path, config, "results/own/summary.csv") == {"summarise_runs": 1}


FILL_THE_DISK = """
import os, sys
import numpy as np, xarray as xr
from sitegrid.core.store import save_dataset, save_table
from sitegrid.workflow.messages import describe_error

os.chdir(sys.argv[1])
data = xr.Dataset({"a": ("time", np.arange(99_999.0))})
for name, save in {"a.nc": save_dataset, "a.csv": lambda data, path: save_table(data.to_dataframe(), path)}.items():
    save(data.isel(time=[1]), name)
    before = open(name, "rb").read()
    try:
        save(data, name)
    except OSError as error:
        print(describe_error(error), open(name, "rb").read() == before, os.listdir())
    os.remove(name)
"""


def test_a_disk_that_is_really_full(tmp_path):
    """On a small file system that only the test's own process sees."""
    small = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=200k small "$0" && exec "$@"', tmp_path]
    if not shutil.which("unshare") or subprocess.run([*small, "true"], capture_output=True).returncode:
        pytest.skip("needs Linux with user namespaces")
    command = [*small, sys.executable, "-c", FILL_THE_DISK, tmp_path]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines() == [
        f"The disk is full (No space left on device) while writing {name}. Make room and run again. True ['{name}']"
        for name in ("a.nc", "a.csv")
    ]


def test_results_of_a_later_format_are_left_alone(tmp_path):
    check_format(tmp_path)
    write_format(path := tmp_path / "format.json")
    check_format(tmp_path)
    path.write_text(path.read_text().replace('"format_version": 1', '"format_version": 2'))
    with pytest.raises(InputError, match="holds results of format 2, and this sitegrid knows format 1"):
        check_format(tmp_path)
