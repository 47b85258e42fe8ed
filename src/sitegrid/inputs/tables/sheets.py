"""Finding the header of a table, and the rows of data below it."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import pandas as pd

from sitegrid.core import containers, limits
from sitegrid.inputs.tables.choices import chose
from sitegrid.inputs.tables.names import keyword, tidy
from sitegrid.inputs.tables.rows import Rows, TableStart
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.text_files import text_starts
from sitegrid.inputs.tables.units import KINDS, find_unit
from sitegrid.inputs.tables.workbooks import workbook_starts

HeaderScore = Callable[[Sequence[str]], int]
"""Rates how much a row looks like the expected header."""

_PREVIEW_ROWS = 50
_DELIMITER_NAMES = {",": "comma", ";": "semicolon", "\t": "tab", "|": "vertical bar"}
_LABELLED_NOTE = re.compile(r"\*|\D+:|[^\W\d]\S*: ")
_PROSE = re.compile(r"(\D\S* ){3}")
_SENTENCE = re.compile(r"(\D\S* ){6}")
_NUMBER = re.compile(r"\s*[-+−]?[\d.,]*\d\s*")
_UNIT_CELL = re.compile(
    r"(?i)([kmg]wh?|twh|m?(eur|usd|gbp|[€$£])|m?t|mtco2)(\s*(/|per).*)?"
    r"|p\.?u\.?|%|°\s*[new]?|deg(rees?)?([ _]\w+)?|k?m|m/s|h|hours|years|utc"
)


@dataclass(frozen=True)
class Sheet:
    """A table whose header is known. Its rows are read on demand, so that unused columns cost no memory."""

    file: TableFile
    start: TableStart
    header: list[str]
    keywords: list[str]
    """The header in lower case with underscores."""
    units: list[str]
    """For each column, what a row of units under the header says of it. Empty if there is no such row."""

    @property
    def title(self) -> str:
        """All text above the header."""
        return "".join(self.start.lines_above)

    @cached_property
    def fields(self) -> dict[str, str]:
        """The values of a small table above the header, of one row of names and one of values, by keyword."""
        lines = [line for line in self.start.lines_above if line.strip(f"{self.start.delimiter} \n")]
        try:
            names, values = csv.reader(lines[-2:], delimiter=self.start.delimiter, skipinitialspace=True)
        except (ValueError, csv.Error):
            return {}
        return {keyword(name): value.strip() for name, value in zip(names, values, strict=False)}

    @cached_property
    def preview(self) -> pd.DataFrame:
        """The first rows as text, by line and by position in the header. A table without rows is refused."""
        rows = {line: [cell.strip() for cell in row] for line, row in islice(self.data_rows(), _PREVIEW_ROWS)}
        if not rows:
            raise self.file.error("has no rows below the header")
        return pd.DataFrame.from_dict(rows, orient="index", dtype="str")

    def data_rows(self) -> Rows:
        """Yield the rows of data, each as wide as the header.

        Empty rows, comments, the row of units, repeats of the header and footnotes are left out.
        """
        width = len(self.header)
        rows = self.start.read_rows()
        _, header = next(rows)
        expects_units = any(self.units)
        after_blank = False
        footnote: tuple[int, list[str]] | None = None
        for line, row in rows:
            if _is_blank(row) or _is_comment(row) or row == header:
                after_blank = True
                continue
            if expects_units:
                expects_units = False
                continue
            if width > 1 and _is_footnote(row, after_blank, footnote is not None):
                footnote = footnote or (line, row)
                continue
            # The table goes on, so what looked like a footnote is a row, and its faults must be reported.
            if footnote:
                yield self._as_wide_as_header(*footnote)
            footnote = None
            after_blank = False
            yield self._as_wide_as_header(line, row)
        if footnote:
            chose("footnotes", f"the text from line {footnote[0]} on is left out")

    def _as_wide_as_header(self, line: int, row: list[str]) -> tuple[int, list[str]]:
        width = len(self.header)
        if len(row) == width:
            return line, row
        if any(map(str.strip, row[width:])):
            raise self.file.error("the row has more values than the header has names", line)
        return line, _with_width(row, width)


def read_sheets(file: TableFile, score: HeaderScore) -> Iterator[Sheet]:
    """Yield the table whose header is the first row with the best score, then each other sheet with that header."""
    starts = table_starts(file)
    best = max(starts, key=lambda start: (score(start.cells), not start.is_comment))
    if score(best.cells) == 0:
        # No row has an expected name. The message should then list the likeliest header, and not a title.
        best = max(starts, key=_count_names)
    by_sheet = {best.sheet_name: best}
    for start in starts:
        if start.cells == best.cells:
            by_sheet.setdefault(start.sheet_name, start)
    for start in by_sheet.values():
        yield _open_sheet(file, start)


def read_sheet(file: TableFile, score: HeaderScore) -> Sheet:
    """Return the table whose header is the first row with the best score."""
    return next(read_sheets(file, score))


def table_starts(file: TableFile) -> list[TableStart]:
    """Return the rows that may be the header. The file's content tells its kind, not its name."""
    limits.check_file(file.path, limits.TABLE_BYTES, str(file))
    kind = containers.sniff(file.path)
    if kind == containers.ZIP:
        starts = workbook_starts(file)
    elif kind == containers.EMPTY:
        starts = []
    elif kind is None:
        starts = text_starts(file)
    else:
        raise file.error(f"is {kind}, not a table in CSV or xlsx")
    if not starts:
        raise file.error("is empty")
    return starts


