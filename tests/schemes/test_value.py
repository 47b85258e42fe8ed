"""VALUE against hand calculation, and against sizing every selection of a small system."""

from dataclasses import replace
from functools import partial
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from systems import small_system, tech

from sitegrid import optimize
from sitegrid.schemes.task import siting_problem
from sitegrid.schemes.value.pricing import price
from sitegrid.schemes.value.sample import composite_periods
from sitegrid.schemes.value.scheme import select_by_value
from sitegrid.sizing.build import build_network
from sitegrid.sizing.constraints import require_reserve_margin, tie_link_capacities
from sitegrid.solvers.linear import from_model

ONE_SITE = pd.Series({"AA": 1})
TECHNOLOGIES = {"offshore": tech("offshore", 1), "gas": tech("thermal", 10, 2)}


def test_margins_and_the_bound_by_hand():
    # Gas sets the price at 2, and at 12 in the peak. With the first site it needs 4 GW and makes 6 GWh.
    sites = [("AA", 1, 0, [1, 1, 0]), ("AA", 1, 0, [0, 0, 1]), ("AA", 2, 0, [0.1, 0, 0])]
    system, settings = small_system([2, 2, 4], TECHNOLOGIES, sites)
    problem = siting_problem(system.sites, ONE_SITE, True)
    found = price(system, settings, problem, np.array([0]), optimize)
    assert found.cost == pytest.approx(1 + 4 * 10 + 6 * 2)
    assert found.margin == pytest.approx([2 + 2 - 1, 12 - 1, 2 * (0.2 - 1)])
    assert found.bound == pytest.approx(53 - (11 - 3))

    best = select_by_value(system, settings, problem, {"PROD": np.array([0])}, optimize, 3)
    assert (best.sites.tolist(), best.lower_bound_meur) == ([1], pytest.approx(45))
    assert best.costs_meur == pytest.approx({"PROD": 53, "VALUE": 1 + 3 * 10 + 7 * 2})


def test_a_start_is_kept_when_the_rounded_pool_is_dearer():
    # Half each of the first two would cover the load for 2, but either alone leaves a period to gas.
    sites = [("AA", 2, 0, [1, 0]), ("AA", 2, 0, [0, 1]), ("AA", 1, 0, [0.6, 0.6])]
    system, settings = small_system([1, 1], TECHNOLOGIES, sites)
    starts = {"PROD": np.array([0]), "COMP": np.array([2])}
    best = select_by_value(system, settings, siting_problem(system.sites, ONE_SITE, True), starts, optimize, 3)
    assert best.sites.tolist() == [2]
    assert best.costs_meur == pytest.approx({"PROD": 13, "COMP": 1 + 0.4 * 14, "VALUE": 6.6})
    assert best.lower_bound_meur <= 2 + 1e-9


def random_system(seed):
    rng = np.random.default_rng(seed)
    countries, legacy_gw = ["AA"] * 5 + ["BB"] * 4, [0.3] + [0] * 8
    factors = np.clip(rng.normal(0.4, 0.4, (9, 12)), 0, 1)
    technologies = {
        "offshore": tech("offshore", 4, 0.1),
        "gas": tech("thermal", 6, 2),
        "battery": tech("storage", 1, energy=0.8, efficiency=0.9),
        "ac": tech("line", 0.02),
    }
    return small_system(
        {country: rng.uniform(1, 3, 12) for country in ("AA", "BB")},
        technologies,
        list(zip(countries, rng.uniform(0.6, 1.4, 9), legacy_gw, factors, strict=True)),
        links=[("AA", "BB", "ac", 0.2, 100)],
        step=2,
        reserve_margin=0.2,
        peak_share=0.25,
    )


