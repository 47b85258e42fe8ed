"""Real national series of onshore wind, PV and hydro."""

import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.datasets import catalogue
from sitegrid.datasets.europe import CODES
from sitegrid.datasets.open_system import hydro_capacity_gw, hydro_output_twh
from sitegrid.datasets.request import Request, repeat_year

_PECD_WEEKS = 52


def _from_2017(request: Request, country: str, column: str) -> pd.Series:
    return repeat_year(request.series(catalogue.ENERGYSCOPE.format(country=country))[column], request.hours)


def _note_repeats(request: Request, what: str, countries: list[str]) -> None:
    if countries and list(request.years) != [2017]:
        request.notes.append(
            f"{what} of {listing(countries, 30)}: 2017 stands in for the years without a series. 29 February repeats "
            "28 February."
        )


def _national(request: Request, what: str, eoles: str, energyscope: str) -> pd.DataFrame:
    table = request.series(catalogue.EOLES.format(name=eoles)).rename(columns=CODES)
    table = table.reindex(index=request.hours, columns=request.countries)
    incomplete = [country for country in request.countries if table[country].isna().any()]
    for country in incomplete:
        table[country] = table[country].fillna(_from_2017(request, country, energyscope))
    _note_repeats(request, what, incomplete)
    return table


def onshore_series(request: Request) -> pd.DataFrame:
    return _national(request, "Onshore wind", "onshore_CU", "WIND_ONSHORE")


def pv_series(request: Request) -> pd.DataFrame:
    return _national(request, "PV", "pv", "PV")


def _rivers(request: Request) -> pd.DataFrame:
    return pd.DataFrame({country: _from_2017(request, country, "HYDRO_RIVER") for country in request.countries})


def ror_series(request: Request) -> pd.DataFrame:
    _note_repeats(request, "Run of river", list(request.countries))
    return _rivers(request)


def _weekly_inflow(request: Request) -> pd.DataFrame:
    """GWh by (country, year) and week, for the years in which a country has every week."""
    table = pd.read_csv(request.files[catalogue.PECD], header=0, names=["zone", "week", "year", "reservoir", "pumped"])
    table = table[table.week <= _PECD_WEEKS].assign(country=table.zone.str[:2].map(CODES))
    # Norway's reservoirs are filed as pumped storage with natural inflow.
    table["gwh"] = table.reservoir.mask(table.country == "NO", table.pumped)
    weekly = table.groupby(["country", "year", "week"]).gwh.sum(min_count=1).unstack().dropna().clip(lower=0)
    return weekly[weekly.sum(axis=1) > 0]


def inflow_series(request: Request) -> pd.DataFrame:
    """MW: each year's hydro output less run of river (9d), spread by the shape of the inflow."""
    hours, weekly, output_twh = request.hours, _weekly_inflow(request), hydro_output_twh(request)
    if absent := [year for year in request.years if year not in output_twh]:
        raise InputError(f"`inputs.inflow_series`: open-data has no hydro output for {listing(absent)}.")
    river_mw = _rivers(request) * 1000 * hydro_capacity_gw(request).ror.reindex(request.countries, fill_value=0)
    week = np.minimum((hours.day_of_year - 1) // 7, _PECD_WEEKS - 1)
    inflow = pd.DataFrame(0.0, hours, request.countries)
    averaged, unmeasured = [], []
    for country in request.countries:
        if country in weekly.index:
            years = weekly.loc[country]
            shapes = years.reindex(request.years).fillna(years.mean())
            shape = pd.Series(shapes.to_numpy()[shapes.index.get_indexer(hours.year), week], hours)
            if lacking := [year for year in request.years if year not in years.index]:
                averaged.append(f"{country} ({listing(lacking)})")
        else:
            shape = _from_2017(request, country, "HYDRO_DAM")
            unmeasured.append(country)
        target_mwh = (output_twh.loc[country, request.years] * 1e6 - river_mw[country].groupby(hours.year).sum()).clip(
            lower=0
        )
        share = (shape / shape.groupby(hours.year).transform("sum")).fillna(0)
        inflow[country] = share * target_mwh[hours.year].to_numpy()
    request.notes.append(
        "Reservoir inflow follows PECD's weekly inflow, scaled in each year to the country's hydro output less run "
        "of river."
    )
    if averaged:
        request.notes.append(f"The mean weeks of 1982-2017 stand in for the inflow shape of {listing(averaged, 30)}.")
    if unmeasured:
        request.notes.append(
            f"{listing(unmeasured, 30)}: PECD has no inflow, so EnergyScope's shape for 2017 stands in."
        )
    return inflow
