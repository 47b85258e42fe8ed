"""Matching a table's header to the columns that are wanted."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

import numpy as np

from sitegrid.core.errors import listing
from sitegrid.inputs.tables.names import keyword
from sitegrid.inputs.tables.sheets import Sheet
from sitegrid.inputs.tables.units import agreed_unit, find_unit

_IN_MW = {"kw": 1e-3, "mw": 1.0, "gw": 1e3, "tw": 1e6}
_COORDINATE_SUFFIX = r"_(deg|degrees?|dd|wgs_?84|n|e)$"


@dataclass(frozen=True)
class Column:
    """A column of a table. One without a ``default`` must be present, with a value in every row."""

    name: str
    kind: Literal["number", "text", "keyword", "country"] = "number"
    default: float | str | None = None
    low: float = 0
    high: float = np.inf
    aliases: tuple[str, ...] = ()

    @property
    def is_share(self) -> bool:
        """Whether the values are fractions of 1, which a table may also give in percent."""
        return 0 < self.high <= 1

    def spellings(self) -> dict[str, float]:
        """Return each accepted header, with the divisor that brings its values to this column's unit."""
        divisors = dict.fromkeys((self.name, *self.aliases), 1.0)
        stem, unit = _split_power_unit(self.name)
        if unit:
            power, hours = unit[:2], unit[2:]
            divisors |= {f"{stem}_{other}{hours}": _IN_MW[power] / in_mw for other, in_mw in _IN_MW.items()}
        return divisors


@dataclass(frozen=True)
class Match:
    """Where a column is in the file, and the divisor that brings its values to the column's unit."""

    position: int
    divisor: float


def position_columns(default: float | None = None) -> list[Column]:
    """Return the columns `lon` and `lat`, in degrees."""
    return [
        Column("lon", default=default, low=-180, high=180, aliases=("longitude", "long", "lng")),
        Column("lat", default=default, low=-90, high=90, aliases=("latitude",)),
    ]


def all_spellings(columns: Sequence[Column]) -> set[str]:
    """Return every header that one of these columns accepts."""
    return {spelling for column in columns for spelling in column.spellings()}


def count_known(row: Sequence[str], spellings: set[str]) -> int:
    """Count the accepted headers in a row."""
    return len(spellings & {keyword(cell) for cell in row})


def match_columns(sheet: Sheet, columns: Sequence[Column]) -> dict[Column, Match]:
    """Find each column in the header. Optional columns that the file lacks are left out."""
    known = all_spellings(columns)
    names = _standard_names(sheet, columns, known)
    unknown = [name for name in names if name not in known]
    matches = {}
    for column in columns:
        divisors = column.spellings()
        positions = [position for position, name in enumerate(names) if name in divisors]
        if len(positions) > 1:
            headers = listing(sheet.header[position] for position in positions)
            raise sheet.file.error(f"`{column.name}` is given twice: {headers}")
        if positions:
            matches[column] = Match(positions[0], divisors[names[positions[0]]])
        else:
            _check_absent(sheet, column, unknown)
    return matches


def _split_power_unit(name: str) -> tuple[str, str]:
    """Return ("capacity", "gw") for capacity_gw. The unit is empty unless it is one of power or energy."""
    stem, _, unit = name.rpartition("_")
    if stem and unit.removesuffix("h") in _IN_MW and "_per_" not in name:
        return stem, unit
    return name, ""


def _standard_names(sheet: Sheet, columns: Sequence[Column], known: set[str]) -> list[str]:
    """Return the header as keywords, each with the unit that stands below it or in the setting."""
    present = set(sheet.keywords)
    # Beside `capacity_gw`, a plain `capacity` is just another column.
    absent = [column for column in columns if not present & set(column.spellings())]
    unit_of_absent = dict(_split_power_unit(column.name) for column in absent)
    setting = find_unit(sheet.file.unit or "", "power")
    names = []
    for header, name, below in zip(sheet.header, sheet.keywords, sheet.units, strict=True):
        stem, unit = _split_power_unit(name.replace("_in_", "_"))
        unit_below = find_unit(below, "power")
        coordinate = re.sub(_COORDINATE_SUFFIX, "", name)
        if unit and f"{stem}_{unit}" in known:
            agreed_unit(sheet.file, header, find_unit(unit, "power"), unit_below)
            name = f"{stem}_{unit}"
        elif unit_of_absent.get(name) and (unit_below or setting):
            stated = agreed_unit(sheet.file, header, unit_below, setting)
            assert stated
            name = f"{name}_{stated.symbol.lower().removesuffix('h')}{unit_of_absent[name][2:]}"
        elif name not in known and coordinate in known - present:
            name = coordinate
        elif name not in known and keyword(f"{name} {below}") in known:
            name = keyword(f"{name} {below}")
        names.append(name)
    return names


def _check_absent(sheet: Sheet, column: Column, unknown: Collection[str]) -> None:
    """Refuse a table without this column if it is required, or if another header seems to mean it."""
    stem, unit = _split_power_unit(column.name)
    if unit and stem in unknown:
        raise sheet.file.error(
            f"the column {stem!r} may be in MW{unit[2:]} or GW{unit[2:]}. Did you mean `{column.name}`? Put the unit "
            f"in its name, or set {sheet.file.setting('unit')}"
        )
    similar = get_close_matches(column.name, unknown, n=1, cutoff=0.8)
    similar += [name for name in unknown if column.name.startswith(f"{name}_")]
    if similar:
        raise sheet.file.error(f"the column {similar[0]!r} is not known. Did you mean `{column.name}`?")
    if column.default is None:
        raise sheet.file.error(f"the column `{column.name}` is missing. Found: {listing(sheet.header)}")
