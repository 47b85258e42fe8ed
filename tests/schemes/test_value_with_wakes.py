"""VALUE with wakes and floors, against enumeration."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from systems import small_system, tech, with_wakes

from sitegrid import InputError
from sitegrid.schemes.floors import within_floors
from sitegrid.schemes.task import siting_problem
from sitegrid.schemes.value.scheme import select_by_value
from sitegrid.schemes.value.with_wakes import select_with_wakes
from sitegrid.sizing.solver import Solver

PERIODS = 16
CLUSTER = [(0, 0), (20, 0), (0, 20), (20, 20), (60, 10), (-50, 60), (150, -90)]
"""Four sites side by side, and three ever further out."""
CROWD = {"PROD": np.array([0, 1, 2])}


def cluster(seed, strength, **settings):
    """Gas serves what wind leaves, at a price that rises in two steps. The further out a site is, the more it costs."""
    rng = np.random.default_rng(seed)
    technologies = {
        "offshore": tech("offshore", 1),
        "coal": tech("thermal", variable=0.5),
        "gas": tech("thermal", variable=1),
    }
    fleet = [("AA", "coal", 4), ("AA", "gas", 99)]
    system, settings = small_system(
        rng.uniform(5, 12, PERIODS), technologies, [("AA", 2.4, 0, 0)] * 7, fleet, **settings
    )
    speeds = rng.weibull(2.3, (PERIODS, 1)) * rng.uniform(9.5, 10.5, (PERIODS, 7))
    speeds[0] = 26  # A storm, in which wakes add output.
    costs = PERIODS * np.array([0.15, 0.15, 0.15, 0.155, 0.185, 0.19, 0.2])
    system = with_wakes(system, CLUSTER, speeds, strength, costs)
    return system, settings, siting_problem(system.sites, pd.Series({"AA": 3}), True)


def least_cost(system, selected):
    """Without a linear program: the dispatch is a merit order, and the capacities come from a direct search."""
    wakes = system.wakes.of_sites(np.array(selected))
    fixed_costs = wakes.sites.annuity_eur_per_kw.to_numpy() * PERIODS / 8760

    def cost(built):
        residual = (system.load_gw.AA.to_numpy() - wakes.factors(wakes.shading(built)) @ built).clip(min=0)
        return fixed_costs @ built + (0.5 * residual + 0.5 * (residual - 4).clip(min=0)).sum()

    return min(minimize(cost, [start] * 3, bounds=[(0, 2.4)] * 3, method="SLSQP").fun for start in (1.2, 2.4))


@pytest.mark.parametrize(("seed", "strength"), [(0, 0.65), (2, 1), (3, 0.3)])
def test_the_choice_is_the_best_of_all_and_the_bound_is_below_it(seed, strength):
    system, settings, problem = cluster(seed, strength)
    costs = {selected: least_cost(system, selected) for selected in combinations(range(7), 3)}
    best = min(costs.values())
    found = select_with_wakes(system, settings, problem, CROWD, Solver(), 3)
    assert costs[tuple(found.sites)] == pytest.approx(best, rel=3e-4)
    assert found.costs_meur == pytest.approx({"PROD": costs[0, 1, 2], "VALUE": best}, rel=3e-4)
    assert 0.9 * best < found.lower_bound_meur <= best


def test_stronger_wakes_spread_the_choice_out(monkeypatch):
    def sites_in_the_crowd(strength):
        return (select_with_wakes(*cluster(0, strength), CROWD, Solver(), 3).sites < 4).sum()

    assert sites_in_the_crowd(0.01) == 3 and sites_in_the_crowd(1.5) == 2
    # The shortlist keeps the start, and the candidates that would earn most.
    monkeypatch.setattr("sitegrid.schemes.value.with_wakes.MOST_CANDIDATES", 6)
    assert sites_in_the_crowd(1.5) == 2


@pytest.mark.parametrize("has_wakes", [False, True])
def test_under_a_floor_the_cheapest_site_wins_though_none_pays(has_wakes):
    technologies = {"offshore": tech("offshore", 1), "gas": tech("thermal", fixed=0, variable=0.01)}
    system, settings = small_system([5], technologies, [("AA", 2, 0, 0)] * 3, min_offshore_gw=1.5)
    system = with_wakes(system, [(0, 0), (900, 0), (1800, 0)], [15, 15, 15], 0.65, [3, 1, 2])
    problem, starts = siting_problem(system.sites, pd.Series({"AA": 1}), True), {"PROD": np.array([0])}
    if has_wakes:
        found = select_with_wakes(system, settings, problem, starts, Solver(), 3)
    else:
        found = select_by_value(replace(system, wakes=None), settings, problem, starts, Solver().optimize, 3)
    assert found.sites.tolist() == [1] and found.costs_meur["VALUE"] == pytest.approx(1.5 + 0.035)
    assert found.lower_bound_meur <= 1.535 + 1e-9


def test_a_selection_gets_the_fewest_and_best_swaps_that_a_floor_needs():
    sites = pd.DataFrame({"country": [*"AAABBB"], "potential_gw": [2, 2, 2, 1, 3, 3], "legacy": [True] + [False] * 5})
    problem = siting_problem(sites, pd.Series({"A": 3, "B": 0}), partitioned=False)
    score = np.array([0, 5, 6, 4, 2, 3])

    def swapped(**floors):
        return within_floors(np.array([0, 1, 2]), score, sites, problem, floors).tolist()

    assert (swapped(A=6), swapped(B=1), swapped(B=2), swapped(total=8)) == ([0, 1, 2], [0, 2, 3], [0, 2, 5], [0, 4, 5])
    with pytest.raises(InputError, match="`sizing.min_offshore_gw` asks for 7 GW in B, but .* a potential of 6 GW"):
        swapped(B=7)
    with pytest.raises(InputError, match="meets all of `sizing.min_offshore_gw` at once"):
        swapped(A=4, B=4)
