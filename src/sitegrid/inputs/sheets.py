"""The one reader of users' CSV and xlsx files. It gives trimmed text under the header that it finds."""

import codecs
import csv
import io
import re
import unicodedata
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from sitegrid.errors import InputError

DELIMITERS = ",;\t|"
HEADER_SEARCH_ROWS = 50
MISSING = ("", "nan", "na", "n/a", "n/e", "#n/a", "null", "none", "-", "--")
_SPARE_COLUMNS = 3
_SPACES = "[\u00a0\u2009\u202f]"

HeaderScore = Callable[[Sequence[str]], int]
"""How many of the expected names a row holds."""


@dataclass(frozen=True)
class TableFile:
    """A file, the config key that names it, and the settings that decide what it leaves open."""

    path: str | Path
    key: str = "inputs"
    timezone: str | None = None
    day_first: bool | None = None
    decimal: str | None = None
    encoding: str | None = None

    def error(self, reason: str, line: int | None = None) -> InputError:
        return InputError(f"{self.path} ({self.key}){'' if line is None else f', line {line}'}: {reason}")


@dataclass(frozen=True)
class Sheet:
    """Text cells, indexed by their line in the file."""

    file: TableFile
    cells: pd.DataFrame
    point_is_decimal: bool

    def numbers(self, positions: Sequence[int]) -> pd.DataFrame:
        """The columns at these positions as floats. A cell that says it is missing becomes NaN."""
        columns = [
            self.cells.iloc[:, position].str.replace("−", "-").str.replace(_SPACES, " ", regex=True)
            for position in positions
        ]
        mark = self.file.decimal or self._decimal_mark(columns)
        values = {position: self._parse(text, mark) for position, text in zip(positions, columns, strict=True)}
        return pd.DataFrame(values, index=self.cells.index).set_axis(self.cells.columns[positions], axis=1)

    def _decimal_mark(self, columns: Sequence[pd.Series]) -> str:
        """The mark that some number proves to be decimal: 1.5 does, and 1.500 does not."""
        doubt: tuple[int, str] | None = None
        for mark, other in (".,", ",."):
            for text in columns:
                marked = text[text.str.fullmatch(rf"[+-]?[\d{other} ']*[{mark}]\d*([eE][+-]?\d+)?")]
                open_cases = marked.str.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}")
                if not open_cases.all():
                    return mark
                if len(marked) and not self.point_is_decimal:
                    doubt = doubt or (marked.index[0], marked.iloc[0])
        if doubt:
            reason = f"the mark in {doubt[1]} may be a decimal or a thousands mark; set `{self.file.key}.decimal`"
            raise self.file.error(reason, doubt[0])
        return "."

    def _parse(self, text: pd.Series, mark: str) -> pd.Series:
        groups = "[, ']" if mark == "." else "[. ']"
        grouped = text.str.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({groups}\d{{3}})+([{mark}]\d*)?")
        plain = text.mask(grouped, text[grouped].str.replace(groups, "", regex=True))
        valid = plain.str.fullmatch(rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][+-]?\d{{1,2}}|[eE]-\d{{3}})?")
        wrong = text[~valid & ~text.str.lower().isin(MISSING)]
        if len(wrong):
            reason = f"{wrong.iloc[0]!r} under {text.name!r} is not a number with the decimal mark {mark!r}"
            raise self.file.error(reason, wrong.index[0])
        return plain.where(valid).str.replace(",", ".").astype(float)


