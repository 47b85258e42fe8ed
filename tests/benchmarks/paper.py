"""The paper's whole config on synthetic weather and load, to the report, on two cores.

Usage: paper.py FOLDER [PYTHON]. The folder needs 60 GB, and keeps the results. A second call makes only what is
missing. The zones, depths, farms, plants and grid are the public data, downloaded or from SITEGRID_MIRROR.

With the PYTHON of a release, that solves two of the one-year networks side by side. Its time for the study is scaled
from these by the number of years, which flatters it: a run of ten years takes it longer than ten runs of one.
Target: at least 4 times faster than version 0.1.
"""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from europe import COUNTRIES
from timed_solve import timed_solve

ROOT = Path(__file__).parents[2]
SIZED_YEARS = 56 + 2 * 10


def write_load(path):
    """Load with a daily, a weekly and a yearly cycle, around the round national figures of ``europe.py``."""
    hours = pd.date_range("2010", "2020", freq="h", inclusive="left", name="time", tz="UTC")
    local_hour = hours.hour.to_numpy()[:, None] + COUNTRIES.lon.to_numpy() / 15
    winter = np.cos(2 * np.pi * (hours.day_of_year.to_numpy()[:, None] - 15) / 365.25)
    weekend = hours.dayofweek.to_numpy()[:, None] >= 5
    noise = 0.02 * np.random.default_rng(0).normal(size=local_hour.shape)
    shape = 1.03 + 0.13 * winter + 0.14 * np.cos(2 * np.pi * (local_hour - 13) / 24) - 0.1 * weekend + noise
    pd.DataFrame(1000 * shape * COUNTRIES.load.to_numpy(), hours, COUNTRIES.index).to_csv(path, float_format="%.0f")


def write_study(folder):
    config = yaml.safe_load((ROOT / "config/paper.yaml").read_text())
    config["inputs"] |= {
        "weather": {"synthetic_seed": 1},
        "eez": "open-data",
        "depth": "open-data",
        "demand": "load.csv",
    }
    config["synthetic"] = True
    # The published tables that are left out compare only with ERA5. The notes are about the real cutouts.
    config["report"] = {"published_tables": [1, 5, 7]}
    (folder / "study.yaml").write_text(yaml.safe_dump(config))
    if not (folder / "load.csv").exists():
        write_load(folder / "load.csv")


def main(folder, release=None):
    folder.mkdir(parents=True, exist_ok=True)
    write_study(folder)
    command = [sys.executable, "-m", "snakemake", "-s", ROOT / "Snakefile", "-j", "2", "--configfile", "study.yaml"]
    # The two long runs start first, so that no core waits for them at the end.
    longest = [f"results/paper/networks/{scheme}-partitioned-2010-2019-capex1.nc" for scheme in ("PROD", "COMP")]
    subprocess.run([*command, "--prioritize", *longest], cwd=folder, check=True)

    results = folder / "results/paper"
    jobs = pd.concat(
        {path: pd.read_csv(path, sep="\t").iloc[0] for path in results.glob("benchmarks/**/*.tsv")}, axis=1
    ).T
    rules = [path.relative_to(results / "benchmarks").parts[0].removesuffix(".tsv") for path in jobs.index]
    by_rule = jobs[["s", "max_rss"]].astype(float).groupby(rules).agg({"s": "sum", "max_rss": "max"})
    print(by_rule.round().set_axis(["seconds", "peak_mb"], axis=1).to_string())
    minutes = by_rule.s.drop("generate_weather") / 2 / 60
    print(f"From the weather to the report: {minutes.sum():.0f} minutes of both cores.")
    if not release:
        return True
    sample = [results / f"networks/{name}-capex1.nc" for name in ("PROD-partitioned-2010", "COMP-unpartitioned-2014")]
    with ThreadPoolExecutor(2) as pool:
        seconds = [run.seconds for run in pool.map(lambda path: timed_solve(path, "staged", 1, python=release), sample)]
    theirs = np.mean(seconds) * SIZED_YEARS / 2 / 60 + minutes.drop("size_system").sum()
    print(f"The release: about {theirs:.0f} minutes, or {theirs / minutes.sum():.1f} times as long (target 4).")
    return theirs >= 4 * minutes.sum()


if __name__ == "__main__":
    sys.exit(0 if main(Path(sys.argv[1]), *sys.argv[2:]) else 1)
