"""The steps of Mehrotra's predictor-corrector method, with Gondzio's further correctors.

``vector_kernels`` defines the terms: element, bound, slack, multiplier and target.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sitegrid.solvers.staged import vector_kernels as kernels
from sitegrid.solvers.staged.border import BorderColumns, Guess
from sitegrid.solvers.staged.core_system import chain_bytes
from sitegrid.solvers.staged.lanes import LANES, empty_batches
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.newton import NewtonSystem
from sitegrid.solvers.staged.program import Solution
from sitegrid.solvers.staged.refine import solve_accurately
from sitegrid.solvers.staged.start import build_scaled_problem, centre_point, zero_point
from sitegrid.solvers.staged.vector_kernels import GONDZIO, MEHROTRA, PREDICTOR, Aim, Damping, Point, Residuals
from sitegrid.solvers.staged.workers import WorkerPool

# The curvature that every column gets. A direction that rounding has made useless is computed again with the next.
_REGULARISATIONS = (1e-10, 1e-8, 1e-6, 1e-4, 1e-2)
# A direction may have an error of this share of the gap, even where the residuals are smaller.
_ERROR_PER_GAP = 1e-5
# A direction is useless if its error is this many times the allowed one.
_USELESS_ERROR = 300
_MAX_CORRECTORS = 4
_MAX_CENTRING = 0.3
# A step goes this share of the way to the nearest bound. Longer steps leave the central path, and cost more iterations
# than they save.
_STEP_SHARE = 0.95
_LATE_STEP_SHARE = 0.98
_SHARES = np.linspace(3, 0, 9)
"""The shares by which a correction may be added to a direction."""
# Among millions of bounds, a few would keep every step short. A *long step* goes past those bounds. It leaves residuals
# there, which the later steps remove.
_MAX_SHARE_PASSED = 1e-4
"""The share of all bounds that a long step may go past."""
_LONG_STEP_FACTORS = np.array([1.15, 1.35, 1.6, 2.0, 2.5])
"""The multiples of the usual step that are tried."""
_GAP_TO_STOP_LONG_STEPS = 1e-5
_NOT_PASSING = (False, False)
# The method holds 6 numbers for each element and 7 for each bound, and there are about 1.2 bounds for each element.
_NUMBERS_PER_ELEMENT = 6 + 1.2 * 7


@dataclass(frozen=True)
class Convergence:
    """How near a point is to an optimum. The residuals are in multiples of a typical bound and a typical cost."""

    objective: float
    """In the program's own units."""
    gap: float
    primal_residual: float
    dual_residual: float
    mu: float
    """The weighted mean of slack times multiplier."""
    objective_size: float
    """One plus the larger size of the primal and the dual objective, in scaled units."""


