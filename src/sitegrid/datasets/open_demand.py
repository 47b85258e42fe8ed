"""Real hourly load."""

import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.datasets import public_files
from sitegrid.datasets.europe import CODES
from sitegrid.datasets.request import Request

_WEEK = pd.Timedelta(weeks=1)


def _load_2015(request: Request) -> pd.DataFrame:
    return request.series(public_files.LOAD_2015, separator=";").rename(columns=CODES)


def _load_2016_2018(request: Request) -> pd.DataFrame:
    def read(part: str) -> pd.DataFrame:
        return pd.read_csv(request.files[public_files.LOAD_2016_2018.format(part=part)], header=None)

    times = pd.to_datetime(pd.concat([read("train_date"), read("test_date")])[0], format="%d-%b-%Y %H:%M:%S")
    countries = read("name").iloc[0]
    load = pd.concat([read("train"), read("test")])
    return load.set_axis(times).set_axis(countries, axis=1)


def _load_2019(request: Request) -> pd.DataFrame:
    columns = {}
    for country in request.countries:
        path = request.files[public_files.LOAD_2019.format(country=public_files.EU_CODES.get(country, country))]
        table = pd.read_csv(path, header=None, usecols=[0, 1], encoding="latin-1", dtype=str).dropna(subset=0)
        times = pd.DatetimeIndex(pd.to_datetime(table[0], utc=True)).tz_localize(None)
        columns[country] = pd.to_numeric(table[1], errors="coerce").set_axis(times)
    return pd.DataFrame(columns).loc["2019"]


def demand(request: Request) -> pd.DataFrame:
    """Return the hourly load in MW of 2015-2019, joined from three sources."""
    readers = {_load_2015: [2015], _load_2016_2018: [2016, 2017, 2018], _load_2019: [2019]}
    parts = [read(request) for read, years in readers.items() if set(years) & set(request.years)]
    load = pd.concat(part.reindex(columns=request.countries) for part in parts).reindex(request.hours)
    request.notes.append(
        "Load is used as published, with its spikes and dropouts. The times of 2016-2018 are taken as UTC."
    )
    if len(parts) > 1:
        yearly_twh = load.groupby(load.index.year).sum() / 1e6
        country = (yearly_twh.max() / yearly_twh.min()).idxmax()
        totals = listing(f"{twh:.0f}" for twh in yearly_twh[country])
        request.notes.append(
            "Load comes from different sources for 2015, 2016-2018 and 2019, and its level jumps between them (most "
            f"in {country}: {totals} TWh). Compare schemes within a "
            "year, not years with each other."
        )
    return load


def opsd_demand(request: Request) -> pd.DataFrame:
    """Return OPSD's hourly load in MW, with gaps filled from the same hour of another week."""
    table = request.series(public_files.OPSD)
    # The whole United Kingdom where it is reported, else Great Britain.
    british = [name for name in ("GB_UKM", "GB", "GB_GBN") if name in table]
    if british:
        table["GB"] = table[british].bfill(axis=1).iloc[:, 0]
    known = table.reindex(columns=request.countries).where(lambda load: load > 0)
    load = known.reindex(request.hours)
    missing = load.isna().sum()
    # Whole weeks keep the weekday, and whole years of 52 weeks the season too.
    for weeks in (1, 2, *range(52, 52 * 15, 52)):
        for shift in (weeks, -weeks):
            load = load.fillna(known.shift(freq=shift * _WEEK).reindex(request.hours))
    if missing.any():
        gaps = listing((f"{country} {hours:,} h" for country, hours in missing[missing > 0].items()), len(missing))
        request.notes.append(f"Missing load is copied from the same hour of a nearby week or the nearest year: {gaps}.")
    return load
