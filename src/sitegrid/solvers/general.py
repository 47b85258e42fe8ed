"""Run HiGHS or Gurobi through linopy, to optimality or to an error."""

import logging
from collections.abc import Mapping
from typing import Any

import highspy
import linopy

from sitegrid.core.errors import SolverError
from sitegrid.solvers.check import GAP_LIMIT, check_optimum
from sitegrid.solvers.linear import from_model, read_solution
from sitegrid.solvers.options import gurobi_options, highs_options

logger = logging.getLogger(__name__)

OPTIONS = {"highs": highs_options, "gurobi": gurobi_options}
_CROSSOVER: dict[str, dict[str, Any]] = {"highs": {"run_crossover": "on"}, "gurobi": {"crossover": -1}}
_GUROBI_LIMITS = {
    7: "iteration_limit",
    8: "node_limit",
    9: "time_limit",
    11: "interrupted",
    16: "work_limit",
    17: "memory_limit",
}


def solve_general(
    model: linopy.Model, solver: str, options: Mapping[str, Any], threads: int | None, log: bool
) -> float | None:
    """Solve in place and return the gap. Only the condition "optimal" counts: linopy also calls a time limit "ok"."""
    chosen = OPTIONS[solver](model.type == "LP", model.ncons, threads, options)
    condition = _run(model, solver, chosen, log)
    if condition in ("unknown", "suboptimal"):
        crossover = _CROSSOVER[solver]
        if any(chosen.get(name, value) != value for name, value in crossover.items()):
            logger.warning("The interior-point method ended %r. Solving again with crossover.", condition)
            condition = _run(model, solver, chosen | crossover, log)
    if condition != "optimal":
        raise SolverError.without_optimum(solver, condition)
    if model.type != "LP" or not hasattr(next(iter(model.constraints.data.values()), None), "dual"):
        report = model.solver.report if model.solver and model.type.startswith("MI") else None
        return report.mip_gap if report else None
    check = check_optimum(from_model(model), *read_solution(model))
    if not check.passed:
        logger.warning("%s calls its answer optimal, but it misses the check (gap %g): %s.", solver, GAP_LIMIT, check)
    return check.gap


def _run(model: linopy.Model, solver: str, options: Mapping[str, Any], log: bool) -> str:
    if solver == "highs" and "threads" in options:
        # HiGHS keeps one pool of threads for the process, and fails a run that asks for another size.
        highspy.Highs.resetGlobalScheduler(True)
    try:
        return str(model.solve(solver, io_api="direct", **{"log_to_console": log, **options})[1])
    except AttributeError:
        # linopy asks Gurobi for a solution even if a limit stopped it before it had one.
        status = getattr(getattr(model.solver, "solver_model", None), "Status", None)
        if solver != "gurobi" or status not in _GUROBI_LIMITS:
            raise
        return _GUROBI_LIMITS[status]
    except Exception as error:
        if type(error).__name__ == "GurobiError":
            raise SolverError(f"Gurobi stopped: {error}") from error
        raise
