"""Downloads that retry, resume and are checked before they take their name."""

import logging
import os
import re
import shutil
import time
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from urllib.parse import unquote, urlsplit

import requests
import urllib3

from sitegrid.core import containers, files
from sitegrid.core.errors import InputError
from sitegrid.inputs.remote.retries import is_temporary, wait_s

logger = logging.getLogger(__name__)

GITHUB = "raw.githubusercontent.com"
ATTEMPTS = 5
"""A download gives up after this many attempts in a row that bring it no further."""
PROGRESS_EVERY_S = 5.0
_SILENCE_S = 60
_BLOCK_BYTES = 1 << 16
_WEAK_TAG = "W/"


class _IncompleteReply(Exception):
    """A reply did not bring the rest of the file."""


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
    """Put the file at ``url`` in place, from ``SITEGRID_MIRROR`` if that is set, and else by ``download``."""
    mirror = os.environ.get("SITEGRID_MIRROR")
    if not mirror:
        download(url, Path(target), sha256, progress, pause_s)
        return
    source = Path(mirror) / mirror_path(url)
    if not source.is_file():
        raise InputError(f"SITEGRID_MIRROR lacks {source}. Copy it there from {url}")
    with files.atomic(target) as scratch:
        shutil.copyfile(source, scratch)
        _verify(scratch, str(source), sha256)


def download(
    url: str,
    target: Path,
    sha256: str | None,
    progress: Callable[[str], None],
    pause_s: float,
    check_certificate: bool = True,
) -> None:
    """Download a file, continuing what an earlier run left. ``pause_s`` is the first pause after a failure."""
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = _PartialFile(target, has_checksum=sha256 is not None)
    furthest = partial.size()
    failures = 0
    while True:
        try:
            _transfer(url, partial, progress, check_certificate)
            break
        except (requests.RequestException, urllib3.exceptions.HTTPError, _IncompleteReply) as error:
            # Measured against the furthest point so far, so that starting over again and again is no progress.
            failures = 0 if partial.size() > furthest else failures + 1
            furthest = max(furthest, partial.size())
            if failures == ATTEMPTS:
                raise InputError(
                    f"Downloading {url} failed {ATTEMPTS} times: {error}. Running again resumes it. "
                    "Without internet, set SITEGRID_MIRROR."
                ) from None
            seconds = wait_s(error, failures, pause_s)
            if failures:
                progress(f"{url}: {_cause(error)}, trying again in {seconds:.0f} s")
            time.sleep(seconds)
    try:
        _verify(partial.path, url, sha256)
        partial.path.replace(target)
    finally:
        partial.discard()


def _cause(error: Exception) -> str:
    response = getattr(error, "response", None)
    return "the connection failed" if response is None else f"HTTP {response.status_code}"


class _PartialFile:
    """The bytes received so far, and the version of the remote file that they come from."""

    def __init__(self, target: Path, has_checksum: bool) -> None:
        self.path = target.with_name(f".{target.name}.part")
        self.version_path = target.with_name(f".{target.name}.version")
        self.has_checksum = has_checksum

    def size(self) -> int:
        return self.path.stat().st_size if self.path.exists() else 0

    def begin(self, version: str, total: int | None) -> None:
        """Record the remote file whose first byte is about to be written."""
        self.version_path.write_text(f"{version}\n{total or ''}")

    def _record(self) -> tuple[str, str, str]:
        return (self.version_path.read_text() if self.version_path.exists() else "").partition("\n")

    def version(self) -> str:
        """Return the ETag or the date of the remote file, or "" if its server gave neither."""
        return self._record()[0]

    def total(self) -> int | None:
        """Return the size of the remote file, if its server gave it."""
        return int(self._record()[2] or 0) or None

    def resume_at(self) -> int:
        """Return the byte to continue from. It is 0 unless a change of the remote file would be noticed."""
        # Under a weak ETag, the server may send other bytes for what it calls the same file.
        if self.version().startswith(_WEAK_TAG):
            return 0
        return self.size() if self.version() or self.has_checksum else 0

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)
        self.version_path.unlink(missing_ok=True)


