"""Finding the columns of a table that has one for each site or country."""

from collections.abc import Sequence

from sitegrid.core.countries import ALIASES, find_country
from sitegrid.core.errors import listing
from sitegrid.inputs.series.layout import Layout, Quantity, ValueColumn
from sitegrid.inputs.series.time_columns import find_time_columns
from sitegrid.inputs.tables.names import tidy
from sitegrid.inputs.tables.sheets import Sheet
from sitegrid.inputs.tables.units import place_name


def comparable(name: str) -> str:
    """Return a name in capitals, with UK and EL as their ISO codes."""
    upper = tidy(name).upper().replace("’", "'")
    return ALIASES.get(upper, upper)


def count_named(row: Sequence[str], wanted: set[str]) -> int:
    """Count how many of the ``wanted`` names, in their comparable form, a row has."""
    return len(wanted & {name for header in row for name in _names_in(header)})


def named_layout(sheet: Sheet, names: Sequence[str], quantity: Quantity, require_all: bool) -> Layout:
    """Find the column of each name, and the times. Unless ``require_all``, one name with a column is enough."""
    positions: dict[str, list[int]] = {}
    for position, header in enumerate(sheet.header):
        for name in _names_in(header):
            positions.setdefault(name, []).append(position)
    if not require_all:
        names = [name for name in names if comparable(name) in positions] or names
    columns = []
    for name in names:
        position = _best_position(sheet, name, positions.get(comparable(name), []))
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
    if not positions:
        raise sheet.file.error(f"there is no column for {name}. Found: {listing(sheet.header)}")
    if len(positions) > 1:
        raise sheet.file.error(f"there are {len(positions)} columns for {name}")
    return positions[0]
