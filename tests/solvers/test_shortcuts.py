"""The guesses from a sample of the periods may be right or wrong. The optimum must be the same."""

import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sitegrid import solve_model
from sitegrid.solvers.staged import interior, sample, vector_kernels

PERIODS = pd.RangeIndex(301, name="hour")
IS_SAMPLED = xr.DataArray(PERIODS % 5 == 0, [PERIODS])


@pytest.fixture(autouse=True)
def _sample_small_models(monkeypatch):
    monkeypatch.setattr(sample, "_MIN_ELEMENTS", 0)


def island(price, wind, battery_cost):
    """A load of 100 buys at a price, and may build 60 wind farms of at most 1 each, and a battery."""
    model = linopy.Model()
    farms = model.add_variables(0, 1, [wind.indexes["farm"]], name="farms")
    battery = model.add_variables(0, name="battery")
    bought, level = (model.add_variables(0, coords=[PERIODS], name=name) for name in ("bought", "level"))
    output = model.add_variables(0, coords=wind.coords, name="output")
    discharge = model.add_variables(coords=[PERIODS], name="discharge")
    model.add_constraints(output <= wind * farms)
    model.add_constraints(level <= battery)
    model.add_constraints(level.roll(hour=1) - level == discharge)
    model.add_constraints(bought + output.sum("farm") + discharge == 100, name="balance")
    model.add_objective((price * bought).sum() + 60 * farms.sum() + battery_cost * battery)
    return model


def weather():
    rng = np.random.default_rng(0)
    farms = pd.RangeIndex(60, name="farm")
    return xr.DataArray(rng.uniform(0.9, 1.1, len(PERIODS)), [PERIODS]), xr.DataArray(
        rng.random((301, 60)), [PERIODS, farms]
    )


def solved(model, capsys):
    """Return the log, once the cost and the prices have proved equal to the simplex method's."""
    solve_model(model, time="hour", solver_options={"fallback": False}, log_to_console=True)
    objective, prices = model.objective.value, model.constraints["balance"].dual.to_numpy()
    solve_model(model, "highs", time="hour", solver_options={"solver": "simplex"})
    assert objective == pytest.approx(model.objective.value, rel=1e-7)
    assert prices == pytest.approx(model.constraints["balance"].dual.to_numpy(), abs=1e-3)
    return capsys.readouterr().out


def test_a_battery_that_does_not_pay_is_left_out(capsys):
    log = solved(island(*weather(), battery_cost=100), capsys)
    assert "leaves 1 options unbuilt" in log and "0 of the options that were left out would pay" in log
    assert log.count("Chains") == 1 and " and 0 states" in log


@pytest.mark.parametrize(("count", "left_out"), [(5, 1), (30, 31)])
def test_plants_that_do_not_pay_are_left_out_only_if_they_are_many(count, left_out, capsys):
    model = island(*weather(), battery_cost=100)
    plants = pd.RangeIndex(count, name="plant")
    capacity = model.add_variables(0, coords=[plants], name="capacity")
    made = model.add_variables(0, coords=[PERIODS, plants], name="made")
    model.add_constraints(made <= capacity)
    supply = model.constraints["balance"].lhs
    model.remove_constraints("balance")
    model.add_constraints(supply + made.sum("plant") == 100, name="balance")
    running_costs = xr.DataArray(np.linspace(0.1, 0.2, count), [plants])
    cost = (running_costs * made).sum() + 2000 * capacity.sum()
    model.add_objective(model.objective.expression + cost, overwrite=True)
    assert f"leaves {left_out} options unbuilt" in solved(model, capsys)


def test_a_battery_that_pays_only_outside_the_sample_is_put_back(capsys):
    price, wind = weather()
    model = island(price.where(price.hour % 5 != 2, 4), wind, battery_cost=100)
    assert "1 of the options that were left out would pay" in solved(model, capsys)
    assert model["battery"].solution > 10


def test_a_farm_that_is_windy_only_in_the_sample_is_not_kept_at_its_limit(capsys):
    price, wind = weather()
    model = island(price, wind.where(IS_SAMPLED | (wind.farm > 0), 0), battery_cost=100)
    assert "does not end at the limit where the sample put it" in solved(model, capsys)
    assert model["farms"].solution.to_numpy() == pytest.approx([0] + [1] * 59)


@pytest.mark.parametrize("share_passed", [0.03, 1])
def test_steps_past_the_bounds_that_block_them_end_at_the_same_optimum(share_passed, capsys, monkeypatch):
    passes, advance = [], vector_kernels.advance

    def recorded(*arguments):
        passes.extend(arguments[-1])
        return advance(*arguments)

    monkeypatch.setattr(vector_kernels, "advance", recorded)
    monkeypatch.setattr(interior, "_MAX_SHARE_PASSED", share_passed)
    solved(island(*weather(), battery_cost=3), capsys)
    assert any(passes)
