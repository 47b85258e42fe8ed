"""Real national series of onshore wind, PV and hydro."""

import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.datasets import public_files
from sitegrid.datasets.europe import CODES
from sitegrid.datasets.open_system import hydro_capacity_gw, hydro_output_twh
from sitegrid.datasets.request import Request, repeat_year

_PECD_WEEKS = 52


def _from_2017(request: Request, country: str, column: str) -> pd.Series:
    """Return a column of EnergyScope's series for 2017, repeated over the study's years."""
    return repeat_year(request.series(public_files.ENERGYSCOPE.format(country=country))[column], request.hours)


def _note_repeats(request: Request, what: str, countries: list[str]) -> None:
    """Note the countries for which the series of 2017 stands in for other years."""
    if countries and list(request.years) != [2017]:
        request.notes.append(
            f"{what} of {listing(countries, 30)}: 2017 stands in for the years without a series. 29 February repeats "
            "28 February."
        )


def _national_factors(request: Request, what: str, eoles: str, energyscope: str) -> pd.DataFrame:
    """Return the capacity factors of an EOLES file, with its gaps filled from a column of EnergyScope's."""
    table = request.series(public_files.EOLES.format(name=eoles)).rename(columns=CODES)
    table = table.reindex(index=request.hours, columns=request.countries)
    incomplete = [country for country in request.countries if table[country].isna().any()]
    for country in incomplete:
        table[country] = table[country].fillna(_from_2017(request, country, energyscope))
    _note_repeats(request, what, incomplete)
    return table


def onshore_series(request: Request) -> pd.DataFrame:
    """Return hourly capacity factors of onshore wind by country."""
    return _national_factors(request, "Onshore wind", "onshore_CU", "WIND_ONSHORE")


def pv_series(request: Request) -> pd.DataFrame:
    """Return hourly capacity factors of PV by country."""
    return _national_factors(request, "PV", "pv", "PV")


def _river_factors(request: Request) -> pd.DataFrame:
    return pd.DataFrame({country: _from_2017(request, country, "HYDRO_RIVER") for country in request.countries})


def ror_series(request: Request) -> pd.DataFrame:
    """Return hourly capacity factors of run-of-river plants by country."""
    _note_repeats(request, "Run of river", list(request.countries))
    return _river_factors(request)


def _weekly_inflow(request: Request) -> pd.DataFrame:
    """Return PECD's inflow in GWh by (country, year) and week, for the years in which a country has every week."""
    table = pd.read_csv(
        request.files[public_files.PECD], header=0, names=["zone", "week", "year", "reservoir", "pumped"]
    )
    table = table[table.week <= _PECD_WEEKS].assign(country=table.zone.str[:2].map(CODES))
    # Norway's reservoirs are filed as pumped storage with natural inflow.
    table["gwh"] = table.reservoir.mask(table.country == "NO", table.pumped)
    weekly = table.groupby(["country", "year", "week"]).gwh.sum(min_count=1).unstack().dropna().clip(lower=0)
    return weekly[weekly.sum(axis=1) > 0]


def inflow_series(request: Request) -> pd.DataFrame:
    """Return hourly reservoir inflow in MW.

    Each year's hydro output less run of river (equation 9d) is spread over the year in the shape of the inflow.
    """
    hours = request.hours
    weekly = _weekly_inflow(request)
    output_twh = hydro_output_twh(request)
    absent = [year for year in request.years if year not in output_twh]
    if absent:
        raise InputError(f"`inputs.inflow_series`: open-data has no hydro output for {listing(absent)}.")
    river_mw = _river_factors(request) * 1000 * hydro_capacity_gw(request).ror.reindex(request.countries, fill_value=0)
    week = np.minimum((hours.day_of_year - 1) // 7, _PECD_WEEKS - 1)
    inflow = pd.DataFrame(0.0, hours, request.countries)
    with_mean_shape, without_pecd = [], []
    for country in request.countries:
        if country in weekly.index:
            years = weekly.loc[country]
            shapes = years.reindex(request.years).fillna(years.mean())
            shape = pd.Series(shapes.to_numpy()[shapes.index.get_indexer(hours.year), week], hours)
            lacking = [year for year in request.years if year not in years.index]
            if lacking:
                with_mean_shape.append(f"{country} ({listing(lacking)})")
        else:
            shape = _from_2017(request, country, "HYDRO_DAM")
            without_pecd.append(country)
        river_mwh = river_mw[country].groupby(hours.year).sum()
        target_mwh = (output_twh.loc[country, request.years] * 1e6 - river_mwh).clip(lower=0)
        share = (shape / shape.groupby(hours.year).transform("sum")).fillna(0)
        inflow[country] = share * target_mwh[hours.year].to_numpy()
    request.notes.append(
        "Reservoir inflow follows PECD's weekly inflow, scaled in each year to the country's hydro output less run "
        "of river."
    )
    if with_mean_shape:
        request.notes.append(
            f"The mean weeks of 1982-2017 stand in for the inflow shape of {listing(with_mean_shape, 30)}."
        )
    if without_pecd:
        request.notes.append(
            f"{listing(without_pecd, 30)}: PECD has no inflow, so EnergyScope's shape for 2017 stands in."
        )
    return inflow
