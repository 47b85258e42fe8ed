"""A plan's national capacity against what was really built."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.stats import rankdata

LEVEL = 0.05
FEWEST_PAIRS = 6
"""With n pairs the smallest two-sided p is 2 / 2^n, which is below ``LEVEL`` only from here on."""
_DECIMALS = 6
"""Differences in MW are rounded, so that a solver's noise neither breaks a tie nor makes a difference."""


def signed_rank_test(differences: ArrayLike) -> tuple[float, float]:
    """Wilcoxon's positive rank sum and its exact two-sided p. Zeros are dropped, and ties share their mean rank.

    SciPy's exact method assumes that there are no ties, and its permutation method enumerates all 2^n signs.
    """
    values = np.asarray(differences, float)
    values = values[values != 0]
    doubled_ranks = np.rint(2 * rankdata(np.abs(values))).astype(int)
    chance = np.ones(1)
    for rank in doubled_ranks:
        chance = (np.pad(chance, (0, rank)) + np.pad(chance, (rank, 0))) / 2
    observed = int(doubled_ranks[values > 0].sum())
    return observed / 2, float(min(1, 2 * chance[: observed + 1].sum(), 2 * chance[observed:].sum()))


def beside_plan(capacity: pd.DataFrame, other: pd.DataFrame) -> pd.DataFrame:
    """`plan_mw` and `given_mw` for each source and year that both tables have."""
    national = capacity.groupby(["source", "year"], sort=False).capacity_mw.sum().rename("plan_mw").reset_index()
    return national.merge(other[["source", "year", "capacity_mw"]].rename(columns={"capacity_mw": "given_mw"}))


def back_test(pairs: pd.DataFrame) -> pd.DataFrame:
    """A row for each source of ``beside_plan``. Differences are plan minus history."""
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


def warnings_of(test: pd.DataFrame) -> Iterator[str]:
    for row in test[test.too_few_pairs].itertuples():
        yield (
            f"The back-test of {row.source} has fewer than {FEWEST_PAIRS} pairs that differ ({row.differing_pairs}), "
            f"so p cannot fall below {min(1, 2 / 2**row.differing_pairs):g} and the test cannot reject the plan at "
            f"{LEVEL:g}. Judge by the bias and the mean absolute error."
        )
