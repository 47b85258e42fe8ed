"""Systems small enough to solve by hand, each making one constraint bind.

Periods are one hour unless stated. Costs are given for the whole horizon, in million EUR per GW or GWh, and
lost load costs 1000.
"""

import re

import numpy as np
import pandas as pd
import pypsa
import pytest
from systems import small_system, tech

from sitegrid import InputError, SolverError, optimize
from sitegrid.sizing import constraints
from sitegrid.sizing.build import build_network
from sitegrid.sizing.diagnosis import explain_infeasibility
from sitegrid.sizing.grid import fleet_by_bus, measure_links
from sitegrid.sizing.results import breakdown, emissions_mt
from sitegrid.sizing.system import FLEET_COLUMNS


def network(*arguments, **options):
    return build_network(*small_system(*arguments, **options))


def size(*arguments, **options):
    """The objective and the breakdown, which must sum to it."""
    model = network(*arguments, **options)
    optimize(model)
    table = breakdown(model)
    assert table.fixed_cost_meur.sum() + table.variable_cost_meur.sum() == pytest.approx(model.objective)
    return pytest.approx(model.objective), table.drop(columns="kind").round(9)


def test_4a_a_peaker_and_a_base_plant_share_the_load():
    # The first GW runs 3 hours: base 10 + 3 against peak 4 + 15. The next two run 1 hour: 11 against 9.
    cost, table = size([1, 1, 3], {"base": tech("thermal", 10, 1), "peak": tech("thermal", 4, 5)})
    assert (cost, table.capacity_gw["base"], table.capacity_gw["peak"]) == (13 + 2 * 9, 1, 2)


def test_4b_lost_load_fills_the_balance_and_cannot_be_exported():
    cost, table = size({"AA": [3, 1], "BB": [0, 0]}, {"gas": tech("thermal", None, 1)}, fleet=[("AA", "gas", 2)])
    assert (cost, table.output_twh["lost_load"]) == (1000 + 3, 0.001)
    shed = network({"AA": [4, 1]}, {}).generators_t.p_max_pu["AA lost_load"]
    assert shed.tolist() == [1, 0.25]


def test_4c_the_calmest_hour_sizes_the_site_and_legacy_is_free():
    cost, table = size([1, 1], {"offshore": tech("offshore", 10)}, [("AA", 9, 1.5, [0.25, 1])])
    assert (cost, *table.loc["offshore", ["capacity_gw", "new_gw", "curtailed_twh"]]) == (25, 4, 2.5, 0.003)


def test_4d_a_full_site_passes_the_rest_to_a_worse_one_whose_small_farm_is_not_legacy():
    cost, _ = size([2], {"offshore": tech("offshore", 10)}, [("AA", 1, 0, [1]), ("AA", 9, 0.05, [0.5])])
    assert cost == 10 * (1 + 2)


def test_4e_the_fixed_fleet_follows_its_series():
    technologies = {"pv": tech("pv"), "ror": tech("ror", None, 1), "gas": tech("thermal", 10, 2)}
    cost, _ = size(
        [2, 2], technologies, fleet=[("AA", "pv", 4), ("AA", "ror", 1)], series={"pv": [1, 0.25], "ror": [1, 0.5]}
    )
    assert cost == 0.5 * 1 + 0.5 * (10 + 2)


@pytest.mark.parametrize(("load", "ramp"), [([2, 10], "ramp_up_per_hour"), ([10, 2], "ramp_down_per_hour")])
@pytest.mark.parametrize("step", [1, 3])
def test_4f_4g_ramps_scale_with_the_period(load, ramp, step):
    technologies = {"slow": tech("thermal", None, 1, **{ramp: 0.1}), "fast": tech("thermal", None, 5)}
    cost, _ = size(load, technologies, fleet=[("AA", "slow", 10), ("AA", "fast", 10)], step=step)
    assert cost == step * (2 + (2 + step) + 5 * (8 - step))


