"""What a results folder records of itself: its format version, and the checksums of the inputs."""

from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from sitegrid.core.errors import InputError
from sitegrid.core.files import read_json, sha256, write_json

FORMAT_VERSION = 1
"""Raised when a result file changes so that what read it before would misread it. New columns do not count."""
FORMAT_FILE = "format.json"


def write_format(path: str | Path) -> None:
    write_json({"format_version": FORMAT_VERSION, "sitegrid": version("sitegrid")}, path)


def checksum_rows(files: Mapping[str, str], urls: Mapping[str, str]) -> list[dict[str, str | int]]:
    return [
        {"file": name, "sha256": sha256(path), "bytes": Path(path).stat().st_size, "url": urls.get(name, "")}
        for name, path in files.items()
    ]


def check_format(folder: Path) -> None:
    """Refuse to write among results of a later format. Those that state none are of the first."""
    if not (path := folder / FORMAT_FILE).exists():
        return
    try:
        found = int(read_json(path)["format_version"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} does not state a `format_version`. Delete it to run again.") from None
    if found > FORMAT_VERSION:
        raise InputError(
            f"{folder} holds results of format {found}, and this sitegrid knows format {FORMAT_VERSION}. Upgrade "
            "sitegrid, or give the study another `name`."
        )
