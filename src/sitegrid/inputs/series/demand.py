"""Hourly load by country, from the files in which people have it."""

from collections.abc import Sequence
from functools import partial
from typing import Any, Literal

import pandas as pd
from pydantic import ValidationError

from sitegrid.config.sources import Source
from sitegrid.core.countries import code_of_country
from sitegrid.core.errors import InputError, listing
from sitegrid.core.files import Paths, find_files
from sitegrid.core.timeline import study_hours
from sitegrid.inputs.series.by_zone import zones_and_countries
from sitegrid.inputs.series.demand_areas import select_areas
from sitegrid.inputs.series.demand_layouts import header_score, recognise
from sitegrid.inputs.series.load import Load
from sitegrid.inputs.series.reader import read_hourly
from sitegrid.inputs.tables.sheets import read_sheets
from sitegrid.inputs.tables.table_file import TableFile

MAX_GAP_HOURS = 6


def read_demand(
    path: Paths,
    *,
    countries: Sequence[str] | None = None,
    years: Sequence[int] | None = None,
    max_gap_hours: int = MAX_GAP_HOURS,
    timezone: str | None = None,
    day_first: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    unit: Literal["kW", "MW", "GW"] | None = None,
    column: str | None = None,
    stamps: Literal["start", "end"] | None = None,
    keep_outliers: bool = False,
    fill_long_gaps: bool = False,
) -> pd.DataFrame:
    """Read the actual electricity load of countries, hour by hour.

    The files may come from OPSD, from ENTSO-E's Transparency Platform or statistics, from a grid operator, or be
    plain tables. Steps shorter than an hour are averaged, and longer ones are held.

    Parameters
    ----------
    path : str, path-like, or list of them
        A CSV or xlsx file, or a pattern such as ``load/*.csv``. Each file may hold some countries or some years.
    countries : list of str, optional
        ISO 3166 codes of two or three letters, or English names. By default, every country in the files.
    years : list of int, optional
        Calendar years in UTC. By default, every hour from the first value to the last.
    max_gap_hours : int, default 6
        Gaps of up to this length are interpolated. [h]
    timezone : str, optional
        The zone of times that state none, such as ``"UTC"`` or ``"Europe/Oslo"``.
    day_first : bool, optional
        Whether 01/02/2015 is in February, if no other date in the file decides it.
    decimal : {".", ","}, optional
        The decimal mark, if no number in the file decides it.
    encoding : str, optional
        The code page of a file that is not UTF-8, UTF-16 or Windows-1252, such as ``"cp1251"``.
    unit : {"kW", "MW", "GW"}, optional
        The unit of load that states none. By default, MW.
    column : str, optional
        The header of the column of load, in a file for one country. Give that country in ``countries``.
    stamps : {"start", "end"}, optional
        Which end of its step a time marks. By default the start, unless the file says otherwise, as the header
        "Hour Ending" does.
    keep_outliers : bool, default False
        Use zeros and spikes as they are. Otherwise they count as gaps. They are logged in either case.
    fill_long_gaps : bool, default False
        Fill a longer gap, of up to two weeks, from the same hours of the neighbouring weeks.

    Returns
    -------
    pandas.DataFrame
        Load in MW, with a column for each country's two-letter code. The index holds the start of each hour, in
        UTC. ``attrs["filled"]`` describes each gap that was filled.

    Raises
    ------
    sitegrid.InputError
        If a file cannot be read, lacks a country, has a longer gap, or leaves open what one of the arguments
        decides. The message names the file and the cause.

    Examples
    --------
    >>> from pathlib import Path
    >>> import sitegrid
    >>> rows = ["time,Norway (GW)", "2019-01-01 01:00,15", "2019-01-01 02:00,", "2019-01-01 03:00,16"]
    >>> _ = Path("load.csv").write_text("\\n".join(rows))
    >>> load = sitegrid.read_demand("load.csv", timezone="Europe/Oslo")
    >>> load["NO"].tolist()
    [15000.0, 15500.0, 16000.0]
    >>> load.attrs["filled"]
    ['NO from 2019-01-01 01:00 to 2019-01-01 01:00 UTC (1 h)']
    """
    if max_gap_hours < 0:
        raise InputError("`max_gap_hours` must be 0 or more.")
    settings: dict[str, Any] = {
        "timezone": timezone,
        "day_first": day_first,
        "decimal": decimal,
        "encoding": encoding,
        "unit": unit,
    }
    settings |= {"column": column, "stamps": stamps, "keep_outliers": keep_outliers, "fill_long_gaps": fill_long_gaps}
    files = loose_files(path, settings)
    load = read_load(files, countries or ())
    if isinstance(years, int):
        years = [years]
    hours = load.hours() if years is None else study_hours(years)
    load_mw = load.on(hours, max_gap_hours, "max_gap_hours")
    return load_mw.tz_localize("UTC").rename_axis(columns="country")


def loose_files(path: Paths, settings: dict[str, Any]) -> list[TableFile]:
    """Return the files that a path or pattern names outside any study. The settings are checked as in a config."""
    try:
        checked = Source(path="", **settings).model_dump(include=set(settings))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"`{listing(fault['loc'])}`: {fault['msg'].removeprefix('Value error, ')}") from None
    return [TableFile(found, None, **checked) for found in find_files(path)]


def read_load(files: Sequence[TableFile], countries: Sequence[str] = ()) -> Load:
    """Read the load of ``countries``, or of every country. Each file may hold some countries or some years."""
    wanted = _country_codes(countries)
    load = _read_areas(files, wanted)
    load.keep_countries(wanted)
    return load


def read_load_of_zones(files: Sequence[TableFile], buses: pd.DataFrame) -> Load:
    """Read the load of those of the ``buses`` that the files name, and of the countries of the others."""
    if (buses.index == buses.country).all():
        return read_load(files, list(buses.index))
    names = {name.upper(): name for name in zones_and_countries(buses)}
    load = _read_areas(files, list(names))
    is_named = buses.index.str.upper().isin(load.series)
    load.keep_countries(list(dict.fromkeys([*buses.index[is_named].str.upper(), *buses.country[~is_named]])))
    load.series = {names[area]: load_mw for area, load_mw in load.series.items()}
    return load


def _read_areas(files: Sequence[TableFile], wanted: Sequence[str]) -> Load:
    """Read the load of the ``wanted`` countries and zones, whose names are in capitals, or else of every country."""
    origin = str(files[0]) if len(files) == 1 else f"{files[0]} and {len(files) - 1} more"
    load = Load(files[0], origin)
    for file in files:
        for sheet in read_sheets(file, partial(header_score, wanted=wanted, chosen=file.column)):
            layout = recognise(sheet, wanted)
            selection = select_areas(sheet, layout, wanted)
            for series_layout, cells in selection.parts:
                load.add(file, read_hourly(series_layout, cells))
            load.layouts.add(layout.name)
            load.left_out |= selection.left_out
            for note in selection.notes:
                load.note(note)
            # Further sheets with a row for each area hold further years. Those of other tables may be scenarios.
            if layout.area_column is None:
                break
    return load


def _country_codes(countries: Sequence[str]) -> list[str]:
    if isinstance(countries, str):
        countries = [countries]
    try:
        return list(dict.fromkeys(map(code_of_country, countries)))
    except ValueError as error:
        raise InputError(f"`countries`: {error}") from None
