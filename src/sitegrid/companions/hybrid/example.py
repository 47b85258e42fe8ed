"""The built-in inputs of the offline example."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

NOTES = {
    "load": "The load is synthetic: a made-up settlement with a winter and an evening peak, and a fish plant at 10 kV.",
    "weather": "The weather is NREL's TMY3 year for Sand Point, Alaska, as pvlib ships it.",
}
"""What the report says about each built-in input."""


def bundled_weather() -> Path:
    """Return the path of the weather year that comes with pvlib, without importing pvlib, which is slow."""
    spec = find_spec("pvlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "data" / "703165TY.csv"


def synthetic_load() -> pd.DataFrame:
    """Return a year of made-up hourly load in Alaska's standard time, in the format that users supply."""
    random = np.random.default_rng(0)
    hours = pd.date_range("2023-01-01", periods=8760, freq="h")
    hour, day = hours.hour.to_numpy(), hours.day_of_year.to_numpy()
    season = 1 + 0.22 * np.cos(2 * np.pi * (day - 15) / 365)
    daily = 0.75 + 0.3 * np.exp(-(((hour - 9) / 3) ** 2)) + 0.55 * np.exp(-(((hour - 18.5) / 3) ** 2))
    noise = random.normal(1, 0.04, 365)[day - 1] * random.normal(1, 0.03, len(hours))
    fish_plant_runs = (hours.day_of_week < 6) & (hour >= 7) & (hour < 18) & hours.month.isin([6, 7, 8, 9])
    columns = {"load_kw": 330 * season * daily * noise, "medium_voltage_load_kw": 25 + 120 * fish_plant_runs}
    return pd.DataFrame({"time": hours.strftime("%Y-%m-%d %H:%M-09:00"), **columns}).round(1)
