"""The staged solver against HiGHS on PyPSA networks."""

import logging

import numpy as np
import pandas as pd
import pytest
from networks import random_network
from support import ordinary_network

from sitegrid import SolverError, optimize
from sitegrid.solvers import solve
from sitegrid.solvers.check import Check
from sitegrid.solvers.staged import solver

SURE = {"fallback": False}


def same_as_highs(network, **options):
    """Objectives agree, and so do the prices wherever the simplex and interior-point methods show them unique."""
    optimize(network, "staged", solver_options=SURE, threads=2, **options)
    assert network.meta["solution"] == {"solver": "staged", "gap": pytest.approx(0, abs=1e-6)}
    model, objective = network.model, network.objective

    def prices():
        duals = [c.dual.to_numpy().ravel() for name, c in model.constraints.items() if name.endswith("nodal_balance")]
        return np.nan_to_num(np.concatenate(duals))

    ours = prices()
    solve.solve(model, "highs", {"solver": "ipx", "run_crossover": "off", "presolve": "off"}, 1, False)
    central = prices()
    solve.solve(model, "highs", {"solver": "simplex"}, 1, False)
    vertex, near = prices(), 1e-4 * np.abs(ours).max()
    unique = np.abs(central - vertex) < near / 10
    assert objective == pytest.approx(model.objective.value, rel=1e-6)
    assert unique.mean() > 0.5
    assert ours[unique] == pytest.approx(vertex[unique], abs=near)


@pytest.mark.parametrize(("seed", "cyclic", "ramps"), [(0, True, True), (3, False, False)])
def test_random_networks(seed, cyclic, ramps):
    same_as_highs(random_network(seed, cyclic=cyclic, ramps=ramps))


def test_a_single_period():
    same_as_highs(random_network(4, periods=1))


def test_an_island_an_empty_plant_redundant_rows_and_a_delay():
    def repeat_rows(network, _):
        model, output = network.model, network.model["Generator-p"]
        for name in ("once", "twice"):
            model.add_constraints(output.loc[:, ["gas 0", "shed 0"]].sum("name") == 0.5, name=name)
            model.add_constraints(output.loc[:, "wind 0"].sum() == 0.1, name=f"total {name}")

    network = random_network(6)
    network.generators.loc[["gas 0", "wind 0"], ["p_nom_extendable", "p_nom_max"]] = True, np.inf
    network.add("Bus", ["island", "deserted"], carrier="AC")
    network.add("Load", "island", bus="island", p_set=0.3)
    network.add("Generator", "diesel", bus="island", p_nom_extendable=True, capital_cost=1, marginal_cost=0.2)
    network.add("Generator", ["empty", "barred"], bus="town 0", p_nom_extendable=[False, True], p_nom_max=0)
    network.add("Link", "pipe", bus0="town 1", bus1="heat", p_nom=1, efficiency=2, delay=7, carrier="AC")
    same_as_highs(network, extra_functionality=repeat_rows)


def test_line_losses_and_relaxed_commitment():
    network = random_network(7)
    network.lines["s_nom_max"] = 5.0
    times = {"min_up_time": 3, "min_down_time": 2, "start_up_cost": 0.05, "shut_down_cost": 0.05}
    network.add("Generator", "coal", bus="town 0", p_nom=2, p_min_pu=0.4, marginal_cost=0.03, committable=True, **times)
    same_as_highs(network, transmission_losses={"mode": "tangents", "segments": 2}, linearized_unit_commitment=True)


def test_investment_periods():
    network = ordinary_network()
    network.investment_periods = [2030, 2040]
    network.storage_units["cyclic_state_of_charge_per_period"] = True
    late = {"build_year": 2035, "lifetime": 30, "p_nom_extendable": True}
    network.add("Generator", "late", bus="b", capital_cost=100, marginal_cost=30, **late)
    same_as_highs(network, multi_investment_periods=True)


