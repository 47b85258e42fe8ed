"""Reading the chosen columns of a table, as text or as numbers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from sitegrid.inputs.tables.choices import chose
from sitegrid.inputs.tables.sheets import Sheet

FAILED_FORMULAS = ("#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!")
BLANKS = ("", "-", "--", "–", "—")
MISSING = (*BLANKS, "nan", "na", "n/a", "#n/a", "n/e", "nd", "n.a.", "null", "none", *FAILED_FORMULAS)
"""The ways in which a cell says that it has no value, in lower case."""
_FROM_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_BATCH_CELLS = 50_000
_BATCH_ROWS = 256

_Batch = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Cells:
    """Some columns of a table. Both frames are indexed by line in the file and by position in the header."""

    sheet: Sheet
    text: pd.DataFrame
    numbers: pd.DataFrame

    def on_lines(self, lines: pd.Index) -> "Cells":
        """Return the cells of these lines only."""
        return Cells(self.sheet, self.text.loc[lines], self.numbers.loc[lines])


def read_cells(sheet: Sheet, text: Sequence[int], numbers: Sequence[int] = (), first_line: int = 0) -> Cells:
    """Read the columns at the positions ``text`` as trimmed text, and those at ``numbers`` as floats."""
    text = list(dict.fromkeys(text))
    numbers = list(dict.fromkeys(numbers))
    known_mark = sheet.file.decimal or ("." if sheet.start.point_is_decimal else None)
    if numbers and known_mark == ".":
        cells = _read_plain_numbers(sheet, text, numbers, first_line)
        if cells:
            chose("decimal mark", "point")
            return cells
    frames = [_text_frame(batch, [*text, *numbers]) for batch in _batches(sheet, first_line)]
    written = pd.concat(frames)
    return Cells(sheet, written[text], parse_numbers(sheet, written[numbers]))


def _read_plain_numbers(sheet: Sheet, text: list[int], numbers: list[int], first_line: int) -> Cells | None:
    """Convert the numbers batch by batch, which takes half the memory of their text.

    That is possible only if each has a decimal point and no other mark. Otherwise the result is None.
    """
    text_frames, number_frames = [], []
    for batch in _batches(sheet, first_line):
        written = pd.Series([row[position].strip() for position in numbers for _, row in batch], dtype="str")
        is_number = written.str.fullmatch(_number_pattern("."))
        if not written[~is_number].str.lower().isin(MISSING).all():
            return None
        values = written.where(is_number).astype(float).to_numpy().reshape(len(numbers), len(batch))
        text_frames.append(_text_frame(batch, text))
        number_frames.append(pd.DataFrame(values.T, text_frames[-1].index, numbers, copy=False))
    return Cells(sheet, pd.concat(text_frames), pd.concat(number_frames))


def _batches(sheet: Sheet, first_line: int) -> Iterator[_Batch]:
    """Yield the rows in lists of a bounded size. The last list may be empty."""
    size = max(_BATCH_ROWS, _BATCH_CELLS // max(len(sheet.header), 10))
    rows = ((line, row) for line, row in sheet.data_rows() if line >= first_line)
    while True:
        batch = list(islice(rows, size))
        yield batch
        if len(batch) < size:
            return


def _text_frame(batch: _Batch, positions: Sequence[int]) -> pd.DataFrame:
    lines = np.array([line for line, _ in batch], np.int64)
    columns = {position: pd.array([row[position].strip() for _, row in batch], dtype="str") for position in positions}
    return pd.DataFrame(columns, lines, copy=False)


def parse_numbers(sheet: Sheet, written: pd.DataFrame) -> pd.DataFrame:
    """Turn columns of text into floats, with one decimal mark for all. A missing value becomes NaN."""
    columns = [written[position] for position in written]
    mark = sheet.file.decimal or _find_decimal_mark(sheet, columns)
    if columns:
        chose("decimal mark", "point" if mark == "." else "comma")
    numbers = {column.name: _parse_column(sheet, column, mark) for column in columns}
    return pd.DataFrame(numbers, written.index, copy=False)


def _find_decimal_mark(sheet: Sheet, columns: Iterable[pd.Series]) -> str:
    """Return the mark that some number proves to be the decimal one: 1.5 proves it, and 1.500 does not."""
    doubtful = []
    for mark, other in (".,", ",."):
        for column in columns:
            text = _with_ascii_signs(column[column.str.contains(mark, regex=False)])
            marked = text[text.str.fullmatch(rf"[+-]?[\d{other} ']*[{mark}]\d*([eE][+-]?\d+)?")]
            may_be_thousands = marked.str.fullmatch(rf"[+-]?[1-9]\d{{0,2}}[{mark}]\d{{3}}")
            if not may_be_thousands.all():
                return mark
            doubtful += list(marked.head(1).items())
    if doubtful and not sheet.start.point_is_decimal:
        line, number = doubtful[0]
        reason = f"the mark in {number} may be a decimal or a thousands mark; set {sheet.file.setting('decimal')}"
        raise sheet.file.error(reason, line)
    return "."


def _parse_column(sheet: Sheet, text: pd.Series, mark: str) -> pd.Series:
    if not text.str.fullmatch(_number_pattern(mark)).all():
        thousands_mark = "[, ']" if mark == "." else "[. ']"
        plain = _with_ascii_signs(text)
        is_grouped = plain.str.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({thousands_mark}\d{{3}})+([{mark}]\d*)?")
        plain = plain.mask(is_grouped, plain.str.replace(thousands_mark, "", regex=True))
        is_number = plain.str.fullmatch(_number_pattern(mark))
        wrong = text[~is_number & ~text.str.lower().isin(MISSING)]
        if len(wrong):
            reason = (
                f"{wrong.iloc[0]!r} under {sheet.header[text.name]!r} is not a number with the decimal mark {mark!r}"
            )
            raise sheet.file.error(reason, wrong.index[0])
        text = plain.where(is_number)
    if mark == ",":
        text = text.str.replace(",", ".")
    return text.astype(float)


def _number_pattern(mark: str) -> str:
    return rf"[+-]?(\d+[{mark}]?\d*|[{mark}]\d+)([eE][+-]?\d{{1,2}}|[eE]-\d{{3}})?"


def _with_ascii_signs(text: pd.Series) -> pd.Series:
    """Replace full-width digits, and the minus sign, apostrophe and narrow spaces of typeset numbers, by ASCII."""
    if text.str.contains("[！-～]").any():
        text = text.str.translate(_FROM_FULL_WIDTH)
    return text.str.replace("−", "-").str.replace("’", "'").str.replace("[\u00a0\u2009\u202f]", " ", regex=True)
