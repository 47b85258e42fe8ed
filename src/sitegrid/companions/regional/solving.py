"""Running HiGHS on a program."""

from collections.abc import Mapping
from typing import Any

from sitegrid.companions.regional.model import Program
from sitegrid.core.errors import SolverError
from sitegrid.solvers.solve import solve

# Roles turn on whether a flow is exactly zero, which an interior point never is.
_AT_A_VERTEX = {"run_crossover": "on"}


def try_to_solve(program: Program, options: Mapping[str, Any], log: bool = False) -> bool:
    """Solve in place, or return False if there is no solution. No cost is negative, so none is unbounded."""
    try:
        solve(program.model, "highs", _AT_A_VERTEX | dict(options), threads=1, log=log)
    except SolverError as error:
        if error.infeasible:
            return False
        raise
    return True
