"""Choosing the cells of the areas whose load is wanted."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from sitegrid.core.countries import find_country
from sitegrid.inputs.series.demand_layouts import COLUMN_PER_COUNTRY, LoadLayout
from sitegrid.inputs.series.layout import Layout, TimeColumns, ValueColumn
from sitegrid.inputs.series.reader import LOAD
from sitegrid.inputs.series.time_columns import find_time_columns
from sitegrid.inputs.tables.cells import Cells, read_cells
from sitegrid.inputs.tables.sheets import Sheet

BIDDING_ZONES = {"DK": ("DK1", "DK2"), "NO": ("NO1", "NO2", "NO3", "NO4", "NO5"), "SE": ("SE1", "SE2", "SE3", "SE4")}
"""The countries whose load is the sum of their bidding zones."""


@dataclass
class Selection:
    """The parts of a table that hold wanted load. Each part has times of its own."""

    parts: list[tuple[Layout, Cells]] = field(default_factory=list)
    left_out: set[str] = field(default_factory=set)
    """The areas and columns that were not asked for, or are not countries."""
    notes: list[str] = field(default_factory=list)


def select_areas(sheet: Sheet, layout: LoadLayout, wanted: Collection[str]) -> Selection:
    """Read the cells of the ``wanted`` countries, or of all countries if none is named."""
    selection = Selection()
    taken = [position for positions in layout.columns.values() for position in positions]
    labels = [position for position in (layout.area_column, layout.area_type_column) if position is not None]
    times = layout.times or find_time_columns(sheet, {*taken, *labels})
    if layout.name == COLUMN_PER_COUNTRY:
        used = {*taken, *times.positions}
        selection.left_out = {header for position, header in enumerate(sheet.header) if header and position not in used}

    columns = layout.columns
    if layout.area_column is None:
        areas = {label: _area(label, wanted, selection) for label in layout.columns}
        columns = {area: layout.columns[label] for label, area in areas.items() if area}
    series = _series_layout(layout, times, columns)
    if not series.values:
        return selection
    numbers = [*series.value_positions, *layout.coverage_columns]
    cells = read_cells(sheet, [*times.positions, *labels], numbers, layout.first_line)
    if layout.area_column is None:
        selection.parts.append((series, cells))
        return selection

    cells = _whole_countries(layout, cells)
    for label, rows in cells.text.groupby(layout.area_column, sort=False):
        if not label:
            raise sheet.file.error(f"{sheet.header[layout.area_column]!r} is empty", rows.index[0])
        area = _area(label, wanted, selection)
        if area:
            selection.parts.append((_series_layout(layout, times, {area: taken}), cells.on_lines(rows.index)))
    return selection


def _area(label: str, wanted: Collection[str], selection: Selection) -> str | None:
    """Return the country or bidding zone behind FI, Finland (FI), CTY|FI or BZN|FI, if its load is needed."""
    if label.upper() in wanted:
        return label.upper()
    name = label.upper().rpartition("|")[2].strip()
    name = re.sub(r"^.* \(([A-Z]{2})\)$", r"\1", name)
    if name in wanted:
        return name
    area = country = find_country(name)
    if name == "DE-LU":
        area = country = "DE"
    for zoned_country, zones in BIDDING_ZONES.items():
        if name in zones:
            area, country = name, zoned_country
    if country is None or (wanted and country not in wanted):
        selection.left_out.add(find_country(name) or label)
        return None
    if name == "DE-LU":
        selection.notes.append("The bidding zone DE-LU is taken for DE, and includes Luxembourg.")
    return area


def _series_layout(layout: LoadLayout, times: TimeColumns, columns: dict[str, list[int]]) -> Layout:
    values = []
    for area, positions in columns.items():
        values += [ValueColumn(area, position, LOAD, layout.unit) for position in positions]
    return Layout(times, values, layout.zone, usually_day_first=layout.name.startswith("ENTSO-E"))


def _whole_countries(layout: LoadLayout, cells: Cells) -> Cells:
    """Keep only the rows of ENTSO-E's files that are for countries, and scale them up where they cover a part."""
    if layout.area_type_column is not None:
        is_country = cells.text[layout.area_type_column].str.upper().str.contains("CTY")
        cells = cells.on_lines(cells.text.index[is_country])
    if len(layout.coverage_columns) == 2:
        (load,) = layout.columns[""]
        percent, scaled = (cells.numbers[position] for position in layout.coverage_columns)
        cells.numbers[load] = cells.numbers[load].mask((percent != 100) & scaled.notna(), scaled)
    return cells
