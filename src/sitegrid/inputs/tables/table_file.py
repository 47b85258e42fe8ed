"""A user's table, with the settings that decide how it is read."""

from dataclasses import dataclass
from pathlib import Path

from sitegrid.core.errors import InputError


@dataclass(frozen=True)
class TableFile:
    """A file, the config key that names it, and the settings that decide what the file leaves open.

    Every field after ``key`` is a setting, and has the same name and meaning in ``config.sources.Source``.
    Outside a study there is no key, and the settings are arguments or command-line options.
    """

    path: str | Path
    key: str | None = "inputs"
    timezone: str | None = None
    day_first: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    unit: str | None = None
    column: str | None = None
    stamps: str | None = None
    keep_outliers: bool | None = None
    fill_long_gaps: bool = False

    def __str__(self) -> str:
        return f"{self.path} ({self.key})" if self.key else str(self.path)

    def setting(self, name: str) -> str:
        """Return the name of a setting as the user must write it, for a message."""
        return f"`{self.key}.{name}`" if self.key else f"`{name}`"

    def error(self, reason: str, line: int | None = None) -> InputError:
        """Return an error whose message names this file, and the line if one is given."""
        if line is None:
            return InputError(f"{self}: {reason}")
        return InputError(f"{self}, line {line}: {reason}")


@dataclass(frozen=True)
class WorkbookSheet(TableFile):
    """One named sheet of a workbook. Of a plain ``TableFile``, the sheet with the expected header is read."""

    sheet: str = ""

    def __str__(self) -> str:
        return f"{super().__str__()}, sheet {self.sheet!r}"
