"""The largest inputs that sitegrid takes. docs/inputs.md states them beside the sizes of real ones."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sitegrid.core.errors import InputError

MB, GB = 10**6, 10**9
TABLE_BYTES = 4 * GB
LINE_CHARACTERS = 10 * MB
SHAPES_BYTES = 4 * GB
WEATHER_BYTES = 1000 * GB
LOADED_WEATHER_BYTES = 16 * GB
SERIES_YEARS = 300
ARCHIVE_MEMBERS = 10_000
ARCHIVE_RATIO = 100
ARCHIVE_FREE_BYTES = 250 * MB
"""An archive may expand to this size at any ratio: constant fields compress very well."""
CONFIG_BYTES = 1 * MB
CONFIG_DEPTH = 20
CONFIG_VALUES = 100_000


def describe_size(size: float) -> str:
    """Describe a number of bytes in MB or GB."""
    return f"{size / GB:,.4g} GB" if size >= GB else f"{size / MB:.4g} MB"


def check_file(path: str | Path, most_bytes: int, name: str) -> None:
    """Refuse a path that is absent, not a plain file, or too large. ``name`` stands for it in the message."""
    path = Path(path)
    if not path.exists():
        raise InputError(f"{name} cannot be read: there is no such file.")
    if not path.is_file():
        raise InputError(f"{name} cannot be read: it is not a file.")
    size = path.stat().st_size
    if size > most_bytes:
        raise InputError(f"{name} is too large: {describe_size(size)}, and the limit is {describe_size(most_bytes)}.")


def check_config(config: Any, name: str = "The config") -> None:
    """Refuse a config that is too deep, or too large once its YAML aliases are written out."""
    waiting = [(config, 1)]
    count = 0
    while waiting:
        value, depth = waiting.pop()
        if not isinstance(value, Mapping | list | tuple):
            continue
        if depth > CONFIG_DEPTH:
            raise InputError(f"{name} is nested deeper than the limit of {CONFIG_DEPTH} levels.")
        count += len(value)
        if count > CONFIG_VALUES:
            raise InputError(f"{name} holds more than the limit of {CONFIG_VALUES:,} values, counting its aliases.")
        items = value.values() if isinstance(value, Mapping) else value
        waiting += [(item, depth + 1) for item in items]
