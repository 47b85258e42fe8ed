"""The staged solver's steps, from a linopy model to a checked answer."""

from collections.abc import Callable
from contextlib import closing
from functools import partial

import linopy
import numpy as np

from sitegrid.core.errors import SolverError
from sitegrid.solvers.check import Check, check_optimum, proves_infeasible, proves_unbounded
from sitegrid.solvers.compress import LARGE_VARIABLES
from sitegrid.solvers.free_capacity import free_capacities, least_free_capacities
from sitegrid.solvers.in_parts import ProgramInParts, is_unscaled
from sitegrid.solvers.linear import LinearProgram, columns_with, from_model, write_solution
from sitegrid.solvers.staged.attempts import candidate_solutions
from sitegrid.solvers.staged.auxiliary import least_violation, steepest_ray
from sitegrid.solvers.staged.converge import Iteration, Progress
from sitegrid.solvers.staged.effort import require_advantage, require_enough_periods
from sitegrid.solvers.staged.idle import drop_idle_rows, require_reachable_rows
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.merge import merge
from sitegrid.solvers.staged.parallel import join_parallel_rows
from sitegrid.solvers.staged.program import (
    InfeasibleBoundsError,
    Restore,
    Solution,
    StagedProgram,
    UnsuitableModelError,
)
from sitegrid.solvers.staged.shorten import shorten
from sitegrid.solvers.staged.structure import Structure, find_structure
from sitegrid.solvers.staged.tighten import tighten

# Merging needs the plain bounds. It comes before the full tightening, which would make similar columns differ by fixing
# them in different periods.
_PRESOLVE_STEPS: tuple[Callable[[StagedProgram], tuple[StagedProgram, Restore]], ...] = (
    partial(tighten, only_plain_bounds=True),
    drop_idle_rows,
    merge,
    tighten,
    join_parallel_rows,
    shorten,
)
_Checker = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, Check, float]]
"""From x and y to the x with the least free capacities, its check and its objective."""


class _Presolved:
    """A presolved program, and the way from its solutions back to the original model."""

    def __init__(self, program: StagedProgram, structure: Structure) -> None:
        self.structure = structure
        self.restores: list[Restore] = []
        for step in _PRESOLVE_STEPS:
            program, restore = step(program)
            self.restores.append(restore)
        self.program = program

    def restore(self, solution: Solution, with_costs: bool = True) -> tuple[np.ndarray, np.ndarray]:
        """Return x and y of the original, flat program."""
        for restore in reversed(self.restores):
            solution = restore(solution, with_costs)
        return self.structure.flatten(solution)


def solve_staged(model: linopy.Model, dimension: str, threads: int | None, progress: Progress) -> Check:
    """Solve the model in place, with ``dimension`` as time, and return the check that its answer passed.

    Raises UnsuitableModelError if another solver should try, and SolverError if there is no optimum or a limit was
    reached.
    """
    _require_linear(model)
    has_time = columns_with(model, dimension)
    may_hand_over = progress.settings.fallback
    if may_hand_over and has_time.any():
        require_enough_periods(model, dimension, has_global_columns=int(np.count_nonzero(~has_time)) > 1)
    try:
        pattern, structure, check_on_original = _read_model(model, dimension, has_time)
        presolved = _Presolved(pattern, structure)
        del pattern
        require_reachable_rows(presolved.program)
    except InfeasibleBoundsError:
        raise SolverError.without_optimum("staged", "infeasible") from None
    layout = Layout(presolved.program)
    require_advantage(layout, model.ncons, may_hand_over)
    check = None
    with closing(candidate_solutions(layout, threads, progress)) as solutions:
        for solution in solutions:
            x, y = presolved.restore(solution)
            x, check, objective = check_on_original(x, y)
            progress.log(f"Checked on the original model: {check}.")
            if check.passed:
                break
    if check is None:
        _raise_if_infeasible_or_unbounded(model, presolved, threads, progress)
        raise UnsuitableModelError("the iteration made no more progress")
    if not check.passed:
        raise UnsuitableModelError(f"its answer failed the check ({check})")
    del presolved, structure, layout, check_on_original, solution  # Their memory is needed to store the solution.
    write_solution(model, x, y, objective, "staged")
    return check


def _require_linear(model: linopy.Model) -> None:
    if model.type != "LP":
        raise UnsuitableModelError("it has a quadratic objective" if model.type == "QP" else "it has integer variables")
    if any("sos_type" in variable.attrs for _, variable in model.variables.items()):
        raise UnsuitableModelError("it has special ordered sets")


def _read_model(model: linopy.Model, dimension: str, has_time: np.ndarray) -> tuple[StagedProgram, Structure, _Checker]:
    """Return the model's pattern, the way back from it, and the check of an answer on the model itself.

    A large flat program needs as much memory as the factors. So it is not kept, and is read again for the check.
    """
    flat = from_model(model)
    kept = flat if model.nvars < LARGE_VARIABLES else None
    may_read_in_parts = kept is None and is_unscaled(model) and not len(free_capacities(flat, has_time))

    def check_on_original(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, Check, float]:
        program: LinearProgram | ProgramInParts
        if may_read_in_parts:
            program = ProgramInParts(model)
        else:
            program = kept or from_model(model)
            x = least_free_capacities(program, x, has_time)
        return x, check_optimum(program, x, y), float(program.cost @ x)

    return *find_structure(model, flat, dimension), check_on_original


def _raise_if_infeasible_or_unbounded(
    model: linopy.Model, presolved: _Presolved, threads: int | None, progress: Progress
) -> None:
    """Solve the auxiliary programs, and raise SolverError if one of them gives a valid proof."""

    def first_solution(program: StagedProgram) -> Solution | None:
        with closing(Iteration(Layout(program), threads, progress, {}).solutions()) as solutions:
            return next(solutions, None)

    progress.log("No optimum is in sight. Looking for a feasible point.")
    nearest = first_solution(least_violation(presolved.program))
    if nearest is None:
        return
    x, y = presolved.restore(nearest, with_costs=False)
    if proves_infeasible(from_model(model), y, x):
        raise SolverError.without_optimum("staged", "infeasible")

    progress.log("Looking for a direction in which the cost falls without end.")
    ray = first_solution(steepest_ray(presolved.program))
    if ray is None:
        return
    # Restoring is not linear, so the ray is taken from a point so far along it that the start hardly counts.
    distance = 1e9 * (1 + np.abs(x).max())
    far_point = {key: nearest.x[key] + distance * direction for key, direction in ray.x.items()}
    far_x, _ = presolved.restore(Solution(far_point, nearest.y), with_costs=False)
    if proves_unbounded(from_model(model), x, far_x / distance):
        raise SolverError.without_optimum("staged", "unbounded")
