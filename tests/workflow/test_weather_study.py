"""A study on gridded files: what its report says of them, the key for the CDS, and the threads of a job."""

import json
import os
import subprocess
import sys

import pandas as pd
from support import ROOT, boxes, cutout, own_study, snakemake

GEOGRAPHY = ROOT / "tests/inputs/geography/cases"
FEBRUARY = pd.date_range("2016-02-01", "2016-02-29 23:00", freq="h", name="time_utc")


def test_the_report_names_the_sea_areas_left_out_and_the_roughness_assumed(tmp_path):
    cutout(tmp_path / "wind.nc", FEBRUARY, [7, 7.25], [55, 55.25], u100=4.8, v100=6.4)
    pd.DataFrame({"DE": 1000.0}, FEBRUARY).to_csv(tmp_path / "demand.csv")
    (tmp_path / "buses.csv").write_text("country,co2_1990_mt\nDE,100\n")
    boxes(DE=(8, 54, 9, 56)).rename_axis("country").to_frame("geometry").to_file(tmp_path / "land.geojson")
    inputs = {"weather": {"files": ["wind.nc"]}, "demand": "demand.csv", "buses": "buses.csv", "land": "land.geojson"}
    inputs |= {"eez": str(GEOGRAPHY / "eez_overlapping_claim.geojson"), "depth": str(GEOGRAPHY / "depth.tif")}
    config = {
        "name": "own",
        "countries": ["DE"],
        "bounds": [5, 54.9, 9, 55.3],
        "time": {"years": [2016], "months": [2], "step_hours": 12},
        "inputs": inputs,
        # Only the cells at 7 E are this near the coast, and the weather and the depths cover no others.
        "candidates": {"max_shore_km": 70},
        "siting": {"quotas": {"DE": 1}, "search": {"runs": 1, "iterations": 20}},
        "sizing": {"extendable": ["offshore", "ccgt"], "reserve_margin": None},
        "sweeps": [{"schemes": "PROD", "partitioned": True}],
    }
    code, output = snakemake(tmp_path, config)
    assert code == 0, output
    assert pd.read_csv(tmp_path / "results/own/sites/candidates.csv").depth_m.tolist() == [10, 30]
    report = (tmp_path / "results/own/report.html").read_text()
    for words in ("Made-up disputed bank", "5.6 to 6.1 E", "Made-up shared area", "is given to NL", "0.0002 m"):
        assert words in report and words in output


def test_a_missing_key_stops_a_run_before_any_job_unless_its_target_needs_no_weather(tmp_path, monkeypatch):
    monkeypatch.setenv("CDSAPI_RC", str(tmp_path / "no key"))
    monkeypatch.delenv("CDSAPI_KEY", raising=False)
    config = own_study(tmp_path) | {"bounds": [13, -24, 16, -22]}
    config["inputs"]["weather"] = {"cds_years": [2016]}
    targets = ["resources/build/own/demand.nc", "resources/build/own/weather.json"]
    code, output = snakemake(tmp_path, config, *targets)
    assert code == 1 and "needs an account" in output and "Traceback" not in output, output
    assert not (tmp_path / "results/own/logs").exists()
    code, output = snakemake(tmp_path, config, targets[0])
    assert code == 0, output


def test_the_libraries_of_a_job_keep_to_its_threads(tmp_path):
    (tmp_path / "Snakefile").write_text('rule probe:\n output: "out"\n log: "log"\n threads: 1\n script: "probe.py"\n')
    (tmp_path / "probe.py").write_text("""
import threading, time
import dask, linopy, numexpr, polars, pyarrow, threadpoolctl
from sitegrid.core.files import write_json
from sitegrid.workflow.job import run_job

def main(job):
    tasks = [dask.delayed(lambda _: time.sleep(0.01) or threading.get_ident())(number) for number in range(20)]
    counts = [len(set(dask.compute(*tasks))), numexpr.get_num_threads(), polars.thread_pool_size(), pyarrow.cpu_count()]
    write_json([*counts, max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())], job.output[0])

run_job(main, snakemake)
""")
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    command = [sys.executable, "-m", "snakemake", "-j", "2"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads((tmp_path / "out").read_text()) == [1, 1, 1, 1, 1]
