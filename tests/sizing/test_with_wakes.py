"""Sizing with wakes, with site costs and with floors."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pypsa
import pytest
from scipy.optimize import minimize
from systems import small_system, tech, with_wakes

from sitegrid import InputError, SolverError, optimize
from sitegrid.sizing.costs import model_costs, scale_site_costs, site_capital_costs
from sitegrid.sizing.farms import farm_table
from sitegrid.sizing.results import breakdown
from sitegrid.sizing.size import size_system
from sitegrid.sizing.solver import Solver

OWN = 0.8 * (np.pi * 120**2 * 1000 / 15 / 400e6) * (20_000 / 240) ** 0.81
"""The shading from each GW at a site itself."""
NEXT_DOOR = 6.8 * np.pi * 120**2 * 1000 / 15 / 20_000**2
"""And from each GW 20 km away."""
WIND = tech("offshore", fixed=1)


def sized(system, settings, solver="highs"):
    network = size_system(system, settings, Solver(solver))
    return network, farm_table(network, system)


def gas(price):
    return tech("thermal", fixed=0, variable=price)


def test_one_site_is_built_until_its_waked_output_meets_the_load():
    # This capacity slows 9 m/s to 8 m/s, at which each GW gives 0.512.
    built_gw = ((9 / 8) ** 3 - 1) / OWN
    system, settings = small_system([0.512 * built_gw], {"offshore": WIND}, [("AA", 10, 0, 0)])
    network, farms = sized(with_wakes(system, [(0, 0)], 9, 1), settings)
    assert network.objective == pytest.approx(built_gw, rel=2e-4)
    assert farms.available_twh.item() == pytest.approx(0.512e-3 * built_gw, rel=2e-4)
    assert farms.gross_twh.item() == pytest.approx(0.729e-3 * network.objective)
    assert (farms.gross_twh - farms.wake_loss_twh).item() == pytest.approx(farms.available_twh.item())


@pytest.mark.parametrize("countries", [("AA", "AA"), ("AA", "BB")])
def test_each_site_pays_for_what_it_takes_from_its_neighbour_even_abroad(countries):
    speeds = np.linspace(5, 10, 12)[:, None]
    sites = [(country, 6, 0, 0) for country in countries]
    load = {country: [20] * 12 for country in countries}
    system, settings = small_system(load, {"offshore": WIND, "gas": gas(1)}, sites)
    system = with_wakes(system, [(0, 0), (20, 0)], speeds, 1, fixed_costs=[2, 2.5])
    network, farms = sized(system, settings)

    def cost(built):
        shading = OWN * built + NEXT_DOOR * built[::-1]
        knots = np.arange(0, 10.1, 0.5)
        output = np.interp(speeds / np.cbrt(1 + shading), knots, (knots / 10) ** 3) @ built
        return built @ [2, 2.5] + 240 * len(load) - output.sum()

    best = minimize(cost, [1, 1], bounds=[(0, 6)] * 2, method="Powell")
    assert network.objective == pytest.approx(cost(farms.built_gw.to_numpy()), rel=1e-6)
    assert network.objective == pytest.approx(best.fun, rel=settings.wake_tolerance)
    assert farms.built_gw.to_numpy() == pytest.approx(best.x, abs=0.1) and 0.3 < best.x.min() < best.x.max() < 5


def random_system(seed, periods):
    rng = np.random.default_rng(seed)
    load = {country: rng.uniform(2, 6, periods) for country in ("AA", "BB")}
    technologies = {
        "offshore": WIND,
        "gas": tech("thermal", fixed=0.1 * periods, variable=1, co2_t_per_mwh_th=0.3),
        "battery": tech("storage", fixed=0.02 * periods, energy=0.02 * periods, efficiency=0.9),
        "ac": tech("line", fixed=0.0002 * periods),
    }
    sites = [("AA", 3, 1, 0), ("AA", 4, 0, 0), ("BB", 4, 0, 0), ("BB", 3, 0, 0), ("BB", 3, 0, 0)]
    links = [("AA", "BB", "ac", 0.5, 100)]
    system, settings = small_system(load, technologies, sites, links=links, reserve_margin=0.1, peak_share=0.2)
    speeds = rng.weibull(2.3, (periods, 1)) * rng.uniform(9, 13, (periods, 5))
    return with_wakes(system, rng.uniform(0, 60, (5, 2)), speeds, 0.65, periods * rng.uniform(0.2, 0.4, 5)), settings


@pytest.mark.parametrize(("seed", "solver"), [(0, "highs"), (1, "staged")])
def test_the_network_counts_on_exactly_what_its_wakes_leave_and_can_be_solved_again(seed, solver, tmp_path):
    system, settings = random_system(seed, 24)
    network, farms = sized(system, settings, solver)
    built_gw = farms.built_gw.to_numpy()
    left_gw = system.wakes.factors(system.wakes.shading(built_gw)) * built_gw
    assert farms.available_twh.to_numpy() == pytest.approx(left_gw.sum(axis=0) / 1000) and farms.wake_loss_twh.sum() > 0
    offshore = breakdown(network).loc["offshore"]
    assert offshore.output_twh == pytest.approx((farms.available_twh - farms.curtailed_twh).sum(), abs=1e-8)
    assert offshore.fixed_cost_meur == pytest.approx(farms.fixed_cost_meur.sum())
    network.export_to_netcdf(tmp_path / "network.nc")
    again = pypsa.Network(tmp_path / "network.nc")
    optimize(again)
    assert again.objective == pytest.approx(network.objective, rel=1e-6)


def test_a_start_on_a_sample_of_the_periods_ends_at_the_same_cost(monkeypatch, caplog):
    system, settings = random_system(2, 60)
    without_sample = sized(system, settings)[0].objective
    monkeypatch.setattr("sitegrid.sizing.wakes.sites._FEWEST_SAMPLED_PERIODS", 12)
    caplog.set_level("INFO", "sitegrid")
    assert sized(system, settings)[0].objective == pytest.approx(without_sample, rel=3 * settings.wake_tolerance)
    assert "on 12 periods" in caplog.text


def test_wakes_that_do_not_settle_name_the_setting_and_a_site():
    system, settings = random_system(0, 24)
    with pytest.raises(SolverError, match=r"did not settle in `sizing.wake_rounds` = 1. .* the site \d still moved"):
        sized(system, settings.model_copy(update={"wake_rounds": 1}))


def test_offshore_wind_alone_meets_the_reserve_margin_after_wakes():
    system, settings = small_system([1], {"offshore": WIND}, [("AA", 10, 0, 0)], reserve_margin=0.5)
    _, farms = sized(with_wakes(system, [(0, 0)], 9, 1), settings)
    assert 1.5 - 1e-7 <= 1000 * farms.available_twh.item() <= 1.501


@pytest.mark.parametrize("has_wakes", [False, True])
def test_floors_by_country_and_in_total(has_wakes):
    sites = [("AA", 4, 1, 0.5), ("BB", 4, 0, 0.5)]
    floors = {"BB": 1.5, "total": 5}
    technologies = {"offshore": WIND, "gas": gas(0)}
    system, settings = small_system({"AA": [1], "BB": [1]}, technologies, sites, min_offshore_gw=floors)
    system = with_wakes(system, [(0, 0), (50, 0)], 8, 1, fixed_costs=[1, 2])
    system = system if has_wakes else replace(system, wakes=None)
    network, farms = sized(system, settings)
    assert farms.built_gw.tolist() == pytest.approx([3.5, 1.5]) and network.objective == pytest.approx(2.5 + 3)
    with pytest.raises(InputError, match="`sizing.min_offshore_gw` asks for 4.1 GW in BB, but .* potential of 4 GW"):
        sized(system, settings.model_copy(update={"min_offshore_gw": {"BB": 4.1}}))


def test_multipliers_scale_each_site_s_own_costs():
    system, settings = small_system([1], {"offshore": WIND})
    sites = pd.DataFrame({"annuity_eur_per_kw": [200.0, 300], "upkeep_eur_per_kw": 70.0})
    scaled = scale_site_costs(sites, [("offshore", "capex", 0.5), ("offshore", "fom", 2), ("gas", "capex", 9)])
    offshore = model_costs(system.technologies, settings, 4380).loc["offshore"]
    assert site_capital_costs(scaled, offshore, settings, 4380).tolist() == [120, 145]


def test_a_store_has_its_own_life_and_a_line_pays_for_its_ends():
    technologies = {
        "battery": tech("storage", fixed=1, energy=6, energy_lifetime_years=3),
        "dc": tech("line", fixed=0.01, terminal_capex_meur_per_gw=2 * 8760, terminal_fom_meur_per_gw_year=8760),
    }
    load = {"AA": [0], "BB": [1]}
    system, settings = small_system(
        load, technologies | {"gas": tech("thermal")}, fleet=[("AA", "gas", 1)], links=[("AA", "BB", "dc", 0, 100)]
    )
    network = size_system(system, settings, Solver())
    assert network.objective == pytest.approx(1 + 2 + 1) and network.stores.capital_cost.tolist() == pytest.approx(
        [2, 2]
    )


def test_farms_that_may_not_grow_still_have_wakes():
    technologies = {"offshore": tech("offshore"), "gas": gas(1)}
    existing_gw = ((9 / 8) ** 3 - 1) / OWN
    system, settings = small_system([5], technologies, [("AA", 9, existing_gw, 0), ("AA", 9, 0, 0)])
    network, farms = sized(with_wakes(system, [(0, 0), (20, 0)], 9, 1), settings)
    assert farms.built_gw.tolist() == [existing_gw, 0] and network.objective == pytest.approx(5 - 0.512 * existing_gw)
