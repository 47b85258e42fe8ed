"""The layouts in which load is published, recognised by their headers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from sitegrid.core.countries import ALIASES, find_country
from sitegrid.core.errors import listing
from sitegrid.inputs.series.layout import TimeColumns
from sitegrid.inputs.series.named_columns import chosen_position, positions_of_header
from sitegrid.inputs.series.time_columns import holds_dates, names_time
from sitegrid.inputs.tables.names import keyword, tidy
from sitegrid.inputs.tables.sheets import Sheet
from sitegrid.inputs.tables.units import UNITS, Unit, find_unit, place_name, split_unit

COLUMN_PER_COUNTRY = "a column per country"
_OPSD_SOURCES = ("entsoe_transparency", "entsoe_power_statistics", "tso", "old")
"""Where OPSD took its load from, the best source first."""
_OPSD_HEADER = rf"([a-z]{{2}}(?:_ukm|_gbn)?)_load(?:_actual)?_({'|'.join(_OPSD_SOURCES)})"
_OPSD_HEADER_ROWS = ("variable", "attribute", "source", "web", "unit", "utc_timestamp")
"""The first cells of the further rows of OPSD's multi-index header."""
_TRANSPARENCY_HEADER = r"(?i)actual total load\s*[(\[](\w+)[)\]][\s-]+(.+)"
_LOAD_WORDS = r"(?:actual|total|electricity|system|load|demand|consumption)"
_AREA_HEADERS = ("countrycode", "country_code", "country", "mapcode", "areamapcode", "area", "iso2", "iso3", "iso")
_ZONE_HEADERS = ("zone", "bus")
"""These head a column of areas only if it names a wanted one. It may hold time zones instead."""
_SCORE_OF_CHOSEN = 1_000_000
_ROW_NUMBER_HEADERS = ("id", "Id", "ID", "no", "No")


@dataclass(frozen=True)
class LoadLayout:
    """Where a table has the load of each area."""

    name: str
    columns: dict[str, list[int]]
    """The positions of each area's columns, the best first. With an ``area_column`` the only key is ""."""
    area_column: int | None = None
    """The column that names each row's area, in a table with a row for each time and area."""
    area_type_column: int | None = None
    """ENTSO-E's column that tells countries from bidding zones and control areas."""
    coverage_columns: tuple[int, ...] = ()
    """ENTSO-E's share of the country that a value covers, and the value scaled to the whole country."""
    times: TimeColumns | None = None
    """This and the next two fields are given only where the format prescribes them."""
    unit: Unit | None = None
    zone: str | None = None
    first_line: int = 0
    """Rows above this line belong to the header."""


def header_score(row: Sequence[str], wanted: Collection[str], chosen: str | None) -> int:
    """Rate how much a row looks like the header of a table of load.

    A title that mentions a country must score less than the header below it.
    """
    if chosen and len(row) > 1 and positions_of_header(row, chosen):
        return _SCORE_OF_CHOSEN
    names = [cell for cell in row if re.search("[A-Za-z]{2}", cell)]
    has_time = len(row) > 1 and any(names_time(name) or keyword(name) in ("region", "year") for name in names)
    if not has_time and (len(row) < 2 or re.search(r"\d:\d\d", row[0])):
        return 0
    countries = {_header_country(name, wanted) for name in names} - {None}
    published = [
        name
        for name in names
        if re.fullmatch(_OPSD_HEADER, keyword(name)) or re.match(_TRANSPARENCY_HEADER, tidy(name))
    ]
    score = 4 * (len(countries) + len(published))
    if has_time:
        score += 6
    if any(map(_names_load, names)):
        has_area = any(keyword(name) in _AREA_HEADERS for name in names)
        score += 9 if has_area else 1
    # pandas writes no header above its index.
    if countries and not row[0].strip():
        score += 3
    return score


