"""The replay, the accounts, and the answer that they make together."""

import numpy as np
import pandas as pd
import pytest
from companions.hybrid.plants import bank, diesel, item, problem_of, random_problem, turbine

from sitegrid.companions.hybrid import charts, replay
from sitegrid.companions.hybrid.appraisal import appraise
from sitegrid.companions.hybrid.config import Economics
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.companions.hybrid.finance import Finances
from sitegrid.companions.hybrid.report import HybridReport
from sitegrid.companions.hybrid.sweep import sweep, sweep_row
from sitegrid.core.errors import InputError, SolverError

TWO_DAYS = pd.date_range("2001-01-01", periods=48, freq="h")
EVERY_OTHER_DAY = [1] * 24 + [0] * 24
SUPPLY = ["wind_kw", "pv_kw", "battery_kw", "diesel_kw", "unserved_kw"]


def account(rows, served_kwh=0, fuel_l=0, **economics):
    items = pd.DataFrame(rows)
    return Finances(
        items, pd.Series(1.0, items.index), Economics(**{"fuel_price_per_l": 1} | economics), served_kwh, fuel_l
    )


def test_the_worked_investment_has_its_npv_and_payback():
    rows = [item("diesel", "set", 100_000, life_years=10, om_per_year=3_000)]
    figures = account(rows, 25_000, 2_000, tariff_per_kwh=1, discount_rate=0.1, project_years=10).figures()
    assert figures["npv"] == pytest.approx(22_891.34, abs=0.005)
    assert (figures["payback_years"], figures["discounted_payback_year"]) == (5, 8)
    assert figures["co2_t"] == pytest.approx(5.36)


def test_a_grant_pays_for_the_first_purchase_only():
    support = {"grant_share": 0.4, "yearly_payment": 50, "tariff_per_kwh": 0}
    books = account([item("bank", "bank", 100, life_years=4)], discount_rate=0, project_years=10, **support)
    # Bought in years 0, 4 and 8. Half of the third life is left.
    assert books.cash_flow().net.tolist() == [-60, 50, 50, 50, -50, 50, 50, 50, -50, 50, 100]
    assert books.figures()["npv"] == pytest.approx(290)


@pytest.mark.parametrize("seed", range(10))
def test_the_discounted_cash_flow_adds_up_to_the_npv_of_the_annuities(seed):
    draw = np.random.default_rng(seed).uniform
    rows = [item("bank", "bank", draw(0, 900), life_years=draw(0.5, 40), om_per_year=draw(0, 9)) for _ in range(4)]
    terms = {"discount_rate": draw(0, 0.2), "project_years": int(draw(1, 35)), "grant_share": draw(0, 0.9)}
    books = account(rows, 500, 70, tariff_per_kwh=draw(0, 2), yearly_payment=draw(0, 90), **terms)
    assert books.cash_flow().discounted.sum() == pytest.approx(books.figures()["npv"])


def page_of(answer, problem, folder, rows=()):
    tables = {name: getattr(answer, name) for name in ("equipment", "cash_flow", "hourly")}
    tables["sweep"] = pd.DataFrame([sweep_row(answer), *rows])
    return HybridReport(answer.summary | {"data": "synthetic"}, tables, problem.settings, folder).document([])


def test_typical_days_hide_a_windless_day_and_the_report_says_so_first(tmp_path, monkeypatch):
    problem = problem_of(10, [turbine("turbine", 20, 50, EVERY_OTHER_DAY)], TWO_DAYS)
    answer = appraise(problem, Optimiser())
    figures = {"unserved_mwh": 0.24, "unserved_share": 0.5, "unserved_hours": 24, "curtailed_mwh": 0.24, "npv": None}
    assert {key: answer.summary[key] for key in figures} == figures
    assert answer.summary["lcoe_per_mwh"] == pytest.approx(50 / 0.24)
    assert answer.summary["planned"]["lcoe_per_mwh"] == pytest.approx(50 / 0.48)
    monkeypatch.setattr("sitegrid.companions.hybrid.report.save_figure", lambda draw, *_: draw())
    document = page_of(answer, problem, tmp_path)
    assert document.alerts[0].startswith("Unserved energy: this plant leaves 50.0 % of demand (240 kWh, in 24 hours)")


def test_a_controller_without_a_forecast_empties_the_battery_before_the_peak():
    rows = [turbine("turbine", 30, 0, [1, 0, 0]), bank(energy_kwh=10, min_charge_share=0), diesel(10, 0)]
    problem = problem_of([10, 10, 20], rows, TWO_DAYS[:3])
    counts = pd.Series(1.0, problem.items.index)
    best, plain = replay.with_foresight(problem, counts), replay.without_forecast(problem, counts)
    assert best[SUPPLY].to_numpy() == pytest.approx(np.array([[10, 0, 0, 0, 0], [0, 0, 0, 10, 0], [0, 0, 10, 10, 0]]))
    assert plain[SUPPLY].to_numpy().tolist() == [[10, 0, 0, 0, 0], [0, 0, 10, 0, 0], [0, 0, 0, 10, 10]]
    assert (best.fuel_l.sum(), best.curtailed_kw.sum()) == pytest.approx((5, 10))