class InteriorPoint:
    """The current point of the method, and the means to improve it by ``step``."""

    convergence: Convergence

    def __init__(self, layout: Layout, workers: WorkerPool, guesses: dict[int, Guess], long_steps: bool) -> None:
        self.long_steps = long_steps
        self.layout = layout
        self.workers = workers
        self.problem, self.units = build_scaled_problem(layout)
        self.point = zero_point(self.problem)
        self.border = BorderColumns(layout, self.problem, self.point, self.units, guesses)
        centre_point(layout, self.problem, self.point, self.units)
        self.total_weight = max(1.0, float(self.problem.table.sum(axis=1)[self.problem.weight].sum()))
        self.fixed_cost = layout.fixed_cost
        self.element_ranges = workers.split_range(layout.batch_count)
        self.bound_ranges = workers.split_range(len(self.problem.side))
        self.refine_every_direction = False
        self.regularisation_level = 0
        self._move(self.point, (0.0, 0.0), _NOT_PASSING)
        self._allocate()

    def step(self) -> None:
        """Make one iteration, and update ``point`` and ``convergence``."""
        if not hasattr(self, "newton"):
            self._allocate()
        while not self._choose_direction() and self.regularisation_level + 1 < len(_REGULARISATIONS):
            self.regularisation_level += 1
            self._measure()
        share = _STEP_SHARE if self.convergence.gap > 1e-3 else _LATE_STEP_SHARE
        usual_steps = np.minimum(1, share * self.longest_steps)
        may_lengthen = self.long_steps and self.convergence.gap > _GAP_TO_STOP_LONG_STEPS
        steps = self._lengthened(usual_steps) if may_lengthen else usual_steps
        self._move(self.direction, tuple(steps.tolist()), tuple((steps > usual_steps).tolist()))
        self.border.update_pull(self.convergence.gap)
        self.convergence = self._measure()

    def solution(self, values: np.ndarray) -> Solution:
        """Convert a point's values to a solution of the program, in its own units."""
        return self.layout.solution(values, self.units.bound, self.units.cost)

    def free_memory(self) -> None:
        """Free the arrays that the next step can compute again."""
        del self.newton, self.residuals, self.direction, self.correction

    def _allocate(self) -> None:
        elements, bounds = self.layout.batch_count, len(self.problem.side)
        self.newton = NewtonSystem(self.layout, self.workers, self.border.is_held)
        self.residuals = Residuals(*map(empty_batches, (elements, bounds, elements)))
        self.direction = Point(*map(empty_batches, (elements, bounds, bounds)))
        self.correction = Point(*map(empty_batches, (elements, bounds, bounds)))
        self.convergence = self._measure()

    def _on_elements(self, kernel: Callable[..., Any], *arguments: Any) -> np.ndarray:
        """Let each worker run a kernel on its range of elements. Return the results, with a row for each worker."""
        ranges = self.element_ranges
        return np.array(self.workers.run(lambda worker: kernel(*ranges[worker], self.problem, *arguments)))

    def _move(self, direction: Point, steps: tuple[float, ...], passes_blocking: tuple[bool, ...]) -> None:
        products = self._on_elements(kernels.advance, self.point, direction, steps, passes_blocking)
        self.mu = float(products.sum()) / self.total_weight

    def _lengthened(self, steps: np.ndarray) -> np.ndarray:
        """Return the longest primal and dual step along ``direction`` that only a few bounds block."""
        candidates = np.minimum(1, steps[:, None] * _LONG_STEP_FACTORS)

        def count_blocking(worker: int) -> np.ndarray:
            counts = np.zeros((*candidates.shape, LANES))
            for arrays in zip(self.point[1:], self.direction[1:], candidates, counts, strict=True):
                kernels.count_blocking(*self.bound_ranges[worker], *arrays)
            return counts

        blocking = np.sum(self.workers.run(count_blocking), axis=(0, 3))
        is_allowed = blocking <= _MAX_SHARE_PASSED * self.point.slack.size
        return np.asarray(np.where(is_allowed, candidates, steps[:, None]).max(axis=1))

    def _measure(self) -> Convergence:
        """Update ``residuals`` for the current point, and return how near it is to an optimum."""
        self.newton.multiply(self.point.values, self.residuals.elements)
        self.damping = Damping(self.mu, _REGULARISATIONS[self.regularisation_level])
        held_primal, held_dual = self.border.held_objectives(self.layout.split(self.residuals.elements)[1])
        by_worker = self._on_elements(kernels.measure, self.point, self.damping, self.residuals)
        primal_objective, dual_objective, residual_effect = by_worker[:, :3].sum(axis=0).tolist()
        primal_residual, dual_residual = by_worker[:, 3:].max(axis=0).tolist()
        primal_objective, dual_objective = primal_objective + held_primal, dual_objective + held_dual
        objective_unit = self.units.bound * self.units.cost
        objective = primal_objective * objective_unit + self.fixed_cost
        absolute_gap = (abs(primal_objective - dual_objective) + residual_effect) * objective_unit
        gap = absolute_gap / max(abs(objective), min(1, objective_unit))
        objective_size = 1 + max(abs(primal_objective), abs(dual_objective))
        return Convergence(objective, gap, primal_residual, dual_residual, self.mu, objective_size)

    def _choose_direction(self) -> bool:
        """Set ``direction`` and ``longest_steps``. Return False if rounding has made the direction useless."""
        self.newton.factor(self.residuals.diagonal)
        refine = self.refine_every_direction
        self._compute(Aim(PREDICTOR), self.direction, refine)
        steps = tuple(np.minimum(1, self._longest_steps()[:, 0]).tolist())
        products = self.workers.run(
            lambda worker: kernels.products_after_step(*self.bound_ranges[worker], self.point, self.direction, steps)
        )
        predicted_share = sum(products) / self.total_weight / self.mu if self.mu else 0.0
        target_mu = self.mu * min(predicted_share**3, _MAX_CENTRING)

        self._compute(Aim(MEHROTRA, target_mu), self.correction, refine)
        self._on_elements(kernels.advance, self.direction, self.correction, (1.0, 1.0), _NOT_PASSING)
        self.longest_steps = self._longest_steps()[:, 0]
        self._add_gondzio_correctors(target_mu, refine)
        error, refinements = self._refine(self.direction, 1.0)
        if refinements:
            self.longest_steps = self._longest_steps()[:, 0]
        self.refine_every_direction = refine or refinements > 1
        return error < _USELESS_ERROR

    def _add_gondzio_correctors(self, mu: float, refine: bool) -> None:
        """Add correctors that aim at longer steps, each by the share that gives the longest (Colombo, Gondzio)."""
        for _ in range(_MAX_CORRECTORS):
            steps = np.minimum(1, self.longest_steps)
            if steps.min() > _STEP_SHARE:
                return
            self._compute(Aim(GONDZIO, mu, *np.minimum(1, 1.5 * steps + 0.3).tolist()), self.correction, refine)
            by_share = self._longest_steps(_SHARES)
            shares = tuple(_SHARES[by_share.argmax(axis=1)].tolist())
            if any(shares):
                self._on_elements(kernels.advance, self.direction, self.correction, shares, _NOT_PASSING)
            self.longest_steps = by_share.max(axis=1)
            if np.minimum(1, self.longest_steps).prod() < 1.01 * steps.prod():
                return

    def _compute(self, aim: Aim, out: Point, refine: bool) -> None:
        """Compute the predictor, or a correction to ``direction``."""
        self._on_elements(kernels.fill_right_side, self.point, self.residuals, aim, self.direction, out)
        self.newton.solve(out.values)
        self._on_elements(kernels.complete_direction, self.point, self.residuals, aim, out)
        if refine:
            self._refine(out, 1.0 if aim.kind == PREDICTOR else 0.0)

    def _longest_steps(self, shares: np.ndarray = _SHARES[-1:]) -> np.ndarray:
        """Return the longest primal and dual step along ``direction`` plus each share of ``correction``."""
        correction = self.correction if shares.any() else self.direction

        def inverse_steps(worker: int) -> np.ndarray:
            inverses = np.full((2, len(shares), LANES), 0.9)
            for out, *arrays in zip(inverses, self.point[1:], self.direction[1:], correction[1:], strict=True):
                kernels.inverse_steps(*self.bound_ranges[worker], *arrays, shares, out)
            return inverses

        return np.asarray(1 / np.max(self.workers.run(inverse_steps), axis=(0, 3)))

    def _refine(self, direction: Point, removed_share: float) -> tuple[float, int]:
        """Refine a direction until its errors are well below the residuals.

        Returns the error that is left, as a multiple of the allowed one, and the number of refinements.
        """
        residuals = np.array([self.convergence.primal_residual, self.convergence.dual_residual])
        allowed_errors = np.maximum(0.01 * residuals, max(1e-9, _ERROR_PER_GAP * min(1, self.convergence.gap)))
        state = self.point, self.residuals
        # The correction's values are free unless it is the direction itself.
        errors = self.correction.values if direction is self.direction else empty_batches(len(direction.values))
        self.newton.multiply(direction.values, errors)
        worst = self._on_elements(kernels.direction_error, *state, self.damping, removed_share, direction, errors)
        error = float(np.max(worst / allowed_errors))
        if error <= 1:
            return error, 0

        def error_of(residual: np.ndarray) -> float:
            return float(np.max(self._on_elements(kernels.worst_errors, residual) / allowed_errors))

        refinement, refined_error, steps = solve_accurately(self.newton, self.residuals.diagonal, errors, error_of)
        if refined_error < error:
            self._on_elements(kernels.apply_refinement, *state, refinement, direction)
        return min(error, refined_error), steps


def iteration_bytes(layout: Layout, threads: int) -> float:
    """Estimate the memory that an ``InteriorPoint`` will hold."""
    of_periods = layout.periods * layout.entry_count + _NUMBERS_PER_ELEMENT * layout.element_count
    of_border = (threads + 4) * layout.border_size**2
    return 8 * (of_periods + of_border) + sum(chain_bytes(plan, layout.periods, threads) for plan in layout.chain_plans)