def _transfer(url: str, partial: _PartialFile, progress: Callable[[str], None], check_certificate: bool) -> None:
    """Make one request for what ``partial`` lacks. Return only if the file is then complete."""
    start = partial.resume_at()
    headers = {"Accept-Encoding": "identity"}
    if start:
        headers["Range"] = f"bytes={start}-"
        if partial.version():
            headers["If-Range"] = partial.version()
    with requests.get(url, headers=headers, stream=True, timeout=_SILENCE_S, verify=check_certificate) as response:
        if response.status_code == 416:
            partial.discard()
        if response.status_code == 416 or is_temporary(response):
            response.raise_for_status()
        total: int | None
        if response.status_code == 206:
            total = _total_after_range(response, partial, start)
        elif response.status_code == 200:
            start = 0
            length = response.headers.get("Content-Length", "")
            total = int(length) if length.isdigit() and not _is_compressed(response) else None
        else:
            raise InputError(f"Downloading {url} failed: HTTP {response.status_code} {response.reason}.")
        with partial.path.open("ab" if start else "wb") as stream:
            if not start:
                partial.begin(_version_of(response), total)
            shown = time.monotonic()
            # read1 returns what has arrived, so no byte is lost when the connection breaks.
            for block in iter(lambda: response.raw.read1(_BLOCK_BYTES, decode_content=True), b""):
                stream.write(block)
                if time.monotonic() - shown >= PROGRESS_EVERY_S:
                    shown = time.monotonic()
                    of_total = f" of {total / 1e6:,.1f}" if total else ""
                    progress(f"{url}: {stream.tell() / 1e6:,.1f}{of_total} MB")
    received = partial.size()
    if total is not None and received != total:
        if received > total:
            partial.discard()
        raise _IncompleteReply(f"{received:,} bytes arrived of {total:,}")


def _is_compressed(response: requests.Response) -> bool:
    return response.headers.get("Content-Encoding", "identity").lower() != "identity"


def _version_of(response: requests.Response) -> str:
    """Return what tells this version of a remote file from others."""
    if _is_compressed(response):
        # The server counts compressed bytes and we store plain ones, so the reply is as unfit to resume as a weak one.
        return _WEAK_TAG
    return response.headers.get("ETag") or response.headers.get("Last-Modified", "")


def _total_after_range(response: requests.Response, partial: _PartialFile, start: int) -> int:
    """Return the size of the whole file from a partial reply. Start over unless it continues what ``partial`` has."""
    content_range = response.headers.get("Content-Range", "").strip()
    match = re.fullmatch(r"bytes[ =](\d+)-\d+/(\d+|\*)", content_range)
    known_total = partial.total() if start else None
    total = int(match[2]) if match and match[2] != "*" else known_total
    if match:
        starts_right = int(match[1]) == start
    else:
        # Some servers leave the range out. A reply of exactly the missing length can only be the rest.
        starts_right = total is not None and response.headers.get("Content-Length") == str(total - start)
    versions = {_version_of(response), partial.version()} - {""}
    is_same_file = not start or (len(versions) <= 1 and known_total in (None, total))
    if total is None or not starts_right or not is_same_file:
        partial.discard()
        raise _IncompleteReply(f"the reply with the range {content_range!r} does not continue the file at byte {start}")
    return total


def _verify(path: Path, origin: str, sha256: str | None) -> None:
    """Refuse a file that is empty, is a web page, is cut short or has the wrong checksum."""
    kind = containers.sniff(path)
    if kind in (containers.WEB_PAGE, containers.EMPTY):
        raise InputError(f"{origin} gave {'nothing' if kind == containers.EMPTY else kind} instead of the data file.")
    if not sha256:
        containers.check_whole(path, origin)
        return
    found = files.sha256(path)
    if found != sha256.lower():
        raise InputError(f"{origin} is corrupt or has changed: its checksum is {found}, but {sha256} is expected.")
