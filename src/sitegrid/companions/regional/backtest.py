"""The back-test: comparing a plan's national capacity with what was really built."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import rankdata

SIGNIFICANCE_LEVEL = 0.05
FEWEST_PAIRS = 6
"""With n pairs the smallest two-sided p is 2 / 2^n. It needs this many pairs to be below the significance level."""
_DECIMALS = 6
"""Differences in MW are rounded, so that the solver's rounding errors neither break a tie nor count as a difference."""


def signed_rank_test(differences: ArrayLike) -> tuple[float, float]:
    """Return Wilcoxon's positive rank sum and its exact two-sided p. Zeros are dropped, and ties share their mean rank.

    SciPy is not used, because its exact method assumes that there are no ties, and its permutation method enumerates
    all 2^n signs.
    """
    values = np.asarray(differences, float)
    values = values[values != 0]
    # Ties can give half ranks, so the ranks are doubled to make them whole.
    doubled_ranks = np.rint(2 * rankdata(np.abs(values))).astype(int)
    # The distribution of the sum, if each rank is positive with a probability of one half.
    probabilities = np.ones(1)
    for rank in doubled_ranks:
        probabilities = (np.pad(probabilities, (0, rank)) + np.pad(probabilities, (rank, 0))) / 2
    observed = int(doubled_ranks[values > 0].sum())
    lower_tail = probabilities[: observed + 1].sum()
    upper_tail = probabilities[observed:].sum()
    return observed / 2, float(min(1, 2 * lower_tail, 2 * upper_tail))


def pair_with_plan(capacity: pd.DataFrame, reference: pd.DataFrame) -> pd.DataFrame:
    """Return the national `plan_mw` and the reference's `given_mw`, for each source and year that both tables have."""
    national = capacity.groupby(["source", "year"], sort=False).capacity_mw.sum().rename("plan_mw").reset_index()
    return national.merge(reference[["source", "year", "capacity_mw"]].rename(columns={"capacity_mw": "given_mw"}))


def back_test(pairs: pd.DataFrame) -> pd.DataFrame:
    """Return the errors and the test of each source, from ``pair_with_plan``. Errors are plan minus history."""
    rows = []
    for source, years in pairs.groupby("source", sort=False):
        error_mw = (years.plan_mw - years.given_mw).round(_DECIMALS)
        rank_sum, p_value = signed_rank_test(error_mw)
        differing = int((error_mw != 0).sum())
        rows.append(
            {
                "source": source,
                "pairs": len(error_mw),
                "differing_pairs": differing,
                "bias_mw": error_mw.mean(),
                "mean_absolute_error_mw": error_mw.abs().mean(),
                "positive_rank_sum": rank_sum,
                "p_value": p_value,
                "too_few_pairs": differing < FEWEST_PAIRS,
            }
        )
    return pd.DataFrame(rows)


def back_test_warnings(test: pd.DataFrame) -> Iterator[str]:
    """Yield a warning for each source that has too few pairs for the test to reject the plan."""
    for row in test[test.too_few_pairs].itertuples():
        yield (
            f"The back-test of {row.source} has fewer than {FEWEST_PAIRS} pairs that differ ({row.differing_pairs}), "
            f"so p cannot fall below {min(1, 2 / 2**row.differing_pairs):g} and the test cannot reject the plan at "
            f"{SIGNIFICANCE_LEVEL:g}. Judge by the bias and the mean absolute error."
        )
