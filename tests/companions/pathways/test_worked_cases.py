"""Values that were worked out by hand: the paper's, and one for each rule of the dispatch and of the costs."""

import numpy as np
import pytest
from companions.pathways.days import blank_day, dispatch
from companions.pathways.highs import cost_of
from companions.pathways.studies import plant, small
from pytest import approx

from sitegrid.companions.pathways.config import Vehicles
from sitegrid.companions.pathways.results import hourly
from sitegrid.companions.pathways.simulation import forcing_thresholds_mw
from sitegrid.companions.pathways.vehicles import charging_on_arrival, v2g_storage_mwh
from sitegrid.core.errors import InputError

UNFORCED = [np.nan]
BASE = plant("Base", "base", 200)


def test_new_gas_grows_in_blocks_until_its_last_build_year(tmp_path):
    gas = {"first_year": 2025, "interval_years": 5}
    plants = [
        plant("Gas", "base", 0, last_build_year=2045, **gas),
        plant("Endless A", "base", 260, growth_mw_per_year=52, **gas),
        plant("Endless B", "base", 395, growth_mw_per_year=54, **gas),
        plant("Closing", "base", 260, growth_mw_per_year=52, close_year=2035, **gas),
    ]
    variables = "variable,plant,parameter,low,high\np0,Gas,capacity_mw,100,600\ndp,Gas,growth_mw_per_year,10,100\n"
    model = small(tmp_path, plants, years=36, variables=variables)
    capacity = dict(zip(model.years, model.evaluate([260, 52]).capacity_mw, strict=True))
    assert [capacity[year][0] for year in (2024, 2029, 2030, 2044, 2045, 2050)] == [0, 260, 520, 1040, 1300, 1300]
    assert list(capacity[2050][1:3]) == [1560, 1745]
    assert [capacity[year][3] for year in (2034, 2035, 2040)] == [520, 0, 0]
    assert model.evaluate([395, 54]).indicators["new_thermal_max_mw"] == 1475


def test_centiles_force_the_days_at_or_above_them(tmp_path):
    peaks, centiles = np.arange(1.0, 366), (70, 72, 77, 80, 86, 88, 99)
    days = [110, 102, 84, 73, 51, 44, 4]
    assert [(peaks >= forcing_thresholds_mw(peaks, centile)).sum() for centile in centiles] == days
    plants = [BASE, plant("Pumps", "pumps", 10, storage_hours=5)]
    variables = "variable,plant,parameter,low,high\nslc,Pumps,centile,1,100\n"
    model = small(tmp_path, plants, {"demand": np.repeat(peaks, 24)}, variables=variables)
    assert [model.evaluate([centile]).yearly["forced_days"][0] for centile in (*centiles, 100)] == [*days, 1]


def test_100_000_vehicles_lend_what_is_connected():
    assert v2g_storage_mwh(Vehicles(), np.array([100_000]))[0, [3, 6, 12, 20]] == approx([570, 420, 300, 540])
    assert np.mean(Vehicles().connected_share) == approx(0.74583, abs=5e-6)


@pytest.mark.parametrize(
    ("peak", "forced", "charged", "imported", "cost"),
    [(300, 0, 0, 50, 22_000), (300, 1, 62.5, 0, 13_250), (200, 0, 0, 0, 8000), (200, 1, 62.5, 0, 8250)],
)
def test_the_three_hour_day(peak, forced, charged, imported, cost):
    day = grid, units, stores = blank_day(2, 1)
    grid["residual"][:3], grid["import_price"], grid["peak_hour"] = (100, 100, peak), 200, 2
    units["price"], units["headroom"] = (20, 80), [[200], [50]]
    for name in ("charge_mw", "charge_limit", "discharge_limit"):
        stores[name] = 60
    stores["storage"], stores["charge_efficiency"], stores["discharge_efficiency"], stores["forced"] = (
        50,
        0.8,
        1,
        forced,
    )
    dispatch(*day)
    assert stores["charge"].sum() == approx(charged)
    assert np.maximum(grid["load"] - 250, 0).sum() == approx(imported)
    assert cost_of(*day) == approx(cost)


