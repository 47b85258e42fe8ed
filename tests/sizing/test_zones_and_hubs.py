"""Zones and hubs, in systems that are solved by hand."""

from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from systems import cables, small_system, tech, with_wakes

from sitegrid import optimize
from sitegrid.resource.hubs import only_radial
from sitegrid.schemes.task import siting_problem
from sitegrid.schemes.value.pricing import price
from sitegrid.schemes.value.scheme import select_by_value
from sitegrid.sizing.lines import line_table
from sitegrid.sizing.size import size_system
from sitegrid.sizing.solver import Solver
from sitegrid.sizing.worth import worth_at

TECHNOLOGIES = {"offshore": tech("offshore", 1), "gas": tech("thermal", None, 10), "ac": tech("line")}


def cost(system, settings):
    return size_system(system, settings, Solver()).objective


def choose_one(system, settings):
    problem = siting_problem(system.sites, pd.Series([1]), False)
    return select_by_value(system, settings, problem, {"PROD": np.array([0])}, optimize, 3)


def at_hub(system, site, *rows):
    sites = system.sites.assign(bus=system.sites.bus.mask(system.sites.index == site, f"hub {site}"))
    return replace(system, sites=sites, cables=cables(system, *((site, *row) for row in rows)))


@pytest.mark.parametrize(("line_gw", "site", "expected"), [(2, 0, 1 / 0.8), (0.4, 1, 1 / 0.5)])
def test_congestion_moves_the_site_to_the_other_zone(line_gw, site, expected):
    # The load is in the south. The northern site is windier, but a weak line would leave 0.6 GW to gas.
    sites = [("AA north", 3, 0, [0.8]), ("AA south", 3, 0, [0.5])]
    grid = {"fleet": [("AA south", "gas", 1)], "links": [("AA north", "AA south", "ac", line_gw, 100)]}
    best = choose_one(*small_system({"AA north": [0], "AA south": [1]}, TECHNOLOGIES, sites, **grid))
    assert (best.sites.tolist(), best.costs_meur["VALUE"]) == ([site], pytest.approx(expected))
    assert best.costs_meur["PROD"] == pytest.approx(1 / 0.8 if line_gw == 2 else 0.5 + 6)


def test_a_hub_beats_two_radial_cables():
    # The wind blows in the first two periods, in which first AA and then BB has load. In the third, BB has load
    # and only AA has a cheap plant. Every cable costs 2.
    load = {"AA": [1, 0, 0], "BB": [0, 1, 1]}
    technologies = TECHNOLOGIES | {"coal": tech("thermal", None, 5)}
    sites = [("AA", 5, 0, [1, 1, 0]), ("BB", 5, 0, [1, 1, 0])]
    system, settings = small_system(load, technologies, sites, fleet=[("AA", "coal", 1), ("BB", "gas", 1)])
    two_radial = replace(system, sites=system.sites.assign(bus=["hub 0", "hub 1"]))
    two_radial = replace(two_radial, cables=cables(system, ("0", "AA", 2, 0), ("1", "BB", 2, 0)))
    assert cost(two_radial, settings) == pytest.approx(2 * (1 + 2) + 10)

    # One farm serves both, and the same two cables carry AA's coal power to BB in the calm.
    hub = at_hub(system.of_sites(np.array([0])), "0", ("AA", 2, 0), ("BB", 2, 0))
    network = size_system(hub, settings, Solver())
    assert network.objective == pytest.approx(1 + 2 * 2 + 5)
    flows = line_table(network, hub).set_index("to")[["built_gw", "forward_twh", "backward_twh"]]
    assert flows.to_numpy().ravel() == pytest.approx([1, 0.001, 0.001, 1, 0.002, 0])
    assert cost(replace(hub, cables=only_radial(hub.cables)), settings) == pytest.approx(1 + 2 + 2 * 10)


def test_a_cable_loses_power_in_both_directions_and_is_paid_once():
    system, settings = small_system({"AA": [0], "BB": [0.81]}, TECHNOLOGIES, [("AA", 1, 0, [0])], [("AA", "gas", 5)])
    hub = at_hub(system, "0", ("AA", 2, 0.1), ("BB", 3, 0.1))
    assert cost(hub, settings) == pytest.approx(10 + 2 * 1 + 3 * 0.9)


def test_value_prices_a_site_at_its_hub():
    # Gas sets both prices, and cables that cost nothing make the hub's price the higher of them.
    technologies = TECHNOLOGIES | {"coal": tech("thermal", None, 5)}
    sites = [("AA", 0.1, 0, [1]), ("AA", 0.1, 0, [0.9])]
    system, settings = small_system({"AA": [1], "BB": [3]}, technologies, sites, [("AA", "coal", 9), ("BB", "gas", 9)])
    hub = at_hub(system, "1", ("AA", 0, 0), ("BB", 0, 0))
    hub = replace(hub, cables=hub.cables.assign(max_gw=[0.5, 1]))
    found = price(hub, settings, siting_problem(hub.sites, pd.Series([1]), False), np.array([0]), optimize)
    assert found.margin == pytest.approx([0.1 * (5 - 1), 0.1 * (0.9 * 10 - 1)])
    assert choose_one(hub, settings).sites.tolist() == [1]


