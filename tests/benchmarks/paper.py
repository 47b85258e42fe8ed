"""The paper's whole config on synthetic weather and load, from an empty folder to the report, on two cores.

Usage: paper.py FOLDER [RELEASE]. The folder needs 60 GB, and keeps the results. A second call makes only what is
missing. The zones, depths, farms, plants and grid are the public data (downloaded, or from SITEGRID_MIRROR).
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from europe import COUNTRIES

ROOT = Path(__file__).parents[2]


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


if __name__ == "__main__":
    write_study(Path(sys.argv[1]))
