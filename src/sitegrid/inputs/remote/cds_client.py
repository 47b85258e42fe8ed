"""Talking to the Copernicus Climate Data Store (CDS): the key, the queue, and what its errors mean.

The workflow imports this module before it starts any job, so it must not import the large libraries.
"""

import logging
import os
import re
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import requests
from cdsapi.api import get_url_key_verify
from ecmwf.datastores import Client, Remote
from ecmwf.datastores.processing import LinkError, ProcessingFailedError

from sitegrid.core.errors import InputError
from sitegrid.core.files import write_text
from sitegrid.inputs.remote.download import download
from sitegrid.inputs.remote.retries import is_temporary, wait_s

logger = logging.getLogger(__name__)

Result = TypeVar("Result")

SITE = "https://cds.climate.copernicus.eu"
DATASET = "reanalysis-era5-single-levels"
ATTEMPTS = 12
"""With pauses that double from 2 s up to 10 min, this outlasts an outage of about 40 minutes."""
_LONGEST_POLL_S = 60
_REMINDER_S = 600
_WAITING_STATES = {"accepted": "queued", "running": "being prepared"}
_KEY_ADVICE = f"Write the two lines that {SITE}/how-to-api shows, `url: {SITE}/api` and `key: ...`, into"


class Unavailable(InputError):
    """The CDS cannot be reached, or has been too busy for too long."""


class TooLarge(InputError):
    """The CDS refuses a request for its size."""


class _QueueIsFull(Exception):
    """The CDS has turned a request away because the user has too many in its queue."""


def _key_file() -> str:
    return os.environ.get("CDSAPI_RC", "~/.cdsapirc")


def _connect(timeout_s: float) -> Client:
    """Return a client with the key that cdsapi would use. It does not retry, since it would do so for 16 hours."""
    try:
        url, key, verify = get_url_key_verify(None, None, None)
    # cdsapi raises a bare Exception for a missing or incomplete file.
    except Exception:
        url = key = verify = None
    if not url or not key:
        raise InputError(f"`inputs.weather.cds_years` needs an account at {SITE}. {_KEY_ADVICE} {_key_file()}.")
    if ":" in key or url.rstrip("/").endswith("/v2"):
        raise InputError(f"The CDS key or address is one of the old CDS, closed in 2024. {_KEY_ADVICE} {_key_file()}.")
    if not re.fullmatch(r"[!-~]+", key) or not url.startswith(("https://", "http://")):
        raise InputError(f"The CDS key or address is not well formed. {_KEY_ADVICE} {_key_file()}, without quotes.")
    # The client warns if it cannot fetch the CDS's notices. The next request reports the same failure.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return Client(url.rstrip("/"), key, verify=verify, timeout=timeout_s, progress=False, maximum_tries=1)


def check_key() -> None:
    """Refuse a missing key, and one that the CDS rejects. If the CDS cannot be asked now, only warn."""
    try:
        _connect(timeout_s=10).check_authentication()
    except requests.RequestException as error:
        response = error.response
        if response is not None and response.status_code in (401, 403) and not is_temporary(response):
            raise _explained(error) from None
        logger.warning("The CDS cannot be reached to check the key. The retrieval will try again.")


def _explained(error: Exception) -> Exception:
    """Return the error to raise for a refusal by the CDS."""
    response = getattr(error, "response", None)
    status = None if response is None else response.status_code
    # The client's first line is only the status and the address.
    lines = str(error).splitlines()
    detail = " ".join(lines[1:] if status and len(lines) > 1 else lines)
    if re.search("(?i)licen[cs]e|terms of use|policies", detail):
        return InputError(
            f"Your CDS account has not accepted a licence that ERA5 needs. Log in, accept it at the foot of "
            f"{SITE}/datasets/{DATASET}?tab=download and run again. The CDS says: {detail}"
        )
    if status == 413 or re.search("(?i)too large|cost limit", detail):
        return TooLarge(
            "The CDS finds the request too large, even for one month of one variable. Use narrower `bounds` or a "
            f"larger `inputs.weather.resolution_deg`. The CDS says: {detail}"
        )
    if re.search("(?i)temporarily limited|queued requests", detail):
        return _QueueIsFull(detail)
    if status in (401, 403):
        return InputError(f"The CDS rejects your key. {_KEY_ADVICE} {_key_file()}. The CDS says: {detail}")
    return InputError(f"The CDS could not serve the request: {detail}")


