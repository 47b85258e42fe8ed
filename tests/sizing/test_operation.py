"""One design in other weather, against hand calculation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from systems import small_system, tech, with_wakes

from sitegrid import InputError
from sitegrid.inputs.series.yearly_energy import scaled_to_yearly_energy
from sitegrid.sizing.operation import operate
from sitegrid.sizing.size import size_system
from sitegrid.sizing.solver import Solver


def test_a_design_in_a_calmer_year():
    # The budget allows 1 GWh of gas, so 3 GW of wind at 0.5 and 0.5 GW of gas meet the load: 3 * 4 + 0.5 * 1 + 1 * 2.
    # A further GWh of gas costs 2 + 0.5 and saves 1 GW of wind at 4, so the price of the budget is 1.5.
    technologies = {"offshore": tech("offshore", 4), "gas": tech("thermal", 1, 2, co2_t_per_mwh_th=1.0)}
    system, settings = small_system([2, 2], technologies, [("AA", 9, 0, [0.5, 0.5])], co2_mt=0.001, co2_share=1)
    design = size_system(system, settings, Solver())
    assert design.objective == pytest.approx(14.5)

    # With wind of 1.5 and 0.3 GW, gas runs in full, and 1.2 GWh go unserved at 1000. Emissions just meet the budget.
    calm = operate(design, replace(system, site_factors=system.site_factors.mul([1, 0.2], axis=0)), settings, Solver())
    assert (calm["unserved_gwh"], calm["unserved_hours"]) == (pytest.approx(1.2), 1)
    assert calm["system_cost_meur"] == pytest.approx(12.5 + 1 * 2 + 1.2 * 1000)
    assert calm["co2_price_eur_per_t"] == pytest.approx(1500)
    assert calm["worst_week"]["unserved_gw"] == pytest.approx([0, 1.2])
    assert calm["worst_week"]["wind_gw"] == pytest.approx([1.5, 0.3])

    # With half the budget, 0.5 kt are charged. In wind of 2.7 GW, 0.7 GW are curtailed and no gas is burnt.
    tight = operate(design, system, settings.model_copy(update={"co2_share": 0.5}), Solver())
    assert (tight["co2_charge_meur"], tight["system_cost_meur"]) == pytest.approx((0.75, 14.5 + 0.75))
    windy = operate(design, replace(system, site_factors=1.8 * system.site_factors), settings, Solver())
    assert (windy["curtailed_twh"], windy["system_cost_meur"]) == pytest.approx((0.0014, 12.5))


@pytest.mark.parametrize(("solver", "strength"), [("highs", 0.65), ("staged", 0)])
def test_in_the_periods_that_it_was_sized_on_a_design_costs_what_it_was_sized_at(solver, strength):
    rng = np.random.default_rng(0)
    technologies = {
        "offshore": tech("offshore", 9, 0.01),
        "gas": tech("thermal", 3, 0.2, co2_t_per_mwh_th=1.0, ramp_up_per_hour=0.5),
        "battery": tech("storage", 1, energy=0.4, efficiency=0.9),
        "ac": tech("line", 0.002),
    }
    load = {"AA": rng.uniform(1, 3, 24), "BB": rng.uniform(1, 2, 24)}
    sites = [("AA", 9, 0.5, rng.random(24)), ("AA", 9, 0, rng.random(24))]
    rules = {"co2_mt": 0.004, "co2_share": 1, "reserve_margin": 0.2}
    system, settings = small_system(load, technologies, sites, links=[("AA", "BB", "ac", 0.3, 100)], **rules)
    if strength:
        system = with_wakes(system, [(0, 0), (30, 0)], 10 * rng.weibull(2.3, (24, 2)), strength)
    design = size_system(system, settings, Solver(solver))
    year = operate(design, system, settings, Solver(solver))
    assert year["co2_price_eur_per_t"] > 1 and design.stores.e_nom_opt.sum() > 0.1
    assert year["system_cost_meur"] == pytest.approx(design.objective, rel=1e-4 if strength else 1e-6)
    week = pd.DataFrame(year["worst_week"])
    supply_gw = week.wind_gw + week.other_plants_gw + week.storage_gw + week.unserved_gw
    assert supply_gw.to_numpy() == pytest.approx(week.load_gw, abs=1e-4)


ZONES = pd.Series({"north": "DE", "south": "DE", "GB": "GB"})
DAYS = pd.date_range("2015", "2016-12-31", freq="D")
LOAD_GW = pd.DataFrame({"north": 1.0, "south": np.where(DAYS.year == 2015, 1.0, 3.0), "GB": 2.0}, DAYS)


def yearly_twh(targets, load_gw=LOAD_GW):
    scaled = scaled_to_yearly_energy(load_gw, ZONES, 24, targets)
    return (scaled.groupby(scaled.index.year).sum() * 24 / 1000).to_dict("list")


def test_load_is_scaled_to_a_yearly_energy_or_to_its_mean():
    assert yearly_twh({"DE": 100}) == {
        "north": pytest.approx([50, 25]),
        "south": pytest.approx([50, 75]),
        "GB": pytest.approx([17.52, 17.568]),
    }
    assert yearly_twh("mean")["south"] == pytest.approx([(8.76 + 26.352) / 2] * 2)
    assert yearly_twh({"north": 5, "UK": "mean"})["GB"] == pytest.approx([17.544] * 2)
    assert yearly_twh({"GB": 365}, LOAD_GW.loc["2015-02"])["GB"] == pytest.approx([28])


@pytest.mark.parametrize(
    ("targets", "message"), [({"FR": 1}, "names FR, which"), ({"DE": 9, "south": 1}, "south twice")]
)
def test_a_wrong_yearly_energy_is_named(targets, message):
    with pytest.raises(InputError, match=message):
        yearly_twh(targets)