def tidy(text: str) -> str:
    """One spelling for text that looks the same: composed accents and single plain spaces."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def read_sheet(file: TableFile, score: HeaderScore) -> Sheet:
    """Read a table whose header is the first row with the best score."""
    try:
        content = Path(file.path).read_bytes()
    except OSError as error:
        raise file.error(f"cannot be read: {error.strerror}") from None
    if content.startswith(b"PK\x03\x04"):
        rows, point_is_decimal = _workbook_rows(file, content, score), True
    else:
        rows, point_is_decimal = _text_rows(file, _decode(file, content), score)
    rows = rows.apply(lambda column: column.str.strip())
    header = [tidy(name) for name in rows.iloc[0]]
    cells = rows.iloc[1:].set_axis(header, axis=1)
    filled = (cells != "").to_numpy(bool)
    last_named = max((position for position, name in enumerate(header) if name), default=0)
    overlong = filled[:, last_named + 1 :].any(axis=1)
    if overlong.any():
        raise file.error("the row has more values than the header has names", cells.index[overlong][0])
    comments = cells.iloc[:, 0].str.startswith("#").to_numpy(bool) & ~filled[:, 1:].any(axis=1)
    return Sheet(file, cells.iloc[filled.any(axis=1) & ~comments, : last_named + 1], point_is_decimal)


def _encodings(file: TableFile, content: bytes) -> list[str]:
    if file.encoding:
        return [file.encoding]
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ["utf-16"]
    if b"\0" in content[:2]:
        return ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    # Western text has its accents one or two at a time. Longer runs mean another code page, and UTF-8's
    # pairs a damaged file: Windows-1252 would read both without an error, as nonsense.
    foreign = re.search(rb"[\x80-\xff]{3}|[\xc2\xc3][\x80-\xbf]|[\x82\x83][A-Za-z][\x82\x83]", content)
    return ["utf-8"] if foreign else ["utf-8", "cp1252"]


def _decode(file: TableFile, content: bytes) -> str:
    encodings = _encodings(file, content)
    for encoding in encodings:
        try:
            text = content.decode(encoding)
        except UnicodeError:
            continue
        if "\0" not in text:
            return re.sub(r"\r\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a")
    raise file.error(
        f"is neither an xlsx workbook nor text in {' or '.join(encodings)}. Save it as UTF-8, or set "
        f"`{file.key}.encoding`"
    )


def _text_rows(file: TableFile, text: str, score: HeaderScore) -> tuple[pd.DataFrame, bool]:
    stream = io.StringIO(text)
    head = list(islice(stream, HEADER_SEARCH_ROWS))
    try:
        options = [
            (score(row), -line, len(row), delimiter)
            for delimiter in DELIMITERS
            for line, content in enumerate(head)
            if any(row := next(csv.reader([content], delimiter=delimiter, skipinitialspace=True), []))
        ]
        if not options:
            raise file.error("is empty")
        _, line, width, delimiter = max(options, key=lambda option: option[:3])
        stream.seek(sum(map(len, head[:-line])))
        rows = pd.read_csv(
            stream,
            sep=delimiter,
            names=range(width + _SPARE_COLUMNS),
            dtype=str,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (csv.Error, pd.errors.ParserError) as error:
        raise file.error(f"is not a well-formed table: {str(error).strip()}") from None
    return rows.fillna("").set_axis(np.arange(len(rows)) + 1 - line), delimiter == ","


def _cell_text(value: object) -> str:
    if isinstance(value, datetime):
        # Workbooks hold times as fractions of a day, which rarely land on the second.
        return str(pd.Timestamp(value).round("s").isoformat())
    return "" if value is None else str(value)


def _workbook_rows(file: TableFile, content: bytes, score: HeaderScore) -> pd.DataFrame:
    try:
        sheets = pd.read_excel(
            io.BytesIO(content),
            sheet_name=None,
            header=None,
            dtype=object,
            na_filter=False,
            engine="openpyxl",
        )
    except (zipfile.BadZipFile, KeyError, ValueError, OSError) as error:
        raise file.error(f"is not a readable xlsx workbook: {error}") from None
    tables = [sheet.map(_cell_text).astype(str) for sheet in sheets.values() if not sheet.empty]
    if not tables:
        raise file.error("is empty")
    starts = [(table, line) for table in tables for line in range(min(len(table), HEADER_SEARCH_ROWS))]
    table, line = max(starts, key=lambda start: score(start[0].iloc[start[1]].tolist()))
    return table.set_axis(np.arange(len(table)) + 1).iloc[line:]
