"""The rows of a CSV or xlsx file as text, one at a time."""

import codecs
import csv
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any

from sitegrid.core import containers, limits
from sitegrid.inputs.tables.table_file import TableFile

DELIMITERS = ",;\t|"
HEADER_SEARCH_ROWS = 50
_BLOCK_BYTES = 1 << 20
_END = "\uffff"
_HALF_SECOND = timedelta(seconds=0.5)
# Western text has its accents one or two at a time. Longer runs mean another code page, and UTF-8's
# pairs a damaged file: Windows-1252 would read both without an error, as nonsense.
_NOT_WESTERN = re.compile(rb"(?!\xa0\xa0)[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]|[\x82\x83][A-Za-z][\x82\x83]")

HeaderScore = Callable[[Sequence[str]], int]
"""How much a row looks like the expected header."""
Rows = Iterator[tuple[int, list[str]]]
"""Each row's line in the file, and its cells."""


@dataclass(frozen=True)
class RowSource:
    """A table's rows from its header on, as often as they are asked for."""

    rows: Callable[[], Rows]
    title: str
    point_is_decimal: bool


def find_rows(file: TableFile, score: HeaderScore) -> list[RowSource]:
    """The table whose header is the first row with the best score, then any other sheet with that header."""
    limits.check_file(file.path, limits.TABLE_BYTES, str(file))
    kind = containers.sniff(file.path)
    if kind == containers.ZIP:
        return _workbook_tables(file, score)
    if kind == containers.EMPTY:
        raise file.error("is empty")
    if kind:
        raise file.error(f"is {kind}, not a table in CSV or xlsx")
    return [_text_table(file, score)]


def sheet_names(file: TableFile) -> list[str]:
    """The sheets of a workbook that hold anything. Other files have none."""
    limits.check_file(file.path, limits.TABLE_BYTES, str(file))
    if containers.sniff(file.path) != containers.ZIP:
        return []
    with _workbook(file) as book:
        return [sheet.title for sheet in book.worksheets if any(map(any, _head(sheet)))]


def _blocks(file: TableFile) -> Iterator[bytes]:
    with Path(file.path).open("rb") as stream:
        yield from iter(partial(stream.read, _BLOCK_BYTES), b"")


def _decodes(file: TableFile, encoding: str) -> bool:
    try:
        return not any("\0" in text for text in codecs.iterdecode(_blocks(file), encoding))
    except UnicodeError:
        return False


def _encoding(file: TableFile) -> str:
    start = next(_blocks(file))[:4]
    if file.encoding:
        encoding = file.encoding
    elif start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        encoding = "utf-32"
    elif start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in start[:2]:
        encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"
    if _decodes(file, encoding):
        return encoding
    may_be_western = encoding == "utf-8" and not file.encoding
    if may_be_western and _decodes(file, "cp1252") and not any(map(_NOT_WESTERN.search, _blocks(file))):
        return "cp1252"
    raise file.error(
        f"is neither an xlsx workbook nor text in {encoding}{' or cp1252' * may_be_western}. Save it as UTF-8, or "
        f"set {file.setting('encoding')}"
    )


def _lines(file: TableFile, encoding: str, wrapped: bool = False) -> Iterator[str]:
    with Path(file.path).open(encoding=encoding) as stream:
        for number, line in enumerate(iter(partial(stream.readline, limits.LINE_CHARACTERS), ""), 1):
            if len(line) == limits.LINE_CHARACTERS:
                raise file.error(f"the line is longer than the limit of {limits.LINE_CHARACTERS:,} characters", number)
            line = line.lstrip("\ufeff").rstrip("\x1a")
            yield _unwrapped(line) if wrapped else line


def _unwrapped(line: str) -> str:
    """A spreadsheet that expected another delimiter saves each line as one quoted cell."""
    cell = re.fullmatch(r'"((?:[^"]|"")*+)";*\n?', line)
    return cell[1].replace('""', '"') + "\n" if cell else line


def _first_row(lines: Sequence[str], delimiter: str) -> list[str]:
    try:
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _text_table(file: TableFile, score: HeaderScore) -> RowSource:
    encoding = _encoding(file)
    head = list(islice(_lines(file, encoding), HEADER_SEARCH_ROWS))
    readings = {False: head} | ({True: bare} if (bare := list(map(_unwrapped, head))) != head else {})
    options = [
        (score(row), not wrapped, -line, len(row), delimiter)
        for wrapped, lines in readings.items()
        for delimiter in DELIMITERS
        for line in range(len(lines))
        if any(map(str.strip, row := _first_row(lines[line:], delimiter)))
    ]
    if not options:
        raise file.error("is empty" if not "".join(head).strip(f'{DELIMITERS}" \n') else "is not a well-formed table")
    _, plain, line, _, delimiter = max(options, key=lambda option: option[:4])
    skipped = -line

    def rows() -> Rows:
        # An open quote would swallow the rest of the file, and with it this last line.
        lines = chain(islice(_lines(file, encoding, not plain), skipped, None), [_END])
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        number = skipped + 1
        try:
            for row in reader:
                if row and row[-1].endswith(_END):
                    if row != [_END]:
                        raise csv.Error("a quote is not closed")
                    return
                yield number, row
                number = skipped + reader.line_num + 1
        except csv.Error as error:
            raise file.error(f"is not a well-formed table: {error}", number) from None

    return RowSource(rows, "".join(head[:skipped]), delimiter == ",")


def _cell_text(value: object) -> str:
    # Workbooks hold times as fractions of a day, which rarely land on the second.
    if isinstance(value, datetime):
        return (value + _HALF_SECOND).isoformat(timespec="seconds")
    if isinstance(value, time):
        return _cell_text(datetime.combine(datetime.min, value))[-8:]
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


@contextmanager
def _workbook(file: TableFile) -> Iterator[Any]:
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


def _sheet_rows(sheet: Any) -> Rows:
    # Some programs state a wrong size for the sheet.
    sheet.reset_dimensions()
    return ((line, list(map(_cell_text, row))) for line, row in enumerate(sheet.values, 1))


def _head(sheet: Any) -> list[list[str]]:
    return [row for _, row in islice(_sheet_rows(sheet), HEADER_SEARCH_ROWS)]


def _workbook_tables(file: TableFile, score: HeaderScore) -> list[RowSource]:
    def rows(number: int, skipped: int) -> Rows:
        with _workbook(file) as book:
            yield from islice(_sheet_rows(book.worksheets[number]), skipped, None)

    with _workbook(file) as book:
        heads = [_head(sheet) if file.sheet in (None, sheet.title) else [] for sheet in book.worksheets]
    starts = [(number, line) for number, head in enumerate(heads) for line, row in enumerate(head) if any(row)]
    if not starts:
        raise file.error("is empty")
    best, line = max(starts, key=lambda start: score(heads[start[0]][start[1]]))
    header = heads[best][line]
    lines = {number: head.index(header) for number, head in enumerate(heads) if header in head}
    return [
        RowSource(partial(rows, number, line), "\n".join(map(" ".join, heads[number][:line])), True)
        for number, line in lines.items()
    ]
