"""The layouts in which load is published, recognised by their headers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import pandas as pd

from sitegrid.core.countries import ALIASES, find_country
from sitegrid.core.errors import listing
from sitegrid.inputs.series.reader import first_rows
from sitegrid.inputs.series.time_columns import find_time_columns, holds_dates, names_time
from sitegrid.inputs.tables.sheets import Sheet, keyword, tidy
from sitegrid.inputs.tables.units import split_unit

_OPSD = r"([a-z]{2}(?:_ukm|_gbn)?)_load(?:_actual)?_(entsoe_transparency|entsoe_power_statistics|tso|old)"
_OPSD_SOURCES = ("entsoe_transparency", "entsoe_power_statistics", "tso", "old")
OPSD_LEVELS = ("variable", "attribute", "source", "web", "unit", "utc_timestamp")
"""The further rows of OPSD's multi-index header."""
_TRANSPARENCY = r"(?i)actual total load\s*[(\[](\w+)[)\]][\s-]+(.+)"
_LOAD_WORDS = r"(?:actual|total|electricity|system|load|demand|consumption)"
_BARE_UNITS = ("kw", "mw", "gw")
_AREA_NAMES = ("countrycode", "country_code", "country", "mapcode", "areamapcode", "area", "iso2", "iso3", "iso")


@dataclass(frozen=True)
class Layout:
    """Where a table has its times and its load.

    ``columns`` gives the columns of each area, the best first. Where ``area`` is the position of a column
    that names each row's area, its only key is "".
    """

    name: str
    times: list[int]
    columns: dict[str, list[int]]
    area: int | None = None
    extras: dict[str, int] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)
    in_utc: bool = False
    unused: list[str] = field(default_factory=list)
    """Columns of a plain table that name no country."""

    @property
    def values(self) -> list[int]:
        return [position for positions in self.columns.values() for position in positions]


def _names_load(name: str) -> bool:
    bare = keyword(split_unit(name)[0])
    return bool(re.fullmatch(rf"({_LOAD_WORDS}_?)+(value)?|value", bare)) or bare in _BARE_UNITS


def _column_country(name: str, wanted: Collection[str]) -> str | None:
    """DE for "DE", "deu (MW)", "Germany" or "load_DE", and nothing for a forecast."""
    words = re.sub(rf"(?i)(?<![^\W_]){_LOAD_WORDS}(?![^\W_])", "", split_unit(tidy(name))[0])
    bare = words.strip(" _-:()[]").upper()
    if ALIASES.get(bare, bare) in wanted:
        return ALIASES.get(bare, bare)
    # MW and GW are countries too, but only for those who ask for them.
    return None if bare in ("MW", "GW") else find_country(bare)


def header_score(row: Sequence[str], wanted: Collection[str]) -> int:
    """A title that mentions a country must score less than the header below it."""
    words = [name for name in row if re.search("[A-Za-z]{2}", name)]
    areas = {_column_country(name, wanted) for name in words} - {None}
    published = sum(bool(re.fullmatch(_OPSD, keyword(name)) or re.match(_TRANSPARENCY, tidy(name))) for name in words)
    load = any(map(_names_load, words))
    stacked = load and any(keyword(name) in _AREA_NAMES for name in words)
    timed = len(row) > 1 and any(names_time(name) or keyword(name) in ("region", "year") for name in words)
    if not timed and (len(row) < 2 or re.search(r"\d:\d\d", row[0])):
        return 0
    return 4 * (len(areas) + published + 2 * stacked) + 6 * timed + load + 3 * (not row[0].strip() and bool(areas))


def recognise(sheet: Sheet, wanted: Collection[str]) -> Layout:
    if re.fullmatch(r"[\d.,]+|NaN|.*\d:\d\d.*", sheet.header[0]) and not any(
        _column_country(name, wanted) or re.match(_TRANSPARENCY, name) for name in sheet.header
    ):
        raise sheet.file.error("it has no header. Add a first row that names the time and each country, as in time,DE")
    preview = first_rows(sheet)
    for layout in (_opsd, _transparency, _stacked, _plain):
        if found := layout(sheet, preview, wanted):
            return found
    names = listing(filter(None, sheet.header))
    if any("forecast" in name.lower() for name in sheet.header):
        raise sheet.file.error(f"it holds a forecast, but no actual load of a country. Found: {names}")
    hint = ". For the load of one country, give that country alone in `countries`" * any(map(_names_load, sheet.header))
    raise sheet.file.error(f"there is no column for {listing(wanted) or 'a country'}. Found: {names}{hint}")


