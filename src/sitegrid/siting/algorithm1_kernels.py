"""One run of the paper's Algorithm 1, compiled by numba.

The windows' counts are held in *bit planes*: plane p has bit p of every count. From them come the *levels*: with the
threshold c and the radius r, ``levels[j]`` marks the windows whose count is at least c - r + j. They are all that is
needed to score r swaps. Planes and levels change only when a neighbour is accepted.

``order`` lists the sites that can be swapped, region by region, with each region's selected sites first. A region's row
of ``blocks`` has three positions in it: its first site, its first unselected site, and its end.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from sitegrid.siting.bitsets import Words
from sitegrid.siting.compiling import inner, kernel
from sitegrid.siting.problem import Indices
from sitegrid.siting.vector_instructions import count_bits


@inner
def count_site(planes: Words, row: Words, add: bool, carry: Words) -> None:
    """Add a site's row to the counts, or subtract it. ``carry`` is working space."""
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
        required = max(lowest + level, 0)
        mask = levels[level]
        exceeds_every_count = required >> len(planes)
        mask[:] = np.uint64(0) if exceeds_every_count else ~np.uint64(0)
        if exceeds_every_count:
            continue
        for plane in range(len(planes)):
            if (required >> plane) & 1:
                for word in range(len(mask)):
                    mask[word] &= planes[plane, word]
            else:
                for word in range(len(mask)):
                    mask[word] |= planes[plane, word]


@partial(inner, inline="always")
def gain_of_swap(bits: Words, leaving: int, entering: int, one_short: Words, just_covered: Words) -> int:
    """Return the windows won less those lost by one swap. The two masks mark the counts c - 1 and c."""
    gain = 0
    for word in range(len(just_covered)):
        old, new = bits[leaving, word], bits[entering, word]
        gain += count_bits(one_short[word] & new & ~old) - count_bits(just_covered[word] & old & ~new)
    return gain


@inner
def gain_of_swaps(bits: Words, leaving: Indices, entering: Indices, levels: Words, scratch: Words) -> int:
    """Return the windows won less those lost by r swaps.

    A swap moves a window by one level at most. So each swap needs one level fewer on each side than the swap before.
    """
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
        gain += count_bits(source[radius, word]) - count_bits(levels[radius, word])
    return gain


@inner
def draw_swaps(
    rng: np.random.Generator, blocks: Indices, regions: Indices, leaving: Indices, entering: Indices
) -> None:
    """Draw swaps of distinct sites: first a region, then a site to leave and a site to enter.

    The results go into ``regions``, and as positions in ``order`` into ``leaving`` and ``entering``.
    """
    for swap in range(len(leaving)):
        while True:
            region = int(rng.random() * len(blocks))
            first, middle, end = blocks[region, 0], blocks[region, 1], blocks[region, 2]
            swaps_in_region = 0
            for earlier in range(swap):
                swaps_in_region += regions[earlier] == region
            if swaps_in_region < min(middle - first, end - middle):
                break
        regions[swap] = region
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
    """Make one run. Return the best gain over ``start`` that it saw, and ``order`` as it was at that point."""
    words = bits.shape[1]
    plane_count = 1
    while len(start) >> plane_count:
        plane_count += 1
    planes, carry = np.zeros((plane_count, words), np.uint64), np.zeros(words, np.uint64)
    levels = np.zeros((2 * radius + 1, words), np.uint64)
    scratch = np.zeros((2, 2 * radius + 1, words), np.uint64)
    one_short, just_covered = np.zeros(words, np.uint64), np.zeros(words, np.uint64)
    for site in start:
        count_site(planes, bits[site], True, carry)

    # A neighbour's swaps: their regions, their positions in `order`, and their sites.
    regions = np.zeros(radius, np.int64)
    leaving, entering = regions.copy(), regions.copy()
    best_leaving, best_entering = regions.copy(), regions.copy()
    leaving_sites, entering_sites = regions.copy(), regions.copy()
    order, best_order = order.copy(), order.copy()
    total_gain, best_total_gain = 0, 0
    accepted = True

    for temperature in temperatures:
        if accepted:
            fill_levels(planes, threshold - radius, levels)
            for word in range(words):
                one_short[word] = levels[radius - 1, word] & ~levels[radius, word]
                just_covered[word] = levels[radius, word] & ~levels[radius + 1, word]
        best_gain = -64 * words - 1
        for _ in range(neighbours):
            # A single swap is the usual case, and has a faster path.
            if radius == 1:
                region = int(rng.random() * len(blocks))
                first, middle, end = blocks[region, 0], blocks[region, 1], blocks[region, 2]
                leaving[0] = first + int(rng.random() * (middle - first))
                entering[0] = middle + int(rng.random() * (end - middle))
                gain = gain_of_swap(bits, order[leaving[0]], order[entering[0]], one_short, just_covered)
            else:
                draw_swaps(rng, blocks, regions, leaving, entering)
                for swap in range(radius):
                    leaving_sites[swap], entering_sites[swap] = order[leaving[swap]], order[entering[swap]]
                gain = gain_of_swaps(bits, leaving_sites, entering_sites, levels, scratch)
            if gain > best_gain:
                best_gain = gain
                for swap in range(radius):
                    best_leaving[swap], best_entering[swap] = leaving[swap], entering[swap]
        accepted = best_gain >= 0 or (temperature > 0 and rng.random() < np.exp(best_gain / temperature))
        if accepted:
            for swap in range(radius):
                old, new = order[best_leaving[swap]], order[best_entering[swap]]
                count_site(planes, bits[old], False, carry)
                count_site(planes, bits[new], True, carry)
                order[best_leaving[swap]], order[best_entering[swap]] = new, old
            total_gain += best_gain
            if total_gain > best_total_gain:
                best_total_gain, best_order = total_gain, order.copy()
    return best_total_gain, best_order
