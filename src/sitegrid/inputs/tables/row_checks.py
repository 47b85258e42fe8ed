"""Checks on a table that has been read. Its index is the line in the file, which each message names."""

from collections.abc import Iterable
from difflib import get_close_matches

import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.inputs.tables.names import name_key
from sitegrid.inputs.tables.table_file import TableFile


def refuse_rows(file: TableFile, table: pd.DataFrame, faulty: pd.Series, reason: str) -> None:
    """Raise an error for the first faulty row. In ``reason``, {column} stands for that row's cell."""
    if faulty.any():
        line = faulty.idxmax()
        raise file.error(reason.format(**table.loc[line]), line)


def refuse_repeats(file: TableFile, keys: pd.DataFrame, shown: pd.DataFrame | None = None) -> None:
    """Refuse two rows with the same ``keys``. The message quotes the row of ``shown``, or else the keys."""
    repeats = keys.duplicated()
    if repeats.any():
        line = repeats.idxmax()
        cells = (keys if shown is None else shown).loc[line].dropna()
        raise file.error(f"{listing(cells[cells != ''])} appears twice", line)


def refuse_half_positions(file: TableFile, table: pd.DataFrame) -> None:
    """Refuse a row that has only one of `lon` and `lat`."""
    refuse_rows(file, table, table.lon.isna() != table.lat.isna(), "give both `lon` and `lat`, or neither")


def whole_numbers(file: TableFile, values: pd.Series) -> pd.Series:
    """Return the values as integers, and refuse one with a fraction."""
    fractional = values[values % 1 > 0]
    if len(fractional):
        raise file.error(f"`{values.name}` is {fractional.iloc[0]:g}, but must be a whole number", fractional.index[0])
    return values.astype("Int64" if values.isna().any() else int)


def new_names(file: TableFile, names: pd.Series) -> pd.Index:
    """Return the names that a table introduces as an index, and refuse two spellings of one name."""
    refuse_repeats(file, names.map(name_key).to_frame(), names.to_frame())
    return pd.Index(names.to_numpy(object), dtype=object, name=names.name)


def known_names(file: TableFile, names: pd.Series, known: Iterable[str], what: str) -> pd.Series:
    """Return ``names`` in the spelling of ``known``. Blanks stay blank.

    Any other name is refused with the message that it "is not ``what``".
    """
    spelling = {name_key(name): name for name in known}
    found = names.map(name_key).map(spelling | {"": ""})
    unknown = names[found.isna()]
    if len(unknown):
        close = get_close_matches(name_key(unknown.iloc[0]), spelling, n=1)
        hint = f"Did you mean {spelling[close[0]]!r}?" if close else f"Known: {listing(spelling.values()) or 'none'}"
        raise file.error(f"{unknown.iloc[0]!r} is not {what}. {hint}", unknown.index[0])
    return found
