"""Hourly load by country, from the files in which people have it."""

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from typing import Any, Literal

import pandas as pd
from pydantic import ValidationError

from sitegrid.config.base import country_code
from sitegrid.config.sources import Source
from sitegrid.core.countries import find_country
from sitegrid.core.errors import InputError, listing
from sitegrid.core.files import Paths, find_files
from sitegrid.core.timeline import study_hours
from sitegrid.inputs.series.demand_layouts import OPSD_LEVELS, Layout, header_score, recognise
from sitegrid.inputs.series.reader import POWER, Timeline, blank_rows, column_unit, without_gaps
from sitegrid.inputs.series.time_columns import time_text
from sitegrid.inputs.series.timestamps import read_times
from sitegrid.inputs.tables.sheets import Sheet, TableFile, read_sheets
from sitegrid.inputs.tables.units import spelt

logger = logging.getLogger(__name__)

MAX_GAP_HOURS = 6
ASSUMED_MW = "MW (assumed: the file states none)"
_DOUBTFUL_PEAK_MW = 200
_BIDDING_ZONES = {"DK": ("DK1", "DK2"), "NO": ("NO1", "NO2", "NO3", "NO4", "NO5"), "SE": ("SE1", "SE2", "SE3", "SE4")}


@dataclass
class Load:
    """What some files hold, before any gap is filled, and how they were understood."""

    origin: str
    series: dict[str, pd.Series] = field(default_factory=dict)
    """MW by hour, for each country or other area."""
    others: set[str] = field(default_factory=set)
    """The areas and columns that were not asked for, or are not countries."""
    layouts: set[str] = field(default_factory=set)
    zones: set[str] = field(default_factory=set)
    units: set[str] = field(default_factory=set)
    steps: set[pd.Timedelta] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    def hours(self) -> pd.DatetimeIndex:
        """From the first to the last hour with any value."""
        ends = [end for one in self.series.values() for end in (one.first_valid_index(), one.last_valid_index()) if end]
        if not ends:
            raise InputError(f"{self.origin}: there is no value of load for {listing(self.series)}")
        return pd.date_range(min(ends), max(ends), freq="h", name="time")

    def on(self, hours: pd.DatetimeIndex, max_gap_hours: int, setting: str) -> pd.DataFrame:
        return without_gaps(self.origin, list(self.series), self.series.values(), hours, max_gap_hours, setting)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)
            logger.warning("%s: %s", self.origin, text)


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
) -> pd.DataFrame:
    """Actual load in MW, with an hourly UTC index and a column for each country's two-letter code.

    ``path`` is a CSV or xlsx file, a pattern such as ``load/*.csv``, or a list of them: from OPSD, from ENTSO-E's
    Transparency Platform or statistics, or a plain table. By default every country and hour in it is returned;
    ``countries`` and ``years`` choose some. Gaps of up to ``max_gap_hours`` are interpolated, logged and listed
    in ``attrs["filled"]``. A longer one raises ``InputError``, as does a file that leaves open what one of the
    remaining arguments decides.
    """
    if max_gap_hours < 0:
        raise InputError("`max_gap_hours` must be 0 or more.")
    hints = {"timezone": timezone, "day_first": day_first, "decimal": decimal, "encoding": encoding, "unit": unit}
    load = read_load(loose_files(path, hints), countries or ())
    hours = load.hours() if years is None else study_hours([years] if isinstance(years, int) else years)
    return load.on(hours, max_gap_hours, "max_gap_hours").tz_localize("UTC").rename_axis(columns="country")


def loose_files(path: Paths, hints: dict[str, Any]) -> list[TableFile]:
    """Files outside any study, with settings that are checked as a config's are."""
    try:
        checked = Source(path="", **hints).model_dump(include=set(hints))
    except ValidationError as error:
        fault = error.errors()[0]
        raise InputError(f"`{listing(fault['loc'])}`: {fault['msg'].removeprefix('Value error, ')}") from None
    return [TableFile(found, None, **checked) for found in find_files(path)]


def read_load(files: Sequence[TableFile], countries: Sequence[str] = ()) -> Load:
    """The load of ``countries``, or of every country, in files that may each hold some countries or some years."""
    try:
        wanted = list(dict.fromkeys(map(country_code, [countries] if isinstance(countries, str) else countries)))
    except ValueError as error:
        raise InputError(f"`countries`: {error}") from None
    load = Load(str(files[0]) + (f" and {len(files) - 1} more" if files[1:] else ""))
    for file in files:
        for sheet in read_sheets(file, partial(header_score, wanted=wanted)):
            layout = recognise(sheet, wanted)
            load.layouts.add(layout.name)
            load.others |= set(layout.unused)
            for area, hourly in _areas(load, sheet, layout, wanted):
                _add(load, area, hourly, file)
            # Further sheets of a plain table may be scenarios. Those of a stacked one are further years.
            if layout.area is None:
                break
    for country, zones in _BIDDING_ZONES.items():
        parts = {zone: load.series.pop(zone) for zone in zones if zone in load.series}
        if len(parts) == len(zones) and country not in load.series:
            load.series[country] = reduce(pd.Series.add, parts.values())
        elif country not in load.series:
            load.others |= set(parts)
    if (absent := [country for country in wanted if country not in load.series]) or not load.series:
        found = sorted({*load.series, *load.others})
        zoned = any(re.search(r"\||^[A-Z]{2}(\d|[-_][A-Z]+)$", area) for area in found)
        hint = ". A bidding zone or a control area is not a country: export the country" if zoned else ""
        lacking = listing(absent) or "a country"
        raise InputError(f"{load.origin}: there is no column for {lacking}. Found: {listing(found, 40)}{hint}")
    load.series = {country: load.series[country] for country in wanted or load.series}
    if load.others and not wanted:
        load.note(f"These name no country, and are left out: {listing(sorted(load.others), 40)}.")
    peak = pd.Series([hourly.max() for hourly in load.series.values()]).max()
    if ASSUMED_MW in load.units and peak < _DOUBTFUL_PEAK_MW:
        load.note(
            f"The load states no unit and is taken as MW, but it peaks at only {peak:g}. If it is in GW, set "
            f"{files[0].setting('unit')}."
        )
    return load


