"""One step after another of Mehrotra's predictor-corrector method, with Gondzio's further correctors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sitegrid.solvers.staged import vector_kernels as vectors
from sitegrid.solvers.staged.chain_kernels import BATCH, stored_size
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.newton import Newton
from sitegrid.solvers.staged.program import Solution
from sitegrid.solvers.staged.start import build_problem, starting_point
from sitegrid.solvers.staged.team import Team
from sitegrid.solvers.staged.vector_kernels import COLUMN, Point, Residuals

# A step that rounding has spoilt is tried again with the next of these.
_REGULARISATIONS = (1e-10, 1e-8, 1e-6, 1e-4)
_DAMPING = 0.01
_REFINEMENTS = 4
_SPOILT = 300
_CORRECTORS = 3
_MOST_CENTRING = 0.3
# Of the way to the nearest bound. Longer steps leave the path, and cost more iterations than they save.
_SHARE, _LATE_SHARE = 0.9, 0.97
# Doubles by row or column, and by bound, of which there are about 1.2 for each of those.
_VECTORS = 13 + 1.2 * 12


@dataclass(frozen=True)
class State:
    """The objective is in the program's units, and the residuals in typical bounds and costs."""

    objective: float
    gap: float
    primal_residual: float
    dual_residual: float
    mu: float
    size: float
    """Of the larger objective, in typical bounds and costs."""


@dataclass
class _Direction:
    change: Point
    aim: np.ndarray
    given: np.ndarray
    primal: float = 0
    dual: float = 0
    """The longest steps that keep slacks and prices positive."""