def test_the_present_cost_of_three_years(tmp_path):
    technologies = "technology,kind,capex_eur_per_mw,payment_years,fixed_eur_per_mw_year\nnew,thermal,1e6,20,20000\n"
    plants, outlook = [plant("New", "new", 1, first_year=2015)], "year,demand_twh\n2015,0.002\n"
    outcome = small(tmp_path, plants, years=3, technologies=technologies, outlook=outlook).evaluate(UNFORCED)
    npv, per_mwh = outcome.indicators["npv_eur"], outcome.indicators["npv_eur_per_mwh"]
    assert outcome.yearly["annuities_eur"] == approx([101_852.21] * 3, abs=0.005)
    assert npv == approx(341_016.38, abs=0.005)
    assert npv / per_mwh == approx(5566.53, abs=0.005)
    assert per_mwh == approx(61.262, abs=0.0005)


def test_wind_is_rebuilt_at_the_price_of_its_year_and_thermal_plants_are_not(tmp_path):
    technologies = """technology,kind,from_year,capex_eur_per_mw,payment_years
wind,wind,,1000,4
wind,wind,2017,400,4
base,thermal,,90,3"""
    plants = [
        plant("Old wind", "wind", 1, first_year=2013, close_year=2020, profile="wind"),
        plant("Paid for", "base", 500),
        plant("New", "base", 1, first_year=2016),
    ]
    settings = {"money": {"discount_rate": 0, "inflation": 0.1}}
    model = small(tmp_path, plants, {"wind": 0.5}, 8, settings, technologies=technologies)
    wind, gas = np.array([250 / 1.21] * 2 + [121] * 4 + [0] * 2), np.array([0, 33, 33, 33, 0, 0, 0, 0])
    assert model.evaluate(UNFORCED).yearly["annuities_eur"] == approx(wind + gas)


def test_a_price_that_is_not_inflated_moves_up_the_merit_order(tmp_path):
    technologies = """technology,kind,from_year,variable_eur_per_mwh,variable_inflation
nuclear,thermal,,45,0
nuclear,thermal,2017,65,0
base,thermal,,42,"""
    settings = {"money": {"discount_rate": 0, "inflation": 0.1}}
    model = small(tmp_path, [plant("N", "nuclear", 200), BASE], None, 3, settings, technologies=technologies)
    assert model.evaluate(UNFORCED).yearly["present_cost_eur"] / 876_000 == approx([42, 45, 42 * 1.21])


def test_imports_come_last_cost_the_market_price_and_are_not_offset_by_excess(tmp_path):
    plants = [plant("Peak", "peak", 60, min_output=0.5), plant("Wind", "wind", 200, profile="wind")]
    outcome = small(tmp_path, plants, {"wind": [0, 1], "market_price": [30, 99]}).evaluate(UNFORCED)
    # One hour has 60 thermal and 40 imported. The next has 30 thermal, 70 wind and 130 excess.
    expected = {"import_mwh": 40, "excess_mwh": 130, "market_eur": 1200, "npv_eur": 90 * 80 + 1200}
    assert {name: outcome.indicators[name] / 4380 for name in expected} == approx(expected)
    shares = {"res_share": 0.35, "conventional_share": 0.45, "import_share": 0.2, "worst_import_share": 40 / 160}
    assert {name: outcome.indicators[name] for name in shares} == approx(shares)
    assert outcome.indicators["mean_load_factor"] == approx(80 / 260)


def test_heat_sets_the_minimum_of_its_plants_and_the_rest_is_unmet(tmp_path):
    heating = {"heat_network": "town", "power_to_heat": 0.5, "min_output": 0.1, "close_year": 2017}
    plants = [BASE, plant("A", "peak", 30, **heating), plant("B", "peak", 20, **heating)]
    model = small(tmp_path, plants, {"town": [0, 60, 130]}, 3, {"horizon": {"heat_growth": 0.5}})
    outcome = model.evaluate(UNFORCED, 2015)
    assert outcome.dispatch.trace.units["output"][0, :, :3].tolist() == [[95, 70, 50], [5, 30, 50]]
    assert outcome.yearly["unmet_heat_mwh"] / 2920 == approx([30, 195 - 100, 190 * 2.25])


def test_a_reservoir_shaves_the_peak_with_its_mean_inflow_all_year(tmp_path):
    dam = plant("Dam", "hydro", 50, profile="river", output_gwh=36.5, storage_hours=4000)
    series = {"demand": [100] * 21 + [130, 190, 150], "river": [1] * 4380 + [0] * 4380}
    outcome = small(tmp_path, [BASE, dam], series).evaluate(UNFORCED, 2015)
    # 100 MWh a day bring the load down to 115 MW, but for the hour in which the turbines are full.
    assert outcome.dispatch.trace.basins["output"][:, 0] == approx(np.tile([0] * 21 + [15, 50, 35], (365, 1)))
    assert outcome.indicators["final_reservoir_mwh"] == approx(100_000)


