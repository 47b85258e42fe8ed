"""Run a general-purpose solver, HiGHS or Gurobi, through linopy. It ends with an optimum or with an error."""

import logging
from collections.abc import Mapping
from typing import Any

import highspy
import linopy

from sitegrid.core.errors import SolverError
from sitegrid.solvers.check import GAP_LIMIT, check_optimum
from sitegrid.solvers.free_capacity import least_free_capacities
from sitegrid.solvers.linear import columns_with, from_model, read_solution, write_solution
from sitegrid.solvers.options import gurobi_options, highs_options

logger = logging.getLogger(__name__)

OPTIONS_BY_SOLVER = {"highs": highs_options, "gurobi": gurobi_options}
_CROSSOVER_OPTIONS: dict[str, dict[str, Any]] = {"highs": {"run_crossover": "on"}, "gurobi": {"crossover": -1}}
_GUROBI_LIMIT_BY_STATUS = {
    7: "iteration_limit",
    8: "node_limit",
    9: "time_limit",
    11: "interrupted",
    16: "work_limit",
    17: "memory_limit",
}


def solve_general(
    model: linopy.Model,
    solver: str,
    options: Mapping[str, Any],
    threads: int | None,
    log: bool,
    time: str,
    must_pass: bool = False,
) -> float | None:
    """Solve the model in place, and return the relative gap if one is known.

    Only the condition "optimal" is accepted. linopy's status would not do, because it is "ok" after a time limit too.
    With ``must_pass``, an interior answer that misses the check is computed again with crossover.
    """
    all_options = OPTIONS_BY_SOLVER[solver](model.type == "LP", model.ncons, threads, options)
    condition = _run(model, solver, all_options, log)
    if condition in ("unknown", "suboptimal"):
        crossover = _CROSSOVER_OPTIONS[solver]
        if any(all_options.get(name, value) != value for name, value in crossover.items()):
            logger.warning("The interior-point method ended %r. Solving again with crossover.", condition)
            all_options |= crossover
            condition = _run(model, solver, all_options, log)
    if condition != "optimal":
        raise SolverError.without_optimum(solver, condition)
    if model.type.startswith("MI") and model.solver and model.solver.report:
        return model.solver.report.mip_gap
    if model.type != "LP" or not _has_duals(model):
        return None
    program = from_model(model)
    x, y = read_solution(model)
    if not _ends_at_vertex(all_options):
        reduced = least_free_capacities(program, x, columns_with(model, time))
        if reduced is not x:
            x = reduced
            write_solution(model, x, y, float(program.cost @ x), solver)
    check = check_optimum(program, x, y)
    if not check.passed and must_pass and not _ends_at_vertex(all_options):
        logger.warning("The interior-point method's answer misses the check (%s). Solving again with crossover.", check)
        return solve_general(model, solver, all_options | _CROSSOVER_OPTIONS[solver], threads, log, time)
    if not check.passed:
        logger.warning("%s calls its answer optimal, but it misses the check (gap %g): %s.", solver, GAP_LIMIT, check)
    return check.gap


def _ends_at_vertex(options: Mapping[str, Any]) -> bool:
    """Return whether a run of HiGHS or Gurobi with these options ends with the simplex method or crossover."""
    if options.get("solver") == "simplex":
        return True
    return (
        options.get("run_crossover", "on") == "on"
        and options.get("crossover") != 0
        and "pdlp" not in options.get("solver", "")
    )


def _has_duals(model: linopy.Model) -> bool:
    first_constraint = next(iter(model.constraints.data.values()), None)
    return hasattr(first_constraint, "dual")


def _run(model: linopy.Model, solver: str, options: Mapping[str, Any], log: bool) -> str:
    """Run the solver once, and return its termination condition."""
    if solver == "highs" and "threads" in options:
        # HiGHS keeps one pool of threads for the process, and fails a run that asks for another size.
        highspy.Highs.resetGlobalScheduler(True)
    try:
        # The solvers' own presolve drops zeros and infinite limits much faster than linopy does.
        unsanitized: dict[str, Any] = {"sanitize_zeros": False, "sanitize_infinities": False}
        _, condition = model.solve(solver, io_api="direct", **unsanitized, **{"log_to_console": log, **options})
    except AttributeError:
        # linopy asks Gurobi for a solution even if a limit stopped it before it had one.
        status = getattr(getattr(model.solver, "solver_model", None), "Status", None)
        if solver != "gurobi" or status not in _GUROBI_LIMIT_BY_STATUS:
            raise
        return _GUROBI_LIMIT_BY_STATUS[status]
    except Exception as error:
        if type(error).__name__ == "GurobiError":
            raise SolverError(f"Gurobi stopped: {error}") from error
        raise
    return str(condition)
