"""The form in which text files and workbooks both hand over their rows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

HEADER_SEARCH_ROWS = 50
"""The header must be among this many rows at the top of a file or sheet, not counting comments."""

Rows = Iterator[tuple[int, list[str]]]
"""Each row's line number in the file, and its cells as text."""


@dataclass(frozen=True)
class TableStart:
    """A row that may be the header of a table."""

    cells: list[str]
    lines_above: list[str]
    read_rows: Callable[[], Rows]
    """Reads the file again, from this row to the end."""
    delimiter: str = "\t"
    """What separates the cells, also in ``lines_above``."""
    encoding: str = ""
    sheet_name: str = ""
    """A workbook has this in place of an encoding."""

    @property
    def point_is_decimal(self) -> bool:
        """Whether 1.500 is known to be one and a half. It is in a workbook, and where commas separate the cells."""
        return bool(self.sheet_name) or self.delimiter == ","

    @property
    def is_comment(self) -> bool:
        return self.cells[0].lstrip().startswith("# ")
