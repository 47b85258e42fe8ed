"""Iterate until an answer is accepted, or until it is clear that none will be."""

import logging
import math
import time
from collections.abc import Generator

from sitegrid.core.errors import SolverError
from sitegrid.solvers.staged.interior import InteriorPoint, State, iteration_bytes
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.memory import require_memory
from sitegrid.solvers.staged.program import Program, Solution, Unsuitable
from sitegrid.solvers.staged.settings import Settings
from sitegrid.solvers.staged.team import assemble, team_size

logger = logging.getLogger(__name__)

_MAX_CORE = 5000
_RESIDUAL = 1e-7
# The last iterations gain a digit or more each, and make small prices and flows exact. They go on while they do.
_FINEST_GAP = 1e-9
_WORTHWHILE = 5
_PATIENCE = 20
_DIVERGED = 1e5


class Progress:
    """The clock, the limits and the log of one solve."""

    def __init__(self, settings: Settings, to_console: bool) -> None:
        self.settings, self.to_console = settings, to_console
        self.started, self.iterations = time.monotonic(), 0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.started

    def say(self, message: str) -> None:
        if self.to_console:
            print(message, flush=True)
        else:
            logger.info(message)

    def before_step(self) -> None:
        if self.seconds >= self.settings.time_limit:
            raise SolverError.without_optimum("staged", "time_limit")
        if self.iterations >= self.settings.iteration_limit:
            raise SolverError.without_optimum("staged", "iteration_limit")
        self.iterations += 1

    def after_step(self, state: State) -> None:
        self.say(
            f"iteration {self.iterations:3}  objective {state.objective:14.7e}  gap {state.gap:.1e}  "
            f"residuals {state.primal_residual:.0e} {state.dual_residual:.0e}  time {self.seconds:.2f} s"
        )


def _is_stuck(history: list[State], tolerance: float) -> bool:
    """Residuals and mu fall together on the way to an optimum. Without one they part ways, or stop."""
    first, now = history[0], history[-1]
    if not math.isfinite(now.gap + now.mu + now.primal_residual + now.dual_residual):
        return True
    if now.mu > _DIVERGED * min(state.mu for state in history) or now.size > 1e12 * first.size:
        return True
    if len(history) <= _PATIENCE:
        return False

    def distance(state: State) -> float:
        residuals = state.primal_residual / _RESIDUAL, state.dual_residual / _RESIDUAL
        return math.prod(max(1, part) for part in (*residuals, min(state.gap, 1) / tolerance))

    return min(map(distance, history[-_PATIENCE:])) > min(map(distance, history[:-_PATIENCE])) / 2


def answers(program: Program, threads: int | None, progress: Progress) -> Generator[Solution, None, None]:
    """Ever better solutions within the tolerance. If it gets stuck near that, the best that it saw comes last."""
    layout, tolerance = Layout(program), progress.settings.tolerance
    if layout.dense.core > _MAX_CORE:
        raise Unsuitable(f"it has no stage structure: {layout.dense.core:,} rows of each period depend on each other")
    size = team_size(threads, layout.periods, layout.size)
    require_memory(iteration_bytes(layout, size), progress.settings.memory_limit_gb)
    progress.say(
        f"{layout.periods} periods, each with {layout.sparse.local} rows and columns, a core of {layout.dense.core} "
        f"and {layout.dense.states} states. Border {layout.border}, threads {size}."
    )
    with assemble(size) as team:
        method = InteriorPoint(layout, team)
        history, kept, kept_error = [method.state], None, 1e3
        while not _is_stuck(history, tolerance):
            progress.before_step()
            method.step()
            progress.after_step(state := method.state)
            error = max(state.gap / tolerance, state.primal_residual / _RESIDUAL, state.dual_residual / _RESIDUAL)
            if error < kept_error:
                kept, kept_error = method.point.values.copy(), error
            gaining = _FINEST_GAP < state.gap < history[-1].gap / _WORTHWHILE
            history.append(state)
            if kept is not None and kept_error <= 1 and not gaining:
                method.pause()
                yield method.solution(kept)
                kept = None
        if kept is not None:
            method.pause()
            yield method.solution(kept)
