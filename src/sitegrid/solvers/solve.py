"""Solve a linopy model to optimality with the solver that was asked for, or say why not."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import linopy

from sitegrid.core.errors import InputError, SolverError, listing
from sitegrid.solvers.general import OPTIONS_BY_SOLVER, solve_general
from sitegrid.solvers.staged.memory import BYTES_PER_VARIABLE, require_memory
from sitegrid.solvers.staged.settings import staged_settings

logger = logging.getLogger(__name__)

SOLVERS = (*OPTIONS_BY_SOLVER, "staged")
LARGE_ROWS = 300_000
"""With more rows than this, HiGHS takes a minute or more for a model that repeats over time."""


@dataclass(frozen=True)
class Outcome:
    """How a model was solved."""

    solver: str
    """The solver that gave the answer. After a fallback, it is not the one that was asked for."""
    gap: float | None
    """The relative distance between the objective and a bound on it, if one is known."""


def require_room(solver: str, options: Mapping[str, Any], variables: int) -> None:
    """Raise SolverError if the staged solver could not hold so many variables. Call it before building the model."""
    if solver == "staged":
        require_memory(variables * BYTES_PER_VARIABLE, staged_settings(options).memory_limit_gb)


def solve(
    model: linopy.Model, solver: str, options: Mapping[str, Any], threads: int | None, log: bool, time: str = "snapshot"
) -> Outcome:
    """Solve the model in place. ``time`` names the dimension along which the staged solver looks for a pattern."""
    if solver not in SOLVERS:
        raise InputError(f"The solver {solver!r} is not one of {listing(SOLVERS)}.")
    if solver == "staged":
        return _solve_staged(model, options, threads, log, time)
    if solver == "highs" and model.type == "LP" and model.ncons > LARGE_ROWS:
        logger.warning("This model has %s rows. The solver `staged` is built for such sizes.", f"{model.ncons:,}")
    return Outcome(solver, solve_general(model, solver, options, threads, log, time))


def _solve_staged(
    model: linopy.Model, options: Mapping[str, Any], threads: int | None, log: bool, time: str
) -> Outcome:
    """Try the staged solver, and pass the model to HiGHS if that is faster or the staged solver cannot answer."""
    # Imported here, so that other solvers' runs do not wait for numba.
    from sitegrid.solvers.staged.converge import Progress
    from sitegrid.solvers.staged.effort import HighsIsFasterError
    from sitegrid.solvers.staged.program import UnsuitableModelError
    from sitegrid.solvers.staged.solver import solve_staged

    settings = staged_settings(options)
    progress = Progress(settings, log)
    try:
        check = solve_staged(model, time, threads, progress)
        return Outcome("staged", check.gap)
    except HighsIsFasterError as reason:
        progress.log(f"HiGHS's method {reason.method} will solve this model faster, since {reason}.")
        highs_options = {"solver": reason.method, "run_crossover": "off"}
    except UnsuitableModelError as reason:
        message = f"The staged solver cannot answer this model: {reason}."
        if not settings.fallback:
            raise SolverError(f"{message} `fallback` in `solver_options` is off.") from None
        logger.warning("%s Falling back to HiGHS.", message)
        highs_options = {}
    except SolverError as error:
        model.status, model.termination_condition = "warning", error.condition
        raise
    time_left = {"time_limit": max(0.0, settings.time_limit - progress.elapsed_s)}
    return Outcome(
        "highs", solve_general(model, "highs", highs_options | time_left, threads, log, time, must_pass=True)
    )
