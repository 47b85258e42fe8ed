"""Iterate until an answer is accepted, or until it is clear that none will be."""

import logging
import math
import time
from collections.abc import Generator

from sitegrid.core.errors import SolverError
from sitegrid.solvers.staged.interior import Convergence, InteriorPoint, iteration_bytes
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.memory import require_memory
from sitegrid.solvers.staged.program import Solution, StagedProgram, UnsuitableModelError
from sitegrid.solvers.staged.settings import StagedSettings
from sitegrid.solvers.staged.workers import count_workers, start_workers

logger = logging.getLogger(__name__)

_MAX_CORE_SIZE = 5000
_RESIDUAL_TOLERANCE = 1e-7
# A point that misses the tolerances by less than this factor may still pass the final check.
_MAX_USEFUL_ERROR = 1e3
# The last iterations make small duals and values exact. They go on while each divides the gap by this factor or more.
_WORTHWHILE_GAP_FACTOR = 5
_SMALLEST_GAP = 1e-9
_ITERATIONS_WITHOUT_PROGRESS = 20
_DIVERGING_MU_FACTOR = 1e5
_DIVERGING_OBJECTIVE_FACTOR = 1e12


class Progress:
    """The clock, the limits and the log of one solve."""

    def __init__(self, settings: StagedSettings, to_console: bool) -> None:
        self.settings = settings
        self.to_console = to_console
        self.started = time.monotonic()
        self.iterations = 0

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self.started

    def log(self, message: str) -> None:
        if self.to_console:
            print(message, flush=True)
        else:
            logger.info(message)

    def start_iteration(self) -> None:
        """Count an iteration, or raise SolverError if a limit has been reached."""
        if self.elapsed_s >= self.settings.time_limit:
            raise SolverError.without_optimum("staged", "time_limit")
        if self.iterations >= self.settings.iteration_limit:
            raise SolverError.without_optimum("staged", "iteration_limit")
        self.iterations += 1

    def log_iteration(self, now: Convergence) -> None:
        self.log(
            f"iteration {self.iterations:3}  objective {now.objective:14.7e}  gap {now.gap:.1e}  "
            f"residuals {now.primal_residual:.0e} {now.dual_residual:.0e}  time {self.elapsed_s:.2f} s"
        )


def iterate_solutions(
    program: StagedProgram, threads: int | None, progress: Progress
) -> Generator[Solution, None, None]:
    """Yield ever better solutions within the tolerance. If the method stalls near it, yield its best point last."""
    layout = Layout(program)
    tolerance = progress.settings.tolerance
    core_size, state_count = layout.core_plan.core_size, layout.core_plan.state_count
    if core_size > _MAX_CORE_SIZE:
        raise UnsuitableModelError(f"it has no stage structure: {core_size:,} rows of each period depend on each other")
    worker_count = count_workers(threads, layout.periods, layout.size)
    require_memory(iteration_bytes(layout, worker_count), progress.settings.memory_limit_gb)
    progress.log(
        f"{layout.periods} periods, each with {layout.period_plan.first_ghost} rows and columns, a core of {core_size} "
        f"and {state_count} states. Border {layout.border_size}, threads {worker_count}."
    )
    with start_workers(worker_count) as workers:
        method = InteriorPoint(layout, workers)
        history = [method.convergence]
        best_values, best_error = None, _MAX_USEFUL_ERROR
        while not _has_stalled(history, tolerance):
            progress.start_iteration()
            method.step()
            now, before = method.convergence, history[-1]
            history.append(now)
            progress.log_iteration(now)
            error = max(
                now.gap / tolerance, now.primal_residual / _RESIDUAL_TOLERANCE, now.dual_residual / _RESIDUAL_TOLERANCE
            )
            if error < best_error:
                best_values, best_error = method.point.values.copy(), error
            is_still_improving = _SMALLEST_GAP < now.gap < before.gap / _WORTHWHILE_GAP_FACTOR
            if best_values is not None and best_error <= 1 and not is_still_improving:
                method.free_memory()
                yield method.solution(best_values)
                best_values = None
        if best_values is not None:
            method.free_memory()
            yield method.solution(best_values)


def _has_stalled(history: list[Convergence], tolerance: float) -> bool:
    """Return whether the method has broken down, diverges, or has stopped making progress.

    On the way to an optimum, the residuals and mu fall together. Without an optimum, some of them grow or stop falling.
    """
    first, now = history[0], history[-1]
    if not math.isfinite(now.gap + now.mu + now.primal_residual + now.dual_residual):
        return True
    if now.mu > _DIVERGING_MU_FACTOR * min(earlier.mu for earlier in history):
        return True
    if now.objective_size > _DIVERGING_OBJECTIVE_FACTOR * first.objective_size:
        return True
    if len(history) <= _ITERATIONS_WITHOUT_PROGRESS:
        return False

    def distance_from_tolerances(iteration: Convergence) -> float:
        primal = max(1, iteration.primal_residual / _RESIDUAL_TOLERANCE)
        dual = max(1, iteration.dual_residual / _RESIDUAL_TOLERANCE)
        gap = max(1, min(iteration.gap, 1) / tolerance)
        return primal * dual * gap

    distances = [distance_from_tolerances(iteration) for iteration in history]
    best_of_late = min(distances[-_ITERATIONS_WITHOUT_PROGRESS:])
    best_before = min(distances[:-_ITERATIONS_WITHOUT_PROGRESS])
    return best_of_late > best_before / 2
