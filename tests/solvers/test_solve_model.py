import warnings

import hard_networks
import linopy
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import ordinary_network

from sitegrid import InputError, optimize, solve_model
from sitegrid.sizing.constraints import TIE_RATIO, TIED_TO
from sitegrid.solvers import compress, linear
from sitegrid.solvers.in_parts import ProgramInParts, is_unscaled
from sitegrid.solvers.staged import solver


def test_it_keeps_the_users_constraints_which_optimize_warns_of_discarding():
    network = hard_networks.prepared_model()
    assert solve_model(network) == ("ok", "optimal")
    assert network.meta["solution"]["solver"] == "staged"
    assert (network.objective, network.generators.p_nom_opt["b0 wind"]) == pytest.approx((839_052_205, 100))

    with pytest.warns(UserWarning, match=r"discards `network.model`.*sitegrid.solve_model"):
        optimize(network)
    assert network.generators.p_nom_opt["b0 wind"] == pytest.approx(1203, abs=1)
    with warnings.catch_warnings(action="error", category=UserWarning):
        optimize(network)
    network.model.add_constraints(network.model["Generator-p_nom"].loc["b1 wind"] <= 100, name="later")
    with pytest.warns(UserWarning, match="discards"):
        optimize(network)


def test_a_near_optimal_search():
    network = hard_networks.prepared_model()
    model = network.model
    model.add_constraints(model.objective.expression <= 1.05 * 839_052_205, name="budget")
    model.add_objective(model["Generator-p_nom"].loc[["b1 wind", "b2 wind"]].sum(), overwrite=True, sense="max")
    solve_model(network, solver_options={"fallback": False})
    most_wind_mw = network.generators.p_nom_opt[["b1 wind", "b2 wind"]].sum()
    network.optimize.solve_model(log_to_console=False)
    assert most_wind_mw == pytest.approx(network.objective, rel=1e-6)


def test_a_rolling_horizon_gives_what_pypsas_does():
    ours, theirs = ordinary_network(), ordinary_network()
    for window in np.array_split(ours.snapshots, 2):
        ours.optimize.create_model(window, include_objective_constant=True)
        solve_model(ours, solver_options={"fallback": False})
        theirs.optimize(window, include_objective_constant=True, log_to_console=False)
        assert ours.objective == pytest.approx(theirs.objective, rel=1e-6)
    assert ours.generators_t.p["gas"].sum() == pytest.approx(theirs.generators_t.p["gas"].sum(), rel=1e-5)


def test_a_model_that_pypsa_built_gets_sitegrids_constraints_once():
    network = hard_networks.free_capacity()
    network.links.loc["discharger", [TIED_TO, TIE_RATIO]] = "charger", 3.0
    network.optimize.create_model(include_objective_constant=True)
    for _ in range(2):
        solve_model(network)
        assert network.links.p_nom_opt["discharger"] == pytest.approx(3 * network.links.p_nom_opt["charger"])


def test_a_compressed_model_has_the_same_optimum(monkeypatch):
    monkeypatch.setattr(compress, "LARGE_VARIABLES", 0)
    monkeypatch.setattr(solver, "LARGE_VARIABLES", 0)
    network = hard_networks.free_capacity()
    optimize(network, "staged")
    assert network.objective == pytest.approx(671_088_005)
    assert 0 in network.model.constraints["Generator-ext-p-lower"].coeffs.to_numpy().strides


@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_model_that_is_read_in_parts_is_the_same_program(sense, monkeypatch):
    monkeypatch.setattr(linear, "_ROWS_AT_A_TIME", 7)
    model = ordinary_network().optimize.create_model(include_objective_constant=True)
    hours = pd.RangeIndex(4, name="hour")
    masked = model.add_variables(1, 2, coords=[hours], name="masked", mask=pd.Series([True, False, True, True], hours))
    model.add_constraints(2 * masked >= 3, mask=pd.Series([True, False, False, True], hours))
    model.add_objective(model.objective.expression + masked.sum() + 2 * masked.sum(), sense=sense, overwrite=True)
    whole, in_parts = linear.from_model(model), ProgramInParts(model)
    for name in ("cost", "lower", "upper"):
        np.testing.assert_array_equal(getattr(in_parts, name), getattr(whole, name))
    matrices, lower, upper = zip(*in_parts.rows_in_parts(), strict=True)
    assert not (sparse.vstack(matrices) != whole.matrix).nnz
    np.testing.assert_array_equal([np.hstack(lower), np.hstack(upper)], [whole.row_lower, whole.row_upper])
    assert is_unscaled(model)
    model.add_constraints(masked <= 5, scaling=10)
    assert not is_unscaled(model)


def test_a_large_model_is_checked_without_its_whole_matrix(monkeypatch):
    expected = ordinary_network()
    optimize(expected, "highs")
    readings = []
    monkeypatch.setattr(solver, "LARGE_VARIABLES", 0)
    monkeypatch.setattr(solver, "from_model", lambda model: readings.append(model) or linear.from_model(model))
    network = ordinary_network()
    optimize(network, "staged", solver_options={"fallback": False})
    assert (network.objective, len(readings)) == (pytest.approx(expected.objective), 1)


def test_what_cannot_be_solved_is_named():
    model = linopy.Model()
    model.add_objective(model.add_variables(0, coords=[pd.RangeIndex(3, name="hour")]).sum())
    with pytest.raises(InputError, match="no variable has the dimension 'hours'. They have hour"):
        solve_model(model, time="hours")
    with pytest.raises(InputError, match="The network has no model"):
        solve_model(ordinary_network())
    with pytest.raises(InputError, match="not a str"):
        solve_model("network.nc")
