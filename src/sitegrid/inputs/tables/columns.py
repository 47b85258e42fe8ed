"""Matching a table's header to the columns that are wanted."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Literal

import numpy as np

from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.sheets import Sheet
from sitegrid.inputs.tables.units import (
    Unit,
    agreed_unit,
    find_unit,
    in_brackets,
    split_unit,
    symbols_of,
    without_brackets,
)

_CONVERTED_KINDS = ("cost of power", "yearly cost of power", "cost of energy", "power", "speed", "length", "mass")
_COORDINATE_SUFFIX = r"_(deg|degrees?|dd|wgs_?84|n|e)$"


@dataclass(frozen=True)
class Column:
    """A column of a table. One without a ``default`` must be present, with a value in every row.

    If the name ends in a unit, as `length_km` does, a table may give the column in any unit of the same kind.
    """

    name: str
    kind: Literal["number", "text", "keyword", "country"] = "number"
    default: float | str | None = None
    low: float = 0
    high: float = np.inf
    aliases: tuple[str, ...] = ()
    is_incidental: bool = False
    """Whether the column is only used if a header names it exactly. Similar headers are then no sign of a mistake."""

    @property
    def is_share(self) -> bool:
        """Whether the values are fractions of 1, which a table may also give in percent."""
        return 0 < self.high <= 1

    @cached_property
    def unit(self) -> Unit | None:
        """The unit at the end of the name. `cost_per_mw` and `fuel_l_per_kwh` are not in units of power."""
        unit = split_unit(self.name, *_CONVERTED_KINDS)[1]
        return None if unit and "_per_" in self.name and "cost" not in unit.kind else unit

    @cached_property
    def names(self) -> set[str]:
        """The headers that mean this column in its own unit. "CAPEX (EUR/MW)" has no word "per"."""
        return {self.name, self.name.replace("_per_", "_"), *self.aliases}

    @cached_property
    def stems(self) -> set[str]:
        """The name and the aliases without their unit."""
        if self.unit is None:
            return set()
        return {split_unit(name, self.unit.kind)[0] for name in (self.name, *self.aliases)}


@dataclass(frozen=True)
class Match:
    """Where a column is in the file. ``unit`` is given if the file states one that the column can be converted from."""

    position: int
    unit: Unit | None = None
    divisor: float = 1
    """Brings the values to the column's unit."""


def position_columns(default: float | None = None) -> list[Column]:
    """Return the columns `lon` and `lat`, in degrees."""
    return [
        Column("lon", default=default, low=-180, high=180, aliases=("longitude", "long", "lng")),
        Column("lat", default=default, low=-90, high=90, aliases=("latitude",)),
    ]


def count_known(row: Sequence[str], columns: Sequence[Column]) -> int:
    """Count the columns that a row names."""
    names = {keyword(cell) for cell in row}
    splits = (split_unit(cell, *_CONVERTED_KINDS) for cell in row)
    stems = {keyword(stem) for stem, unit in splits if unit}
    return sum(bool(column.names & names or column.stems & stems) for column in columns)


def match_columns(sheet: Sheet, columns: Sequence[Column]) -> dict[Column, Match]:
    """Find each column in the header. Optional columns that the file lacks are left out."""
    matches = {}
    for column in columns:
        # Beside `capacity_gw`, a plain `capacity` is just another column.
        found = _named_in_header(sheet, column) or _named_with_help(sheet, column)
        if len(found) > 1 and not column.is_incidental:
            headers = listing(sheet.header[match.position] for match in found)
            raise sheet.file.error(f"`{column.name}` is given twice: {headers}")
        if found:
            matches[column] = found[0]
    used = {match.position for match in matches.values()}
    unused = {name: position for position, name in enumerate(sheet.keywords) if position not in used}
    for column in columns:
        if column not in matches and not column.is_incidental:
            _check_absent(sheet, column, unused)
    return matches


def _named_in_header(sheet: Sheet, column: Column) -> list[Match]:
    """Return the columns whose header is one of the column's names, or its stem with a unit."""
    exact = [position for position, name in enumerate(sheet.keywords) if name in column.names]
    if column.unit is None:
        return [Match(position) for position in exact]
    kind = column.unit.kind
    found = []
    for position, header in enumerate(sheet.header):
        stem, unit = split_unit(header, kind)
        if position in exact or (unit and keyword(stem) in column.stems and _fits(unit, column.unit)):
            stated = agreed_unit(sheet.file, header, unit, find_unit(sheet.units[position], kind))
            found.append(_match(position, stated or column.unit, column.unit))
    # A table may repeat a length in miles, or a cost in other units, for its readers.
    if exact and kind != "power":
        return [match for match in found if match.position in exact]
    return found


def _named_with_help(sheet: Sheet, column: Column) -> list[Match]:
    """Return the columns whose header needs the row of units or the setting, or has a suffix such as "(deg)"."""
    found = []
    for position, (name, below) in enumerate(zip(sheet.keywords, sheet.units, strict=True)):
        if column.unit and name in column.stems:
            stated = [find_unit(text, column.unit.kind) for text in (below, sheet.file.unit or "")]
            unit = agreed_unit(sheet.file, sheet.header[position], *stated)
            if unit and (stated[0] or not below):
                found.append(_match(position, unit, column.unit))
        elif re.sub(_COORDINATE_SUFFIX, "", name) in column.names or keyword(f"{name} {below}") in column.names:
            found.append(Match(position))
    return found


def _fits(unit: Unit, wanted: Unit) -> bool:
    """Tell whether a unit can be converted. Power and energy cannot, but a yearly energy may be in GWh/year."""
    return unit.is_energy == wanted.is_energy or (wanted.is_energy and unit.symbol.endswith("/year"))


def _match(position: int, unit: Unit, wanted: Unit) -> Match:
    factor = unit.factor
    if wanted.is_energy and unit.symbol.endswith("/year"):
        factor *= HOURS_PER_YEAR
    return Match(position, unit, wanted.factor / factor)


def _check_absent(sheet: Sheet, column: Column, unused: Mapping[str, int]) -> None:
    """Refuse a table without this column if it is required, or if another header seems to mean it."""
    file = sheet.file
    for position in unused.values():
        header = sheet.header[position]
        if column.unit is None or keyword(without_brackets(header)) not in column.stems:
            continue
        stated = " ".join([*in_brackets(header), sheet.units[position]]).strip()
        if stated and sheet.preview[position].str.contains(r"^[\d.,]+$").any():
            known = listing(symbols_of(column.unit.kind))
            raise file.error(f"the unit {stated!r} of {header!r} does not fit `{column.name}`. Known: {known}")
        if not stated and column.unit.kind == "power":
            units = "MWh or GWh" if column.unit.is_energy else "MW or GW"
            raise file.error(
                f"the column {keyword(header)!r} may be in {units}. Did you mean `{column.name}`? Put the unit in its "
                f"name, or set {file.setting('unit')}"
            )
    similar = get_close_matches(column.name, unused, n=1, cutoff=0.8)
    similar += [name for name in unused if column.name.startswith(f"{name}_")]
    if similar:
        raise file.error(f"the column {similar[0]!r} is not known. Did you mean `{column.name}`?")
    if column.default is None:
        raise file.error(f"the column `{column.name}` is missing. Found: {listing(sheet.header, 40)}")
