"""Iterate until an answer is accepted, or until it is clear that none will be."""

import logging
import math
import time
from collections.abc import Generator
from contextlib import closing
from copy import copy
from itertools import islice

from sitegrid.core.errors import SolverError
from sitegrid.solvers.staged.border import Guess
from sitegrid.solvers.staged.interior import Convergence, InteriorPoint, iteration_bytes
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.memory import require_memory
from sitegrid.solvers.staged.program import Solution
from sitegrid.solvers.staged.settings import StagedSettings
from sitegrid.solvers.staged.workers import count_workers, start_workers

logger = logging.getLogger(__name__)

_RESIDUAL_TOLERANCE = 1e-7
# A point that misses the tolerances by less than this factor may still pass the final check.
_MAX_USEFUL_ERROR = 1e3
# The last iterations make small duals and values exact. They go on while each divides the gap by this factor or more.
_WORTHWHILE_GAP_FACTOR = 5
_SMALLEST_GAP = 1e-9
# After a solution has failed the check, the next one must be so many times nearer to the optimum.
_WORTHWHILE_ERROR_FACTOR = 3
_ITERATIONS_WITHOUT_PROGRESS = 20
_ITERATIONS_MISLED = 7
_DIVERGING_MU_FACTOR = 1e5
_DIVERGING_OBJECTIVE_FACTOR = 1e12


class Progress:
    """The clock, the limits and the log of one solve."""

    def __init__(self, settings: StagedSettings, to_console: bool) -> None:
        self.settings = settings
        self.to_console = to_console
        self.is_silent = False
        self.started = time.monotonic()
        self.iterations = 0

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self.started

    def silent(self) -> "Progress":
        """Return the progress of a side calculation. It shares the clock, but counts its own iterations."""
        side = copy(self)
        side.is_silent, side.iterations = True, 0
        return side

    def log(self, message: str) -> None:
        if self.is_silent:
            logger.debug(message)
        elif self.to_console:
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


class Iteration:
    """One run of the interior-point method."""

    mu: float
    """The latest mu, in the program's own units."""

    def __init__(
        self,
        layout: Layout,
        threads: int | None,
        progress: Progress,
        guesses: dict[int, Guess],
        long_steps: bool = False,
    ) -> None:
        self.long_steps = long_steps
        self.layout = layout
        self.progress = progress
        self.worker_count = count_workers(threads, layout.periods, layout.element_count)
        require_memory(iteration_bytes(layout, self.worker_count), progress.settings.memory_limit_gb)
        self._first_guesses = guesses
        self.guesses: dict[int, Guess] = {}
        """The latest values and margins of the global columns."""
        self.held_wrongly = False
        """Whether the run ended because a guess had held a column at the wrong bound."""

    def _steps(self) -> Generator[tuple[InteriorPoint, list[Convergence]], None, None]:
        """Yield the method and its history after each step, until it stalls."""
        layout, progress = self.layout, self.progress
        sizes = [(plan.core_size, plan.state_count) for plan in layout.chain_plans]
        core_size, state_count = max(sizes, default=(0, 0))
        progress.log(
            f"{layout.periods} periods, each with {layout.period_plan.first_ghost} rows and columns. Chains "
            f"{len(sizes)}, the largest with a core of {core_size} and {state_count} states. "
            f"Border {layout.border_size}, threads {self.worker_count}."
        )
        with start_workers(self.worker_count) as workers:
            method = InteriorPoint(layout, workers, self._first_guesses, self.long_steps)
            history = [method.convergence]
            while not _has_stalled(history, progress.settings.tolerance):
                progress.start_iteration()
                method.step()
                history.append(method.convergence)
                progress.log_iteration(method.convergence)
                self.guesses = method.border.guesses()
                self.mu = method.mu * method.units.bound * method.units.cost
                self.held_wrongly = method.border.holds_wrongly(method.convergence.gap)
                if self.held_wrongly or (self._first_guesses and _is_misled(history)):
                    return
                yield method, history

    def rough_solution(self, gap: float, max_iterations: int) -> Solution | None:
        """Return the first point whose relative gap is this small, if there is one within so many iterations."""
        with closing(self._steps()) as steps:
            for method, _ in islice(steps, min(max_iterations, self.progress.settings.iteration_limit)):
                if method.convergence.gap <= gap:
                    return method.solution(method.point.values)
        return None

    def solutions(self) -> Generator[Solution, None, None]:
        """Yield ever better solutions within the tolerance. If the method stalls near it, yield its best point last."""
        tolerance = self.progress.settings.tolerance
        best_values, best_error, error_to_beat = None, _MAX_USEFUL_ERROR, 1.0
        with closing(self._steps()) as steps:
            for method, history in steps:
                now, before = history[-1], history[-2]
                error = max(now.gap / tolerance, max(now.primal_residual, now.dual_residual) / _RESIDUAL_TOLERANCE)
                if error < best_error:
                    best_values, best_error = method.point.values.copy(), error
                is_still_improving = _SMALLEST_GAP < now.gap < before.gap / _WORTHWHILE_GAP_FACTOR
                if best_values is not None and best_error <= error_to_beat and not is_still_improving:
                    method.free_memory()
                    solution, best_values = method.solution(best_values), None
                    error_to_beat = best_error / _WORTHWHILE_ERROR_FACTOR
                    yield solution
        if best_values is not None and not self.held_wrongly:
            method.free_memory()
            yield method.solution(best_values)


def _is_misled(history: list[Convergence]) -> bool:
    """Return whether the gap has stopped falling while it is still wide, as it does after a bad guess."""
    gaps = [iteration.gap for iteration in history[-_ITERATIONS_MISLED:]]
    return len(gaps) == _ITERATIONS_MISLED and gaps[0] < 1 and min(gaps) > max(0.01, 0.8 * gaps[0])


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
