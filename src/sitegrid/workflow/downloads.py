"""The store of finished downloads in resources/downloads/, which all studies of a folder share.

Snakemake deletes a rule's outputs before it runs the rule again. So a download is not an output: the output is a
link to it. Running the rule again only makes the link again, and nothing here deletes a finished file.
"""

import csv
import hashlib
import os
import shutil
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from filelock import FileLock

from sitegrid.core.errors import listing
from sitegrid.core.files import sha256, write_text
from sitegrid.datasets.catalogue import Pin
from sitegrid.inputs.remote.download import fetch

DOWNLOADS = Path("resources/downloads")


def request_key(*request: object) -> str:
    """A folder name that stands for what was asked of a server."""
    return hashlib.sha256(repr(request).encode()).hexdigest()[:16]


def _places(name: str, pin: Pin) -> tuple[Path, Path]:
    """The usual place of a download, and the one that it takes if another version of the file lies there."""
    return DOWNLOADS / name, DOWNLOADS / "versions" / request_key(pin.url, pin.sha256) / name


def _address_file(path: Path) -> Path:
    return path.with_name(f".{path.name}.url")


def _is_the_download(path: Path, name: str, pin: Pin) -> bool:
    """A checksum tells whether a stored file is the one asked for. Without a checksum, its address does."""
    if not path.exists():
        return False
    if pin.sha256:
        return sha256(path) == pin.sha256.lower()
    if _address_file(path).exists():
        return _address_file(path).read_text(encoding="utf-8") == pin.url
    addresses = _addresses_in_results(name, sha256(path))
    return not addresses or pin.url in addresses


def _addresses_in_results(name: str, checksum: str) -> set[str]:
    """Version 0.1 kept no address beside a download, but its results list one."""
    addresses = set()
    for table in Path("results").glob("**/checksums.csv"):
        with table.open(encoding="utf-8", errors="replace", newline="") as stream:
            rows = [row for row in csv.DictReader(stream) if (row.get("file"), row.get("sha256")) == (name, checksum)]
        addresses |= {row["url"] for row in rows if row.get("url")}
    return addresses


def lock_for(path: Path) -> FileLock:
    """Keeps two studies from fetching the same file at once."""
    path.parent.mkdir(parents=True, exist_ok=True)
    return FileLock(path.with_name(f".{path.name}.lock"))


def _find(name: str, pin: Pin) -> Path | None:
    return next((path for path in _places(name, pin) if _is_the_download(path, name, pin)), None)


def stored_download(name: str, pin: Pin, progress: Callable[[str], None]) -> Path:
    """The path of a verified download. It is fetched only if the store lacks it."""
    # The first look needs no lock, so a store that others filled may be read-only.
    path = _find(name, pin)
    if path is None:
        usual, other_version = _places(name, pin)
        with lock_for(usual):
            path = _find(name, pin)
            if path is None:
                path = other_version if usual.exists() else usual
                write_text(pin.url, _address_file(path))
                fetch(pin.url, path, pin.sha256, progress)
    if not _address_file(path).exists():
        with suppress(OSError):
            write_text(pin.url, _address_file(path))
    return path


def link(stored: Path, output: str | Path) -> None:
    """Make a rule's output point to a stored file. The link is relative, so the study's folder can be moved."""
    output = Path(output)
    try:
        output.symlink_to(os.path.relpath(stored.resolve(), output.parent.resolve()))
    except OSError:
        # Some file systems have no links.
        shutil.copyfile(stored, output)


def describe_missing(downloads: Mapping[str, Pin]) -> str:
    """How much is still to be fetched and from where, or nothing if all is there."""
    missing = [pin for name, pin in downloads.items() if not any(path.exists() for path in _places(name, pin))]
    if not missing:
        return ""
    size_mb = sum(pin.size_mb or 0 for pin in missing)
    size = f"about {size_mb / 1000:.1f} GB" if size_mb >= 1000 else f"about {size_mb:.0f} MB"
    if unknown := sum(pin.size_mb is None for pin in missing):
        size = f"{size} and {unknown} of unknown size" if size_mb else "of unknown size"
    origin = listing(sorted({pin.url.split("/")[2] for pin in missing}))
    if mirror := os.environ.get("SITEGRID_MIRROR"):
        origin = f"the mirror {mirror}"
    return f"{len(missing)} files ({size}) from {origin}. These need no account."
