"""Found <= optimum <= bound, and proofs of the optimum."""

import numpy as np
import pytest
from scipy.optimize import linprog
from siting.cases import every_selection, instance, open_choices, recount

from sitegrid import select_sites
from sitegrid.siting.bounds import lp_bound
from sitegrid.siting.exact import SmallInstance


def any_instance(seed):
    """Correlated or independent sites, under any threshold."""
    rng = np.random.default_rng(seed)
    matrix, _, quotas, regions, legacy = instance(seed, 12, int(rng.integers(1, 70)))
    if seed % 2:
        matrix = rng.random(matrix.shape) < rng.uniform(0.1, 0.9)
    return matrix, int(rng.integers(1, quotas.sum() + 1)), quotas, regions, legacy


@pytest.mark.parametrize("seed", range(30))
def test_every_bound_and_proof_agrees_with_enumeration(seed):
    matrix, needed, *rules = case = any_instance(seed)
    selections, choices = every_selection(*rules), open_choices(*case)
    optimum = max(recount(matrix, sites, needed) for sites in selections)

    found = select_sites(*case)
    assert found.sites.tolist() in selections and found.optimal
    assert found.covered == recount(matrix, found.sites, needed) == optimum == found.upper_bound
    assert optimum <= lp_bound(choices) <= choices.counting_bound

    sites, bound = SmallInstance.of(choices).solve_as_milp(np.array(selections[0]), nodes=100_000)
    assert sites.tolist() in selections and recount(matrix, sites, needed) == optimum == bound


def test_a_milp_that_is_cut_short_still_bounds_the_optimum():
    matrix = np.random.default_rng(0).random((14, 60)) < 0.5
    selections = every_selection([5], np.zeros(14), np.zeros(14, bool))
    sites, bound = SmallInstance.of(open_choices(matrix, 3, 5)).solve_as_milp(np.arange(5), nodes=1)
    assert recount(matrix, sites, 3) <= max(recount(matrix, sites, 3) for sites in selections) < bound < 60


def test_the_milp_closes_what_is_too_large_to_enumerate(caplog, capfd):
    # Twenty pairs of sites, and pair i alone covers i + 1 windows. Ten sites do best as the last five pairs.
    matrix = np.repeat(np.repeat(np.eye(20, dtype=bool), 2, axis=0), np.arange(1, 21), axis=1)
    caplog.set_level("INFO")
    found = select_sites(matrix, 2, 10, start=range(10), effort=1e-3)
    assert (found.sites.tolist(), found.covered, found.optimal) == (list(range(30, 40)), 90, True)
    assert "The MILP proved the optimum" in caplog.text and not capfd.readouterr().out


def test_the_tight_bound_leaves_algorithm_1_its_sites():
    matrix = np.repeat([[1, 0], [1, 0], [0, 1], [0, 1]], [10, 11], axis=1)
    found = select_sites(matrix, 2, 2, start=[0, 1], iterations=0, bound="tight")
    assert (found.covered, found.upper_bound, found.optimal) == (10, 11, False)


def test_the_tight_bound_of_a_large_instance_is_that_of_the_linear_program():
    matrix = instance(0, 210, 300)[0]
    least = np.maximum(40 - (~matrix).sum(axis=0), 0)
    reachable = matrix.sum(axis=0) >= 25
    direct = linprog(
        np.r_[np.zeros(210), -np.ones(300)],
        np.hstack([-1.0 * matrix.T, np.diag(np.maximum(25 - least, 0))]),
        -least,
        [np.arange(510) < 210],
        [40],
        [(0, 1)] * 210 + [(0, int(most)) for most in reachable],
    )
    quick, tight = (select_sites(matrix, 25, 40, effort=1e-3, bound=bound) for bound in ("quick", "tight"))
    assert int(-direct.fun) <= tight.upper_bound <= -direct.fun + 1 < quick.upper_bound == reachable.sum()
    assert not tight.optimal
