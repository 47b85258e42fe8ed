"""The compiled parts of the annealing search."""

import numpy as np
from numpy.typing import NDArray

from sitegrid.siting.compiling import inner, kernel
from sitegrid.siting.problem import Indices
from sitegrid.siting.vectors import LANES, equal, overlap, shift

Words = NDArray[np.uint64]

TRIES = 16
"""Candidates that compete for a selected site's place in one step."""
_STEP_COST, _MOVE_COST = 6, 16
"""What setting up a step and making a move take, in swaps scored."""


def blank_rows(rows: int, bits: int) -> Words:
    """Zeroed rows that ``overlap`` can read, each starting on a cache line."""
    words = LANES * -(-max(bits, 1) // (64 * LANES))
    buffer = np.zeros(rows * words + LANES, np.uint64)
    first = -buffer.ctypes.data // 8 % LANES
    return buffer[first : first + rows * words].reshape(rows, words)


def transposed(source: Words, rows: Indices, columns: int) -> Words:
    """Some rows of a bit matrix, turned into the columns of a new one."""
    target = blank_rows(columns, len(rows))
    _transpose(source, rows, np.empty((64, -(-columns // 64)), np.uint64), target)
    return target


@kernel
def _transpose(source: Words, rows: Indices, tile: Words, target: Words) -> None:
    """Takes 64 rows at a time, and turns each of their 64 x 64 squares by exchanging ever smaller corners."""
    words = tile.shape[1]
    for block in range((len(rows) + 63) // 64):
        for row in range(64):
            exists = 64 * block + row < len(rows)
            origin, keep = (rows[64 * block + row], ~np.uint64(0)) if exists else (0, np.uint64(0))
            for word in range(words):
                tile[row, word] = source[origin, word] & keep
        span, mask = 32, np.uint64(0xFFFFFFFF)
        while span:
            for row in range(64):
                if not row & span:
                    upper, lower = tile[row], tile[row + span]
                    for word in range(words):
                        differ = ((upper[word] >> np.uint64(span)) ^ lower[word]) & mask
                        upper[word] ^= differ << np.uint64(span)
                        lower[word] ^= differ
            span >>= 1
            mask ^= mask << np.uint64(span)
        for column in range(len(target)):
            target[column, block] = tile[column & 63, column >> 6]


def overlaps(rows: Words, wanted: NDArray[np.bool_]) -> Indices:
    """How many of the wanted bits each row has. ``wanted`` has a value for every bit of a row."""
    shared = np.empty(len(rows), np.int64)
    _overlaps(rows, np.packbits(wanted, bitorder="little").view(np.uint64), shared)
    return shared


@kernel
def _overlaps(rows: Words, mask: Words, shared: Indices) -> None:
    for row in range(len(rows)):
        shared[row] = overlap(rows, row, mask)


@kernel
def recount(bits: Words, leaving: Indices, entering: Indices, counts: NDArray[np.int32]) -> None:
    """Bring ``counts``, which has 64 values for each word of a row, up to date with some swaps."""
    for swap in range(len(leaving)):
        old, new = leaving[swap], entering[swap]
        if old != new:
            for word in range(bits.shape[1]):
                shift(counts, word, bits[new, word], bits[old, word])


@inner
def _draw(state: np.uint64, choices: int) -> tuple[np.uint64, np.int64]:
    """The next state of a 64-bit congruential generator, and a number below ``choices`` from its high half."""
    state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return state, np.int64((state >> np.uint64(32)) * np.uint64(choices) >> np.uint64(32))


@kernel
def walk(
    rows: Words,
    margin: NDArray[np.int8],
    drift: NDArray[np.int8],
    masks: Words,
    inside: Indices,
    outside: Indices,
    spans: Indices,
    promise: NDArray[np.float64],
    noise: NDArray[np.float64],
    temperature: float,
    leash: int,
    budget: int,
    state: np.uint64,
    record: int,
    best: Indices,
    moves: NDArray[np.float64],
) -> tuple[int, int, int]:
    """Swap sites between ``inside`` and ``outside`` until the budget is spent or a count drifts by ``leash``.

    A step draws a selected site and up to ``TRIES`` candidates from its span of ``outside``. The place goes to one
    of them, or stays, with a probability in proportion to exp(gain / temperature + promise of the site). That is
    the same as taking the highest score after adding Gumbel ``noise``.

    ``margin`` is each window's count less the threshold. ``drift`` starts at 0, and ``masks`` is three rows of
    scratch. ``moves`` counts how often each site moved. ``best`` gets each selection whose gain beats ``record``.
    Returns the budget spent, the swaps scored and the new record.
    """
    words = rows.shape[1]
    below, at, decisive = masks[0], masks[1], masks[2]
    for word in range(words):
        below[word], at[word] = equal(margin, word, -1), equal(margin, word, 0)
    total, swaps, spent, strayed = 0, 0, 0, np.uint64(0)
    while spent < budget and not strayed:
        state, slot = _draw(state, len(inside))
        old, first, end = inside[slot], spans[0, slot], spans[1, slot]
        tries = min(TRIES, end - first)
        state, place = _draw(state, end - first)
        state, luck = _draw(state, len(noise) - tries)
        place += first
        # The windows that are one short without the old site: whichever site takes its place wins those it covers.
        for word in range(words):
            decisive[word] = (below[word] & ~rows[old, word]) | (at[word] & rows[old, word])
        held = overlap(rows, old, decisive)
        top, winner = held + temperature * (promise[old] + noise[luck + tries]), -1
        for attempt in range(tries):
            site = outside[place]
            score = overlap(rows, site, decisive) + temperature * (promise[site] + noise[luck + attempt])
            if score > top:
                top, winner = score, place
            place = place + 1 if place + 1 < end else first
        swaps += tries
        spent += tries + _STEP_COST
        if winner < 0:
            continue
        new = outside[winner]
        inside[slot], outside[winner] = new, old
        moves[old] += 1
        moves[new] += 1
        spent += _MOVE_COST
        total += overlap(rows, new, decisive) - held
        for word in range(words):
            up, down = rows[new, word], rows[old, word]
            shift(margin, word, up, down)
            shift(drift, word, up, down)
            below[word], at[word] = equal(margin, word, -1), equal(margin, word, 0)
            strayed |= equal(drift, word, leash) | equal(drift, word, -leash)
        if total > record:
            record = total
            for position in range(len(inside)):
                best[position] = inside[position]
    return spent, swaps, record
