"""The steps of Mehrotra's predictor-corrector method, with Gondzio's further correctors.

``vector_kernels`` defines the terms: element, bound, slack, multiplier and target.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sitegrid.solvers.staged import vector_kernels as kernels
from sitegrid.solvers.staged.chain_kernels import PERIODS_PER_BATCH, stored_size
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.newton import NewtonSystem
from sitegrid.solvers.staged.program import Solution
from sitegrid.solvers.staged.start import build_scaled_problem, starting_point
from sitegrid.solvers.staged.vector_kernels import COLUMN, Point, Residuals
from sitegrid.solvers.staged.workers import WorkerPool

# A direction that rounding has made useless is computed again with the next of these.
_REGULARISATIONS = (1e-10, 1e-8, 1e-6, 1e-4)
_FREE_COLUMN_DAMPING = 0.01
_MAX_REFINEMENTS = 4
# A direction is useless if its error is this many times the allowed one.
_USELESS_ERROR = 300
_MAX_CORRECTORS = 3
_MAX_CENTRING = 0.3
# A step goes this share of the way to the nearest bound. Longer steps leave the central path, and cost more iterations
# than they save.
_STEP_SHARE = 0.9
_LATE_STEP_SHARE = 0.97
# The method holds 13 numbers for each element and 12 for each bound, and there are about 1.2 bounds for each element.
_NUMBERS_PER_ELEMENT = 13 + 1.2 * 12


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


@dataclass
class _Direction:
    change: Point
    targets: np.ndarray
    right_side: np.ndarray
    primal_step: float = 0
    """The longest step that keeps the slacks positive."""
    dual_step: float = 0
    """The longest step that keeps the multipliers positive."""

    @classmethod
    def empty(cls, elements: int, bounds: int) -> "_Direction":
        return cls(Point(np.empty(elements), np.empty(bounds), np.empty(bounds)), np.empty(bounds), np.empty(elements))


class InteriorPoint:
    """The current point of the method, and the means to improve it by ``step``."""

    convergence: Convergence

    def __init__(self, layout: Layout, workers: WorkerPool) -> None:
        self.layout = layout
        self.workers = workers
        self.problem, self.units = build_scaled_problem(layout)
        self.point = starting_point(self.problem)
        self.total_weight = max(1.0, float(self.problem.weight.sum(dtype=float)))
        self.fixed_cost = layout.fixed_cost
        self.element_ranges = workers.split_range(layout.size)
        self.bound_ranges = workers.split_range(len(self.problem.element))
        self.refine_every_direction = False
        self.direction_is_useless = False
        self.regularisation_level = 0
        self._allocate()

    def step(self) -> None:
        """Make one iteration, and update ``point`` and ``convergence``."""
        if not hasattr(self, "newton"):
            self._allocate()
        self._choose_direction()
        while self.direction_is_useless and self.regularisation_level + 1 < len(_REGULARISATIONS):
            self.regularisation_level += 1
            self._measure()
            self._choose_direction()
        share = _STEP_SHARE if self.convergence.gap > 1e-3 else _LATE_STEP_SHARE
        primal_step = min(1.0, share * self.best.primal_step)
        dual_step = min(1.0, share * self.best.dual_step)
        self._on_elements(kernels.take_step, self.problem, self.point, self.best.change, primal_step, dual_step)
        self.convergence = self._measure()

    def solution(self, values: np.ndarray) -> Solution:
        """Convert a point's values to a solution of the program, in its own units."""
        units = np.where(self.problem.kind == COLUMN, self.units.bound, self.units.cost)
        return self.layout.solution(values * units)

    def free_memory(self) -> None:
        """Free the arrays that the next step can compute again."""
        del self.newton, self.residuals, self.product, self.correction, self.best, self.trial

    def _allocate(self) -> None:
        elements, bounds = self.layout.size, len(self.problem.element)
        self.newton = NewtonSystem(self.layout, self.workers)
        self.residuals = Residuals(np.empty(elements), np.empty(bounds), np.empty(elements))
        self.product = np.empty(elements)
        self.correction = np.empty(elements)
        self.best = _Direction.empty(elements, bounds)
        self.trial = _Direction.empty(elements, bounds)
        self.convergence = self._measure()

    def _on_elements(self, kernel: Callable[..., Any], *arguments: Any) -> np.ndarray:
        """Let each worker run a kernel on its range of elements. Return the results, with a row for each worker."""
        return np.array(self.workers.run(lambda worker: kernel(*self.element_ranges[worker], *arguments)))

    def _on_bounds(self, kernel: Callable[..., Any], *arguments: Any) -> np.ndarray:
        """Let each worker run a kernel on its range of bounds. Return the results, with a row for each worker."""
        return np.array(self.workers.run(lambda worker: kernel(*self.bound_ranges[worker], *arguments)))

    def _measure(self) -> Convergence:
        """Update ``residuals`` for the current point, and return how near it is to an optimum."""
        self.newton.multiply(self.point.values, self.product)
        mu = float(self.point.slack @ self.point.multiplier) / self.total_weight
        regularisation = _REGULARISATIONS[self.regularisation_level]
        damping = _FREE_COLUMN_DAMPING * mu
        by_worker = self._on_elements(
            kernels.measure, self.problem, self.point, self.product, regularisation, damping, self.residuals
        )
        primal_objective, dual_objective, residual_effect = by_worker[:, :3].sum(axis=0).tolist()
        primal_residual, dual_residual = by_worker[:, 3:].max(axis=0).tolist()
        objective_unit = self.units.bound * self.units.cost
        objective = primal_objective * objective_unit + self.fixed_cost
        absolute_gap = (abs(primal_objective - dual_objective) + residual_effect) * objective_unit
        gap = absolute_gap / max(abs(objective), min(1, objective_unit))
        objective_size = 1 + max(abs(primal_objective), abs(dual_objective))
        return Convergence(objective, gap, primal_residual, dual_residual, mu, objective_size)

    def _choose_direction(self) -> None:
        """Compute the predictor and the correctors, and leave the direction to take in ``best``."""
        predictor, best = self.trial, self.best
        refine = self.refine_every_direction
        self.newton.factor(self.residuals.diagonal)
        predictor.targets[:] = 0
        self._compute(predictor, refine)

        primal_step, dual_step = min(1.0, predictor.primal_step), min(1.0, predictor.dual_step)
        products = self._on_bounds(kernels.products_after_step, self.point, predictor.change, primal_step, dual_step)
        predicted_mu = products.sum() / self.total_weight
        mu = self.convergence.mu
        target_mu = mu * min((predicted_mu / mu) ** 3, _MAX_CENTRING) if mu else 0.0
        self._on_bounds(kernels.mehrotra_targets, self.problem.weight, predictor.change, target_mu, best.targets)
        self._compute(best, refine)
        self._add_gondzio_correctors(target_mu, refine)

        if not refine:
            self._fill_right_side(best)
            if self._refine(best):
                self._complete(best)

    def _add_gondzio_correctors(self, mu: float, refine: bool) -> None:
        """Mix in correctors that aim at longer steps, each by the share that gives the longest (Colombo, Gondzio)."""
        best, trial, point = self.best, self.trial, self.point
        for _ in range(_MAX_CORRECTORS):
            steps = np.minimum(1, [best.primal_step, best.dual_step])
            if steps.min() > _STEP_SHARE:
                return
            longer_steps = tuple(np.minimum(1, 1.5 * steps + 0.3).tolist())
            band = (0.1 * mu, 10 * mu)
            weight = self.problem.weight
            self._on_bounds(
                kernels.gondzio_targets, weight, point, best.change, longer_steps, band, best.targets, trial.targets
            )
            self._compute(trial, refine)

            primal = self._on_bounds(
                kernels.inverse_steps_of_blends, point.slack, best.change.slack, trial.change.slack
            )
            dual = self._on_bounds(
                kernels.inverse_steps_of_blends, point.multiplier, best.change.multiplier, trial.change.multiplier
            )
            inverse_steps = np.array([primal.max(axis=0), dual.max(axis=0)])
            shares = tuple(kernels.BLEND_SHARES[inverse_steps.argmin(axis=1)].tolist())
            self._on_elements(kernels.blend, self.problem, point, best.change, trial.change, shares, best.targets)
            best.primal_step, best.dual_step = (1 / inverse_steps.min(axis=1)).tolist()
            if min(1, best.primal_step) * min(1, best.dual_step) < 1.01 * steps.prod():
                return

    def _compute(self, direction: _Direction, refine: bool) -> None:
        """Compute the direction that aims at its ``targets``."""
        self._fill_right_side(direction)
        self.newton.solve(direction.right_side, direction.change.values)
        if refine:
            self._refine(direction)
        self._complete(direction)

    def _fill_right_side(self, direction: _Direction) -> None:
        self._on_elements(
            kernels.fill_right_side, self.problem, self.point, self.residuals, direction.targets, direction.right_side
        )

    def _complete(self, direction: _Direction) -> None:
        """Fill in the direction's slacks, multipliers and longest steps."""
        by_worker = self._on_elements(
            kernels.complete_direction,
            self.problem,
            self.point,
            self.residuals,
            direction.targets,
            direction.right_side,
            direction.change,
        )
        inverse_steps = by_worker.max(axis=0)
        direction.primal_step, direction.dual_step = (1 / np.maximum(inverse_steps, 0.5)).tolist()

    def _refine(self, direction: _Direction) -> bool:
        """Refine a direction until its errors are well below the residuals. Return whether it needed refining."""
        change = direction.change.values
        residuals = np.array([self.convergence.primal_residual, self.convergence.dual_residual])
        allowed_errors = np.maximum(0.01 * residuals, 1e-9)
        kind, diagonal = self.problem.kind, self.residuals.diagonal
        previous_error = np.inf
        for refinements in range(_MAX_REFINEMENTS + 1):
            self.newton.multiply(change, self.product)
            errors = self._on_elements(kernels.newton_error, kind, diagonal, direction.right_side, change, self.product)
            error = np.max(errors / allowed_errors)
            if error > previous_error:
                # The last correction made the direction worse.
                change -= self.correction
                error = previous_error
            if error <= 1 or error > previous_error / 2 or refinements == _MAX_REFINEMENTS:
                break
            previous_error = error
            self.newton.solve(self.product, self.correction)
            change += self.correction
        self.refine_every_direction = error > 1e3 or refinements > 1
        self.direction_is_useless = np.isnan(error) or error >= _USELESS_ERROR
        return refinements > 0


def iteration_bytes(layout: Layout, threads: int) -> float:
    """Estimate the memory that an ``InteriorPoint`` will hold."""
    plan = layout.core_plan
    core_size = plan.core_size
    per_period = layout.entry_count + len(layout.period_plan.coefficient_nodes) + stored_size(core_size) + 6 * core_size
    per_border_column = len(plan.border) + (PERIODS_PER_BATCH + 6) * core_size
    per_thread = layout.border_size**2 + (plan.border_width + plan.state_count) * per_border_column
    shared = 5 * (layout.border_size + threads * core_size) ** 2 + _NUMBERS_PER_ELEMENT * layout.size
    return 8 * (layout.tile_count * layout.tile_width * per_period + threads * per_thread + shared)
