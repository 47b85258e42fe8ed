"""The companion models' tables: ``read_table``, with guards for money, fractions and optional columns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.inputs.tables.reader import Column, read_table
from sitegrid.inputs.tables.sheets import Sheet, TableFile, keyword, read_sheets

_PERCENT = re.compile(r"%|percent")
_SCALED_MONEY = re.compile(r"\b(m|k|bn|mn|mio) ?(eur|usd|[€$])|million|billion|thousand|\b(bn|mn|mio)\b|(/|per) ?[kg]w")


def read_rows(
    file: TableFile, columns: Sequence[Column], unique: Sequence[str] = (), may_be_empty: bool = False
) -> pd.DataFrame:
    """Fractions may be in percent if the header or the cell says so."""
    known = {spelling: column for column in columns for spelling in column.spellings()}
    sheet, *twins = read_sheets(file, lambda row: len(known.keys() & set(map(keyword, row))))
    if twins:
        raise file.error(f"{1 + len(twins)} sheets have the columns {listing(sheet.header)}. Give each its own file")
    stated = {
        known[keyword(name)]: f"{name} {unit}".lower()
        for name, unit in zip(sheet.header, sheet.units, strict=True)
        if keyword(name) in known
    }
    fractions = {known[name]: place for place, name in enumerate(map(keyword, sheet.header)) if name in known}
    fractions = {column: place for column, place in fractions.items() if 0 < column.high <= 1}
    cells = sheet.cells(list(fractions.values())) if fractions else pd.DataFrame()
    signed = [column for column, place in fractions.items() if cells[place].str.endswith("%").any()]
    in_percent = [column for column in fractions if column not in signed and _PERCENT.search(stated[column])]
    for column, text in stated.items():
        if re.search("cost|budget|price|eur|om_per", column.name) and _SCALED_MONEY.search(text):
            raise file.error(f"`{column.name}` is marked {text!r}. Give money in single units, as its name says")
    widened = [_in_percent(column) if column in in_percent else column for column in columns]
    as_written = [_as_text(column) if column in signed else column for column in widened]
    table = read_table(file, as_written, unique)
    if table.empty and not may_be_empty:
        raise file.error("has no rows below the header")
    for column in signed:
        table[column.name] = _from_percent_signs(sheet, column, cells[fractions[column]])
    for column in in_percent:
        written = table[column.name][table[column.name] != _in_percent(column).default]
        # A workbook stores the 25% that it shows as 0.25.
        if written.any() and written.max() <= 1:
            raise file.error(
                f"`{column.name}` is marked as percent, but no value is above 1. Give fractions, without the mark"
            )
        table[column.name] /= 100
    others = [name for name in sheet.header if keyword(name) not in known]
    for column in columns:
        if column not in stated and column.default is not None and _is_all_default(table[column.name], column):
            _refuse_look_alike(file, column, others)
    return table


def _as_text(column: Column) -> Column:
    return replace(column, kind="text", default=None if column.default is None else "")


def _in_percent(column: Column) -> Column:
    default = None if column.default is None else 100 * float(column.default)
    return replace(column, low=100 * column.low, high=100 * column.high, default=default)


def _from_percent_signs(sheet: Sheet, column: Column, cells: pd.Series) -> pd.Series:
    """Cells such as "12.5%", which is how a spreadsheet saves them as CSV."""
    (percent,) = sheet.numbers(cells.str.removesuffix("%").str.strip().to_frame(), [cells.name])
    allowed = (cells.str.endswith("%") | (percent == 0)) & (percent / 100).between(column.low, column.high)
    if (faulty := ~allowed & (cells != "")).any():
        span = f"{column.low:.0%} to {column.high:.0%}"
        reason = f"`{column.name}` is {cells[faulty].iloc[0]!r}, but this column needs cells from {span}"
        raise sheet.file.error(reason, faulty.idxmax())
    return (percent / 100).where(cells != "", column.default).astype(float)


def _is_all_default(values: pd.Series, column: Column) -> bool:
    return bool((values.isna() | (values == column.default)).all())


def _refuse_look_alike(file: TableFile, column: Column, others: Iterable[str]) -> None:
    """Passing over `budget_musd` would give a plan without a budget."""
    words = set(column.name.split("_")) - {"mw", "km"}
    for name in others:
        if words <= set(keyword(name).split("_")):
            raise file.error(f"the column {name!r} is not known. Did you mean `{column.name}`?")