class InteriorPoint:
    def __init__(self, layout: Layout, team: Team) -> None:
        self.layout, self.team = layout, team
        self.problem, self.units = build_problem(layout)
        self.point = starting_point(self.problem)
        self.total_weight = max(1.0, float(self.problem.weight.sum(dtype=float)))
        self.fixed_cost = layout.fixed_cost
        self.elements, self.bounds = team.shares(layout.size), team.shares(len(self.problem.owner))
        self.inexact, self.spoilt, self.caution = False, False, 0
        self._allocate()

    def _allocate(self) -> None:
        size, bounds = self.layout.size, len(self.problem.owner)
        self.newton = Newton(self.layout, self.team)
        self.residuals = Residuals(np.empty(size), np.empty(bounds), np.empty(size))
        self.product, self.correction = np.empty(size), np.empty(size)
        self.best, self.trial = (
            _Direction(Point(np.empty(size), np.empty(bounds), np.empty(bounds)), np.empty(bounds), np.empty(size))
            for _ in range(2)
        )
        self.state = self._measure()

    def pause(self) -> None:
        """Give back the memory that the next step can work out again."""
        del self.newton, self.residuals, self.product, self.correction, self.best, self.trial

    def _each(self, shares: list[tuple[int, int]], kernel: Callable[..., Any], *arguments: Any) -> np.ndarray:
        return np.array(self.team.run(lambda member: kernel(*shares[member], *arguments)))

    def _measure(self) -> State:
        self.newton.multiply(self.point.values, self.product)
        mu = float(self.point.slack @ self.point.price) / self.total_weight
        arguments = (
            self.problem,
            self.point,
            self.product,
            _REGULARISATIONS[self.caution],
            _DAMPING * mu,
            self.residuals,
        )
        found = self._each(self.elements, vectors.measure, *arguments)
        money = self.units.quantity * self.units.price
        primal, dual, worth = found[:, :3].sum(axis=0).tolist()
        objective = primal * money + self.fixed_cost
        gap = (abs(primal - dual) + worth) * money / max(abs(objective), min(1, money))
        primal_residual, dual_residual = found[:, 3:].max(axis=0).tolist()
        size = 1 + max(abs(primal), abs(dual))
        return State(objective, gap, primal_residual, dual_residual, mu, size)

    def _refine(self, direction: _Direction) -> bool:
        """Improve a direction until its errors are well below the residuals that it removes. Says if it had to."""
        found, state = direction.change.values, self.state
        allowed = np.maximum(0.01 * np.array([state.primal_residual, state.dual_residual]), 1e-9)
        before = np.inf
        for done in range(_REFINEMENTS + 1):
            self.newton.multiply(found, self.product)
            arrays = self.problem.kind, self.residuals.diagonal, direction.given, found, self.product
            error = np.max(self._each(self.elements, vectors.shortfall, *arrays) / allowed)
            if error > before:
                found -= self.correction
                error = before
            if error <= 1 or error > before / 2 or done == _REFINEMENTS:
                break
            before = error
            self.newton.solve(self.product, self.correction)
            found += self.correction
        self.inexact = error > 1e3 or done > 1
        self.spoilt = not error < _SPOILT
        return done > 0

    def _complete(self, direction: _Direction) -> None:
        arguments = self.problem, self.point, self.residuals, direction.aim, direction.given, direction.change
        inverses = self._each(self.elements, vectors.complete, *arguments).max(axis=0)
        direction.primal, direction.dual = (1 / np.maximum(inverses, 0.5)).tolist()

    def _right_side(self, direction: _Direction) -> None:
        arguments = self.problem, self.point, self.residuals, direction.aim, direction.given
        self._each(self.elements, vectors.right_side, *arguments)

    def _find(self, direction: _Direction, refine: bool) -> None:
        self._right_side(direction)
        self.newton.solve(direction.given, direction.change.values)
        if refine:
            self._refine(direction)
        self._complete(direction)

    def _lengthen(self, mu: float, refine: bool) -> None:
        """Mix in correctors that aim at longer steps, each by the share that gives the longest (Colombo, Gondzio)."""
        best, trial, point = self.best, self.trial, self.point
        for _ in range(_CORRECTORS):
            steps = np.minimum(1, [best.primal, best.dual])
            if steps.min() > _SHARE:
                return
            longer = tuple(np.minimum(1, 1.5 * steps + 0.3).tolist())
            arguments = self.problem.weight, point, best.change, longer, (0.1 * mu, 10 * mu), best.aim, trial.aim
            self._each(self.bounds, vectors.aim_gondzio, *arguments)
            self._find(trial, refine)
            parts = zip(point[1:], best.change[1:], trial.change[1:], strict=True)
            inverses = np.array([self._each(self.bounds, vectors.longest_blends, *part).max(axis=0) for part in parts])
            shares = tuple(vectors.BLENDS[inverses.argmin(axis=1)].tolist())
            self._each(self.elements, vectors.blend, self.problem, point, best.change, trial.change, shares, best.aim)
            best.primal, best.dual = (1 / inverses.min(axis=1)).tolist()
            if min(1, best.primal) * min(1, best.dual) < 1.01 * steps.prod():
                return

    def _choose_direction(self) -> None:
        state, predictor, best, careful = self.state, self.trial, self.best, self.inexact
        self.newton.factor(self.residuals.diagonal)
        predictor.aim[:] = 0
        self._find(predictor, careful)
        steps = min(1.0, predictor.primal), min(1.0, predictor.dual)
        predicted = self._each(self.bounds, vectors.products_after, self.point, predictor.change, *steps).sum()
        mu = state.mu * min((predicted / self.total_weight / state.mu) ** 3, _MOST_CENTRING) if state.mu else 0.0
        self._each(self.bounds, vectors.aim_mehrotra, self.problem.weight, predictor.change, mu, best.aim)
        self._find(best, careful)
        self._lengthen(mu, careful)
        if not careful:
            self._right_side(best)
            if self._refine(best):
                self._complete(best)

    def step(self) -> None:
        if not hasattr(self, "newton"):
            self._allocate()
        self._choose_direction()
        while self.spoilt and self.caution + 1 < len(_REGULARISATIONS):
            self.caution += 1
            self._measure()
            self._choose_direction()
        best, share = self.best, _SHARE if self.state.gap > 1e-3 else _LATE_SHARE
        steps = min(1.0, share * best.primal), min(1.0, share * best.dual)
        self._each(self.elements, vectors.advance, self.problem, self.point, best.change, *steps)
        self.state = self._measure()

    def solution(self, values: np.ndarray) -> Solution:
        return self.layout.solution(values * np.where(self.problem.kind == COLUMN, *self.units))


def iteration_bytes(layout: Layout, threads: int) -> float:
    """What an ``InteriorPoint`` will hold."""
    dense = layout.dense
    per_period = layout.entries + len(layout.sparse.ends) + stored_size(dense.core) + 6 * dense.core
    per_thread = layout.border**2 + (dense.wide + dense.states) * (len(dense.border) + (BATCH + 6) * dense.core)
    shared = 5 * (layout.border + threads * dense.core) ** 2 + _VECTORS * layout.size
    return 8 * (layout.tiles * layout.width * per_period + threads * per_thread + shared)
