"""Sizing and VALUE in a user's own network, against hand calculation and against PyPSA alone."""

from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd
import pypsa
import pytest
from own_networks import NO_FURTHER_RULES, meshed, pypsa_cost_meur, system_of, two_snapshots
from systems import cables, small_system, tech, with_wakes

from sitegrid import InputError, optimize
from sitegrid.inputs.network.reader import read_network
from sitegrid.schemes.task import siting_problem
from sitegrid.schemes.value.pricing import price
from sitegrid.schemes.value.scheme import select_by_value
from sitegrid.sizing.outcome import run_outcome
from sitegrid.sizing.own_network import scale_network_costs
from sitegrid.sizing.size import size_system
from sitegrid.sizing.solver import Solver


def sized(system, solver="highs", **settings):
    network = size_system(system, NO_FURTHER_RULES.model_copy(update=settings), Solver(solver))
    return network, run_outcome(network, system)


def test_margins_and_results_follow_the_weights():
    system = system_of(two_snapshots())
    assert system.sites.mean_factor.tolist() == pytest.approx([0.45, 0.25])
    found = price(
        system, NO_FURTHER_RULES, siting_problem(system.sites, pd.Series([1]), False), np.array([1]), optimize
    )
    # Short meets the second snapshot for 40, and gas the first for 300. Long would save 180 for 100.
    assert (found.cost, found.margin[0]) == pytest.approx((340, 80))

    network, outcome = sized(system.of_sites(np.array([0])))
    assert network.generators.p_nom_opt[["Long", "Short"]].tolist() == pytest.approx([1000, 0])
    assert (network.objective, outcome["system_cost_meur"], outcome["co2_mt"]) == pytest.approx((320e6, 320, 1.1))
    farm = outcome["farms"][0]
    assert (farm["built_gw"], farm["available_twh"], farm["fixed_cost_meur"]) == pytest.approx((1, 1.8, 100))
    costs = pd.DataFrame(outcome["breakdown"]).set_index("technology")
    assert costs.output_twh.to_dict() == pytest.approx({"gas": 2.2, "offshore": 1.8})


def test_rules_are_added_only_when_asked_and_in_the_network_s_units():
    network = two_snapshots()
    network.generators.loc[["Long", "Short"], "capital_cost"] = [2e5, 1.5e5]
    system = system_of(network, co2_1990_mt=8.76)
    assert sized(system)[1]["system_cost_meur"] == pytest.approx(400)
    # Each GW of Long loses 20, and each of Short 50.
    assert sized(system, min_offshore_gw={"FR": 1.5})[1]["system_cost_meur"] == pytest.approx(400 + 20 + 25)
    # The budget is 1.55 of 2 Mt. Each GW of Long avoids 0.9 Mt.
    outcome = sized(system, co2_share=1.55 / 4)[1]
    assert (outcome["system_cost_meur"], outcome["co2_budget_mt"]) == pytest.approx((410, 1.55))
    # Over both snapshots Long has a credit of 0.3 and Short of 0.5, so Long is the cheaper way to 150 MW.
    assert sized(system, reserve_margin=0.15, peak_share=1)[1]["system_cost_meur"] == pytest.approx(410)


def test_sweeps_scale_the_candidates_and_any_carrier():
    network = two_snapshots()
    scale_network_costs(network, pd.Index(["Long"]), [("offshore", "capex", 0.5), ("gas", "fuel", 2)])
    assert network.generators[["capital_cost", "marginal_cost"]].to_numpy().tolist() == [[0, 200], [5e4, 0], [4e4, 0]]
    with pytest.raises(InputError, match="names coal, which is no carrier .* gas, offwind_ac"):
        scale_network_costs(network, pd.Index([]), [("coal", "capex", 2)])


@pytest.mark.parametrize("solver", ["highs", "staged"])
def test_with_every_candidate_allowed_the_cost_is_pypsa_s_and_the_rest_stays_as_it_is(solver, tmp_path):
    original = meshed(0)
    network, outcome = sized(system_of(original), solver)
    assert outcome["system_cost_meur"] == pytest.approx(pypsa_cost_meur(original), rel=1e-6)
    costs = pd.DataFrame(outcome["breakdown"]).set_index("technology")
    assert "other_costs" not in costs.index and costs.kind[["ac", "lost_load"]].tolist() == ["line", "lost_load"]
    assert outcome["co2_mt"] <= outcome["co2_budget_mt"] * (1 + 1e-6) == pytest.approx(0.015, rel=1e-5)
    assert original.equals(meshed(0))

    network.export_to_netcdf(tmp_path / "saved.nc")
    saved = pypsa.Network(tmp_path / "saved.nc")
    assert saved.meta["run"] == {"name": "theirs"} and saved.lines.x.tolist() == [0.1, 0.2, 0.3]