def _opsd(sheet: Sheet, preview: pd.DataFrame, wanted: Collection[str]) -> Layout | None:
    names = [keyword(name) for name in sheet.header]
    levels = preview.set_axis(preview[0].map(keyword))
    stacked_header = names[0] == "region" and {"variable", "attribute"} <= set(levels.index)
    if stacked_header:
        names = [keyword(f"{name} {levels[n]['variable']} {levels[n]['attribute']}") for n, name in enumerate(names)]
    regions: dict[str, dict[int, int]] = {}
    for position, name in enumerate(names):
        if match := re.fullmatch(_OPSD, name):
            regions.setdefault(match[1].upper(), {})[_OPSD_SOURCES.index(match[2])] = position
    if not regions:
        return None
    # The whole United Kingdom where it is reported, else Great Britain.
    if british := [regions.pop(name) for name in ("GB_UKM", "GB", "GB_GBN") if name in regions]:
        regions["GB"] = british[0]
    columns = {region: [sources[rank] for rank in sorted(sources)] for region, sources in regions.items()}
    times = [0] if stacked_header else find_time_columns(sheet, preview, ())
    return Layout("OPSD", times, columns, units=dict.fromkeys(range(len(names)), "mw"))


def _transparency(sheet: Sheet, preview: pd.DataFrame, wanted: Collection[str]) -> Layout | None:
    found = {n: match for n, name in enumerate(sheet.header) if (match := re.fullmatch(_TRANSPARENCY, name))}
    if not found:
        return None
    columns = {match[2]: [position] for position, match in found.items()}
    units = {position: match[1].lower() for position, match in found.items()}
    return Layout("ENTSO-E Transparency", find_time_columns(sheet, preview, found), columns, units=units)


def _load_column(sheet: Sheet) -> int | None:
    loads = [position for position, name in enumerate(sheet.header) if _names_load(name)]
    loads = [position for position in loads if "actual" in sheet.header[position].lower()] or loads
    if len(loads) > 1:
        raise sheet.file.error(f"several columns may hold the load: {listing(sheet.header[n] for n in loads)}")
    return loads[0] if loads else None


def _named_by_unit(sheet: Sheet, position: int) -> dict[int, str]:
    return {position: name} if (name := keyword(sheet.header[position])) in _BARE_UNITS else {}


def _stacked(sheet: Sheet, preview: pd.DataFrame, wanted: Collection[str]) -> Layout | None:
    """A row for each time and area."""
    names = {keyword(name): position for position, name in enumerate(sheet.header)}
    area = next((names[name] for name in _AREA_NAMES if name in names), None)
    if area is None or any(name in wanted for name in sheet.header) or (load := _load_column(sheet)) is None:
        return None
    if {"dateutc", "dateshort", "timefrom"} <= set(names):
        # DateUTC has been through a local clock: on the day of the spring change it gives 02:00 as 03:00.
        scaled: dict[str, int] = {name: names[name] for name in ("cov_ratio", "value_scaleto100") if name in names}
        times = [names["dateshort"], names["timefrom"]]
        return Layout("ENTSO-E statistics", times, {"": [load]}, area, scaled, {load: "mw"}, in_utc=True)
    times = find_time_columns(sheet, preview, (area, load))
    if "areatypecode" in names:
        kind = {"areatypecode": names["areatypecode"]}
        return Layout("ENTSO-E Transparency", times, {"": [load]}, area, kind, {load: "mw"}, in_utc=True)
    from_entsoe = keyword(sheet.header[load]).startswith("actual_total_load")
    name = "ENTSO-E Transparency" if from_entsoe else "a row per time and country"
    return Layout(name, times, {"": [load]}, area, units=_named_by_unit(sheet, load))


def _counts_rows(name: str, text: pd.Series) -> bool:
    """A column "id" or "No" may number the rows, and be neither Indonesia nor Norway."""
    numbers = text.tolist()
    return name in ("id", "Id", "ID", "no", "No") and numbers in (
        [str(first + row) for row in range(len(text))] for first in (0, 1)
    )


def _plain(sheet: Sheet, preview: pd.DataFrame, wanted: Collection[str]) -> Layout | None:
    columns: dict[str, list[int]] = {}
    for position, name in enumerate(sheet.header):
        country = _column_country(name, wanted)
        if country in wanted or not (holds_dates(preview[position]) or _counts_rows(name, preview[position])):
            columns.setdefault(country or "", []).append(position)
    columns.pop("", None)
    for country, positions in columns.items():
        for same in (str, str.upper):
            positions = [position for position in positions if same(sheet.header[position]) == country] or positions
        if len(positions) > 1 and (country in wanted or not wanted):
            raise sheet.file.error(f"there are {len(positions)} columns for {country}")
        columns[country] = positions
    units = {}
    if not columns and len(wanted) == 1 and (load := _load_column(sheet)) is not None:
        columns, units = {next(iter(wanted)): [load]}, _named_by_unit(sheet, load)
    if not columns:
        return None
    taken = [position for positions in columns.values() for position in positions]
    times = find_time_columns(sheet, preview, taken)
    unused = [name for n, name in enumerate(sheet.header) if name and n not in (*taken, *times)]
    return Layout("a column per country", times, columns, units=units, unused=unused)