class Queue:
    """Puts requests for ERA5 in the queue of the CDS, waits for them and downloads the results."""

    def __init__(self, progress: Callable[[str], None], pause_s: float) -> None:
        self.progress = progress
        self.pause_s = pause_s
        self.client = _connect(timeout_s=60)

    def retrieve(self, request: dict[str, Any], target: Path, label: str) -> None:
        """Download the result of ``request`` to ``target``. ``label`` names it in the progress messages.

        The request's ID is kept beside ``target``, so that a run that was stopped keeps its place in the queue.
        """
        id_file = target.with_name(f"{target.name}.request")
        if id_file.exists():
            try:
                remote = self._call(lambda: self.client.get_remote(id_file.read_text()), label)
                self._collect(remote, target, label)
            except Unavailable:
                raise
            except (InputError, _QueueIsFull):
                self.progress(f"{label}: the earlier request has expired or failed, so it is made again")
        failures = 0
        while not target.exists():
            try:
                remote = self._call(lambda: self.client.submit(DATASET, request), label)
                write_text(remote.request_id, id_file)
                self._collect(remote, target, label)
            except _QueueIsFull as error:
                failures += 1
                self._back_off(error, failures, label)
        id_file.unlink(missing_ok=True)

    def _collect(self, remote: Remote, target: Path, label: str) -> None:
        """Wait until a request has left the queue, and download its result."""
        began = last_shown = time.monotonic()
        last_state = None
        poll_s = self.pause_s / 2
        while True:
            state = self._call(lambda: remote.status, label)
            if state not in _WAITING_STATES:
                break
            now = time.monotonic()
            if state != last_state or now - last_shown >= _REMINDER_S:
                self.progress(f"{label}: {_WAITING_STATES[state]} at the CDS, {(now - began) / 60:.0f} min so far")
                last_state, last_shown = state, now
            time.sleep(poll_s)
            poll_s = min(1.5 * poll_s, _LONGEST_POLL_S)
        # For a request that failed or was rejected, this raises the reason.
        results = self._call(remote.get_results, label)
        self.progress(f"{label}: downloading {results.content_length / 1e6:,.1f} MB")
        download(results.location, target, None, self.progress, self.pause_s, check_certificate=self.client.verify)
        if target.stat().st_size != results.content_length:
            target.unlink()
            raise InputError(f"{label}: the download does not have the size that the CDS states. Run again.")

    def _call(self, action: Callable[[], Result], label: str) -> Result:
        """Return what a call of the client returns, and repeat the call for as long as its failure may pass."""
        failures = 0
        while True:
            try:
                return action()
            except (ProcessingFailedError, LinkError) as error:
                raise _explained(error) from None
            except requests.RequestException as error:
                if isinstance(error, requests.HTTPError) and not is_temporary(error.response):
                    raise _explained(error) from None
                failures += 1
                self._back_off(error, failures, label)

    def _back_off(self, error: Exception, failures: int, label: str) -> None:
        if failures == ATTEMPTS:
            raise Unavailable(
                f"{label}: the CDS is busy or cannot be reached ({error}). Run again later; finished months are kept."
            ) from None
        seconds = wait_s(error, failures, self.pause_s)
        self.progress(f"{label}: the CDS is busy or cannot be reached, trying again in {seconds:.0f} s")
        time.sleep(seconds)
