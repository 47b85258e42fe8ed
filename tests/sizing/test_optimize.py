import sys

import numpy as np
import pytest
from support import ordinary_network

from sitegrid import InputError, SolverError, optimize
from sitegrid.solvers import general
from sitegrid.solvers.options import highs_options


@pytest.mark.parametrize("options", [{}, {"solver": "hipo", "run_crossover": False}])
def test_an_ordinary_network_gets_what_pypsa_gives_it(options):
    ours, theirs = ordinary_network(), ordinary_network()
    theirs.optimize(include_objective_constant=True, log_to_console=False)
    assert optimize(ours, solver_options=options, threads=1 + len(options)) == ("ok", "optimal")
    assert ours.objective == pytest.approx(theirs.objective)
    assert ours.generators.p_nom_opt.to_numpy() == pytest.approx(theirs.generators.p_nom_opt, abs=1e-4)
    assert ours.buses_t.marginal_price.to_numpy() == pytest.approx(theirs.buses_t.marginal_price.to_numpy(), abs=1e-3)
    assert ours.meta["solution"] == {"solver": "highs", "gap": pytest.approx(0, abs=1e-7)}


def test_the_gap_grows_with_a_loose_tolerance():
    network = ordinary_network()
    loose = dict.fromkeys(["ipm_optimality_tolerance", "kkt_tolerance"], 1e-2)
    optimize(network, solver_options={"solver": "ipx", "run_crossover": "off", **loose})
    exact = ordinary_network()
    optimize(exact)
    assert 1e-6 < network.objective / exact.objective - 1 <= network.meta["solution"]["gap"] < 0.05


def test_extra_constraints_and_a_part_of_the_snapshots():
    def limit_wind(network, snapshots):
        assert len(snapshots) == 6
        network.model.add_constraints(network.model["Generator-p_nom"].loc["wind"] <= 7, name="limit")

    network = ordinary_network()
    network.generators.loc["wind", "capital_cost"] = 0.1
    optimize(network, extra_functionality=limit_wind, snapshots=network.snapshots[:6])
    assert network.generators.p_nom_opt["wind"] == pytest.approx(7)


def test_whole_units():
    network = ordinary_network()
    network.generators.loc["gas", "p_nom_mod"] = 7.0
    optimize(network)
    assert network.generators.p_nom_opt["gas"] / 7 == pytest.approx(np.round(network.generators.p_nom_opt["gas"] / 7))
    assert network.meta["solution"]["gap"] <= 1e-4


@pytest.mark.parametrize(
    ("options", "condition"),
    [({"time_limit": 1e-9}, "time_limit"), ({"simplex_iteration_limit": 2}, "iteration_limit")],
)
def test_a_run_that_stops_early_fails_and_writes_nothing(options, condition):
    network = ordinary_network()
    with pytest.raises(SolverError, match=condition.replace("_", " ")) as error:
        optimize(network, solver_options=options)
    assert error.value.condition == condition
    assert network.generators_t.p.empty and "solution" not in network.meta


def test_an_unbounded_model():
    network = ordinary_network()
    network.generators.loc["wind", "capital_cost"] = -1.0
    with pytest.raises(SolverError, match="unbounded"):
        optimize(network)


def test_an_unknown_ending_is_tried_again_with_crossover(monkeypatch):
    real, tried = general._run, []

    def unsure_at_first(model, solver, options, log):
        tried.append(options["run_crossover"])
        return "unknown" if len(tried) == 1 else real(model, solver, options, log)

    monkeypatch.setattr(general, "_run", unsure_at_first)
    optimize(ordinary_network(), solver_options={"solver": "hipo", "run_crossover": "off"})
    assert tried == ["off", "on"]


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        ("cplex", {}, "'cplex' is not one of highs, gurobi, staged"),
        ("highs", {"tim_limit": 1}, "HiGHS has no option 'tim_limit'"),
        ("highs", {"solver": "fast"}, "HiGHS refuses solver = 'fast'"),
        ("highs", {"time_limit": -1}, "HiGHS refuses time_limit = -1"),
        ("gurobi", {}, "needs gurobipy"),
        ("staged", {"solver": "hipo"}, "staged has no option 'solver'. It has tolerance, time_limit"),
        ("staged", {"tolerance": 1e-3}, "staged refuses tolerance = 0.001"),
    ],
)
def test_a_wrong_solver_or_option_is_refused(monkeypatch, solver, options, message):
    monkeypatch.setitem(sys.modules, "gurobipy", None)
    with pytest.raises(InputError, match=message):
        optimize(ordinary_network(), solver, solver_options=options)


def test_only_large_linear_programs_get_the_interior_point_method():
    assert highs_options(True, 10**6, 2, {}) == {"solver": "hipo", "run_crossover": "off", "threads": 2}
    assert highs_options(True, 100, None, {}) == highs_options(False, 10**6, None, {}) == {}
