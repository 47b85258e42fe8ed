"""Solve a linopy model to optimality, or say why not."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import linopy
import numpy as np

from sitegrid.errors import InputError, SolverError, listing
from sitegrid.solvers.options import gurobi_options, highs_options

logger = logging.getLogger(__name__)

SOLVERS = {"highs": highs_options, "gurobi": gurobi_options}
_CROSSOVER: dict[str, dict[str, Any]] = {"highs": {"run_crossover": "on"}, "gurobi": {"crossover": -1}}
_GUROBI_LIMITS = {
    7: "iteration_limit",
    8: "node_limit",
    9: "time_limit",
    11: "interrupted",
    16: "work_limit",
    17: "memory_limit",
}
_ENDINGS = {
    "infeasible": "the model is infeasible",
    "unbounded": "the model is unbounded",
    "infeasible_or_unbounded": "the model is infeasible or unbounded",
    "time_limit": "it reached its time limit (`solver_options`)",
    "iteration_limit": "it reached its iteration limit (`solver_options`)",
}


@dataclass(frozen=True)
class Outcome:
    solver: str
    gap: float | None
    """Relative distance between the objective and the solver's bound on it."""


def solve(model: linopy.Model, solver: str, options: Mapping[str, Any], threads: int | None, log: bool) -> Outcome:
    """Solve in place. Only the condition "optimal" counts: linopy also calls a time limit "ok"."""
    if solver not in SOLVERS:
        raise InputError(f"The solver {solver!r} is not one of {listing(SOLVERS)}.")
    chosen = SOLVERS[solver](model.type == "LP", model.ncons, threads, options)
    condition = _run(model, solver, chosen, log)
    if condition in ("unknown", "suboptimal"):
        crossover = _CROSSOVER[solver]
        if any(chosen.get(name, value) != value for name, value in crossover.items()):
            logger.warning("The interior-point method ended %r. Solving again with crossover.", condition)
            condition = _run(model, solver, chosen | crossover, log)
    if condition != "optimal":
        reason = _ENDINGS.get(condition, f"it ended with the condition {condition!r}")
        raise SolverError(f"The solver {solver} found no optimum: {reason}.", condition)
    return Outcome(solver, _gap(model))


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


def _gap(model: linopy.Model) -> float | None:
    """The duality gap of an LP, worked out from its solution, or the solver's own gap of a MILP."""
    if model.type != "LP":
        report = model.solver.report if model.solver and model.type.startswith("MI") else None
        return report.mip_gap if report else None
    matrices = model.matrices
    if matrices.A is None:
        return 0.0
    reduced = matrices.c - matrices.A.T @ matrices.dual
    minimising = model.objective.sense == "min"
    bound = np.where((reduced > 0) == minimising, matrices.lb, matrices.ub)
    dual = np.where(np.isfinite(matrices.b), matrices.b, 0) @ matrices.dual + reduced @ np.where(
        np.isfinite(bound), bound, 0
    )
    primal = matrices.c @ matrices.sol
    return float(abs(primal - dual) / max(1, abs(primal)))
