"""Checks on a table that has been read. Its index is the line in the file, which each message names."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

import pandas as pd

from sitegrid.core.errors import listing
from sitegrid.inputs.tables.sheets import TableFile, tidy


def refuse_rows(file: TableFile, table: pd.DataFrame, faulty: pd.Series, reason: str) -> None:
    """Name the first faulty row. ``reason`` may hold its cells, as {column}."""
    if faulty.any():
        raise file.error(reason.format(**table.loc[faulty.idxmax()]), faulty.idxmax())


def refuse_repeats(file: TableFile, keys: pd.DataFrame, shown: pd.DataFrame | None = None) -> None:
    if (repeats := keys.duplicated()).any():
        cells = (keys if shown is None else shown).loc[repeats.idxmax()].dropna()
        raise file.error(f"{listing(cells[cells != ''])} stands twice", repeats.idxmax())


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


def known_names(file: TableFile, names: pd.Series, known: Iterable[str], what: str) -> pd.Series:
    """``names`` in the spelling of ``known``. Blanks stay blank. Any other name is said not to be ``what``."""
    spelling = {name_key(name): name for name in known}
    found = names.map(name_key).map(spelling | {"": ""})
    if len(strangers := names[found.isna()]):
        close = get_close_matches(name_key(strangers.iloc[0]), spelling, n=1)
        hint = f"Did you mean {spelling[close[0]]!r}?" if close else f"Known: {listing(spelling.values()) or 'none'}"
        raise file.error(f"{strangers.iloc[0]!r} is not {what}. {hint}", strangers.index[0])
    return found
