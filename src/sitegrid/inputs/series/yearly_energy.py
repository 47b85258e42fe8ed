"""Scale load to a yearly energy, so that the years differ in their weather and not in their level of demand."""

from collections.abc import Mapping

import pandas as pd

from sitegrid.core.countries import find_country
from sitegrid.core.errors import InputError, listing

MEAN = "mean"
_KEY = "`demand.yearly_twh`"


def scaled_to_yearly_energy(
    load_gw: pd.DataFrame, countries: pd.Series, step_hours: int, targets: str | Mapping[str, str | float]
) -> pd.DataFrame:
    """Return the load of each zone, with each year of each named zone or country scaled by one factor.

    ``countries`` holds the country of each zone. A target is in TWh, or is "mean". If only some months are kept, they
    get the share of a stated energy that their hours have of the year's.
    """
    if isinstance(targets, str):
        targets = dict.fromkeys(load_gw.columns[load_gw.any()], targets)
    years = load_gw.index.year
    hours = step_hours * pd.Series(1, years).groupby(level=0).sum()
    hours_of_year = pd.Series({year: 24 * pd.Timestamp(year, 12, 31).day_of_year for year in hours.index})
    scaled, done = load_gw.copy(), pd.Index([])
    for name, target in targets.items():
        zones = _zones_of(name, countries[load_gw.columns])
        if len(twice := zones.intersection(done)):
            raise InputError(f"{_KEY} sets the load of {listing(twice)} twice: name a country or its zones, not both.")
        done = done.union(zones)
        energy_twh = load_gw[zones].sum(axis=1).groupby(years).sum() * step_hours / 1000
        if (energy_twh <= 0).any():
            raise InputError(f"{_KEY} cannot scale {name}, which has no load in {energy_twh.idxmin()}.")
        wanted_twh = energy_twh.mean() if target == MEAN else target * hours / hours_of_year
        scaled[zones] = load_gw[zones].mul((wanted_twh / energy_twh)[years].to_numpy(), axis=0)
    return scaled


def _zones_of(name: str, countries: pd.Series) -> pd.Index:
    if name in countries.index:
        return pd.Index([name])
    zones = countries.index[countries.isin([name, find_country(name)])]
    if zones.empty:
        known = listing(dict.fromkeys([*countries, *countries.index]), 30)
        raise InputError(f"{_KEY} names {name}, which is no country or zone of the study. It has {known}.")
    return zones