@pytest.mark.real_data
def test_a_week_of_a_pypsa_eur_network_costs_what_pypsa_finds(mirror):
    folder = mirror / "AntaresSimulatorTeam/PyPSA-to-GEMS-Converter/resources/test_files"
    network = read_network(folder / "france_clusters_50_snapshots_365_period_one_year.nc")
    network.set_snapshots(network.snapshots[:7])
    network.snapshot_weightings["objective"] *= 365 / 7
    system = system_of(network)
    assert (len(system.sites), system.sites.legacy_gw.sum()) == (37, pytest.approx(3.0242))
    assert sized(system)[1]["system_cost_meur"] == pytest.approx(pypsa_cost_meur(network), rel=1e-6)


def test_value_s_choice_and_bound_agree_with_enumeration():
    network = meshed(1)
    system = system_of(network)
    problem = siting_problem(system.sites, pd.Series({"FR": 2, "BE": 1}), True)
    names = system.sites.index
    selections = [np.array([0, french, belgian]) for french, belgian in product([1, 2, 3], [4, 5])]
    costs = [pypsa_cost_meur(network, names.delete(selection)) for selection in selections]
    worst = selections[np.argmax(costs)]

    best = select_by_value(system, NO_FURTHER_RULES, problem, {"PROD": worst}, optimize, 3)
    assert best.sites.tolist() == selections[np.argmin(costs)].tolist()
    assert best.costs_meur == pytest.approx({"PROD": max(costs), "VALUE": min(costs)})
    assert 0.97 * min(costs) < best.lower_bound_meur <= min(costs) * (1 + 1e-8)


def test_value_says_that_an_integer_problem_has_no_prices():
    network = two_snapshots()
    network.generators.loc["gas", "committable"] = True
    system = system_of(network)
    assert sized(system)[1]["system_cost_meur"] == pytest.approx(260)
    with pytest.raises(InputError, match="VALUE and wakes need prices"):
        price(system, NO_FURTHER_RULES, siting_problem(system.sites, pd.Series([1]), False), np.array([1]), optimize)


def test_our_sites_with_wakes_and_a_hub_cost_the_same_in_mw_as_in_the_tables():
    rng = np.random.default_rng(0)
    load = {"AA": rng.uniform(2, 4, 8), "BB": rng.uniform(1, 3, 8)}
    technologies = {"offshore": tech("offshore", 3, 0.05), "gas": tech("thermal", 4, 2)}
    sites = [("AA", 2.4, 0, 0), ("AA", 2.4, 0, 0), ("BB", 2.4, 0, 0)]
    rules = {"reserve_margin": 0.1, "peak_share": 0.25, "min_offshore_gw": {"BB": 2}}
    tables, settings = small_system(load, technologies, sites, step=3, **rules)
    tables = replace(tables, sites=tables.sites.assign(bus=["AA", "hub 1", "BB"]))
    tables = replace(tables, cables=cables(tables, ("1", "AA", 0.5, 0.02), ("1", "BB", 0.7, 0.03)))
    tables = with_wakes(tables, [(0, 0), (20, 0), (40, 0)], rng.uniform(3, 13, (8, 3)), 0.65)
    expected = run_outcome(size_system(tables, settings, Solver()), tables)

    network = pypsa.Network(snapshots=tables.load_gw.index)
    network.snapshot_weightings.loc[:, :] = 3.0
    buses = ["AA", "BB"]
    network.add("Bus", buses, country=buses, x=1.0, y=1.0)
    network.add("Load", buses, bus=buses, p_set=1000 * tables.load_gw)
    network.add("Generator", buses, bus=buses, p_nom_extendable=True, capital_cost=4000, marginal_cost=2000)
    network.add("Generator", "theirs", bus="AA", carrier="offwind", p_nom_extendable=True, p_nom_max=1e4)
    ours = {name: getattr(tables, name) for name in ("sites", "site_factors", "wakes", "cables", "technologies")}
    system = system_of(network, sites_are_generators=False, **ours)
    solved = size_system(system, settings, Solver())
    found = run_outcome(solved, system)
    assert solved.generators.p_nom_opt["theirs"] == 0
    assert found["system_cost_meur"] == pytest.approx(expected["system_cost_meur"], rel=2e-4)
    for table, column in (("farms", "available_twh"), ("lines", "built_gw")):
        values = [pd.DataFrame(outcome[table])[column].tolist() for outcome in (found, expected)]
        assert values[0] == pytest.approx(values[1], rel=0.02) and max(values[1]) > 0