def _area(load: Load, label: str, wanted: Sequence[str]) -> str | None:
    """The country or the summable zone behind FI, Finland (FI), CTY|FI or BZN|FI, if it is needed."""
    bare = re.sub(r"^.* \(([A-Z]{2})\)$", r"\1", label.upper().rpartition("|")[2].strip())
    area = bare if bare in wanted else find_country(bare)
    if bare == "DE-LU" and (not wanted or "DE" in wanted):
        load.note("The bidding zone DE-LU is taken for DE, and includes Luxembourg.")
        return "DE"
    if any(bare in zones and (not wanted or country in wanted) for country, zones in _BIDDING_ZONES.items()):
        return bare
    if area and (not wanted or area in wanted):
        return area
    load.others.add(area or label)
    return None


def _areas(load: Load, sheet: Sheet, layout: Layout, wanted: Sequence[str]) -> Iterator[tuple[str, pd.Series]]:
    """Each area that is needed, with its hourly MW."""
    if layout.area is None:
        columns = {area: found for label, found in layout.columns.items() if (area := _area(load, label, wanted))}
        positions = [position for found in columns.values() for position in found]
        if not positions:
            return
        cells = sheet.cells(layout.times, positions)
        if layout.name == "OPSD" and (levels := cells[layout.times[0]].str.lower().isin(OPSD_LEVELS)).any():
            cells = cells[~levels]
        rows = _timeline(load, sheet, layout, cells, blank_rows(cells, positions))
        numbers = sheet.numbers(cells, positions)
        for area, found in columns.items():
            sources = [_in_mw(load, sheet, layout, rows, area, position, next(numbers)) for position in found]
            hourly = reduce(pd.Series.fillna, sources)
            if added := hourly.count() - sources[0].count():
                load.note(f"{added:,} hours of {area} come from OPSD's other sources, whose level may differ.")
            yield area, hourly
        return
    (position,) = layout.values
    cells = sheet.cells([*layout.times, layout.area, position, *layout.extras.values()])
    if "areatypecode" in layout.extras:
        cells = cells[cells[layout.extras["areatypecode"]].str.upper().str.contains("CTY")]
    if {"cov_ratio", "value_scaleto100"} <= set(layout.extras):
        values, share, scaled = sheet.numbers(cells, [position, *layout.extras.values()])
        values = values.mask((share != 100) & scaled.notna(), scaled)
    else:
        (values,) = sheet.numbers(cells, [position])
    if (nameless := cells[layout.area] == "").any():
        raise sheet.file.error(f"{sheet.header[layout.area]!r} is empty", nameless.idxmax())
    for label, part in cells.groupby(layout.area, sort=False):
        if area := _area(load, label, wanted):
            rows = _timeline(load, sheet, layout, part, values[part.index].isna())
            yield area, _in_mw(load, sheet, layout, rows, area, position, values[part.index])


def _timeline(load: Load, sheet: Sheet, layout: Layout, cells: pd.DataFrame, blank: pd.Series) -> Timeline:
    file = replace(sheet.file, timezone="UTC") if layout.in_utc else sheet.file
    times, zone = read_times(file, time_text(sheet, cells, layout.times), blank, layout.name.startswith("ENTSO-E"))
    rows = Timeline(file, times, cells.index, POWER)
    load.zones.add(zone)
    load.steps |= {rows.step, *rows.steps.index[rows.steps > 0.02 * rows.steps.sum() + 2]}
    return rows


def _in_mw(
    load: Load, sheet: Sheet, layout: Layout, rows: Timeline, area: str, position: int, values: pd.Series
) -> pd.Series:
    unit = column_unit(sheet, position, POWER, layout.units.get(position, ""))
    load.units.add(spelt(unit) or ASSUMED_MW)
    return rows.hourly(area, values * rows.scale(area, unit))


def _add(load: Load, area: str, hourly: pd.Series, file: TableFile) -> None:
    if area in load.series:
        earlier, later = load.series[area].align(hourly)
        if (differing := (earlier - later).abs() > 0.01 * earlier).any():
            hour = differing.idxmax()
            raise file.error(
                f"{area} at {hour:%Y-%m-%d %H:%M} UTC is {later[hour]:g} MW, but was already read as {earlier[hour]:g}"
            )
        hourly = earlier.fillna(later)
    load.series[area] = hourly
