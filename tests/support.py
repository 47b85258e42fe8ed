"""Small inputs that several test files build."""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr
import yaml

from sitegrid.inputs.tables.sheets import TableFile

ROOT = Path(__file__).parents[1]


def table_file(folder, content, encoding="utf-8", **hints):
    path = folder / "table.csv"
    path.write_bytes(content.encode(encoding))
    return TableFile(path, "inputs.thing", **hints)


def boxes(**corners):
    return gpd.GeoSeries({country: shapely.box(*box) for country, box in corners.items()}, crs=4326)


def cutout(path, hours, x, y, **fields):
    """A cutout whose fields are numbers, or arrays that broadcast to (time, y, x)."""
    shape = (len(hours), len(y), len(x))
    variables = {
        name: (("time", "y", "x"), np.broadcast_to(value, shape).astype(float)) for name, value in fields.items()
    }
    xr.Dataset(variables, {"time": hours.to_numpy(), "y": y, "x": x}, {"module": "era5"}).to_netcdf(path)
    return str(path)


@cache
def warm_server():
    """The socket of a running warm/server.py, and what must stay alive for it. Forking is safe only on Linux."""
    if sys.platform != "linux":
        return None, None
    folder = tempfile.TemporaryDirectory(prefix="warm-")
    command = [sys.executable, "-P", ROOT / "tests/warm/server.py", address := f"{folder.name}/socket"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
    assert server.stdout.readline(), "the server did not start"
    return address, (folder, server)


def warmed(environment):
    """``environment``, changed so that Snakemake and its jobs start with the large libraries imported."""
    path = os.pathsep.join(filter(None, [str(ROOT / "tests/warm"), environment.get("PYTHONPATH")]))
    address, _ = warm_server()
    return {**environment, "PYTHONPATH": path} | ({"WARM_SERVER": address} if address else {})


def snakemake(folder, config, *arguments, workflow=ROOT):
    """Run the workflow in ``folder`` as a user would. Returns the exit code and all that it printed."""
    (folder / "study.yaml").write_text(config if isinstance(config, str) else yaml.safe_dump(config))
    options = ["-s", workflow / "Snakefile", "--configfile", "study.yaml", "-j", "2"]
    return _python(folder, workflow, "-m", "snakemake", *options, *arguments)


def sitegrid_run(folder, config, *arguments):
    """The same through `sitegrid run`."""
    (folder / "config.yaml").write_text(config if isinstance(config, str) else yaml.safe_dump(config))
    return _python(folder, ROOT, "-m", "sitegrid.workflow.cli", "run", "-j", "2", *arguments)


def _python(folder, workflow, *arguments):
    environment = warmed(os.environ | {"PYTHONPATH": str(workflow / "src")})
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, **pipes)
    return done.returncode, done.stdout


def copy_workflow(folder):
    """The library and its workflow in another place and with new dates, as after a reinstall."""
    ignored = shutil.ignore_patterns("__pycache__", "build", "downloads")
    for name in ("src", "config", "profiles", "resources", "rules", "scripts"):
        shutil.copytree(
            ROOT / name, folder / name, ignore=ignored if name == "resources" else None, copy_function=shutil.copy
        )
    shutil.copy(ROOT / "Snakefile", folder)
    return folder


def planned_jobs(folder, config, *arguments, workflow=ROOT):
    """The number of jobs of each rule in a dry run."""
    code, output = snakemake(folder, config, *arguments, "-n", "--quiet", "rules", workflow=workflow)
    assert code == 0, output
    rows = [line.split() for line in output.partition("Job stats:")[2].partition("total")[0].splitlines()]
    return {row[0]: int(row[1]) for row in rows if len(row) == 2 and row[1].isdigit() and row[0] != "all"}


def own_study(folder, names=("Steady", "Gusty", "Calm")):
    """A user's files, small enough to size by hand: one country with a flat 1 GW in February 2016.

    Gusty has the highest mean (0.5) but is idle every other day. Steady always runs at 0.4.
    """
    hours = pd.date_range("2016-02-01", "2016-02-29 23:00", freq="h", name="time_utc")
    sites = {"site": names, "country": "NA", "lon": [13.0, 13.5, 14.0], "lat": [-22.0, -23.0, -24.0], "potential_gw": 5}
    pd.DataFrame(sites).to_csv(folder / "sites.csv", index=False)
    factors = dict(zip(names, [0.4, (hours.day % 2).astype(float), 0.05], strict=True))
    pd.DataFrame(factors, hours).to_csv(folder / "series.csv")
    pd.DataFrame({"NA": 1000.0}, hours).to_csv(folder / "demand.csv")
    (folder / "buses.csv").write_text("country,co2_1990_mt\nNA,100\n")
    boxes(NA=(15, -28, 20, -18)).rename_axis("country").to_frame("geometry").to_file(folder / "land.geojson")
    files = {"sites": "sites.csv", "site_series": "series.csv", "demand": "demand.csv", "buses": "buses.csv"}
    return {
        "name": "own",
        "countries": ["NA"],
        "time": {"years": [2016], "months": [2], "step_hours": 12},
        "inputs": {**files, "land": "land.geojson"},
        "siting": {"quotas": {"NA": 1}, "search": {"runs": 1, "iterations": 20}},
        "sizing": {"extendable": ["offshore", "ccgt"], "reserve_margin": None},
        "sweeps": [{"partitioned": True}],
    }


def ordinary_network():
    """A seeded PyPSA network as its users build them, small enough for Gurobi's free licence."""
    import pypsa

    rng = np.random.default_rng(0)
    network = pypsa.Network(snapshots=pd.date_range("2016-01-01", periods=24, freq="h"))
    network.add("Carrier", "AC")
    network.add("Bus", ["a", "b"], carrier="AC")
    network.add("Line", "ab", bus0="a", bus1="b", x=0.1, r=0.01, s_nom_extendable=True, capital_cost=20)
    network.add("Load", "town", bus="b", p_set=rng.uniform(50, 100, 24))
    sized = {"p_nom_extendable": True}
    network.add("Generator", "wind", bus="a", p_nom=5, p_nom_min=5, capital_cost=300, p_max_pu=rng.random(24), **sized)
    network.add("Generator", "gas", bus="b", capital_cost=150, marginal_cost=rng.uniform(40, 50, 24), **sized)
    network.add(
        "StorageUnit", "store", bus="b", p_nom=10, max_hours=3, efficiency_store=0.9, cyclic_state_of_charge=True
    )
    return network
