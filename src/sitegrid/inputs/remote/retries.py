"""Which failures of a web service pass by themselves, and how long to wait before asking again."""

from contextlib import suppress

import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from sitegrid.core.errors import InputError

# 520 to 524 are Cloudflare's, for a server behind it that is down or slow.
_TEMPORARY_STATUSES = (408, 425, 429, 500, 502, 503, 504, 520, 521, 522, 523, 524)
_LONGEST_BACKOFF_S = 600
_LONGEST_RETRY_AFTER_S = 3600


def is_temporary(response: requests.Response) -> bool:
    """Return whether a reply is a failure that asking again may cure. GitHub marks its rate limit as a 403."""
    is_rate_limit = response.status_code == 403 and "Retry-After" in response.headers
    return response.status_code in _TEMPORARY_STATUSES or is_rate_limit


def wait_s(error: Exception, failures: int, pause_s: float) -> float:
    """Return the seconds to wait: what the server asks for, and at least a pause that doubles with each failure."""
    backoff_s = min(pause_s * 2 ** (failures - 1), _LONGEST_BACKOFF_S) if failures else 0
    response = getattr(error, "response", None)
    if response is None or "Retry-After" not in response.headers:
        return backoff_s
    asked_s = 0.0
    with suppress(InvalidHeader):
        asked_s = Retry().parse_retry_after(response.headers["Retry-After"])
    if asked_s > _LONGEST_RETRY_AFTER_S:
        raise InputError(
            f"{response.url} asks to be left alone for more than an hour (HTTP {response.status_code}, Retry-After: "
            f"{response.headers['Retry-After']}). Run again later."
        )
    return max(asked_s, backoff_s)