@pytest.mark.parametrize("seed", range(3))
def test_both_replays_conserve_energy_and_foresight_is_never_worse(seed):
    problem = random_problem(seed)
    items, efficiency = problem.items, problem.settings.efficiency
    counts = pd.Series(np.random.default_rng(seed).integers(1, 3, len(items)), items.index, float)
    counts[items.name.isin(["B96", "D45", "T40"])] = 0
    store = problem.of_kind("bank").iloc[0]
    full = store.energy_kwh * counts[store.name]
    best, plain = replay.with_foresight(problem, counts), replay.without_forecast(problem, counts)
    for hourly in (best, plain):
        assert hourly[SUPPLY].sum(axis=1).to_numpy() == pytest.approx(hourly.load_kw.to_numpy(), abs=1e-3)
        drawn = hourly.battery_kw / efficiency.battery_to_inverter / efficiency.inverter_to_load
        gain = hourly.wind_charging_kw + hourly.pv_charging_kw - drawn
        assert hourly.stored_kwh.diff()[1:].to_numpy() == pytest.approx(gain[1:].to_numpy(), abs=1e-6)
        assert hourly.stored_kwh.between(full * store.min_charge_share - 1e-6, full + 1e-6).all()
    assert 0 < best.unserved_kw.sum() <= plain.unserved_kw.sum() + 1e-6


def windy_village(**economics):
    """Diesel alone costs 10 + 480 kWh x 0.5. A turbine at 100 saves the fuel of one day, 120."""
    rows = [turbine("turbine", 10, 100, EVERY_OTHER_DAY), diesel(10, 10)]
    return problem_of(10, rows, TWO_DAYS, time={"base": "chronological"}, economics={"project_years": 1} | economics)


def test_revenue_is_the_avoided_cost_of_diesel_alone_and_the_sweep_chooses_anew():
    problem, optimiser = windy_village(), Optimiser()
    summary = appraise(problem, optimiser).summary
    assert (summary["diesel_alone"]["yearly_cost"], summary["yearly_cost"]) == pytest.approx((250, 230))
    assert (summary["npv"], summary["fuel_l"], summary["renewable_share"]) == pytest.approx((20, 60, 0.5))
    cheap, dear_money = sweep(problem, optimiser, [{"fuel_price_per_l": 1}, {"discount_rate": 0.1}])
    assert (cheap["equipment"], cheap["lcoe_per_mwh"]) == ("1 x set", pytest.approx(130 / 0.48))
    assert dear_money["equipment"] == "1 x turbine at 30 m; 1 x set"
    assert dear_money["lcoe_per_mwh"] == pytest.approx((110 * 1.1 + 120) / 0.48)


def test_the_greatest_npv_may_be_to_build_nothing(tmp_path):
    problem = windy_village(objective="npv", tariff_per_kwh=0.4)
    answer = appraise(problem, Optimiser())
    assert (answer.summary["build"], answer.summary["npv"], len(answer.equipment)) == (False, 0, 0)
    assert "a net present value of -38 EUR" in page_of(answer, problem, tmp_path).alerts[0]
    supported = appraise(problem.changed(economics={"yearly_payment": 40}), Optimiser()).summary
    assert (supported["build"], supported["npv"]) == (True, pytest.approx(2))


def test_an_infeasible_study_fails_but_an_infeasible_point_of_a_sweep_says_why():
    problem = problem_of(10, [diesel(10, 10)], TWO_DAYS, limits={"investment": 5})
    with pytest.raises(SolverError, match=r"limits.investment` \(5\)"):
        appraise(problem, Optimiser())
    (row,) = sweep(problem, Optimiser(), [{"fuel_price_per_l": 1}])
    assert not row["build"] and "`investment` of about 10." in row["reason"]


def test_npv_without_diesel_or_a_tariff_asks_for_the_tariff():
    with pytest.raises(InputError, match="tariff_per_kwh"):
        appraise(problem_of(10, [turbine("turbine", 20, 50, 1)], economics={"objective": "npv"}), Optimiser())


def test_the_worst_week_is_that_with_most_unserved_energy_before_that_with_most_diesel():
    hourly = pd.DataFrame(0.0, range(2000), [*SUPPLY, "unserved_without_forecast_kw", "load_kw"])
    hourly.loc[100:267, "diesel_kw"] = 5
    assert charts.worst_week(hourly)[0].index[[0, -1]].tolist() == [100, 267]
    hourly.loc[1500, "unserved_kw"] = 1
    week, words = charts.worst_week(hourly)
    assert (week.index[83], words) == (1500, "the most unserved energy")
