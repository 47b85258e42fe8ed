"""Solve a linopy model to optimality with the solver that was asked for, or say why not."""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import linopy

from sitegrid.core.errors import InputError, SolverError, listing
from sitegrid.solvers.general import OPTIONS, solve_general
from sitegrid.solvers.staged.memory import BYTES_PER_VARIABLE, require_memory
from sitegrid.solvers.staged.settings import staged_settings

logger = logging.getLogger(__name__)

SOLVERS = (*OPTIONS, "staged")
LARGE_ROWS = 300_000
"""From here on, HiGHS takes a minute or more for a model that repeats over time."""


@dataclass(frozen=True)
class Outcome:
    solver: str
    """The one that answered."""
    gap: float | None
    """Relative distance between the objective and a bound on it."""


def require_room(solver: str, options: Mapping[str, Any], variables: int) -> None:
    """Refuse, before the model is built, one that the staged solver could not hold whatever its structure."""
    if solver == "staged":
        require_memory(variables * BYTES_PER_VARIABLE, staged_settings(options).memory_limit_gb)


def solve(
    model: linopy.Model, solver: str, options: Mapping[str, Any], threads: int | None, log: bool, time: str = "snapshot"
) -> Outcome:
    """Solve in place. ``time`` names the dimension along which the staged solver looks for structure."""
    if solver not in SOLVERS:
        raise InputError(f"The solver {solver!r} is not one of {listing(SOLVERS)}.")
    if solver == "staged":
        return _solve_staged(model, options, threads, log, time)
    if solver == "highs" and model.type == "LP" and model.ncons > LARGE_ROWS:
        logger.warning("This model has %s rows. The solver `staged` is built for such sizes.", f"{model.ncons:,}")
    return Outcome(solver, solve_general(model, solver, options, threads, log))


def _solve_staged(
    model: linopy.Model, options: Mapping[str, Any], threads: int | None, log: bool, time: str
) -> Outcome:
    # Imported here, so that other solvers' runs do not wait for numba.
    from sitegrid.solvers.staged.converge import Progress
    from sitegrid.solvers.staged.program import Unsuitable
    from sitegrid.solvers.staged.solver import solve_staged

    settings = staged_settings(options)
    progress = Progress(settings, log)
    try:
        return Outcome("staged", solve_staged(model, time, threads, progress).gap)
    except Unsuitable as reason:
        message = f"The staged solver cannot answer this model: {reason}."
    except SolverError as error:
        model.status, model.termination_condition = "warning", error.condition
        raise
    if not settings.fallback:
        raise SolverError(f"{message} `fallback` in `solver_options` is off.")
    logger.warning("%s Falling back to HiGHS.", message)
    time_left = {"time_limit": max(0.0, settings.time_limit - progress.seconds)}
    return Outcome("highs", solve_general(model, "highs", time_left, threads, log))
