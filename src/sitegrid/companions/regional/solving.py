"""Solving the linear program with HiGHS."""

from collections.abc import Mapping
from typing import Any

from sitegrid.companions.regional.model import LinearProgram
from sitegrid.core.errors import SolverError
from sitegrid.solvers.solve import solve

# A region's role depends on whether a flow is exactly zero, and at an interior point no flow is.
_AT_A_VERTEX = {"run_crossover": "on"}


def try_to_solve(program: LinearProgram, options: Mapping[str, Any], log: bool = False) -> bool:
    """Solve the program in place, and return whether it is feasible. It cannot be unbounded: no cost is negative."""
    try:
        solve(program.model, "highs", _AT_A_VERTEX | dict(options), threads=1, log=log)
    except SolverError as error:
        if error.infeasible:
            return False
        raise
    return True
