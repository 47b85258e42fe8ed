"""The one reader of tables with named, typed and bounded columns."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sitegrid.core.countries import code_of_country
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.cells import BLANKS, FAILED_FORMULAS, parse_numbers, read_cells
from sitegrid.inputs.tables.choices import chose, warn
from sitegrid.inputs.tables.columns import Column, Match, count_known, match_columns
from sitegrid.inputs.tables.names import keyword, tidy
from sitegrid.inputs.tables.row_checks import refuse_repeats
from sitegrid.inputs.tables.sheets import Sheet, read_sheets
from sitegrid.inputs.tables.table_file import TableFile, WorkbookSheet
from sitegrid.inputs.tables.units import find_unit

_PLAIN_MONEY_COLUMN = re.compile(r"cost|budget|price|(?<!m)eur|^om_per")
_MAY_MATTER = re.compile(
    r"(^|_)(status|active|in_service|scenario|units?|count|quantity|share|availability|efficiency|capacity|costs?"
    r"|loss(es)?|min|max|[kmgt]wh?|years?|date(in|out)?|(de)?commission\w*|retire\w*|clos(ed|ure)"
    r"|capex|opex|depth|distance|km[2²]?|ha)(_|$)"
)
"""Words in a header which suggest that its column was meant to change the result."""
_SCALED_MONEY = re.compile(r"\b(m|k|bn|mn|mio) ?(eur|usd|[€$])|million|billion|thousand|\b(bn|mn|mio)\b|(/|per) ?[kg]w")


def read_table(
    file: TableFile, columns: Sequence[Column], unique: Sequence[str] = (), strict: bool = False
) -> pd.DataFrame:
    """Read ``columns`` from a file, into a frame that is indexed by line. No two rows may agree in all of ``unique``.

    The companion models' tables are ``strict``. They are also refused if they have no rows, if several sheets have
    their header, or if a header leaves a doubt about what its column means. For other tables a doubt is a warning.
    """
    _refuse_settings_of_series(file)
    sheets = read_sheets(file, lambda row: count_known(row, columns))
    sheet = next(sheets)
    matches = match_columns(sheet, columns)
    written = read_cells(sheet, [match.position for match in matches.values()]).text
    numbers = parse_numbers(sheet, _number_text(written, matches))

    table = pd.DataFrame(index=written.index)
    for column in columns:
        if column not in matches:
            table[column.name] = column.default
            continue
        match = matches[column]
        in_unit = f" in {match.unit.symbol}" if match.unit else ""
        chose("columns", f"{sheet.header[match.position]!r}{in_unit} as `{column.name}`")
        if column.kind == "number":
            values = _from_percent(sheet, column, numbers[match.position] / match.divisor, written, strict)
            _refuse_scaled_money(sheet, column, match)
            _check_numbers(file, column, values, written[match.position])
        else:
            values = _read_text(file, column, written[match.position])
        if column.default is None and values.isna().any():
            raise file.error(f"`{column.name}` is empty", values.isna().idxmax())
        table[column.name] = values if column.default is None else values.fillna(column.default)

    if unique:
        table = _without_identical_rows(file, table)
        refuse_repeats(file, table[list(unique)])
    # A workbook with a sheet for each kind of equipment may leave some of them empty.
    if strict and table.empty and not isinstance(file, WorkbookSheet):
        raise file.error("has no rows below the header")
    _report_other_sheets(sheet, len(list(sheets)), strict)
    _report_unused_columns(sheet, columns, matches, strict)
    return table


def _refuse_settings_of_series(file: TableFile) -> None:
    for name in ("column", "stamps", "fill_long_gaps"):
        if getattr(file, name):
            raise file.error(f"{file.setting(name)} is only for series, and this is a table")


def _without_identical_rows(file: TableFile, table: pd.DataFrame) -> pd.DataFrame:
    is_repeat = table.duplicated()
    if is_repeat.any():
        warn(file, f"Rows that repeat an earlier one exactly are dropped: line {listing(table.index[is_repeat])}.")
    return table[~is_repeat]


def _refuse_scaled_money(sheet: Sheet, column: Column, match: Match) -> None:
    """Refuse money in thousands or millions in a column that is read as single units."""
    below = sheet.units[match.position]
    stated = f"{sheet.header[match.position]} {below}".lower()
    # The header of a column that has a unit is matched only if its own unit is understood.
    is_understood = column.unit and (not below or find_unit(below, column.unit.kind))
    if _PLAIN_MONEY_COLUMN.search(column.name) and _SCALED_MONEY.search(stated) and not is_understood:
        raise sheet.file.error(f"`{column.name}` is marked {stated!r}. Give money in single units, as its name says")


def _number_text(written: pd.DataFrame, matches: Mapping[Column, Match]) -> pd.DataFrame:
    """Return the columns of numbers, without the percent signs that a spreadsheet writes after shares."""
    text = pd.DataFrame(index=written.index)
    for column, match in matches.items():
        if column.kind == "number":
            cells = written[match.position]
            text[match.position] = cells.str.removesuffix("%").str.strip() if column.is_share else cells
    return text


def _from_percent(sheet: Sheet, column: Column, values: pd.Series, written: pd.DataFrame, strict: bool) -> pd.Series:
    """Convert shares in percent to fractions."""
    cells = written[values.name]
    stated = f"{sheet.header[values.name]} {sheet.units[values.name]}".lower()
    if not column.is_share:
        return values
    has_sign = cells.str.endswith("%")
    if has_sign.any():
        is_allowed = (has_sign | (values == 0)) & (values / 100).between(column.low, column.high)
        faulty = cells[~is_allowed & (cells != "")]
        if len(faulty):
            span = f"{column.low:.0%} to {column.high:.0%}"
            reason = f"`{column.name}` is {faulty.iloc[0]!r}, but this column needs cells from {span}"
            raise sheet.file.error(reason, faulty.index[0])
        return values / 100
    if not re.search("%|percent", stated):
        return values
    # A workbook stores the 25% that it shows as 0.25.
    if values.max() > 1:
        return values / 100
    if strict and values.max() > 0:
        raise sheet.file.error(
            f"`{column.name}` is marked as percent, but no value is above 1. Give fractions, without the mark"
        )
    return values


def _check_numbers(file: TableFile, column: Column, values: pd.Series, cells: pd.Series) -> None:
    """Refuse a value outside the column's range, and a cell that is neither a number nor blank."""
    outside = values[(values < column.low) | (values > column.high)]
    if len(outside):
        limit = f"at least {column.low:g}" if outside.iloc[0] < column.low else f"at most {column.high:g}"
        raise file.error(f"`{column.name}` is {outside.iloc[0]:g}, but must be {limit}", outside.index[0])
    # A blank takes the default. A cell that says that its value is unknown must not.
    unknown = cells[values.isna() & ~cells.isin(BLANKS)]
    advice = "give a number"
    if isinstance(column.default, float) and np.isnan(column.default):
        # Here a blank means "does not apply", and so does n/a.
        unknown = unknown[unknown.str.lower().isin(FAILED_FORMULAS)]
        advice += ", or leave it blank"
    elif column.default is not None:
        advice += f", or leave it blank for {column.default:g}"
    if len(unknown):
        raise file.error(f"`{column.name}` is {unknown.iloc[0]!r}; {advice}", unknown.index[0])