def recognise(sheet: Sheet, wanted: Collection[str]) -> LoadLayout:
    """Return the layout of a table of load, or refuse the table with a message that lists its columns."""
    if sheet.file.column:
        return _chosen_column(sheet, chosen_position(sheet, sheet.file.column), wanted)
    countries = [_header_country(header, wanted) for header in sheet.header]
    loads = [position for position, header in enumerate(sheet.header) if _names_load(header)]
    layout = _transparency(sheet)
    if not layout and not any(countries) and re.fullmatch(r"[\d.,]+|NaN|.*\d:\d\d.*", sheet.header[0]):
        raise sheet.file.error("it has no header. Add a first row that names the time and each country, as in time,DE")
    layout = (
        layout or _opsd(sheet) or _row_per_area(sheet, loads, wanted) or _column_per_country(sheet, countries, wanted)
    )
    if layout:
        return layout
    if loads and len(wanted) == 1:
        return LoadLayout(COLUMN_PER_COUNTRY, {country: [_one_load(sheet, loads)] for country in wanted})
    found = listing(filter(None, sheet.header), 40)
    if len(wanted) == 1:
        found += f". Name the column of load in {sheet.file.setting('column')}"
    if any("forecast" in name for name in sheet.keywords):
        raise sheet.file.error(
            f"it holds a forecast, but no actual load of a country is known by its header. Found: {found}"
        )
    if loads:
        found += ". For the load of one country, give that country alone in `countries`"
    raise sheet.file.error(f"there is no column for {listing(wanted) or 'a country'}. Found: {found}")


def _chosen_column(sheet: Sheet, position: int, wanted: Collection[str]) -> LoadLayout:
    """Return the layout of a table whose column of load the user has named."""
    stacked = _row_per_area(sheet, [position], wanted)
    if stacked and stacked.area_column is not None:
        names_countries = any(map(find_country, sheet.preview[stacked.area_column].unique()))
        if names_countries or stacked.name.startswith("ENTSO-E") or len(wanted) != 1:
            return stacked
    countries = list(wanted) or list(filter(None, [_header_country(sheet.header[position], ())]))
    if len(countries) != 1:
        raise sheet.file.error(
            f"{sheet.file.setting('column')} names the load of one country, so give that country alone in `countries`"
        )
    layout = _transparency(sheet) or _opsd(sheet) or LoadLayout(COLUMN_PER_COUNTRY, {})
    return replace(layout, columns={countries[0]: [position]})


def _names_load(header: str) -> bool:
    """Tell whether a header such as "Total load (MW)", "Value" or "GW" stands for load, without naming a country."""
    name = keyword(split_unit(header, "power")[0])
    return bool(re.fullmatch(rf"({_LOAD_WORDS}_?)+(value)?|value|[kmg]wh?", name))


def _header_country(header: str, wanted: Collection[str]) -> str | None:
    """Return DE for "DE", "deu (MW)", "Germany" or "load_DE", and None for a forecast."""
    if tidy(header).upper() in wanted:
        return tidy(header).upper()
    name = place_name(tidy(header))
    name = re.sub(rf"(?i)(?<![^\W_]){_LOAD_WORDS}(?![^\W_])", "", name).strip(" _-:()[]").upper()
    code = ALIASES.get(name, name)
    if code in wanted:
        return code
    # MW and GW are taken for Malawi and Guinea-Bissau only if those are asked for.
    return None if name in ("MW", "GW") else find_country(name)


def _one_load(sheet: Sheet, loads: list[int]) -> int:
    """Choose among the columns that are headed as load. Actual load is preferred."""
    loads = [position for position in loads if "actual" in sheet.keywords[position]] or loads
    if len(loads) > 1:
        headers = listing(sheet.header[position] for position in loads)
        raise sheet.file.error(
            f"several columns may hold the load: {headers}. Name one in {sheet.file.setting('column')}"
        )
    return loads[0]


def _opsd(sheet: Sheet) -> LoadLayout | None:
    """Recognise the time series of Open Power System Data, with a header of one row or of several."""
    names = sheet.keywords
    header_rows = sheet.preview[sheet.preview[0].map(keyword).isin(_OPSD_HEADER_ROWS)]
    levels = header_rows.set_axis(header_rows[0].map(keyword))
    is_multi_index = names[0] == "region" and {"variable", "attribute"} <= set(levels.index)
    if is_multi_index:
        parts = zip(names, levels.loc["variable"], levels.loc["attribute"], strict=True)
        names = [keyword(" ".join(words)) for words in parts]
    sources: dict[str, dict[int, int]] = {}
    for position, name in enumerate(names):
        match = re.fullmatch(_OPSD_HEADER, name)
        if match:
            sources.setdefault(match[1].upper(), {})[_OPSD_SOURCES.index(match[2])] = position
    if not sources:
        return None
    # The whole United Kingdom is used where it is reported, and else Great Britain.
    british = [sources.pop(name) for name in ("GB_UKM", "GB", "GB_GBN") if name in sources]
    if british:
        sources["GB"] = british[0]
    columns = {area: [by_rank[rank] for rank in sorted(by_rank)] for area, by_rank in sources.items()}
    times = TimeColumns((0,)) if is_multi_index else None
    return LoadLayout("OPSD", columns, times=times, unit=UNITS["MW"], first_line=max(header_rows.index, default=0) + 1)


