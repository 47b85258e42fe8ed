"""The staged solver against HiGHS, on seeded linear programs that no energy model would be so unkind as to write."""

import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.optimize import linprog
from scipy.sparse import vstack

from sitegrid import SolverError
from sitegrid.solvers.linear import from_model
from sitegrid.solvers.solve import solve

SURE = {"fallback": False}


def random_program(seed):
    """Rows reach any number of periods back. Most programs have an optimum, some are infeasible or unbounded."""
    rng = np.random.default_rng(seed)
    periods = pd.RangeIndex(rng.choice([1, 2, 3, 7, 33, 40]), name="snapshot")
    columns, rows, sizes = (pd.RangeIndex(rng.integers(2, 7), name=name) for name in ("column", "row", "size"))
    kind = rng.choice(["solvable", "infeasible", "unbounded"], p=[0.6, 0.2, 0.2])

    def draw(*indexes, density=1.0, low=-1.0):
        shape = [len(index) for index in indexes]
        values = rng.uniform(low, 1, shape).round(1) * (rng.random(shape) < density)
        return xr.DataArray(values, [*indexes])

    def around(values):
        """Limits that hold the values: tight, loose or absent."""
        absent = [draw(values.indexes[values.dims[-1]], density=0.4) != 0 for _ in range(2)]
        room = [draw(*values.indexes.values(), density=0.8, low=0) for _ in range(2)]
        return (values - room[0]).where(~absent[0], -np.inf), (values + room[1]).where(~absent[1], np.inf)

    model = linopy.Model()
    flow_at, size_at = draw(periods, columns), draw(sizes)
    flow, size = model.add_variables(*around(flow_at), name="flow"), model.add_variables(*around(size_at), name="size")
    weights = [draw(rows, columns, density=density) * draw(periods, low=0.5) for density in (0.6, 0.2, 0.1)]
    lags, on_size, over_time = (0, 1, int(rng.integers(-3, 4))), draw(rows, sizes, density=0.3), draw(periods, columns)

    def sums(flow, size):
        terms = [(flow.roll(snapshot=lag) * weight).sum("column") for lag, weight in zip(lags, weights, strict=True)]
        return terms[0] + terms[1] + terms[2] + (size * on_size).sum("size"), (flow * over_time).sum() + size.sum()

    (staged, total), (staged_at, total_at) = sums(flow, size), sums(flow_at, size_at)
    sign = xr.DataArray(rng.choice(["<=", ">=", "="], len(rows), p=[0.4, 0.4, 0.2]), [rows])
    room = draw(periods, rows, low=0) * ((sign == "<=") * 1.0 - (sign == ">=") * 1.0)
    shock = 3 * draw(periods, rows, density=0.3) * (kind == "infeasible")
    model.add_constraints(staged, sign, staged_at + room + shock, name="staged")
    model.add_constraints(total <= total_at, name="total")
    if kind != "unbounded":
        for variable in (flow, size):
            model.add_constraints(variable <= 5)
            model.add_constraints(variable >= -5)
    cost = (flow * draw(periods, columns)).sum() + (size * draw(sizes)).sum()
    model.add_objective(cost, sense=rng.choice(["min", "max"]))
    return model


def by_simplex(model):
    """The least cost, or why there is none."""
    flat = from_model(model)
    limits = np.concatenate([flat.row_upper, -flat.row_lower])
    held = np.isfinite(limits)
    problem = {"A_ub": vstack([flat.matrix, -flat.matrix], "csr")[held], "b_ub": limits[held], "method": "highs-ds"}
    problem["bounds"] = np.column_stack([flat.lower, flat.upper])
    if linprog(0 * flat.cost, **problem).status == 2:
        return "infeasible"
    found = linprog(flat.cost, **problem, options={"presolve": False})
    sense = 1 if model.objective.sense == "min" else -1
    return "unbounded" if found.status == 3 else pytest.approx(sense * found.fun, rel=1e-6, abs=1e-6)


def by_staged(model, threads):
    try:
        solve(model, "staged", SURE, threads, False)
    except SolverError as error:
        return str(error) if error.condition == "unknown" else error.condition
    return model.objective.value


def test_random_programs_end_as_they_do_by_the_simplex_method():
    endings = set()
    for seed in range(20):
        model = random_program(seed)
        expected = by_simplex(model)
        assert by_staged(model, 1 + seed % 2) == expected, seed
        endings.add(expected if isinstance(expected, str) else "optimal")
    assert endings == {"optimal", "infeasible", "unbounded"}


def tank(periods=6):
    """Buy 1 a period at prices 1, 2, 3, ..., with a store of 2 that starts empty."""
    model = linopy.Model()
    index = pd.RangeIndex(periods, name="snapshot")
    bought, level = model.add_variables(0, coords=[index], name="bought"), model.add_variables(0, 2, [index], "level")
    model.add_constraints(bought + level.shift(snapshot=1).fillna(0) - level == 1, name="balance")
    model.add_objective((bought * xr.DataArray(index + 1.0, [index])).sum())
    return model


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_a_store_sized_by_hand_on_any_number_of_threads(threads):
    model = tank(100)
    assert solve(model, "staged", SURE, threads, False).solver == "staged"
    assert model.objective.value == pytest.approx(3 + sum(range(2, 99)))
    assert model["bought"].solution.to_numpy() == pytest.approx([3] + [1] * 97 + [0, 0], abs=1e-4)
    assert model.constraints["balance"].dual.to_numpy()[:98] == pytest.approx(np.arange(1, 99), abs=1e-4)


def test_rows_written_one_period_at_a_time():
    model = tank()
    for period in range(6):
        model.add_constraints(model["bought"].loc[period] + model["level"].loc[period] <= 3)
    assert by_staged(model, 1) == by_simplex(model)


def test_a_program_that_its_bounds_decide():
    model = linopy.Model()
    x = model.add_variables(coords=[pd.RangeIndex(3, name="snapshot")], name="x")
    model.add_constraints(2 * x == 3, name="fixed")
    model.add_objective(4 * x.sum())
    assert by_staged(model, 1) == 18
    assert model.constraints["fixed"].dual.to_numpy() == pytest.approx([2, 2, 2])
    model.add_constraints(x <= 1)
    assert by_staged(model, 1) == "infeasible"


def test_a_model_without_time_goes_to_highs(caplog):
    model = linopy.Model()
    x = model.add_variables(0, coords=[pd.RangeIndex(3, name="item")])
    model.add_constraints(x.sum() >= 2)
    model.add_objective(x.sum())
    assert solve(model, "staged", {}, 1, False).solver == "highs"
    assert model.objective.value == 2
    assert "no stage structure" in caplog.text
    with pytest.raises(SolverError, match="no stage structure.*`fallback`"):
        solve(model, "staged", SURE, 1, False)
