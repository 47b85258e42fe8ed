"""A user's table, with the settings that decide how it is read."""

from dataclasses import dataclass
from pathlib import Path

from sitegrid.core.errors import InputError


@dataclass(frozen=True)
class TableFile:
    """A file, the config key that names it, and the settings that decide what it leaves open.

    Outside a study there is no key, and the settings are arguments or options of the same names.
    """

    path: str | Path
    key: str | None = "inputs"
    timezone: str | None = None
    day_first: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    unit: str | None = None
    sheet: str | None = None
    """The one sheet of a workbook to read. By default, the sheet with the expected header."""

    def __str__(self) -> str:
        name = f"{self.path} ({self.key})" if self.key else str(self.path)
        return f"{name}, sheet {self.sheet!r}" if self.sheet else name

    def setting(self, name: str) -> str:
        return f"`{self.key}.{name}`" if self.key else f"`{name}`"

    def error(self, reason: str, line: int | None = None) -> InputError:
        return InputError(f"{self}{'' if line is None else f', line {line}'}: {reason}")