def _transparency(sheet: Sheet) -> LoadLayout | None:
    """Recognise the older export of ENTSO-E's Transparency Platform, which has the area in the header."""
    columns = {}
    unit = None
    for position, header in enumerate(sheet.header):
        match = re.fullmatch(_TRANSPARENCY_HEADER, header)
        if match:
            columns[match[2]] = [position]
            unit = find_unit(match[1], "power")
    return LoadLayout("ENTSO-E Transparency", columns, unit=unit) if columns else None


def _row_per_area(sheet: Sheet, loads: list[int], wanted: Collection[str]) -> LoadLayout | None:
    """Recognise a table with a row for each time and area, as most of ENTSO-E's are."""
    named = {name: position for position, name in enumerate(sheet.keywords)}
    zones = [named[name] for name in _ZONE_HEADERS if name in named]
    zones = [position for position in zones if sheet.preview[position].str.upper().isin(wanted).any()]
    area = next(iter([*zones, *(named[name] for name in _AREA_HEADERS if name in named)]), None)
    if area is None or not loads or any(header in wanted for header in sheet.header):
        return None
    load = _one_load(sheet, loads)
    layout = LoadLayout("a row per time and country", {"": [load]}, area)
    from_entsoe = replace(layout, name="ENTSO-E Transparency", unit=UNITS["MW"], zone="UTC")
    if {"dateutc", "dateshort", "timefrom"} <= set(named):
        # DateUTC has been through a local clock: on the day of the spring change it gives 02:00 as 03:00.
        times = TimeColumns((named["dateshort"],), named["timefrom"])
        coverage = tuple(named[name] for name in ("cov_ratio", "value_scaleto100") if name in named)
        return replace(from_entsoe, name="ENTSO-E statistics", times=times, coverage_columns=coverage)
    if "areatypecode" in named:
        return replace(from_entsoe, area_type_column=named["areatypecode"])
    if sheet.keywords[load].startswith("actual_total_load"):
        return replace(layout, name=from_entsoe.name)
    return layout


def _column_per_country(sheet: Sheet, countries: list[str | None], wanted: Collection[str]) -> LoadLayout | None:
    """Recognise a plain table with a column for each country. ``countries`` has the country of each header."""
    columns: dict[str, list[int]] = {}
    for position, country in enumerate(countries):
        if country and (country in wanted or _holds_load(sheet.header[position], sheet.preview[position])):
            columns.setdefault(country, []).append(position)
    for country, positions in columns.items():
        exact = [position for position in positions if sheet.header[position] == country]
        in_any_case = [position for position in positions if sheet.header[position].upper() == country]
        columns[country] = exact or in_any_case or positions
        if len(columns[country]) > 1 and (country in wanted or not wanted):
            raise sheet.file.error(f"there are {len(columns[country])} columns for {country}")
    return LoadLayout(COLUMN_PER_COUNTRY, columns) if columns else None


def _holds_load(header: str, cells: pd.Series) -> bool:
    """Tell whether a column that is headed like a country holds load. "id" or "No" may just number the rows."""
    # "To", "Mo" and "Hr" may be parts of the time, and not Tonga, Macao and Croatia.
    if header.lower() in ("to", "mo", "hr") and cells.str.fullmatch(r"[0-2]?\d(?::\d\d)*").all():
        return False
    from_zero = [str(row) for row in range(len(cells) + 1)]
    numbers_rows = header in _ROW_NUMBER_HEADERS and cells.tolist() in (from_zero[:-1], from_zero[1:])
    return not numbers_rows and not holds_dates(cells)
