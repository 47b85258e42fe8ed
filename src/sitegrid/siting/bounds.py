"""What no selection can exceed."""

import numpy as np

from sitegrid.siting.exact import QUICK, TIGHT, SmallInstance
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices
from sitegrid.siting.walk import blank_rows, overlaps

_STEPS = 200
_PRICE_BITS = 20


def certify(stakes: OpenChoices, sites: Indices, tight: bool) -> tuple[Indices, int]:
    """An upper bound, and ``sites`` or a better selection that the proof came across."""
    covered, bound = stakes.covered(sites), stakes.counting_bound
    if covered < bound and (small := SmallInstance.of(stakes)):
        if small.enumerable:
            best = max(sites, small.enumerate(), key=stakes.covered)
            return best, stakes.covered(best)
        # The quick attempt comes first in any case, so that the tight bound is never the looser one.
        for limits in (QUICK, TIGHT) if tight else (QUICK,):
            if covered < bound and small.covers.size <= limits.entries:
                sites, proven = small.branch(sites, limits.nodes)
                covered, bound = stakes.covered(sites), min(bound, proven)
    if tight and covered < bound:
        bound = min(bound, lp_bound(stakes))
    return sites, bound


def lp_bound(stakes: OpenChoices) -> int:
    """The bound of the linear program in which a contested window is worth at most (count - least) / (c - least).

    For any price u >= 0, a window is worth at most max(0, 1 - u (c - least)) + u (count - least). The sum is linear
    in the sites, so the best of each region maximise it. Frank-Wolfe steps on a smoothed program look for good
    prices. The prices are whole multiples of a unit and are summed exactly, so every step gives a valid bound.
    """
    coverage, contested, unit = stakes.coverage, stakes.contested, 1 << _PRICE_BITS
    rows = blank_rows(len(coverage.bits), coverage.windows)
    rows[:, : coverage.bits.shape[1]] = coverage.bits
    least = stakes.least[contested]
    needed = stakes.threshold - least
    prices = np.zeros(64 * rows.shape[1], np.int64)
    progress, best = np.zeros(len(least)), len(least)
    for step in range(_STEPS):
        smoothing = 0.5 / np.sqrt(step + 1)
        price = np.rint(np.clip(0.5 + (1 - progress) / smoothing, 0, 1) * unit / needed).astype(np.int64)
        prices[np.flatnonzero(contested)] = price
        earnings = sum(overlaps(rows, prices & (1 << bit) > 0) << bit for bit in range(_PRICE_BITS + 1))
        surplus = coverage.counts(stakes.problem.best_by(earnings))[contested] - least
        best = min(best, int(np.maximum(unit - price * needed, 0).sum() + price @ surplus) // unit)
        progress += 2 / (step + 2) * (surplus / needed - progress)
    return stakes.certain + best
