"""Upper bounds on the number of windows that any selection covers."""

import numpy as np

from sitegrid.siting.exact import QUICK_LIMITS, TIGHT_LIMITS, SmallInstance
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import Indices

_FRANK_WOLFE_STEPS = 200
_PRICE_BITS = 20


def certify(choices: OpenChoices, sites: Indices, tight: bool) -> tuple[Indices, int]:
    """Return a selection and an upper bound. The selection is ``sites``, unless the proof came across a better one."""
    covered, bound = choices.covered(sites), choices.counting_bound
    small = SmallInstance.of(choices) if covered < bound else None
    if small is not None:
        if small.can_be_enumerated:
            best = max(sites, small.solve_by_enumeration(), key=choices.covered)
            return best, choices.covered(best)
        # The quick attempt comes first in any case, so that the tight bound is never the looser one.
        attempts = [QUICK_LIMITS, TIGHT_LIMITS] if tight else [QUICK_LIMITS]
        for limits in attempts:
            if covered < bound and small.covers.size <= limits.entries:
                sites, milp_bound = small.solve_as_milp(sites, limits.nodes)
                covered = choices.covered(sites)
                bound = min(bound, milp_bound)
    if tight and covered < bound:
        bound = min(bound, lp_bound(choices))
    return sites, bound


def lp_bound(choices: OpenChoices) -> int:
    """Return a bound from the linear program in which an undecided window is worth at most surplus / needed.

    Here ``surplus`` is the window's count less its lowest possible count, and ``needed`` is the surplus that reaches
    the threshold. For any price u >= 0, a window is worth at most max(0, 1 - u needed) + u surplus. The sum over the
    windows is linear in the sites, so the best sites of each region maximise it. Frank-Wolfe steps on a smoothed
    program look for good prices. These are held as integers and summed exactly, so every step gives a valid bound.
    """
    # Imported here, so that a job that wants only the quick bound does not wait for numba.
    from sitegrid.siting.chain_kernels import overlaps, zeroed_rows

    coverage, is_undecided = choices.coverage, choices.is_undecided
    rows = zeroed_rows(len(coverage.bits), coverage.windows)
    rows[:, : coverage.bits.shape[1]] = coverage.bits
    lowest_counts = choices.lowest_counts[is_undecided]
    needed = choices.threshold - lowest_counts
    window_worth = 1 << _PRICE_BITS
    prices_of_all_windows = np.zeros(64 * rows.shape[1], np.int64)
    mean_share_reached = np.zeros(len(needed))
    bound = len(needed)
    for step in range(_FRANK_WOLFE_STEPS):
        smoothing = 0.5 / np.sqrt(step + 1)
        share_of_highest_price = np.clip(0.5 + (1 - mean_share_reached) / smoothing, 0, 1)
        prices = np.rint(share_of_highest_price * window_worth / needed).astype(np.int64)
        prices_of_all_windows[np.flatnonzero(is_undecided)] = prices

        # Each site earns the prices of the windows that it covers. They are summed one binary digit at a time.
        earnings = np.zeros(len(rows), np.int64)
        for digit in range(_PRICE_BITS + 1):
            has_digit = (prices_of_all_windows & (1 << digit)) > 0
            earnings += overlaps(rows, has_digit) << digit

        surplus = coverage.counts(choices.problem.best_by(earnings))[is_undecided] - lowest_counts
        total_worth = int(np.maximum(window_worth - prices * needed, 0).sum() + prices @ surplus)
        bound = min(bound, total_worth // window_worth)
        mean_share_reached += 2 / (step + 2) * (surplus / needed - mean_share_reached)
    return choices.always_covered + bound
