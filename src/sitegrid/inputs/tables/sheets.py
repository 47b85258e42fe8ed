"""The one reader of users' CSV and xlsx files. It gives trimmed text under the header that it finds."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from sitegrid.inputs.tables.rows import HEADER_SEARCH_ROWS, HeaderScore, Rows, RowSource, find_rows
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.units import unit_row

FAILED_FORMULAS = ("#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!")
MISSING = ("", "nan", "na", "n/a", "#n/a", "n/e", "n.a.", "null", "none", "-", "--", "–", "—", *FAILED_FORMULAS)
_SPACES = "[\u00a0\u2009\u202f]"
_BATCH_CELLS = 50_000
_BATCH_ROWS = 256


def tidy(text: str) -> str:
    """One spelling for text that looks the same: composed accents and single plain spaces."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def keyword(text: str) -> str:
    """Lower case with underscores, so that "Capacity (GW)" is capacity_gw."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFC", text).lower()).strip("_")


@dataclass(frozen=True)
class Sheet:
    """A table whose header is known. Its cells are read on demand, so that unused columns cost no memory."""

    file: TableFile
    source: RowSource
    header: list[str]
    units: list[str]
    """For each column, what a row of units under the header says of it."""

    def preview(self) -> pd.DataFrame:
        """The first rows of every column."""
        return _frame(list(islice(self._body(), HEADER_SEARCH_ROWS)), range(len(self.header)))

    def cells(self, positions: Sequence[int], numeric: Sequence[int] = ()) -> pd.DataFrame:
        """Text by line in the file and by position in the header.

        The further columns ``numeric`` are meant for ``numbers``. If all of them are written plainly, they are floats
        already, in half the memory of their text.
        """
        numeric = [position for position in dict.fromkeys(numeric) if position not in positions]
        if numeric and (self.file.decimal == "." or (not self.file.decimal and self.source.point_is_decimal)):
            with suppress(_NotPlain):
                return self._read(positions, numeric)
        return self._read([*positions, *numeric], [])

    def _read(self, text: Sequence[int], plain: Sequence[int]) -> pd.DataFrame:
        text, body = list(dict.fromkeys(text)), self._body()
        size = max(_BATCH_ROWS, _BATCH_CELLS // max(len(self.header), 10))
        batches = [_frame(batch, text, plain) for batch in iter(lambda: list(islice(body, size)), [])]
        return pd.concat(batches) if batches else _frame([], [*text, *plain])

    def _body(self) -> Rows:
        width, rows = len(self.header), self.source.rows()
        _, header = next(rows)
        units_to_come, after_blank = any(self.units), False
        note: tuple[int, list[str]] | None = None
        for line, row in rows:
            first = row[0].strip() if row else ""
            alone = not any(map(str.strip, islice(row, 1, None)))
            if _is_blank(row) or (alone and first.startswith("#")) or row == header:
                after_blank = True
                continue
            if units_to_come:
                units_to_come = False
                continue
            if len(row) != width:
                if any(map(str.strip, row[width:])):
                    raise self.file.error("the row has more values than the header has names", line)
                row = (row + [""] * width)[:width]
            # Prose set off below the table is a footnote. It is a faulty row only if the table goes on.
            if alone and width > 1 and (after_blank or note) and re.match(r"\*|\D+:|(\D\S* ){3}", first):
                note = note or (line, row)
                continue
            if note:
                yield note
            note, after_blank = None, False
            yield line, row

    def numbers(self, cells: pd.DataFrame, positions: Sequence[int]) -> Iterator[pd.Series]:
        """The columns at these positions as floats. A cell that says it is missing becomes NaN."""
        written = [cells[position] for position in positions if cells[position].dtype != float]
        mark = self.file.decimal or self._decimal_mark(written)
        return (self._parse(cells[position], self.header[position], mark) for position in positions)

    def _decimal_mark(self, columns: Sequence[pd.Series]) -> str:
        """The mark that some number proves to be decimal: 1.5 does, and 1.500 does not."""
        doubt: tuple[int, str] | None = None
        for mark, other in (".,", ",."):
            for column in columns:
                text = _plain_signs(column[column.str.contains(mark, regex=False)])
                marked = text[text.str.fullmatch(rf"[+-]?[\d{other} ']*[{mark}]\d*([eE][+-]?\d+)?")]
                open_cases = marked.str.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}")
                if not open_cases.all():
                    return mark
                if len(marked) and not self.source.point_is_decimal:
                    doubt = doubt or (marked.index[0], marked.iloc[0])
        if doubt:
            reason = f"the mark in {doubt[1]} may be a decimal or a thousands mark; set {self.file.setting('decimal')}"
            raise self.file.error(reason, doubt[0])
        return "."

    def _parse(self, text: pd.Series, name: str, mark: str) -> pd.Series:
        if text.dtype == float:
            return text
        number = _number(mark)
        valid = text.str.fullmatch(number)
        if not valid.all():
            groups = "[, ']" if mark == "." else "[. ']"
            plain = _plain_signs(text)
            grouped = plain.str.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({groups}\d{{3}})+([{mark}]\d*)?")
            plain = plain.mask(grouped, plain.str.replace(groups, "", regex=True))
            valid = plain.str.fullmatch(number)
            wrong = text[~valid & ~text.str.lower().isin(MISSING)]
            if len(wrong):
                reason = f"{wrong.iloc[0]!r} under {name!r} is not a number with the decimal mark {mark!r}"
                raise self.file.error(reason, wrong.index[0])
            text = plain.where(valid)
        return (text if mark == "." else text.str.replace(",", ".")).astype(float)


def read_sheets(file: TableFile, score: HeaderScore) -> Iterator[Sheet]:
    """The table whose header is the first row with the best score, then any other sheet with that header."""
    for source in find_rows(file, score):
        rows = (row for _, row in source.rows())
        header = [tidy(name) for name in next(rows, [])]
        below = next((row for row in rows if not _is_blank(row)), [])
        width = 1 + max((position for position, name in enumerate(header) if name), default=0)
        yield Sheet(file, source, [*header, ""][:width], ((unit_row(header, below) or []) + [""] * width)[:width])


def read_sheet(file: TableFile, score: HeaderScore) -> Sheet:
    return next(read_sheets(file, score))


def _is_blank(row: list[str]) -> bool:
    return all(cell.strip() in ("", "-") for cell in row)


def _number(mark: str) -> str:
    return rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][+-]?\d{{1,2}}|[eE]-\d{{3}})?"


class _NotPlain(Exception):
    """A cell is neither missing nor a number with a decimal point and no other mark."""


def _frame(rows: list[tuple[int, list[str]]], text: Sequence[int], plain: Sequence[int] = ()) -> pd.DataFrame:
    columns = {position: pd.array([row[position].strip() for _, row in rows], dtype="str") for position in text}
    if plain:
        cells = pd.Series([row[position].strip() for position in plain for _, row in rows], dtype="str")
        valid = cells.str.fullmatch(_number("."))
        if not cells[~valid].str.lower().isin(MISSING).all():
            raise _NotPlain
        columns |= dict(zip(plain, cells.where(valid).astype(float).to_numpy().reshape(len(plain), -1), strict=True))
    return pd.DataFrame(columns, np.array([line for line, _ in rows], np.int64), copy=False)


def _plain_signs(text: pd.Series) -> pd.Series:
    return text.str.replace("−", "-").str.replace("’", "'").str.replace(_SPACES, " ", regex=True)
