"""Downloads that retry, resume and are checked before they take their name."""

import logging
import os
import shutil
import time
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

import requests

from sitegrid.core import containers, files
from sitegrid.core.errors import InputError

logger = logging.getLogger(__name__)

GITHUB = "raw.githubusercontent.com"
ATTEMPTS = 5
PROGRESS_EVERY_S = 5.0
_WORTH_RETRYING = (408, 429, 500, 502, 503, 504)


def mirror_path(url: str) -> str:
    """Return where a mirror keeps a file: OWNER/REPO/PATH for GitHub, and HOST/PATH for other addresses."""
    address = urlsplit(url)
    parts = [part for part in unquote(address.path).split("/") if part not in ("", ".", "..")]
    if address.hostname == GITHUB:
        return str(PurePosixPath(*parts[:2], *parts[3:]))
    return str(PurePosixPath(address.hostname or "", *parts))


def fetch(
    url: str,
    target: str | Path,
    sha256: str | None,
    progress: Callable[[str], None] = logger.info,
    pause_s: float = 2,
) -> None:
    """Put the file at ``url`` in place, from ``SITEGRID_MIRROR`` if that is set."""
    target = Path(target)
    mirror = os.environ.get("SITEGRID_MIRROR")
    if mirror:
        source = Path(mirror) / mirror_path(url)
        if not source.is_file():
            raise InputError(f"SITEGRID_MIRROR lacks {source}. Copy it there from {url}")
        with files.atomic(target) as scratch:
            shutil.copyfile(source, scratch)
            _verify(scratch, str(source), sha256)
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.part")
    version = target.with_name(f".{target.name}.version")
    for attempt in range(1, ATTEMPTS + 1):
        try:
            _transfer(url, partial, version, sha256 is not None, progress)
            break
        except requests.RequestException as error:
            if attempt == ATTEMPTS:
                raise InputError(
                    f"Downloading {url} failed {ATTEMPTS} times: {error}. Running again resumes it. "
                    "Without internet, set SITEGRID_MIRROR."
                ) from None
            progress(f"{url}: {type(error).__name__}, trying again")
            time.sleep(pause_s * 2 ** (attempt - 1))
    try:
        _verify(partial, url, sha256)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
        version.unlink(missing_ok=True)


def _transfer(url: str, partial: Path, version: Path, has_checksum: bool, progress: Callable[[str], None]) -> None:
    """Fetch what ``partial`` lacks. It is continued only if a change of the remote file would be noticed."""
    tag = version.read_text() if version.exists() else ""
    done = partial.stat().st_size if partial.exists() and (tag or has_checksum) else 0
    headers = {"Accept-Encoding": "identity"}
    if done:
        headers |= {"Range": f"bytes={done}-"} | ({"If-Range": tag} if tag else {})
    with requests.get(url, headers=headers, stream=True, timeout=60) as response:
        if response.status_code == 416:
            partial.unlink(missing_ok=True)
        if response.status_code in (416, *_WORTH_RETRYING):
            response.raise_for_status()
        if response.status_code not in (200, 206):
            raise InputError(f"Downloading {url} failed: HTTP {response.status_code} {response.reason}.")
        if response.status_code == 200:
            done = 0
            version.write_text(response.headers.get("ETag") or response.headers.get("Last-Modified", ""))
        length = response.headers.get("Content-Length")
        total = f" of {(done + int(length)) / 1e6:,.1f}" if length else ""
        shown = time.monotonic()
        with partial.open("ab" if done else "wb") as stream:
            for block in response.iter_content(1 << 16):
                done += stream.write(block)
                if time.monotonic() - shown >= PROGRESS_EVERY_S:
                    shown = time.monotonic()
                    progress(f"{url}: {done / 1e6:,.1f}{total} MB")


def _verify(path: Path, origin: str, sha256: str | None) -> None:
    """Refuse a file that is empty, is a web page, is cut short or has the wrong checksum."""
    kind = containers.sniff(path)
    if kind in (containers.WEB_PAGE, containers.EMPTY):
        raise InputError(f"{origin} gave {'nothing' if kind == containers.EMPTY else kind} instead of the data file.")
    if not sha256:
        containers.check_whole(path, origin)
    if sha256 and (found := files.sha256(path)) != sha256.lower():
        raise InputError(f"{origin} is corrupt or has changed: its checksum is {found}, but {sha256} is expected.")
