"""Downloads from servers that break connections, mishandle ranges or ask for patience. No checksum helps."""

import gzip
import time
from email.utils import formatdate

import numpy as np
import pytest

from sitegrid import InputError
from sitegrid.inputs.remote.download import ATTEMPTS, fetch

CONTENT = np.random.default_rng(0).bytes(20_000)
SIZE = len(CONTENT)
TAG = {"ETag": '"one"'}


def start_of(request):
    return int(request.headers.get("Range", "bytes=0-")[6:-1])


def part(start, stop=SIZE, content=CONTENT, headers=TAG):
    return 206, {"Content-Range": f"bytes {start}-{stop - 1}/{SIZE}", **headers}, content[start:stop]


def honest(request):
    return part(start_of(request)) if start_of(request) else (200, TAG, CONTENT)


def cut(reply, size):
    status, headers, body = reply
    return status, {"Content-Length": len(body), **headers}, body[:size]


@pytest.fixture
def get(scripted, tmp_path):
    """Downloads from a server that gives ``replies`` first, and then answers with ``then``."""

    def run(*replies, then=honest):
        waiting = list(replies)
        scripted.answer = lambda request: waiting.pop(0) if waiting else then(request)
        fetch(f"{scripted.url}/data.bin", tmp_path / "data.bin", None)
        assert (tmp_path / "data.bin").read_bytes() == CONTENT
        assert [path.name for path in tmp_path.iterdir()] == ["data.bin"]
        return [start_of(request) for request in scripted.requests]

    return run


HALF = cut((200, TAG, CONTENT), SIZE // 2)


def test_it_does_not_give_up_while_bytes_arrive(get):
    assert get(then=lambda request: cut(honest(request), 1000)) == list(range(0, SIZE, 1000))


def test_failures_count_only_in_a_row(get):
    busy = [(503, {}, b"")] * (ATTEMPTS - 1)
    assert get(*busy, HALF, *busy)[-1] == SIZE // 2


def test_starting_over_at_the_same_point_is_no_progress(get, scripted, waits):
    with pytest.raises(InputError, match=f"failed {ATTEMPTS} times"):
        get(then=lambda request: HALF)
    assert (len(scripted.requests), waits) == (ATTEMPTS + 1, [0, 2, 4, 8, 16])


def test_a_short_range_is_not_taken_for_the_end(get):
    assert get(HALF, part(10_000, 12_000)) == [0, 10_000, 12_000]


@pytest.mark.parametrize(
    "reply",
    [
        part(9000),
        part(11_000),
        part(0),
        (206, TAG, CONTENT[10_000:15_000]),
        (206, part(10_000)[1], CONTENT),
        part(10_000, content=CONTENT[::-1], headers={"ETag": '"two"'}),
        (206, {"Content-Range": "bytes 10000-14999/15000"}, CONTENT[:5000]),
    ],
    ids=["early", "late", "from the start", "short and unlabelled", "too long", "another version", "another size"],
)
def test_a_range_that_does_not_continue_the_file_starts_it_over(get, reply):
    assert get(HALF, reply) == [0, 10_000, 0]


def test_a_partial_reply_to_a_request_for_the_whole(get):
    assert get(part(0, 5000)) == [0, 5000]


def test_a_weak_etag_is_never_resumed(get):
    weak = {"ETag": 'W/"one"', "Last-Modified": "Tue, 01 Jan 2019 00:00:00 GMT"}
    assert get(cut((200, weak, CONTENT[::-1]), 10_000)) == [0, 0]


def test_a_reply_that_is_compressed_unasked_is_unpacked_and_never_resumed(get):
    packed = (200, {"Content-Encoding": "gzip", **TAG}, gzip.compress(CONTENT))
    assert get(cut(packed, 10_000), packed) == [0, 0]


@pytest.mark.parametrize("status", [429, 503, 403])
def test_retry_after_is_honoured_in_seconds_and_as_a_date(get, waits, status):
    in_an_hour_or_less = formatdate(time.time() + 3000, usegmt=True)
    get(*[(status, {"Retry-After": value}, b"") for value in (90, in_an_hour_or_less, "soon")])
    assert waits == [90, pytest.approx(3000, abs=300), 8]


def test_a_wait_of_a_day_is_left_to_the_user(get, waits):
    with pytest.raises(InputError, match="more than an hour.*86400.*Run again later"):
        get((429, {"Retry-After": 86400}, b""))
    assert waits == []


def test_cloudflares_timeout_is_retried(get):
    assert get((524, {}, b"<html>A timeout occurred</html>")) == [0, 0]
