from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.stats import rankdata, wilcoxon

from sitegrid.companions.regional.backtest import back_test, back_test_warnings, pair_with_plan, signed_rank_test


@pytest.mark.parametrize(
    ("differences", "rank_sum", "p_value"),
    [([1, 2, 3, 4], 10, 0.125), ([-1, 2, -3, 4], 6, 0.875), ([-1, -2, -3, -4], 0, 0.125), ([0, 0], 0, 1)],
)
def test_the_worked_cases(differences, rank_sum, p_value):
    assert signed_rank_test(differences) == (rank_sum, p_value)


@pytest.mark.parametrize("seed", range(5))
def test_against_scipy_without_ties_and_enumeration_with_them(seed):
    rng = np.random.default_rng(seed)
    smooth = rng.normal(0.3, 1, 30)
    assert signed_rank_test(smooth)[1] == pytest.approx(wilcoxon(smooth, method="exact").pvalue)
    tied = rng.integers(-2, 4, 11)
    ranks = rankdata(np.abs(tied[tied != 0]))
    observed = ranks[tied[tied != 0] > 0].sum()
    sums = np.array(list(product([0, 1], repeat=len(ranks)))) @ ranks
    as_extreme = np.abs(sums - sums.mean()) >= abs(observed - sums.mean())
    assert signed_rank_test(tied) == pytest.approx((observed, as_extreme.mean()))


def test_bias_error_and_the_warning_below_six_pairs():
    capacity = pd.DataFrame(product("AB", ["solar", "wind", "hydro"], range(7)), columns=["region", "source", "year"])
    built = {"solar": [9, 8, 7, 6, 5, 4], "wind": [11, 8, 13, 6], "hydro": [10 + 1e-10, 8, 7, 6, 5, 4]}
    history = [(source, year, mw) for source, values in built.items() for year, mw in enumerate(values)]
    pairs = pair_with_plan(
        capacity.assign(capacity_mw=5), pd.DataFrame(history, columns=["source", "year", "capacity_mw"])
    )
    test = back_test(pairs)
    assert test.to_numpy().tolist() == [
        ["solar", 6, 6, 3.5, 3.5, 21, 0.03125, False],
        ["wind", 4, 4, 0.5, 2.5, 6, 0.875, True],
        ["hydro", 6, 5, 20 / 6, 20 / 6, 15, 0.0625, True],
    ]
    wind, hydro = back_test_warnings(test)
    assert "wind has fewer than 6 pairs that differ (4), so p cannot fall below 0.125" in wind
    assert "0.0625" in hydro
