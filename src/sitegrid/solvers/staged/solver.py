"""The staged solver from a linopy model to a checked answer."""

from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial

import linopy
import numpy as np

from sitegrid.core.errors import SolverError
from sitegrid.solvers.check import Check, check_optimum, proves_infeasible, proves_unbounded
from sitegrid.solvers.linear import LinearProgram, from_model, write_solution
from sitegrid.solvers.staged.converge import Progress, answers
from sitegrid.solvers.staged.merge import merge
from sitegrid.solvers.staged.probes import least_violation, steepest_ray
from sitegrid.solvers.staged.program import Contradiction, Program, Restore, Solution, Unsuitable
from sitegrid.solvers.staged.shorten import shorten
from sitegrid.solvers.staged.structure import Structure, find_structure
from sitegrid.solvers.staged.tighten import tighten

Vectors = tuple[np.ndarray, np.ndarray]
"""x and y of the flat program."""

# Merging must see the plain bounds, but not yet that a farm is idle in some periods.
_PRESOLVE: tuple[Callable[[Program], tuple[Program, Restore]], ...] = (
    partial(tighten, only_plain_bounds=True),
    merge,
    tighten,
    shorten,
)
_MOST_CHECKS = 5


class _Presolved:
    def __init__(self, program: Program, structure: Structure) -> None:
        self.structure = structure
        self.restores: list[Restore] = []
        for step in _PRESOLVE:
            program, restore = step(program)
            self.restores.insert(0, restore)
        self.program = program

    def original(self, solution: Solution, priced: bool = True) -> Vectors:
        for restore in self.restores:
            solution = restore(solution, priced)
        return self.structure.flatten(solution)


def _require_linear(model: linopy.Model) -> None:
    if model.type != "LP":
        raise Unsuitable("it has a quadratic objective" if model.type == "QP" else "it has integer variables")
    if any("sos_type" in variable.attrs for _, variable in model.variables.items()):
        raise Unsuitable("it has special ordered sets")


def _judge(flat: LinearProgram, x: np.ndarray, y: np.ndarray) -> tuple[Check, float]:
    return check_optimum(flat, x, y), float(flat.cost @ x)


def _first(found: Generator[Solution, None, None]) -> Solution | None:
    with closing(found):
        return next(found, None)


def _explain(model: linopy.Model, presolved: _Presolved, threads: int | None, progress: Progress) -> None:
    """Raise if the model can be proved infeasible or unbounded."""
    progress.say("No optimum is in sight. Looking for a feasible point.")
    if not (nearest := _first(answers(least_violation(presolved.program), threads, progress))):
        return
    x, y = presolved.original(nearest, priced=False)
    if proves_infeasible(from_model(model), y, x):
        raise SolverError.without_optimum("staged", "infeasible")
    progress.say("Looking for a direction in which the cost falls without end.")
    if ray := _first(answers(steepest_ray(presolved.program), threads, progress)):
        # Restoring is not linear, so the ray is taken from a point so far along it that the start hardly counts.
        far = 1e9 * (1 + np.abs(x).max())
        ahead = Solution({key: nearest.x[key] + far * step for key, step in ray.x.items()}, nearest.y)
        if proves_unbounded(from_model(model), x, presolved.original(ahead, priced=False)[0] / far):
            raise SolverError.without_optimum("staged", "unbounded")


def solve_staged(model: linopy.Model, dimension: str, threads: int | None, progress: Progress) -> Check:
    """Solve in place, with ``dimension`` as time.

    Raises:
        Unsuitable: Another solver should try.
        SolverError: There is no optimum, or a limit was reached.
    """
    _require_linear(model)
    try:
        # The flat program is as large as the factors, so it is made again for the check instead of being kept.
        presolved = _Presolved(*find_structure(model, from_model(model), dimension))
    except Contradiction:
        raise SolverError.without_optimum("staged", "infeasible") from None
    check = None
    with closing(answers(presolved.program, threads, progress)) as found:
        for _, solution in zip(range(_MOST_CHECKS), found, strict=False):
            x, y = presolved.original(solution)
            check, objective = _judge(from_model(model), x, y)
            progress.say(f"Checked on the original model: {check}.")
            if check.passed:
                break
    if check is None:
        _explain(model, presolved, threads, progress)
        raise Unsuitable("the iteration made no more progress")
    if not check.passed:
        raise Unsuitable(f"its answer failed the check ({check})")
    del presolved
    write_solution(model, x, y, objective)
    return check
