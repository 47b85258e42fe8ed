"""How guesses at the global columns shorten the iteration. Neither way changes the optimum.

- A column whose value has been guessed is *pulled* towards that guess, by a force that vanishes with mu. Otherwise the
  barrier of its rows in all periods would first make it far too large.
- A column that is expected to end at its upper bound by a wide margin is *held* there. It then costs nothing in the
  Schur complement. Its reduced cost is watched, and the run must start again if that turns positive.
"""

from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.lanes import LANES
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.ordering import Role
from sitegrid.solvers.staged.start import Units
from sitegrid.solvers.staged.vector_kernels import ABSENT, Point, ScaledProblem

_MARGIN_TO_HOLD = 0.2
_MAX_DISTANCE_TO_HOLD = 0.1
"""As a share of the bound."""
# Holding fewer columns saves too little to be worth the risk of starting again.
_MIN_HELD = 50
_MIN_SHARE_HELD = 0.25
_GAP_TO_TRUST_MARGINS = 0.01
_GAP_TO_STOP_PULLING = 1e-4
# The pull also stops if the gap is below 1, and has not halved in so many iterations. The guess is then a bad one.
_SLOW_ITERATIONS = 6
_PULL_PER_PERIOD = 0.5
_LEAST_PULLED_SIZE = 0.1
"""As a share of a typical bound."""


class Guess(NamedTuple):
    """What is expected of a global column at the optimum."""

    value: float
    margin: float
    """Its reduced cost, as a share of its cost."""


class BorderColumns:
    """Views of the border's part of the problem and the point. Creating it moves the columns to their guesses."""

    def __init__(
        self, layout: Layout, problem: ScaledProblem, point: Point, units: Units, guesses: dict[int, Guess]
    ) -> None:
        self.layout, self.units = layout, units
        first, size = layout.first_border_batch, layout.border_size

        def view(places: np.ndarray) -> np.ndarray:
            return problem.table[places[first] if size else 0 :].reshape(-1)[:size]

        kind, self.cost, self.pull, self.centre = map(
            view, (problem.kind, problem.constant, problem.pull, problem.centre)
        )
        self.values = layout.split(point.values)[1]
        self.margins, self.is_pulled = np.zeros(size), np.zeros(size, bool)
        for number, node in enumerate(layout.border_nodes):
            if node.role == Role.COLUMN and node.key in guesses:
                value, self.margins[number] = guesses[node.key]
                self.values[number] = self.centre[number] = value / layout.scales[node] / units.bound
                self.is_pulled[number] = True

        # Each batch of the border has a batch of lower bounds, and then one of upper bounds.
        batches, lanes = np.divmod(np.arange(size), LANES)
        lower = problem.first_bound[first] + 2 * batches
        upper_limits = problem.table[problem.limit[lower + 1], lanes]
        has_upper = problem.table[problem.weight[lower + 1], lanes] > 0
        is_near = np.abs(self.values - upper_limits) <= _MAX_DISTANCE_TO_HOLD * np.abs(upper_limits)
        held = has_upper & is_near & (self.margins < -_MARGIN_TO_HOLD)
        self.is_held = held = held & (np.count_nonzero(held) >= max(_MIN_HELD, _MIN_SHARE_HELD * size))
        kind[held], self.values[held], self.is_pulled[held] = ABSENT, upper_limits[held], False
        for bounds in (lower, lower + 1):
            problem.table[problem.weight[bounds[held]], lanes[held]] = 0
        self.gaps: list[float] = []
        self.update_pull(np.inf)

    def guesses(self) -> dict[int, Guess]:
        """Return the present values and margins, as guesses for a similar program."""
        return {
            node.key: Guess(value * self.layout.scales[node] * self.units.bound, margin)
            for node, value, margin in zip(self.layout.border_nodes, self.values, self.margins, strict=True)
            if node.role == Role.COLUMN
        }

    def held_objectives(self, products: np.ndarray) -> tuple[float, float]:
        """Note the margins, from A'y. Return what the held columns add to the primal and the dual objective."""
        reduced_costs = self.cost - products
        self.margins = np.divide(reduced_costs, np.abs(self.cost), out=np.zeros(len(products)), where=self.cost != 0)
        held_values = np.where(self.is_held, self.values, 0)
        return float(self.cost @ held_values), float(reduced_costs @ held_values)

    def update_pull(self, gap: float) -> None:
        """Weaken the pull as a column grows beyond its guess, so that a bad guess does little harm."""
        self.gaps.append(gap)
        is_slow = len(self.gaps) > _SLOW_ITERATIONS and self.gaps[-1 - _SLOW_ITERATIONS] / 2 < gap < 1
        if gap < _GAP_TO_STOP_PULLING or is_slow:
            self.is_pulled[:] = False
        size = np.maximum(np.abs(self.centre), np.abs(self.values)) + _LEAST_PULLED_SIZE
        self.pull[:] = self.is_pulled * _PULL_PER_PERIOD * self.layout.periods / size**2

    def holds_wrongly(self, gap: float) -> bool:
        """Return whether a held column would plainly rather be smaller."""
        return gap < _GAP_TO_TRUST_MARGINS and bool((self.margins[self.is_held] > gap).any())