def _count_names(start: TableStart) -> int:
    """Count the cells that start with a letter. A comment, or a row with just one such cell, counts as none."""
    count = sum(cell.strip()[:1].isalpha() for cell in start.cells)
    return count if count > 1 and not start.is_comment else 0


def _open_sheet(file: TableFile, start: TableStart) -> Sheet:
    if start.sheet_name:
        chose("format", f"xlsx, sheet {start.sheet_name!r}")
    else:
        chose("format", f"text in {start.encoding}, separated by {_DELIMITER_NAMES[start.delimiter]}")
    chose("header", f"line {len(start.lines_above) + 1}")
    rows = (row for _, row in start.read_rows())
    header = [tidy(name) for name in next(rows, [])]
    row_below = next((row for row in rows if not _is_blank(row)), [])
    last_named = max((position for position, name in enumerate(header) if name), default=0)
    width = last_named + 1
    header = _with_width(header, width)
    return Sheet(file, start, header, list(map(keyword, header)), _with_width(_units_in(row_below, header), width))


def _units_in(row: list[str], header: list[str]) -> list[str]:
    """Return the units in the first row under a header. The list is empty if that is a row of data."""
    cells = [cell.strip().strip("()[]") for cell in row]
    # MT, MW and TW are countries too.
    if any(name.lower() == "country" and len(cell) == 2 for name, cell in zip(header, cells, strict=False)):
        return []
    if any(re.match(r"[-+−]?[.,]?\d", cell) for cell in cells):
        return []
    all_in_brackets = all(re.fullmatch(r"\(.*\)|\[.*\]|", cell.strip()) for cell in row)
    # A cell of one or two letters, such as K, may be a name.
    has_unit = any(_UNIT_CELL.fullmatch(cell) or (len(cell) > 2 and find_unit(cell, *KINDS)) for cell in cells)
    return cells if all_in_brackets or has_unit else []


def _with_width(row: list[str], width: int) -> list[str]:
    """Return the row cut off at this width, or filled up to it with empty cells."""
    return (row + [""] * width)[:width]


def _is_comment(row: list[str]) -> bool:
    """Tell whether a row is a comment. One with numbers may be that of a site named "#1"."""
    # A table that was copied from a web page may end in the fence of its code block.
    if not row[0].lstrip().startswith(("#", "```")):
        return False
    others = [cell for cell in row[1:] if cell.strip()]
    return not others or (row[0].lstrip().startswith("# ") and not any(map(_NUMBER.fullmatch, others)))


def _is_footnote(row: list[str], after_blank: bool, after_footnote: bool) -> bool:
    """Tell whether a row is prose, which may have been split at its commas."""
    first_cell = row[0].strip()
    if first_cell[:1].isdigit():
        return False
    others = [cell for cell in row[1:] if cell.strip()]
    if not (after_blank or after_footnote):
        return not others and bool(_SENTENCE.match(first_cell))
    if any(map(_NUMBER.fullmatch, others)):
        return False
    return bool(_LABELLED_NOTE.match(first_cell) or (_PROSE.match(first_cell) and (after_footnote or not others)))


def _is_blank(row: list[str]) -> bool:
    return all(cell.strip() in ("", "-") for cell in row)