def test_a_site_at_an_empty_hub_is_assessed_with_its_radial_cable():
    # Gas sets the price at 10. A GW at the hub costs 1, and its cable costs 7 and loses a tenth.
    sites = [("AA", 0.1, 0, [1]), ("AA", 0.1, 0, [1])]
    system, settings = small_system({"AA": [1], "BB": [1]}, TECHNOLOGIES, sites, [("AA", "gas", 9), ("BB", "gas", 9)])
    hub = at_hub(system, "1", ("AA", 7, 0.1), ("BB", 8, 0.1))
    problem = siting_problem(hub.sites, pd.Series([1]), False)
    worth = price(hub, settings, problem, np.array([0]), partial(optimize, solver="staged")).worth().iloc[1]
    parts = [worth[f"{name}_eur_per_mwh"] for name in ("energy", "farm_cost", "cable_cost", "loss_cost", "net")]
    assert parts == pytest.approx([10_000, 1000, 7000, 1000, 1000], rel=1e-5)


def test_with_wakes_a_site_pays_by_helping_to_meet_a_floor():
    # The wind is not needed, so the floor's price is the whole cost of a GW, which is 1.
    system, settings = small_system([0], TECHNOLOGIES, [("AA", 2, 0, [1])], min_offshore_gw={"AA": 1.5})
    system = with_wakes(system, [(0, 0)], 20, 0.65)
    network = size_system(system, settings, Solver("staged"))
    worth = worth_at(network, system, settings)().iloc[0]
    assert worth.pays and worth.floor_eur_per_mwh == pytest.approx(worth.farm_cost_eur_per_mwh, rel=1e-5)


def test_zones_pool_their_reserve_and_their_co2_budget():
    # The country peaks at 4, though its zones' peaks sum to 6. Its 8 GWh may emit as much as 5 GWh of gas.
    technologies = {"gas": tech("thermal", 1, 1, co2_t_per_mwh_th=1), "bio": tech("thermal", 1, 3), "ac": tech("line")}
    load, line = {"AA1": [3, 1], "AA2": [1, 3]}, [("AA1", "AA2", "ac", 9, 1)]
    system, settings = small_system(load, technologies, links=line, co2_mt=0.0025, co2_share=1, reserve_margin=0.25)
    assert cost(system, settings) == pytest.approx(1.25 * 4 + 5 + 3 * 3)


def test_a_hub_s_firm_capacity_counts_only_through_cables_to_its_own_country():
    # AA needs 2 GW of firm capacity. Gas costs 10, and wind 1 with a cable of 2. BB needs none.
    technologies = {"offshore": tech("offshore", 1), "gas": tech("thermal", 10, 0)}
    system, settings = small_system({"AA": [1], "BB": [0]}, technologies, [("AA", 5, 0, [1])], reserve_margin=1)
    assert cost(at_hub(system, "0", ("AA", 2, 0), ("BB", 0.1, 0)), settings) == pytest.approx(2 * (1 + 2))
    assert cost(at_hub(system, "0", ("BB", 0.1, 0)), settings) == pytest.approx(2 * 10)


def test_firm_capacity_at_an_empty_hub_is_worth_no_more_than_in_its_country():
    # An interior-point solver returns the middle of a dual's range, which here has no upper end.
    technologies = {"offshore": tech("offshore", 1), "gas": tech("thermal", 10, 0)}
    sites = [("AA", 0.1, 0, [1] * 4), ("AA", 1, 0, [1] * 4)]
    system, settings = small_system([1] * 4, technologies, sites, reserve_margin=1)
    hub = at_hub(system, "1", ("AA", 2, 0))
    problem = siting_problem(hub.sites, pd.Series([1]), False)
    found = price(hub, settings, problem, np.array([0]), partial(optimize, solver="staged"))
    # The site would earn 10 - 1 - 2. Its cable's cost may be spread over energy and firm capacity in many ways.
    assert 7 - 1e-4 <= found.margin[1] <= 10 - 1 + 2


@pytest.mark.parametrize("has_wakes", [False, True])
def test_a_site_that_lands_abroad_counts_for_its_own_country_s_floor(has_wakes):
    sites = [("AA", 2, 0, [1]), ("BB", 2, 0, [1])]
    system, settings = small_system({"AA": [1], "BB": [0]}, TECHNOLOGIES, sites, min_offshore_gw={"BB": 1.5})
    system = replace(system, sites=system.sites.assign(bus="AA"))
    if has_wakes:
        system = with_wakes(system, [(0, 0), (500, 0)], 20, 0.65)
    built_gw = size_system(system, settings, Solver()).generators.p_nom_opt[["offshore 0", "offshore 1"]]
    assert built_gw.tolist() == pytest.approx([0, 1.5], abs=1e-4)


def test_with_zones_and_a_hub_value_s_bound_holds_for_every_selection():
    rng = np.random.default_rng(0)
    zones = ["AA1", "AA2", "BB"]
    technologies = {"offshore": tech("offshore", 3), "gas": tech("thermal", 4, 2), "ac": tech("line")}
    sites = [(zone, 2, 0, np.clip(rng.normal(0.5, 0.4, 6), 0, 1)) for zone in ["AA1", "AA1", "AA2", "BB"]]
    load, line = {zone: rng.uniform(0.5, 2, 6) for zone in zones}, [("AA1", "AA2", "ac", 0.2, 100)]
    system, settings = small_system(load, technologies, sites, links=line, reserve_margin=0.2, peak_share=0.3)
    system = at_hub(system, "1", ("AA1", 0.5, 0.02), ("AA2", 0.6, 0.03), ("BB", 0.7, 0.03))
    costs = {pair: cost(system.of_sites(np.array(pair)), settings) for pair in combinations(range(4), 2)}
    problem = siting_problem(system.sites, pd.Series([2]), False)
    best = select_by_value(system, settings, problem, {"PROD": np.array(max(costs, key=costs.get))}, optimize, 3)
    assert tuple(best.sites) == min(costs, key=costs.get)
    assert 0.97 * min(costs.values()) < best.lower_bound_meur <= min(costs.values()) + 1e-6
