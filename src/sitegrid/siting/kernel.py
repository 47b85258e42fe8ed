"""Algorithm 1 on bitsets, compiled by numba.

The number of selected sites that cover each window is held in bit planes: plane p has bit p of every
count. From them come the masks ``levels[j]``, the windows covered at least c - r + j times, which are all
that is needed to score r swaps. Planes and masks change only when a neighbour is accepted.
"""

from functools import partial
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from sitegrid.siting.compiling import inner, kernel

Words = NDArray[np.uint64]
Indices = NDArray[np.int64]


def _emit_popcount(context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


_popcount: Any = intrinsic(_emit_popcount)


@inner
def count_site(planes: Words, row: Words, add: bool, carry: Words) -> None:
    """Add a site's row to the counts, or take it away."""
    flip = np.uint64(0) if add else ~np.uint64(0)
    for word in range(len(row)):
        carry[word] = row[word]
    for plane in range(len(planes)):
        for word in range(len(row)):
            old = planes[plane, word]
            planes[plane, word] = old ^ carry[word]
            carry[word] &= old ^ flip


@inner
def fill_levels(planes: Words, lowest: int, levels: Words) -> None:
    """Set ``levels[j]`` to the windows whose count is at least ``lowest`` + j."""
    for level in range(len(levels)):
        least = max(lowest + level, 0)
        mask = levels[level]
        mask[:] = np.uint64(0) if least >> len(planes) else ~np.uint64(0)
        if least >> len(planes):
            continue
        for plane in range(len(planes)):
            if least >> plane & 1:
                for word in range(len(mask)):
                    mask[word] &= planes[plane, word]
            else:
                for word in range(len(mask)):
                    mask[word] |= planes[plane, word]


@partial(inner, inline="always")
def swap_gain(bits: Words, leaving: int, entering: int, below: Words, at: Words) -> int:
    """Windows won less windows lost by one swap. ``below`` and ``at`` have the counts c - 1 and c."""
    gain = 0
    for word in range(len(at)):
        old, new = bits[leaving, word], bits[entering, word]
        gain += _popcount(below[word] & new & ~old) - _popcount(at[word] & old & ~new)
    return gain


@inner
def swaps_gain(bits: Words, leaving: Indices, entering: Indices, levels: Words, scratch: Words) -> int:
    """The same for r swaps. Each moves a window by one level at most, so r of the 2r + 1 masks drop out each side."""
    radius, words = len(leaving), bits.shape[1]
    source = levels
    for swap in range(radius):
        old, new, target = bits[leaving[swap]], bits[entering[swap]], scratch[swap % 2]
        for level in range(swap + 1, 2 * radius - swap):
            for word in range(words):
                up, down = new[word] & ~old[word], old[word] & ~new[word]
                stay = source[level, word] & ~down
                target[level, word] = stay | (source[level + 1, word] & down) | (source[level - 1, word] & up)
        source = target
    gain = 0
    for word in range(words):
        gain += _popcount(source[radius, word]) - _popcount(levels[radius, word])
    return gain


@inner
def draw_swaps(
    rng: np.random.Generator,
    blocks: Indices,
    used: Indices,
    leaving: Indices,
    entering: Indices,
) -> None:
    """Draw positions in the order of sites for swaps of distinct sites: a region, then a site out and a site in.

    Each row of ``blocks`` is a region: its selected sites stand in that order from the first number to the
    second, and its other sites from there to the third.
    """
    for swap in range(len(leaving)):
        while True:
            region = int(rng.random() * len(blocks))
            first, middle, end = blocks[region, 0], blocks[region, 1], blocks[region, 2]
            taken = 0
            for earlier in range(swap):
                taken += used[earlier] == region
            if taken < min(middle - first, end - middle):
                break
        used[swap] = region
        repeated = True
        while repeated:
            leaving[swap] = first + int(rng.random() * (middle - first))
            entering[swap] = middle + int(rng.random() * (end - middle))
            repeated = False
            for earlier in range(swap):
                repeated |= leaving[earlier] == leaving[swap] or entering[earlier] == entering[swap]


@kernel
def anneal(
    rng: np.random.Generator,
    bits: Words,
    threshold: int,
    start: Indices,
    order: Indices,
    blocks: Indices,
    temperatures: NDArray[np.float64],
    neighbours: int,
    radius: int,
) -> tuple[int, Indices]:
    """One run. Returns the best gain over ``start`` that it saw, and ``order`` at that point."""
    words = bits.shape[1]
    depth = 1
    while len(start) >> depth:
        depth += 1
    planes, carry = np.zeros((depth, words), np.uint64), np.zeros(words, np.uint64)
    levels, scratch = (
        np.zeros((2 * radius + 1, words), np.uint64),
        np.zeros((2, 2 * radius + 1, words), np.uint64),
    )
    below, at = np.zeros(words, np.uint64), np.zeros(words, np.uint64)
    for site in start:
        count_site(planes, bits[site], True, carry)
    used, out, into = np.zeros(radius, np.int64), np.zeros(radius, np.int64), np.zeros(radius, np.int64)
    best_out, best_into = out.copy(), into.copy()
    leaving, entering = out.copy(), into.copy()
    order, best_order = order.copy(), order.copy()
    total, best_total, changed = 0, 0, True

    for temperature in temperatures:
        if changed:
            fill_levels(planes, threshold - radius, levels)
            for word in range(words):
                below[word] = levels[radius - 1, word] & ~levels[radius, word]
                at[word] = levels[radius, word] & ~levels[radius + 1, word]
        best_gain = -64 * words - 1
        for _ in range(neighbours):
            if radius == 1:
                region = int(rng.random() * len(blocks))
                first, middle, end = blocks[region, 0], blocks[region, 1], blocks[region, 2]
                out[0] = first + int(rng.random() * (middle - first))
                into[0] = middle + int(rng.random() * (end - middle))
                gain = swap_gain(bits, order[out[0]], order[into[0]], below, at)
            else:
                draw_swaps(rng, blocks, used, out, into)
                for swap in range(radius):
                    leaving[swap], entering[swap] = order[out[swap]], order[into[swap]]
                gain = swaps_gain(bits, leaving, entering, levels, scratch)
            if gain > best_gain:
                best_gain = gain
                for swap in range(radius):
                    best_out[swap], best_into[swap] = out[swap], into[swap]
        changed = best_gain >= 0 or (temperature > 0 and rng.random() < np.exp(best_gain / temperature))
        if changed:
            for swap in range(radius):
                old, new = order[best_out[swap]], order[best_into[swap]]
                count_site(planes, bits[old], False, carry)
                count_site(planes, bits[new], True, carry)
                order[best_out[swap]], order[best_into[swap]] = new, old
            total += best_gain
            if total > best_total:
                best_total, best_order = total, order.copy()
    return best_total, best_order