def _read_text(file: TableFile, column: Column, cells: pd.Series) -> pd.Series:
    convert = {"text": tidy, "keyword": keyword, "country": code_of_country}[column.kind]
    values = {}
    for line, cell in cells[cells != ""].items():
        try:
            values[line] = convert(cell)
        except ValueError as error:
            raise file.error(str(error), line) from None
    return pd.Series(values, index=cells.index, dtype=str)


def _report_other_sheets(sheet: Sheet, count: int, strict: bool) -> None:
    """Tell of further sheets with the same header, which may be other scenarios."""
    if count:
        doubt = f"{1 + count} sheets have the columns {listing(sheet.header)}"
        if strict:
            raise sheet.file.error(f"{doubt}. Give each its own file")
        warn(sheet.file, f"{doubt}. Only {sheet.start.sheet_name!r} is read.")


def _report_unused_columns(
    sheet: Sheet, columns: Sequence[Column], matches: Mapping[Column, Match], strict: bool
) -> None:
    """Warn of the columns that are not read but look as if they matter."""
    used = {match.position for match in matches.values()}
    unused = [header for position, header in enumerate(sheet.header) if header and position not in used]
    if unused:
        chose("not used", listing(unused, 40))
    doubtful = [header for header in unused if _MAY_MATTER.search(keyword(header))]
    for column in columns:
        if column in matches or column.is_incidental:
            continue
        # To ignore `budget_musd` would give a plan without a budget.
        words = set(column.name.split("_")) - {"mw", "km"}
        similar = [header for header in unused if words <= set(keyword(header).split("_"))]
        if similar and strict:
            raise sheet.file.error(f"the column {similar[0]!r} is not known. Did you mean `{column.name}`?")
        doubtful += similar
    if doubtful:
        headers = listing(f"`{header}`" for header in dict.fromkeys(doubtful))
        warn(sheet.file, f"These columns look as if they matter, but are not used: {headers}.")