def test_4f_new_capacity_widens_the_ramp():
    cost, _ = size([0, 1], {"slow": tech("thermal", 10, ramp_up_per_hour=0.25)})
    assert cost == 40


def test_4h_minimum_output_displaces_free_wind():
    cost, table = size(
        [10], {"nuclear": tech("thermal", None, 2, min_output=0.8)}, [("AA", 10, 10, [1])], [("AA", "nuclear", 5)]
    )
    assert (cost, table.curtailed_twh["offshore"]) == (8, 0.004)


@pytest.mark.parametrize("step", [1, 3])
def test_4i_4r_the_co2_budget_counts_fuel_and_hours(step):
    # Gas emits 0.2 / 0.5 = 0.4 kt per GWh, so a tenth of 8 kt allows 2 GWh of the 6. Its CO2 costs 0.04 a GWh.
    technologies = {
        "gas": tech("thermal", None, 1, efficiency=0.5, co2_t_per_mwh_th=0.2),
        "clean": tech("thermal", None, 3),
    }
    fleet = [("AA", "gas", 1), ("AA", "clean", 1)]
    model = network(
        [1] * (6 // step), technologies, fleet=fleet, step=step, co2_mt=0.008, co2_share=0.1, co2_price_eur_per_t=100
    )
    optimize(model)
    assert (model.objective, emissions_mt(model)) == pytest.approx((2 * 1.04 + 4 * 3, 0.0008))


def test_4j_a_limit_on_building_counts_what_exists():
    cost, _ = size(
        [5], {"cheap": tech("thermal", 1), "dear": tech("thermal", 10)}, fleet=[("AA", "cheap", 1, np.nan, 3)]
    )
    assert cost == 2 * 1 + 2 * 10


def battery(load, wind, step=1, fleet=(), **attributes):
    """Free wind that only a battery can move. Its power costs 10 and its energy 1."""
    return size(
        load, {"battery": tech("storage", 10, energy=1, **attributes)}, [("AA", 99, 99, wind)], fleet, step=step
    )


def test_4k_discharging_sizes_the_power_on_the_grids_side():
    cost, table = battery([0, 0, 0, 2], [1, 1, 1, 0], efficiency=0.8)
    assert (cost, *table.loc["battery", ["capacity_gw", "storage_gwh", "output_twh"]]) == (20 + 2.5, 2, 2.5, 0.002)


def test_4l_charging_sizes_the_power():
    cost, table = battery([0, 1, 1], [1, 0, 0], charge_ratio=0.5)
    assert (cost, table.capacity_gw["battery"]) == (40 + 2, 4)


@pytest.mark.parametrize("step", [1, 3])
def test_4m_losses_and_running_costs(step):
    # The store is filled in the last period and emptied in the first, as it is cyclic.
    stored = step / 0.8 / 0.9**step
    charged = stored / 0.5
    cost, _ = battery(
        [1, 0], [0, 1], step, efficiency=0.8, charge_efficiency=0.5, standing_loss_per_hour=0.1, variable=0.3
    )
    assert cost == 10 * charged / step + stored + 0.3 * (charged + step)


def test_4n_a_minimum_level_enlarges_the_store():
    assert battery([0, 1], [1, 0], min_level=0.75)[0] == 10 + 4


def test_4o_existing_storage_is_free_and_its_limit_binds():
    cost, _ = battery([0, 3], [1, 0], fleet=[("AA", "battery", 0.5, 1, np.nan, 2)])
    assert cost == 10 * 1.5 + 1 * 1 + 1000


def test_pumped_storage_is_fixed():
    phs = {"phs": tech("storage", None, 1, efficiency=0.9, charge_efficiency=0.9)}
    cost, _ = size([0, 2], phs, [("AA", 9, 9, [1, 0])], [("AA", "phs", 1, 5)])
    assert cost == 1 + 0.81 + 1000 * 1.19


def test_a_reservoir_stores_spills_and_does_not_pump():
    # It holds 1 GWh of the 4 that flow in, and free wind cannot fill it further.
    options = {"sites": [("AA", 9, 9, [1, 1, 0])], "fleet": [("AA", "reservoir", 5, 1)]}
    cost, table = size([0, 0, 3], {"reservoir": tech("reservoir", None, 2)}, series={"reservoir": [4, 0, 0]}, **options)
    assert (cost, table.curtailed_twh["reservoir"]) == (2 + 2000, 0.003)
    assert (
        size([0, 0, 3], {"reservoir": tech("reservoir", None, 2)}, series={"reservoir": [0, 0, 0]}, **options)[0]
        == 3000
    )


def corridor(limit=np.nan, variable=0.0, **settings):
    """Each country's wind serves the other's load, over 2000 km at 10 a GW."""
    sites = [("AA", 9, 9, [1, 0]), ("BB", 9, 9, [0, 1])]
    line = {"dc": tech("line", 0.005, variable, efficiency=0.9)}
    return size({"AA": [0, 3], "BB": [2, 0]}, line, sites, links=[("AA", "BB", "dc", 1, 2000, limit)], **settings)


def test_4p_one_capacity_serves_both_directions():
    cost, table = corridor()
    assert (cost, *table.loc["dc", ["capacity_gw", "capacity_twkm", "output_twh"]]) == (20, 3, 6, 0.005)


def test_4p_losses_and_running_costs_apply_both_ways_and_capacity_is_paid_once():
    cost, table = corridor(link_losses=True)
    assert (cost, table.capacity_gw["dc"]) == (10 * (3 / 0.81 - 1), pytest.approx(3 / 0.81))
    assert corridor(variable=2)[0] == 20 + 2 * 5


@pytest.mark.parametrize("limit", [{"link_limit": 2.5}, {"limit": 2.5}])
def test_4q_a_limit_on_reinforcement(limit):
    assert corridor(**limit)[0] == 15 + 500


def reserve_case(**changes):
    technologies = {
        "gas": tech("thermal", 10, 100),
        "nuclear": tech("thermal"),
        "reservoir": tech("reservoir"),
        "pv": tech("pv"),
    }
    technologies |= {"phs": tech("storage"), "ac": tech("line")}
    return {
        "load": {"AA": [10, 1, 9, 1], "BB": [1, 0, 0, 0]},
        "technologies": technologies | changes,
        "sites": [("AA", 8, 8, [1, 0, 0.5, 0])],
        "fleet": [("AA", "nuclear", 2), ("AA", "reservoir", 1, 9), ("AA", "pv", 4), ("AA", "phs", 5, 50)],
        "links": [("AA", "BB", "ac", 5, 1)],
        "series": {"pv": [0, 1, 0.5, 1], "reservoir": [1] * 4},
        "reserve_margin": 0.2,
        "peak_share": 0.5,
    }


def test_4s_reserve_counts_credits_at_each_bus_and_not_storage_or_imports():
    # AA needs 12 GW and has 2 + 1 + 8 x 0.75 + 4 x 0.25 = 10. BB needs 1.2 and has none. Gas never runs.
    cost, table = size(**reserve_case())
    assert (cost, table.capacity_gw["gas"], table.output_twh["gas"]) == (32, 3.2, 0)


def test_4s_new_wind_earns_its_credit():
    cost, _ = size([1, 0], {"offshore": tech("offshore", 10)}, [("AA", 9, 0, [0.5, 1])], reserve_margin=0.2)
    assert cost == 24


def test_a_saved_network_solves_to_the_same_cost(tmp_path):
    case = reserve_case(battery=tech("storage", 1, energy=1, charge_ratio=0.5)) | {
        "load": {"AA": [25, 1, 9, 1], "BB": [1, 0, 0, 0]}
    }
    first = network(**case)
    optimize(first)
    first.export_to_netcdf(tmp_path / "n.nc")
    second = pypsa.Network(tmp_path / "n.nc")
    optimize(second)
    assert second.objective == pytest.approx(first.objective)
    assert {"tied_capacity", "reserve_margin AA"} <= set(second.model.constraints)


def test_an_unreachable_reserve_names_the_country():
    with pytest.raises(SolverError, match="`sizing.reserve_margin` needs 12 GW of firm capacity in AA.* only 10 GW"):
        size(**reserve_case(gas=tech("thermal")))


@pytest.mark.parametrize(
    ("load", "settings", "reason"),
    [
        ([1], {}, r"`min_output` make more .* in AA \(4 GW against a lowest load of 1 GW"),
        ([9], {"co2_share": 0}, "`sizing.co2_share` allows 0 Mt"),
    ],
)
def test_infeasibility_is_explained(load, settings, reason):
    model = network(
        load, {"coal": tech("thermal", min_output=0.8, co2_t_per_mwh_th=1)}, fleet=[("AA", "coal", 5)], **settings
    )
    with pytest.raises(SolverError, match="infeasible"):
        optimize(model)
    assert re.search(reason, explain_infeasibility(model))


@pytest.mark.parametrize(
    ("fleet", "message"),
    [
        ([("AA", "coal", 1)], "`inputs.plants` names coal"),
        ([("AA", "pv", 1)], "AA has pv, which needs `inputs.weather` or a column in `inputs.pv_series`"),
        ([("AA", "battery", 1)], "needs `storage_gwh` for battery in AA"),
    ],
)
def test_a_plant_that_cannot_be_modelled(fleet, message):
    with pytest.raises(InputError, match=message):
        network([1], {"pv": tech("pv"), "battery": tech("storage")}, fleet=fleet)


def test_plants_are_summed_but_a_blank_storage_is_not_taken_for_zero():
    rows = [
        ("AA", "reservoir", 1, 5),
        ("AA", "reservoir", 2, 7),
        ("BB", "reservoir", 1, 1),
        ("BB", "reservoir", 1, None),
    ]
    plants = pd.DataFrame(rows, columns=FLEET_COLUMNS[:4]).assign(max_gw=np.nan, max_gwh=np.nan, bus="")
    buses = pd.DataFrame({"country": ["AA", "BB"], "share": 1.0}, ["AA", "BB"])
    assert fleet_by_bus(plants, buses[:1]).iloc[:, :5].to_numpy().tolist() == [["AA", "AA", "reservoir", 3, 12]]
    with pytest.raises(InputError, match="line 3: `storage_gwh` is empty"):
        fleet_by_bus(plants, buses[1:])


def test_link_length_is_the_geodesic():
    buses = pd.DataFrame({"lon": [0.0, 1.0], "lat": 0.0}, ["AA", "BB"])
    links = pd.DataFrame({"from": "AA", "to": ["BB", "BB", "CC"], "length_km": [np.nan, 500, 1]})
    assert measure_links(links, buses).length_km.tolist() == pytest.approx([111.3195, 500])


def test_a_constraint_is_added_by_one_function_and_one_line():
    def limit_base_plant(model):
        limit_gw = model.meta["sizing"]["peak_share"]
        model.model.add_constraints(model.model["Generator-p_nom"].loc["AA base"] <= limit_gw, name="limit")

    constraints.CONSTRAINTS.append(limit_base_plant)
    try:
        cost, table = size([1, 1, 3], {"base": tech("thermal", 10, 1), "peak": tech("thermal", 4, 5)}, peak_share=0.5)
    finally:
        constraints.CONSTRAINTS.remove(limit_base_plant)
    # As in the first test, but half of the GW that runs 3 hours now costs 4 + 15 instead of 10 + 3.
    assert (cost, table.capacity_gw["base"]) == (0.5 * 13 + 0.5 * 19 + 2 * 9, 0.5)
