"""Composite years, for when the priced years are too many to size at once.

A composite year has each week of the calendar once and in order, from whichever year. So reservoirs meet whole
seasons, with the inflow and demand that belong to them, and short-term stores meet whole spells of weather.
"""

import numpy as np
import pandas as pd

from sitegrid.sizing.reserve import peak_periods
from sitegrid.sizing.system import System

_WEEK_HOURS = 168
# Roughly the parts of a site's earnings that come from energy, from scarce periods and from its capacity credit.
_PLAIN, _SCARCE, _PEAK = 0.5, 0.3, 0.2


def _weeks(index: pd.DatetimeIndex, step_hours: int) -> list[list[np.ndarray]]:
    """By year and week, the positions of the periods. A year's last week takes the days that are left."""
    years = [np.flatnonzero(index.year == year) for year in index.year.unique()]
    length = _WEEK_HOURS // step_hours
    cuts = length * np.arange(1, min(map(len, years)) // length)
    return [np.split(year, cuts) for year in years]


def _features(system: System, peak_share: float) -> np.ndarray:
    """By period, what the value of the sites depends on: their output, weighted as prices would, and the load."""
    load, factors = system.load_gw, system.site_factors
    total = load.sum(axis=1)
    shortage = total / total.mean() - factors.mean(axis=1) / max(factors.to_numpy().mean(), 1e-9) / 3
    scarce = (shortage >= shortage.quantile(0.75)).to_numpy()
    features = [(load / total.mean()).to_numpy(np.float32) * np.sqrt(len(system.sites))]
    for bus, sites in system.sites.groupby("bus").groups.items():
        peak = load.index.isin(peak_periods(system.country_load_gw(str(bus)), peak_share))
        weight = _PLAIN + _SCARCE * scarce / scarce.mean() + _PEAK * peak / peak.mean()
        values = factors[sites].to_numpy(np.float32)
        features += [values, (values - values.mean(axis=0)) * weight[:, None].astype(np.float32)]
    return np.hstack(features)


def _choose(offsets: np.ndarray, count: int) -> np.ndarray:
    """For each composite and week, a year, so that the chosen ``offsets`` (year, week, feature) sum to nearly zero.

    The years start in rotation, and two weeks swap their years for as long as that helps. So each year keeps its share.
    """
    years, weeks, _ = offsets.shape
    flat = offsets.reshape(years * weeks, -1)
    gram = flat @ flat.T
    week = np.tile(np.arange(weeks), count)
    year = (week * count + np.repeat(np.arange(count), weeks)) % years
    while True:
        # The rows of `flat` that are chosen now, and the row that slot i would get from the year of slot j.
        held = year * weeks + week
        traded = year[None, :] * weeks + week[:, None]
        # Swapping the years of two slots adds two rows to the sum and removes two. `change` is what that does to the
        # squared length of the sum.
        with_sum = gram[held].sum(axis=0)
        moves = ((traded, 1), (traded.T, 1), (held[:, None], -1), (held[None, :], -1))
        change = np.zeros(traded.shape)
        change += sum(2 * sign * with_sum[one] for one, sign in moves)
        change += sum(sign * other_sign * gram[one, other] for one, sign in moves for other, other_sign in moves)
        change[np.isin(traded, held) | np.isin(traded.T, held)] = 0
        if change.min() >= -1e-9 * gram.diagonal().mean():
            return year.reshape(count, weeks)
        pair = list(np.unravel_index(change.argmin(), change.shape))
        year[pair] = year[pair[::-1]]


def composite_periods(system: System, count: int, peak_share: float) -> np.ndarray:
    """The positions of the periods of ``count`` composite years, fewer than the system has, that resemble them all."""
    weeks = _weeks(system.load_gw.index, system.step_hours)
    features = _features(system, peak_share)
    mean = features.mean(axis=0, dtype=float)
    offsets = np.array([[(features[week] - mean).sum(axis=0) for week in year] for year in weeks])
    periods = []
    for years in _choose(offsets, count):
        periods += [weeks[year][week] for week, year in enumerate(years)]
    return np.concatenate(periods)