def test_a_reservoir_exceeds_its_budget_to_avoid_imports_until_it_is_empty(tmp_path):
    dam = plant("Dam", "hydro", 50, profile="river", storage_hours=100)
    outcome = small(tmp_path, [BASE, dam], {"demand": 220, "river": 0}).evaluate(UNFORCED, 2015)
    assert hourly(outcome).import_mw.to_numpy() == approx([0] * 125 + [20] * 8635)


def test_a_full_reservoir_runs_its_turbines_before_it_spills(tmp_path):
    dam = plant("Dam", "hydro", 50, profile="river", storage_hours=2)
    outcome = small(tmp_path, [BASE, dam], {"river": [1.2] * 48 + [0] * 8712}).evaluate(UNFORCED, 2015)
    assert hourly(outcome).hydro_mw[:48].to_numpy() == approx(50)
    assert outcome.yearly["spill_mwh"] == approx([48 * 10 - 50])


def test_a_store_takes_only_surplus_and_keeps_it_overnight_to_avoid_imports(tmp_path):
    plants = [BASE, plant("Wind", "wind", 130, profile="wind"), plant("Pumps", "pumps", 60, storage_hours=5)]
    series = {"wind": [1] + [0] * 47, "demand": [100] * 30 + [240] + [100] * 17}
    hours = hourly(small(tmp_path, plants, series).evaluate(UNFORCED, 2015))[:48]
    assert hours.storage_mw[hours.storage_mw != 0].to_dict() == approx({0: -30, 30: 24})
    assert hours.import_mw.sum() == approx(16)


def fleet(folder, charging, demand, **vehicles):
    """10,000 cars that drive 60 MWh a day, and uncontrolled charge it all at 18:00."""
    settings = {"vehicles": {"charging": charging, "participation": 1, "charger_kw": 4, **vehicles}}
    series = {"demand": demand, "charging": 1 * (np.arange(24) == 18)}
    return small(folder, [BASE], series, settings=settings, outlook="year,vehicles\n2015,10000\n")


def test_smart_charging_fills_the_valley_as_far_as_the_chargers_allow(tmp_path):
    demand = [150, 150, 60, 100, 110] + [150] * 19
    charged = {
        mode: hourly(fleet(tmp_path, mode, demand).evaluate(UNFORCED, 2015))[:24] for mode in ("uncontrolled", "smart")
    }
    assert charged["uncontrolled"].vehicles_mw.to_numpy() == approx(60 * (np.arange(24) == 18))
    assert charged["uncontrolled"].import_mw.sum() == approx(10)
    assert charged["smart"].vehicles_mw.to_numpy() == approx([0, 0, 38, 16, 6] + [0] * 19)
    with pytest.raises(InputError, match="needs up to 6 kWh in a day.*at most 1.79 kWh"):
        fleet(tmp_path, "smart", demand, charger_kw=0.1)


def test_what_leaves_with_the_cars_is_not_charged_again(tmp_path):
    vehicles = {"connected_share": [1] * 6 + [0.1] * 18, "efficiency": 1, "charger_kw": 20}
    grid, _, _, stores = (
        fleet(tmp_path, "v2g", [10] * 5 + [90] + [80] * 18, **vehicles).evaluate([1], 2015).dispatch.trace
    )
    # It must hold 120 MWh for the peak at 05:00, which takes 90. Only 12 fit an hour later.
    assert stores["discharge"][0, -1, 5] == approx(90)
    assert stores["leaving"][0, -1] == approx(18 * (np.arange(24) == 6))
    assert grid["vehicles"][:2].sum(axis=1) == approx([60, 42])


def test_without_a_series_cars_charge_at_full_power_when_they_arrive():
    vehicles = Vehicles(driving_kwh_per_day=6, charger_kw=4, connected_share=[1] * 8 + [0.5] * 15 + [1])
    assert 365 * charging_on_arrival(vehicles)[:24] == approx([1 / 3] + [0] * 22 + [2 / 3])


def test_sampled_years_interpolate_the_operation_between_them(tmp_path):
    outlook = "year,demand_twh\n2015,0.1\n2019,1.6\n"
    exact, sampled = (
        small(tmp_path, [BASE], None, 5, {"horizon": {"year_step": step}}, outlook=outlook).evaluate(UNFORCED)
        for step in (1, 3)
    )
    assert exact.yearly["variable_eur"] / 20e5 == approx([1, 2, 4, 8, 16])
    assert sampled.yearly["variable_eur"] / 20e5 == approx([1, 10 / 3, 17 / 3, 8, 16])
