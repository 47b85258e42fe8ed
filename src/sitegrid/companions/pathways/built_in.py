"""The built-in hourly series: a made-up country, and Croatia from the data of the H2RES model."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sitegrid.companions.pathways.catalogue import DRIVING, FACTORS, HEAT, INFLOWS, LOAD, YEAR
from sitegrid.companions.pathways.hours import CHARGING, DEMAND
from sitegrid.core.economics import HOURS_PER_YEAR


def series(dataset: str, files: Mapping[str, str]) -> pd.DataFrame:
    """Return the hourly series of a data set, in the format that users supply.

    ``files`` gives the local path of each file that ``catalogue.FILES`` lists for the data set.
    """
    if dataset == "synthetic":
        return _synthetic_series()
    return _croatian_series(files)


def _croatian_series(files: Mapping[str, str]) -> pd.DataFrame:
    def read_year(name: str) -> pd.DataFrame:
        table = pd.read_csv(files[name]) if name.endswith(".csv") else pd.read_parquet(files[name])
        return table[table.year == YEAR].set_index("period").sort_index().drop(columns="year")

    parts = [
        read_year(LOAD).HR_EL.rename(DEMAND),
        read_year(DRIVING).ev_transp_load.rename(CHARGING),
        read_year(FACTORS).clip(upper=1),
        read_year(INFLOWS),
        read_year(HEAT).drop(columns="HR_General_heating"),
    ]
    return pd.concat(parts, axis=1).rename_axis("hour").reset_index()


def _synthetic_series() -> pd.DataFrame:
    """Make up a year from daily, weekly and seasonal cycles and from seeded noise."""
    rng = np.random.default_rng(0)
    hour = np.arange(HOURS_PER_YEAR)

    def noise(correlation_hours: float) -> np.ndarray:
        """Return autoregressive noise with a variance of 1."""
        persistence = np.exp(-1 / correlation_hours)
        return np.asarray(lfilter([np.sqrt(1 - persistence**2)], [1, -persistence], rng.standard_normal(len(hour))))

    def cycle(period_hours: float, peak_hour: float) -> np.ndarray:
        return np.cos(2 * np.pi * (hour - peak_hour) / period_hours)

    winter = cycle(HOURS_PER_YEAR, 400)
    windiness = noise(40)
    cold = winter + 0.25 * noise(100)
    is_weekend = hour // 24 % 7 >= 5
    daily = 0.16 * cycle(24, 15) + 0.09 * cycle(12, 8)
    columns = {
        DEMAND: 1000 * (1 + 0.12 * cold + daily) * np.where(is_weekend, 0.9, 1.04),
        "wind_coast": ((0.48 + 0.07 * winter + 0.22 * windiness + 0.1 * noise(10)).clip(0, 1)) ** 2,
        "wind_inland": ((0.42 + 0.07 * winter + 0.15 * windiness + 0.17 * noise(25)).clip(0, 1)) ** 2,
        "solar": (0.65 * cycle(24, 12) - 0.2 * winter + 0.05).clip(0) * (0.8 + 0.25 * noise(30)).clip(0.15, 1),
        "river": np.exp(0.5 * cycle(HOURS_PER_YEAR, 2200) + 0.3 * noise(200)),
        "city_heat": 25 + 190 * (cold + 0.2).clip(0),
    }
    return pd.DataFrame({"hour": hour + 1} | columns).round(4)
