"""Minimise x + 2y with x + y >= 3 and x <= 1. The optimum is (1, 2), and the rows' duals are 2 and -1."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse import csr_array
from support import ordinary_network

from sitegrid import optimize
from sitegrid.solvers.check import check_optimum, proves_infeasible, proves_unbounded
from sitegrid.solvers.linear import LinearProgram, from_model, read_solution

PROGRAM = LinearProgram(
    cost=np.array([1.0, 2.0]),
    lower=np.zeros(2),
    upper=np.full(2, np.inf),
    matrix=csr_array([[1.0, 1.0], [1.0, 0.0]]),
    row_lower=np.array([3, -np.inf]),
    row_upper=np.array([np.inf, 1]),
)


def check(x, y):
    return check_optimum(PROGRAM, np.array(x, float), np.array(y, float))


def test_the_optimum_passes():
    found = check([1, 2], [2, -1])
    assert found.passed and (found.primal_residual, found.dual_residual, found.gap) == (0, 0, 0)


@pytest.mark.parametrize(
    ("x", "y", "fault", "size"),
    [
        ([0, 3], [2, -1], "gap", 1 / 6),
        ([1, 2], [1, 0], "gap", 2 / 5),
        ([2, 1.5], [2, -1], "primal_residual", 1 / (2 + 2)),
        ([1, 2], [3, -4], "dual_residual", 1 / (2 + 3 + 1.5)),
        ([1, 2], [0, 0.5], "dual_residual", 0.5 / (0.5 + 1.5)),
        ([1, np.nan], [2, -1], "gap", np.inf),
    ],
)
def test_each_fault_is_measured(x, y, fault, size):
    assert not check(x, y).passed
    assert getattr(check(x, y), fault) == pytest.approx(size)


def test_a_networks_solution_fails_when_any_one_value_is_tampered_with():
    network = ordinary_network()
    optimize(network)
    flat, (x, y) = from_model(network.model), read_solution(network.model)
    assert check_optimum(flat, x, y).passed
    for at in range(len(x)):
        assert not check_optimum(flat, x - 0.1 * (np.arange(len(x)) == at), y).passed
    for at in range(len(y)):
        assert not check_optimum(flat, x, y + 0.1 * (np.arange(len(y)) == at)).passed


def test_only_a_true_proof_of_infeasibility_is_accepted():
    weights, nearest = np.array([1.0, -1.0]), np.array([1.0, 1.0])
    assert proves_infeasible(replace(PROGRAM, upper=np.array([np.inf, 1])), weights, nearest)
    assert not proves_infeasible(replace(PROGRAM, upper=np.array([np.inf, 2])), weights, nearest)
    assert not proves_infeasible(PROGRAM, weights, nearest)


def test_only_a_true_proof_of_unboundedness_is_accepted():
    paid, start = replace(PROGRAM, cost=np.array([-1.0, -2.0])), np.array([1.0, 2.0])
    assert proves_unbounded(paid, start, np.array([0.0, 1.0]))
    assert not proves_unbounded(paid, start, np.array([1.0, 1.0]))
    assert not proves_unbounded(paid, start / 2, np.array([0.0, 1.0]))
    assert not proves_unbounded(PROGRAM, start, np.array([0.0, 1.0]))
