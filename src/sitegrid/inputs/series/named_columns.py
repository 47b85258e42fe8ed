"""Finding the columns of a table that has one for each site or country."""

from collections.abc import Sequence

from sitegrid.core.countries import ALIASES, find_country
from sitegrid.core.errors import listing
from sitegrid.inputs.series.layout import Layout, Quantity, ValueColumn
from sitegrid.inputs.series.time_columns import find_time_columns
from sitegrid.inputs.tables.names import keyword, tidy
from sitegrid.inputs.tables.sheets import Sheet
from sitegrid.inputs.tables.units import KINDS, place_name, split_unit


def comparable(name: str) -> str:
    """Return a name in capitals, with UK and EL as their ISO codes."""
    upper = tidy(name).upper().replace("’", "'")
    return ALIASES.get(upper, upper)


def positions_of_header(row: Sequence[str], name: str) -> list[int]:
    """Return the cells that a user means by this header: written exactly, else in any case, else with a unit."""
    exact = [position for position, cell in enumerate(row) if tidy(cell) == tidy(name)]
    similar = [position for position, cell in enumerate(row) if keyword(cell) == keyword(name)]
    bare = (position for position, cell in enumerate(row) if keyword(split_unit(cell, *KINDS)[0]) == keyword(name))
    return exact or similar or list(bare)


def chosen_position(sheet: Sheet, name: str) -> int:
    """Return the position of the column that the setting `column` names."""
    positions = positions_of_header(sheet.header, name)
    if len(positions) != 1:
        fault = f"{len(positions)} columns are" if positions else "no column is"
        found = listing(filter(None, sheet.header), 40)
        raise sheet.file.error(f"{fault} headed {name!r} ({sheet.file.setting('column')}). Found: {found}")
    return positions[0]


def count_named(row: Sequence[str], wanted: set[str], chosen: str | None) -> int:
    """Count the ``wanted`` names in a row, in their comparable form. A ``chosen`` header replaces them."""
    if chosen:
        return int(len(row) > 1 and bool(positions_of_header(row, chosen)))
    return len(wanted & {name for header in row for name in _names_in(header)})


def named_layout(sheet: Sheet, names: Sequence[str], quantity: Quantity, require_all: bool) -> Layout:
    """Find the column of each name, and the times. Unless ``require_all``, one name with a column is enough."""
    if sheet.file.column:
        if len(names) != 1:
            raise sheet.file.error(
                f"{sheet.file.setting('column')} names one column, but a series is needed for each of {listing(names)}"
            )
        position = chosen_position(sheet, sheet.file.column)
        return Layout(find_time_columns(sheet, [position]), [ValueColumn(names[0], position, quantity)])
    positions: dict[str, list[int]] = {}
    for position, header in enumerate(sheet.header):
        for name in _names_in(header):
            positions.setdefault(name, []).append(position)
    if not require_all:
        names = [name for name in names if comparable(name) in positions] or names
    columns = []
    for name in names:
        if comparable(name) not in positions:
            reason = f"there is no column for {name}. Found: {listing(sheet.header, 40)}"
            if len(names) == 1:
                reason += f". Name one of them in {sheet.file.setting('column')}"
            raise sheet.file.error(reason)
        position = _best_position(sheet, name, positions[comparable(name)])
        columns.append(ValueColumn(name, position, quantity))
    return Layout(find_time_columns(sheet, {column.position for column in columns}), columns)


def _names_in(header: str) -> set[str]:
    """Return what a header may stand for: itself, itself without a unit, or the country that it names."""
    bare = comparable(place_name(header))
    country = find_country(bare) if len(bare) > 2 and bare[0].isalpha() else None
    return {comparable(header), bare, country or bare}


def _best_position(sheet: Sheet, name: str, positions: Sequence[int]) -> int:
    """Of the columns that may stand for a name, prefer its exact spelling, and then one that differs in case."""
    exact = [position for position in positions if sheet.header[position] == name]
    similar = [position for position in positions if comparable(sheet.header[position]) == comparable(name)]
    positions = exact or similar or positions
    if len(positions) > 1:
        raise sheet.file.error(f"there are {len(positions)} columns for {name}")
    return positions[0]
