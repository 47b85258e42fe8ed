"""Tables with named, typed and bounded columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

import numpy as np
import pandas as pd

from sitegrid.config.base import country_code
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.sheets import FAILED_FORMULAS, Sheet, TableFile, keyword, read_sheet, tidy
from sitegrid.inputs.tables.units import IN_MW, agreed_unit


@dataclass(frozen=True)
class Column:
    """A column. One without a ``default`` must be present and filled."""

    name: str
    kind: Literal["number", "text", "keyword", "country"] = "number"
    default: float | str | None = None
    low: float = 0
    high: float = np.inf
    aliases: tuple[str, ...] = ()

    def spellings(self) -> dict[str, float]:
        """Each accepted header, with the divisor that brings its values to this column's unit."""
        names = dict.fromkeys((self.name, *self.aliases), 1.0)
        stem, unit = _split(self.name)
        for other, in_mw in IN_MW.items() if unit else ():
            names[f"{stem}_{other}{unit[2:]}"] = IN_MW[unit[:2]] / in_mw
        return names


def _split(name: str) -> tuple[str, str]:
    """("capacity", "gw") for capacity_gw. The unit is empty unless it is one of power or energy."""
    stem, _, unit = name.rpartition("_")
    return (stem, unit) if stem and unit.removesuffix("h") in IN_MW and "_per_" not in name else (name, "")


def _header(sheet: Sheet, columns: Sequence[Column], known: set[str]) -> list[str]:
    """The header in keywords, each with the unit that stands below it or in the setting."""
    present = set(map(keyword, sheet.header))
    # Beside `capacity_gw`, a plain `capacity` is just another column.
    lacking = dict(_split(column.name) for column in columns if not present & set(column.spellings()))
    header = []
    for written, below in zip(sheet.header, sheet.units, strict=True):
        name = keyword(written)
        stem, unit = _split(name.replace("_in_", "_"))
        power = below if below.removesuffix("h") in IN_MW else ""
        if unit and f"{stem}_{unit}" in known:
            name = f"{stem}_{agreed_unit(sheet.file, written, unit, power)}"
        elif lacking.get(name) and (power or sheet.file.unit):
            name = f"{name}_{agreed_unit(sheet.file, written, power, sheet.file.unit)[:2]}{lacking[name][2:]}"
        elif name not in known and (bare := re.sub(r"_(deg|degrees?|dd|wgs_?84|n|e)$", "", name)) in known - present:
            name = bare
        elif name not in known and keyword(f"{name} {below}") in known:
            name = keyword(f"{name} {below}")
        header.append(name)
    return header


def read_table(file: TableFile, columns: Sequence[Column], unique: Sequence[str] = ()) -> pd.DataFrame:
    """Read ``columns`` from a file, indexed by line. No two rows may agree in all of ``unique``."""
    known = {spelling for column in columns for spelling in column.spellings()}
    sheet = read_sheet(file, lambda row: len(known & set(map(keyword, row))))
    header = _header(sheet, columns, known)
    others = [name for name in header if name not in known]
    found = {c: position for c in columns if (position := _position(sheet, c, header, others)) is not None}
    cells = sheet.cells(list(found.values()))
    numeric = [column for column in found if column.kind == "number"]
    numbers = dict(zip(numeric, sheet.numbers(cells, [found[column] for column in numeric]), strict=True))
    table = pd.DataFrame(index=cells.index)
    for column in columns:
        if column not in found:
            table[column.name] = column.default
            continue
        if column in numeric:
            values = numbers[column] / column.spellings()[header[found[column]]]
            _check_range(file, column, values)
            _check_blanks(file, column, values, cells[found[column]])
        else:
            values = _text(file, column, cells[found[column]])
        if column.default is None and values.isna().any():
            raise file.error(f"`{column.name}` is empty", values.index[values.isna()][0])
        table[column.name] = values if column.default is None else values.fillna(column.default)
    if unique and (repeats := table.duplicated(list(unique))).any():
        line = table.index[repeats][0]
        raise file.error(f"{listing(table.loc[line, list(unique)])} stands twice", line)
    return table


def _position(sheet: Sheet, column: Column, header: Sequence[str], others: Sequence[str]) -> int | None:
    positions = [position for position, name in enumerate(header) if name in column.spellings()]
    if len(positions) > 1:
        raise sheet.file.error(f"`{column.name}` is given twice: {listing(sheet.header[p] for p in positions)}")
    if positions:
        return positions[0]
    stem, unit = _split(column.name)
    if unit and stem in others:
        raise sheet.file.error(
            f"the column {stem!r} may be in MW{unit[2:]} or GW{unit[2:]}. Did you mean `{column.name}`? Put the unit "
            f"in its name, or set {sheet.file.setting('unit')}"
        )
    # A misspelt optional column must not pass for an absent one.
    close = get_close_matches(column.name, others, n=1, cutoff=0.8)
    close = close or [name for name in others if column.name.startswith(f"{name}_")]
    if close:
        raise sheet.file.error(f"the column {close[0]!r} is not known. Did you mean `{column.name}`?")
    if column.default is None:
        raise sheet.file.error(f"the column `{column.name}` is missing. Found: {listing(sheet.header)}")
    return None


def _check_range(file: TableFile, column: Column, values: pd.Series) -> None:
    outside = values[(values < column.low) | (values > column.high)]
    if len(outside):
        limit = f"at least {column.low:g}" if outside.iloc[0] < column.low else f"at most {column.high:g}"
        raise file.error(f"`{column.name}` is {outside.iloc[0]:g}, but must be {limit}", outside.index[0])


def _check_blanks(file: TableFile, column: Column, values: pd.Series, cells: pd.Series) -> None:
    """A blank takes the default. A cell that says its value is unknown, or a failed formula, must not."""
    unknown = cells[values.isna() & ~cells.isin(["", "-", "--", "–", "—"])]
    hint = "" if column.default is None else f", or leave it blank for {column.default:g}"
    # Where a blank means "does not apply", so does n/a.
    if isinstance(column.default, float) and np.isnan(column.default):
        unknown, hint = unknown[unknown.str.lower().isin(FAILED_FORMULAS)], ", or leave it blank"
    if len(unknown):
        raise file.error(f"`{column.name}` is {unknown.iloc[0]!r}; give a number{hint}", unknown.index[0])


def _text(file: TableFile, column: Column, cells: pd.Series) -> pd.Series:
    convert = {"text": tidy, "keyword": keyword, "country": country_code}[column.kind]
    values = {}
    for line, cell in cells[cells != ""].items():
        try:
            values[line] = convert(cell)
        except ValueError as error:
            raise file.error(str(error), line) from None
    return pd.Series(values, index=cells.index, dtype=str)
