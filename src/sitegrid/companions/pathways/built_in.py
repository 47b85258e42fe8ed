"""The built-in hourly series: a made-up country, and Croatia from the data of the H2RES model."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sitegrid.companions.pathways.catalogue import DRIVING, FACTORS, HEAT, INFLOWS, LOAD, YEAR
from sitegrid.companions.pathways.hours import CHARGING, DEMAND
from sitegrid.core.economics import HOURS_PER_YEAR


def series(dataset: str, files: Mapping[str, str]) -> pd.DataFrame:
    """In the form that users supply. ``files`` has the path of each of the data set's ``catalogue.FILES``."""
    return _synthetic() if dataset == "synthetic" else _croatia(files)


def _croatia(files: Mapping[str, str]) -> pd.DataFrame:
    def one_year(name: str) -> pd.DataFrame:
        table = pd.read_csv(files[name]) if name.endswith(".csv") else pd.read_parquet(files[name])
        return table[table.year == YEAR].set_index("period").sort_index().drop(columns="year")

    parts = [
        one_year(LOAD).HR_EL.rename(DEMAND),
        one_year(DRIVING).ev_transp_load.rename(CHARGING),
        one_year(FACTORS).clip(upper=1),
        one_year(INFLOWS),
        one_year(HEAT).drop(columns="HR_General_heating"),
    ]
    return pd.concat(parts, axis=1).rename_axis("hour").reset_index()


def _synthetic() -> pd.DataFrame:
    rng, hour = np.random.default_rng(0), np.arange(HOURS_PER_YEAR)

    def spells(length_hours: float) -> np.ndarray:
        kept = np.exp(-1 / length_hours)
        return np.asarray(lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.standard_normal(len(hour))))

    def cycle(period_hours: float, top: float) -> np.ndarray:
        return np.cos(2 * np.pi * (hour - top) / period_hours)

    winter, weather = cycle(HOURS_PER_YEAR, 400), spells(40)
    cold, weekend = winter + 0.25 * spells(100), hour // 24 % 7 >= 5
    daily = 0.16 * cycle(24, 15) + 0.09 * cycle(12, 8)
    columns = {
        DEMAND: 1000 * (1 + 0.12 * cold + daily) * np.where(weekend, 0.9, 1.04),
        "wind_coast": ((0.48 + 0.07 * winter + 0.22 * weather + 0.1 * spells(10)).clip(0, 1)) ** 2,
        "wind_inland": ((0.42 + 0.07 * winter + 0.15 * weather + 0.17 * spells(25)).clip(0, 1)) ** 2,
        "solar": (0.65 * cycle(24, 12) - 0.2 * winter + 0.05).clip(0) * (0.8 + 0.25 * spells(30)).clip(0.15, 1),
        "river": np.exp(0.5 * cycle(HOURS_PER_YEAR, 2200) + 0.3 * spells(200)),
        "city_heat": 25 + 190 * (cold + 0.2).clip(0),
    }
    return pd.DataFrame({"hour": hour + 1} | columns).round(4)