def cost_of_every_selection(system, settings, problem):
    """One model with all candidates, in which those not selected are held at zero."""
    network = build_network(system, settings)
    model = network.optimize.create_model(include_objective_constant=True)
    tie_link_capacities(network)
    require_reserve_margin(network)
    flat = from_model(model)
    labels = model["Generator-p_nom"].labels.sel(name=[f"offshore {site}" for site in system.sites.index])
    columns = np.searchsorted(model.variables.label_index.vlabels, labels)
    costs = {}
    for choice in product(*(combinations(free.tolist(), places) for free, places in problem.choices())):
        sites = tuple(sorted(np.flatnonzero(problem.legacy).tolist() + [site for part in choice for site in part]))
        upper = flat.upper.copy()
        upper[np.delete(columns, sites)] = 0
        rows = LinearConstraint(flat.matrix, flat.row_lower, flat.row_upper)
        costs[sites] = milp(flat.cost, bounds=Bounds(flat.lower, upper), constraints=rows).fun
    return costs


@pytest.mark.parametrize(("seed", "partitioned", "solver"), [(0, True, "highs"), (1, False, "staged")])
def test_the_bound_and_the_selection_against_enumeration(seed, partitioned, solver):
    system, settings = random_system(seed)
    problem = siting_problem(system.sites, pd.Series({"AA": 3, "BB": 1}), partitioned)
    costs = cost_of_every_selection(system, settings, problem)
    worst, least = max(costs, key=costs.get), min(costs.values())
    starts = {"PROD": problem.best_by(system.site_factors.mean()), "COMP": np.array(worst)}
    solve = partial(optimize, solver=solver)

    at_worst = price(system, settings, problem, np.array(worst), solve)
    profit = np.maximum(at_worst.margin, 0)
    for sites, cost in costs.items():
        assert at_worst.cost - profit[list(sites)].sum() + profit[list(worst)].sum() <= cost * (1 + 1e-6)

    best = select_by_value(system, settings, problem, starts, solve, 3)
    assert problem.allows(best.sites)
    assert best.costs_meur == pytest.approx({n: costs[tuple(s)] for n, s in (starts | {"VALUE": best.sites}).items()})
    assert 0.97 * least <= best.lower_bound_meur <= least <= best.costs_meur["VALUE"] * (1 + 1e-6) <= 1.01 * least


def test_sites_that_cannot_be_built_save_nothing():
    system, settings = small_system([1], {"gas": tech("thermal", 10, 2)}, [("AA", 1, 0, [0.1]), ("AA", 1, 0, [1])])
    best = select_by_value(
        system, settings, siting_problem(system.sites, ONE_SITE, True), {"PROD": np.array([0])}, optimize, 3
    )
    assert (best.sites.tolist(), best.costs_meur, best.lower_bound_meur) == ([0], {"PROD": 12, "VALUE": 12}, 12)


@pytest.mark.parametrize("count", [1, 2])
def test_composite_years_keep_the_calendar_use_all_years_and_resemble_them(count):
    rng, days = np.random.default_rng(count), pd.date_range("2015", "2018-12-31", freq="D")
    spells = np.repeat(rng.random((len(days) // 3, 6)), 3, axis=0)
    system, _ = small_system(rng.uniform(1, 2, len(days)), {}, [("AA", 1, 0, site) for site in spells.T], step=24)
    system = replace(system, load_gw=system.load_gw.set_axis(days), site_factors=system.site_factors.set_axis(days))
    chosen = composite_periods(system, count, 0.05)
    assert len(set(chosen)) == len(chosen)
    composites = np.split(days[chosen].day_of_year.to_numpy(), np.flatnonzero(days[chosen].day_of_year == 1)[1:])
    assert len(composites) == count
    assert all(year.tolist() in (list(range(1, 366)), list(range(1, 367))) for year in composites)
    assert days[chosen].year.value_counts().between(91 * count, 91 * count + 2 * count).all()

    def distance(factors):
        return np.linalg.norm(factors.mean() - system.site_factors.mean())

    nearest_year = min(distance(year) for _, year in system.site_factors.groupby(days.year))
    assert distance(system.site_factors.iloc[chosen]) < nearest_year / 2
