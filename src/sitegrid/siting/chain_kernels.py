"""The compiled parts of an annealing chain."""

import math

import numpy as np
from numpy.typing import NDArray

from sitegrid.siting.bitsets import Words
from sitegrid.siting.compiling import inner, kernel
from sitegrid.siting.problem import Indices
from sitegrid.siting.vector_instructions import WORDS_PER_VECTOR, counters_equal, overlap, update_counters

CANDIDATES_PER_STEP = 16
"""The number of candidates that compete for a selected site's place in one step."""
# Setting up a step, and carrying out a swap, take as long as scoring this many swaps.
_STEP_COST_SWAPS = 6
_MOVE_COST_SWAPS = 16


def zeroed_rows(row_count: int, bits_per_row: int) -> Words:
    """Return rows of zeros that ``overlap`` can read. Each is whole vectors long, and starts on a cache line."""
    words = WORDS_PER_VECTOR * math.ceil(max(bits_per_row, 1) / (64 * WORDS_PER_VECTOR))
    buffer = np.zeros(row_count * words + WORDS_PER_VECTOR, np.uint64)
    first_aligned = -buffer.ctypes.data // 8 % WORDS_PER_VECTOR
    return buffer[first_aligned : first_aligned + row_count * words].reshape(row_count, words)


def transposed(source: Words, rows: Indices, column_count: int) -> Words:
    """Return a new bit matrix whose columns are the given ``rows`` of the ``source``."""
    target = zeroed_rows(column_count, len(rows))
    tile = np.empty((64, math.ceil(column_count / 64)), np.uint64)
    _transpose(source, rows, tile, target)
    return target


@kernel
def _transpose(source: Words, rows: Indices, tile: Words, target: Words) -> None:
    """Copy 64 rows at a time to ``tile``, and transpose each 64 x 64 square by exchanging ever smaller corners."""
    words = tile.shape[1]
    for block in range((len(rows) + 63) // 64):
        for row in range(64):
            exists = 64 * block + row < len(rows)
            source_row, kept_bits = (rows[64 * block + row], ~np.uint64(0)) if exists else (0, np.uint64(0))
            for word in range(words):
                tile[row, word] = source[source_row, word] & kept_bits
        span, mask = 32, np.uint64(0xFFFFFFFF)
        while span:
            for row in range(64):
                if not row & span:
                    upper, lower = tile[row], tile[row + span]
                    for word in range(words):
                        differing = ((upper[word] >> np.uint64(span)) ^ lower[word]) & mask
                        upper[word] ^= differing << np.uint64(span)
                        lower[word] ^= differing
            span >>= 1
            mask ^= mask << np.uint64(span)
        for column in range(len(target)):
            target[column, block] = tile[column & 63, column >> 6]


def overlaps(rows: Words, wanted: NDArray[np.bool_]) -> Indices:
    """Return how many of the wanted bits are set in each row. ``wanted`` has a value for every bit of a row."""
    counts = np.empty(len(rows), np.int64)
    _count_overlaps(rows, np.packbits(wanted, bitorder="little").view(np.uint64), counts)
    return counts


@kernel
def _count_overlaps(rows: Words, mask: Words, counts: Indices) -> None:
    for row in range(len(rows)):
        counts[row] = overlap(rows, row, mask)


@kernel
def recount(bits: Words, leaving: Indices, entering: Indices, counts: NDArray[np.int32]) -> None:
    """Update the windows' ``counts`` for some swaps. ``counts`` has 64 values for each word of a row."""
    for swap in range(len(leaving)):
        old, new = leaving[swap], entering[swap]
        if old != new:
            for word in range(bits.shape[1]):
                update_counters(counts, word, bits[new, word], bits[old, word])


@inner
def _draw(state: np.uint64, limit: int) -> tuple[np.uint64, np.int64]:
    """Return the next state of a 64-bit congruential generator, and a number below ``limit`` from its high half."""
    state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return state, np.int64((state >> np.uint64(32)) * np.uint64(limit) >> np.uint64(32))


@kernel
def walk(
    rows: Words,
    margins: NDArray[np.int8],
    drifts: NDArray[np.int8],
    masks: Words,
    selected: Indices,
    shortlist: Indices,
    region_spans: Indices,
    preference: NDArray[np.float64],
    gumbel_noise: NDArray[np.float64],
    temperature: float,
    drift_limit: int,
    budget_swaps: int,
    random_state: np.uint64,
    best_gain: int,
    best: Indices,
    moves: NDArray[np.float64],
) -> tuple[int, int, int]:
    """Swap sites between ``selected`` and ``shortlist`` until the budget is spent or a count has drifted to the limit.

    A step draws a selected site, and some candidates of its region from the shortlist. The site stays or one of them
    replaces it, with probabilities in proportion to exp(gain / temperature + preference). That is the same as taking
    the highest score after adding Gumbel noise.

    ``rows`` says which of the near windows each site covers, and ``margins`` are those windows' margins. ``drifts``
    must start at 0, and ``masks`` is three rows of working space. ``region_spans`` says, for each selected site, where
    its region starts and ends in the shortlist. ``moves`` counts how often each site moves. Any selection that gains
    more than ``best_gain`` is copied to ``best``.

    Returns the budget spent, the number of swaps scored, and the new best gain.
    """
    words = rows.shape[1]
    one_short, just_covered, decisive = masks[0], masks[1], masks[2]
    for word in range(words):
        one_short[word] = counters_equal(margins, word, -1)
        just_covered[word] = counters_equal(margins, word, 0)
    gain, scored_swaps, spent_swaps = 0, 0, 0
    drifted = np.uint64(0)
    while spent_swaps < budget_swaps and not drifted:
        random_state, place = _draw(random_state, len(selected))
        old = selected[place]
        first, end = region_spans[0, place], region_spans[1, place]
        tries = min(CANDIDATES_PER_STEP, end - first)
        random_state, position = _draw(random_state, end - first)
        random_state, noise_start = _draw(random_state, len(gumbel_noise) - tries)
        position += first

        # These windows are one short without the old site. Whichever site gets its place wins those that it covers.
        for word in range(words):
            decisive[word] = (one_short[word] & ~rows[old, word]) | (just_covered[word] & rows[old, word])
        won_by_old = overlap(rows, old, decisive)
        top_score = won_by_old + temperature * (preference[old] + gumbel_noise[noise_start + tries])
        winner = -1
        for attempt in range(tries):
            site = shortlist[position]
            won = overlap(rows, site, decisive)
            score = won + temperature * (preference[site] + gumbel_noise[noise_start + attempt])
            if score > top_score:
                top_score, winner = score, position
            position = position + 1 if position + 1 < end else first
        scored_swaps += tries
        spent_swaps += tries + _STEP_COST_SWAPS
        if winner < 0:
            continue

        new = shortlist[winner]
        selected[place], shortlist[winner] = new, old
        moves[old] += 1
        moves[new] += 1
        spent_swaps += _MOVE_COST_SWAPS
        gain += overlap(rows, new, decisive) - won_by_old
        for word in range(words):
            up, down = rows[new, word], rows[old, word]
            update_counters(margins, word, up, down)
            update_counters(drifts, word, up, down)
            one_short[word], just_covered[word] = counters_equal(margins, word, -1), counters_equal(margins, word, 0)
            drifted |= counters_equal(drifts, word, drift_limit) | counters_equal(drifts, word, -drift_limit)
        if gain > best_gain:
            best_gain = gain
            for index in range(len(selected)):
                best[index] = selected[index]
    return spent_swaps, scored_swaps, best_gain
