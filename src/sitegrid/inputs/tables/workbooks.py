"""From the bytes of an xlsx workbook to rows of text."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import datetime, time, timedelta
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from sitegrid.core import containers, limits
from sitegrid.inputs.tables.rows import HEADER_SEARCH_ROWS, Rows, TableStart
from sitegrid.inputs.tables.table_file import TableFile, WorkbookSheet

_HALF_SECOND = timedelta(seconds=0.5)


def workbook_starts(file: TableFile) -> list[TableStart]:
    """Return each of the first rows of each sheet that holds anything, in the workbook's order."""
    starts = []
    with _open_workbook(file) as book:
        for sheet in book.worksheets:
            if isinstance(file, WorkbookSheet) and sheet.title != file.sheet:
                continue
            head = [cells for _, cells in islice(_sheet_rows(sheet), HEADER_SEARCH_ROWS)]
            lines = ["\t".join(cells) + "\n" for cells in head]
            for skipped, cells in enumerate(head):
                if any(cells):
                    read_rows = partial(_read_rows, file, sheet.title, skipped)
                    starts.append(TableStart(cells, lines[:skipped], read_rows, sheet_name=sheet.title))
    return starts


def workbook_sheets(file: TableFile) -> list[WorkbookSheet]:
    """Return the sheets of a workbook that hold anything. Any other kind of file has none."""
    limits.check_file(file.path, limits.TABLE_BYTES, str(file))
    if containers.sniff(file.path) != containers.ZIP:
        return []
    names = dict.fromkeys(start.sheet_name for start in workbook_starts(file))
    return [WorkbookSheet(**asdict(file), sheet=name) for name in names]


@contextmanager
def _open_workbook(file: TableFile) -> Iterator[Any]:
    # Imported here, so that reading a CSV file does not wait for it.
    import openpyxl

    with containers.open_archive(file.path, limits.TABLE_BYTES, str(file)) as archive:
        if not any(name.startswith("xl/") for name in archive.namelist()):
            raise file.error("is a zip archive, but not an xlsx workbook. Unpack it, or save it as xlsx or CSV")
        try:
            with Path(file.path).open("rb") as stream:
                with warnings.catch_warnings(action="ignore", category=UserWarning):
                    book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
                yield book
        except (KeyError, ValueError, TypeError, OSError, SyntaxError) as error:
            raise file.error(f"is not a readable xlsx workbook: {error}") from None


def _read_rows(file: TableFile, sheet_name: str, skipped: int) -> Rows:
    with _open_workbook(file) as book:
        yield from islice(_sheet_rows(book[sheet_name]), skipped, None)


def _sheet_rows(sheet: Any) -> Rows:
    # Some programs state a wrong size for the sheet.
    sheet.reset_dimensions()
    for line, values in enumerate(sheet.values, start=1):
        yield line, [_cell_text(value) for value in values]


def _cell_text(value: object) -> str:
    # A workbook holds times as fractions of a day, so they must be rounded to the second.
    if isinstance(value, datetime):
        return (value + _HALF_SECOND).isoformat(timespec="seconds")
    if isinstance(value, time):
        return (datetime.combine(datetime.min, value) + _HALF_SECOND).time().isoformat(timespec="seconds")
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