def test_it_writes_back_all_that_pypsa_does():
    ours, theirs = ordinary_network(), ordinary_network()
    for network in (ours, theirs):
        network.generators.loc["wind", "marginal_cost"] = 0.1
        network.storage_units["standing_loss"] = 0.01
    theirs.optimize(include_objective_constant=True, log_to_console=False, assign_all_duals=True)
    optimize(ours, "staged", solver_options=SURE, assign_all_duals=True)
    assert (ours.objective, ours.objective_constant) == pytest.approx((theirs.objective, theirs.objective_constant))
    compared = set()
    for component in theirs.components:
        mine = ours.components[component.name]
        pd.testing.assert_frame_equal(
            mine.static.drop(columns="obj", errors="ignore"),
            component.static.drop(columns="obj", errors="ignore"),
            atol=1e-3,
        )
        for name, series in component.dynamic.items():
            assert mine.dynamic[name].shape == series.shape
            if not name.startswith("mu_") and not series.empty:
                pd.testing.assert_frame_equal(mine.dynamic[name], series, atol=1e-3)
                compared.add(name)
    assert {"p", "p0", "state_of_charge", "marginal_price", "v_ang"} <= compared


def test_progress_shows_the_iteration_the_gap_and_the_time(capsys):
    optimize(ordinary_network(), "staged", log_to_console=True)
    lines = [line.split() for line in capsys.readouterr().out.splitlines() if line.startswith("iteration")]
    assert [int(line[1]) for line in lines] == list(range(1, len(lines) + 1))
    assert float(lines[-1][lines[-1].index("gap") + 1]) < 1e-6 and lines[-1][-3] == "time"


@pytest.mark.parametrize("condition", ["infeasible", "unbounded"])
def test_a_network_without_an_optimum_is_reported_within_a_hundred_iterations(condition):
    network = random_network(8)
    if condition == "infeasible":
        network.generators.loc["gas 3", ["p_nom_extendable", "p_nom"]] = False, 1.0
        network.global_constraints["constant"] = 0.01
    else:
        network.generators.loc["wind 0", ["p_nom_extendable", "p_nom_max", "capital_cost"]] = True, np.inf, -0.1
    with pytest.raises(SolverError, match=f"staged found no optimum: the model is {condition}") as error:
        optimize(network, "staged", solver_options={**SURE, "iteration_limit": 100})
    assert error.value.condition == condition and network.generators_t.p.empty


@pytest.mark.parametrize(
    ("options", "message"),
    [({"time_limit": 0}, "time limit"), ({"iteration_limit": 2}, "iteration limit")],
)
def test_a_limit_stops_it_and_nothing_is_written(options, message):
    network = ordinary_network()
    with pytest.raises(SolverError, match=message):
        optimize(network, "staged", solver_options=options)
    assert network.generators_t.p.empty and "solution" not in network.meta


def test_a_run_that_cannot_fit_is_refused_before_its_model_is_built(monkeypatch):
    network = ordinary_network()
    monkeypatch.setattr(type(network.optimize), "create_model", None)
    with pytest.raises(SolverError, match=r"needs about [\d.]+ GB for this model, but has 0.01 GB") as error:
        optimize(network, "staged", solver_options={"memory_limit_gb": 0.01})
    assert error.value.condition == "memory_limit"


def test_whole_units_go_to_highs(caplog):
    network = ordinary_network()
    network.generators.loc["gas", "p_nom_mod"] = 7.0
    optimize(network, "staged")
    assert network.meta["solution"]["solver"] == "highs"
    assert "it has integer variables. Falling back to HiGHS" in caplog.text


def test_an_answer_that_fails_the_check_goes_to_highs(monkeypatch, caplog):
    monkeypatch.setattr(solver, "check_optimum", lambda *_: Check(0, 0, 2e-5))
    network = ordinary_network()
    optimize(network, "staged")
    assert network.meta["solution"] == {"solver": "highs", "gap": pytest.approx(0, abs=1e-9)}
    assert "failed the check (primal residual 0.0e+00, dual residual 0.0e+00, gap 2.0e-05)" in caplog.text


def test_a_large_run_on_highs_hears_of_it(monkeypatch, caplog):
    monkeypatch.setattr(solve, "LARGE_ROWS", 100)
    with caplog.at_level(logging.WARNING):
        optimize(ordinary_network())
    assert "The solver `staged` is built for such sizes" in caplog.text
