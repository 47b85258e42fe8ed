"""Reading a planner's table: the shared reader, with guards for money, fractions, years and names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches

import pandas as pd

from sitegrid.errors import listing
from sitegrid.inputs.sheets import Sheet, TableFile, keyword, read_sheets, tidy
from sitegrid.inputs.tables import Column, read_table

_PERCENT = re.compile(r"%|percent")
_SCALED_MONEY = re.compile(r"\b(m|k|bn|mn|mio) ?(eur|usd|[€$])|million|billion|thousand|\b(bn|mn|mio)\b|(/|per) ?[kg]w")


def read_rows(file: TableFile, columns: Sequence[Column]) -> pd.DataFrame:
    """``read_table``, for a table with at least one row. Fractions may be in percent if the header or cell says so."""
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
    fractions = {column: place for column, place in fractions.items() if column.high == 1}
    cells = sheet.cells(list(fractions.values())) if fractions else pd.DataFrame()
    signed = [column for column, place in fractions.items() if cells[place].str.endswith("%").any()]
    in_percent = [column for column in fractions if column not in signed and _PERCENT.search(stated[column])]
    for column, text in stated.items():
        if re.search("cost|budget", column.name) and _SCALED_MONEY.search(text):
            raise file.error(f"`{column.name}` is marked {text!r}. Give money in single units, per MW or per MWh")
    widened = [_in_percent(column) if column in in_percent else column for column in columns]
    table = read_table(file, [replace(column, kind="text") if column in signed else column for column in widened])
    if table.empty:
        raise file.error("the table has no rows")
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


def _in_percent(column: Column) -> Column:
    return replace(column, high=100, default=100 * column.default if isinstance(column.default, float) else None)


def _from_percent_signs(sheet: Sheet, column: Column, cells: pd.Series) -> pd.Series:
    """Cells such as "12.5%", which is how a spreadsheet saves them as CSV."""
    (percent,) = sheet.numbers(cells.str.removesuffix("%").str.strip().to_frame(), [cells.name])
    faulty = ~(cells.str.endswith("%") & percent.between(0, 100)) & (percent != 0) & (cells != "")
    if faulty.any():
        reason = f"`{column.name}` is {cells[faulty].iloc[0]!r}, but this column needs cells from 0% to 100%"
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


def whole_numbers(file: TableFile, values: pd.Series) -> pd.Series:
    if len(broken := values[values % 1 > 0]):
        raise file.error(f"`{values.name}` is {broken.iloc[0]:g}, but must be a whole number", broken.index[0])
    return values.astype("Int64" if values.isna().any() else int)


def name_key(name: object) -> str:
    """What two spellings of one name share. Spreadsheets and shapefiles turn the code 07 into 7 or 7.0."""
    return re.sub(r"^0*(\d+?)(\.0)?$", r"\1", tidy(str(name)).casefold())


def new_names(file: TableFile, names: pd.Series) -> pd.Index:
    refuse_repeats(file, names.map(name_key).to_frame(), names.to_frame())
    return pd.Index(names.to_numpy(object), dtype=object, name=names.name)


def known_names(file: TableFile, names: pd.Series, known: pd.Index) -> pd.Series:
    """``names`` in the spelling of ``known``. Blanks stay blank."""
    spelling = {name_key(name): name for name in known} | {"": ""}
    found = names.map(name_key).map(spelling)
    if len(strangers := names[found.isna()]):
        close = get_close_matches(strangers.iloc[0], list(known), n=1)
        hint = f"Did you mean {close[0]!r}?" if close else f"Known: {listing(known)}"
        reason = f"the {known.name} {strangers.iloc[0]!r} is not in `regional.inputs.{known.name}s`. {hint}"
        raise file.error(reason, strangers.index[0])
    return found


def refuse_repeats(file: TableFile, keys: pd.DataFrame, shown: pd.DataFrame | None = None) -> None:
    if (repeats := keys.duplicated()).any():
        cells = (keys if shown is None else shown).loc[repeats.idxmax()].dropna()
        raise file.error(f"{listing(cells[cells != ''])} stands twice", repeats.idxmax())
