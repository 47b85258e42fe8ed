"""Networks with features that other people's models have. The expected values are those of HiGHS's simplex method."""

import hard_networks
import numpy as np
import pytest
from networks import awkward_network

from sitegrid import SolverError, optimize, solve_model
from sitegrid.solvers.check import check_optimum
from sitegrid.solvers.general import solve_general
from sitegrid.solvers.linear import from_model, read_solution
from sitegrid.solvers.solve import solve
from sitegrid.solvers.staged import solver

SURE = {"fallback": False}
NO_VERTEX = [("staged", SURE), ("highs", {"solver": "ipx", "run_crossover": "off"})]


def by_simplex(model):
    solve(model, "highs", {"solver": "simplex"}, 1, False)
    return model.objective.value


def structure_in(log):
    return next(line for line in log.splitlines() if "Chains" in line)


def test_a_capacity_that_costs_nothing_is_what_the_dispatch_needs():
    network = hard_networks.free_capacity()
    network.optimize.create_model(include_objective_constant=True)
    for name, options in NO_VERTEX:
        solve_model(network, name, solver_options=options)
        assert network.objective == pytest.approx(671_088_005)
        assert network.links.p_nom_opt["discharger"] == pytest.approx(1293.555, abs=0.01)
        assert network.links_t.p0["discharger"].max() == pytest.approx(1293.555, abs=0.01)


def test_a_store_that_costs_nothing_is_empty_at_its_lowest():
    network = hard_networks.free_capacity()
    network.stores["capital_cost"] = 0.0
    network.optimize.create_model(include_objective_constant=True)
    for name, options in NO_VERTEX:
        solve_model(network, name, solver_options=options)
        level = network.stores_t.e["battery"]
        assert (level.min(), level.max()) == pytest.approx((0, network.stores.e_nom_opt["battery"]), abs=1e-3)
        assert level.max() > 1000
        assert check_optimum(from_model(network.model), *read_solution(network.model)).passed


@pytest.mark.parametrize("extendable", [False, True])
def test_ramp_limits_that_cannot_bind_cost_nothing(extendable, capsys):
    network = hard_networks.idle_ramps()
    network.generators.loc[network.generators.index.str.startswith("unit"), "p_nom_extendable"] = extendable
    network.generators.loc[network.generators.index.str.startswith("unit"), "p_nom_max"] = network.generators.p_nom
    optimize(network, "staged", solver_options=SURE, log_to_console=True)
    assert " and 0 states" in structure_in(capsys.readouterr().out)
    assert network.objective == pytest.approx(912_624_681)


def test_the_two_ramp_limits_of_a_plant_are_one_state(capsys):
    network = hard_networks.idle_ramps(units=20, ramp=0.3)
    optimize(network, "staged", solver_options=SURE, log_to_console=True)
    assert " and 20 states" in structure_in(capsys.readouterr().out)
    assert network.objective == pytest.approx(by_simplex(network.model), rel=1e-6)


@pytest.mark.parametrize("seed", [0, 13])
def test_linearised_commitment_converges(seed):
    network = hard_networks.linearised_commitment(seed)
    optimize(network, "staged", solver_options=SURE, linearized_unit_commitment=True)
    assert network.objective == pytest.approx(by_simplex(network.model), rel=1e-6)


def test_scenarios_are_factored_apart(capsys):
    network = hard_networks.scenarios(3)
    network.set_snapshots(network.snapshots[:24])
    optimize(network, "staged", solver_options=SURE, threads=2, log_to_console=True)
    structure = structure_in(capsys.readouterr().out)
    assert "Chains 3," in structure and " and 20 states" in structure
    assert network.objective == pytest.approx(by_simplex(network.model), rel=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_random_networks_in_mw_and_eur_agree_with_highs(seed):
    network, options = awkward_network(seed)
    optimize(network, "staged", solver_options=SURE, threads=2, **options)
    assert network.links.p_nom_opt.max() < 1e5 and network.stores.e_nom_opt.max() < 1e6
    assert network.objective == pytest.approx(by_simplex(network.model), rel=1e-6)


def test_many_ramp_limits_that_can_bind_go_to_highs_at_once(capsys):
    network = hard_networks.idle_ramps(units=500, ramp=0.5)
    network.set_snapshots(network.snapshots[:72])
    network.generators["p_nom_extendable"] = False
    network.generators["p_nom"] = network.generators.p_nom.replace(0, 1000)
    optimize(network, "staged", log_to_console=True)
    log = capsys.readouterr().out
    assert "HiGHS's method simplex will solve this model faster" in log and "iteration   1" not in log
    assert network.meta["solution"]["solver"] == "highs"


def test_a_load_beyond_all_supply_is_infeasible_without_an_iteration():
    network = hard_networks.idle_ramps(units=2)
    network.generators["p_nom_extendable"] = False
    with pytest.raises(SolverError, match="infeasible"):
        optimize(network, "staged", solver_options={"iteration_limit": 0})


def test_an_answer_that_narrowly_fails_the_check_is_improved(monkeypatch):
    """The check is made a thousand times stricter here, so that the first answer fails it."""
    gaps = []

    def strict_check(program, x, y):
        check = check_optimum(program, x, y)
        gaps.append(check.gap)
        return check if check.gap < gaps[0] / 1000 else type(check)(np.inf, 0, check.gap)

    monkeypatch.setattr(solver, "check_optimum", strict_check)
    monkeypatch.setattr("sitegrid.solvers.staged.converge._WORTHWHILE_GAP_FACTOR", np.inf)
    network = hard_networks.free_capacity()
    optimize(network, "staged", solver_options={**SURE, "tolerance": 1e-5})
    assert len(gaps) > 1 and network.meta["solution"]["gap"] < gaps[0] / 1000


def test_an_answer_of_highs_that_misses_the_check_is_computed_again_with_crossover(caplog):
    model = hard_networks.prepared_model().model
    loose = {"solver": "ipx", "run_crossover": "off", "ipm_optimality_tolerance": 1e-2}
    assert solve_general(model, "highs", loose, 1, False, "snapshot", must_pass=True) < 1e-9
    assert "Solving again with crossover" in caplog.text
