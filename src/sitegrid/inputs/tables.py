"""Tables with named, typed and bounded columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Literal

import numpy as np
import pandas as pd

from sitegrid.config.base import country_code
from sitegrid.errors import listing
from sitegrid.inputs.sheets import Sheet, TableFile, read_sheet, tidy

_SMALLER_UNITS = {"_gw": "_mw", "_gwh": "_mwh", "_twh": "_gwh"}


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
        for unit, smaller in _SMALLER_UNITS.items():
            if self.name.endswith(unit) and "_per_" not in self.name:
                names[self.name.removesuffix(unit) + smaller] = 1000.0
        return names


def keyword(text: str) -> str:
    """Lower case with underscores, so that "Capacity (GW)" is capacity_gw."""
    return re.sub(r"[\W_]+", "_", text.lower()).strip("_")


def read_table(file: TableFile, columns: Sequence[Column], unique: Sequence[str] = ()) -> pd.DataFrame:
    """Read ``columns`` from a file, indexed by line. No two rows may agree in all of ``unique``."""
    known = {spelling for column in columns for spelling in column.spellings()}
    sheet = read_sheet(file, lambda row: len(known & set(map(keyword, row))))
    header = [keyword(name) for name in sheet.cells]
    others = [name for name in header if name not in known]
    found = {c: position for c in columns if (position := _position(sheet, c, header, others)) is not None}
    numeric = [column for column in found if column.kind == "number"]
    numbers = sheet.numbers([found[column] for column in numeric])
    table = pd.DataFrame(index=sheet.cells.index)
    for column in columns:
        if column not in found:
            table[column.name] = column.default
            continue
        if column in numeric:
            values = numbers.iloc[:, numeric.index(column)] / column.spellings()[header[found[column]]]
            _check_range(file, column, values)
            _check_blanks(file, column, values, sheet.cells.iloc[:, found[column]])
        else:
            values = _text(file, column, sheet.cells.iloc[:, found[column]])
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
        raise sheet.file.error(f"`{column.name}` is given twice: {listing(sheet.cells.columns[positions])}")
    if positions:
        return positions[0]
    # A misspelt optional column must not pass for an absent one.
    close = get_close_matches(column.name, others, n=1, cutoff=0.8)
    close = close or [name for name in others if column.name.startswith(f"{name}_")]
    if close:
        raise sheet.file.error(f"the column {close[0]!r} is not known. Did you mean `{column.name}`?")
    if column.default is None:
        raise sheet.file.error(f"the column `{column.name}` is missing. Found: {listing(sheet.cells)}")
    return None


def _check_range(file: TableFile, column: Column, values: pd.Series) -> None:
    outside = values[(values < column.low) | (values > column.high)]
    if len(outside):
        limit = f"at least {column.low:g}" if outside.iloc[0] < column.low else f"at most {column.high:g}"
        raise file.error(f"`{column.name}` is {outside.iloc[0]:g}, but must be {limit}", outside.index[0])


def _check_blanks(file: TableFile, column: Column, values: pd.Series, cells: pd.Series) -> None:
    """A blank takes the default. A cell that says its value is unknown, or a failed formula, must not."""
    unknown = cells[values.isna() & ~cells.isin(["", "-", "--"])]
    if len(unknown) and not (isinstance(column.default, float) and np.isnan(column.default)):
        hint = "" if column.default is None else f", or leave it blank for {column.default:g}"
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
