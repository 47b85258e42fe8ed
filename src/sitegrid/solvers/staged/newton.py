"""The Newton system: a diagonal, negative at the columns and positive at the rows, plus the matrix A and its transpose.

Each period first eliminates what it can on its own (``sparse_kernels``). ``core_system`` solves what remains.
"""

import numpy as np

from sitegrid.solvers.staged.core_system import CoreSystem
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.sparse_kernels import backward_tiles, factor_tiles, forward_tiles, multiply_tiles
from sitegrid.solvers.staged.workers import WorkerPool


class NewtonSystem:
    """Factors and solves the system, and multiplies by it. Each worker takes a range of tiles."""

    def __init__(self, layout: Layout, workers: WorkerPool) -> None:
        self.layout = layout
        self.workers = workers
        self.plan = layout.period_plan
        self.tile_ranges = workers.split_range(layout.tile_count)
        self.coefficients, self.border_block = layout.coefficients()
        factor_entries = int(self.plan.first_edge[-1])
        padded_periods = layout.tile_count * layout.tile_width
        self.factors = np.empty((layout.tile_count, factor_entries, layout.tile_width))
        self.remainder = np.empty((padded_periods, layout.entry_count - factor_entries))
        self.core_values = np.empty((padded_periods, self.plan.first_border - self.plan.first_core))
        self.core_system = CoreSystem(layout.core_plan, layout.periods, layout.border_size, self.remainder, workers)
        # Each worker adds to its own copy of the border's block and of the border's vector.
        self.border_updates = np.empty((workers.size, layout.border_size, layout.border_size))
        self.border_parts = np.empty((workers.size, layout.border_size))
        self.states = slice(self.plan.first_ghost - layout.core_plan.state_count, self.plan.first_ghost)

    def factor(self, diagonal: np.ndarray) -> None:
        """Factor the system with a new diagonal."""
        tiles, border = self.layout.split(diagonal)
        arguments = self.plan, self.coefficients, tiles, self.layout.signs, self.factors, self.remainder
        self.workers.run(
            lambda worker: factor_tiles(*self.tile_ranges[worker], *arguments, self.border_updates[worker])
        )
        upper_triangle = self.border_updates.sum(axis=0)
        border_block = self.border_block + upper_triangle + upper_triangle.T
        border_block[np.diag_indices(len(border))] = border + upper_triangle.diagonal()
        self.core_system.factor(border_block)

    def solve(self, right_side: np.ndarray, out: np.ndarray) -> None:
        """Solve the factored system, and write the solution to ``out``."""
        tiles, border = self.layout.split(right_side)
        out_tiles, out_border = self.layout.split(out)
        forward = self.plan, self.factors, tiles, out_tiles, self.core_values
        self.workers.run(lambda worker: forward_tiles(*self.tile_ranges[worker], *forward, self.border_parts[worker]))
        out_border[:] = self.core_system.solve(self.core_values, border + self.border_parts.sum(axis=0))
        backward = self.plan, self.factors, self.core_values, out_border, out_tiles
        self.workers.run(lambda worker: backward_tiles(*self.tile_ranges[worker], *backward))

    def multiply(self, vector: np.ndarray, out: np.ndarray) -> None:
        """Multiply by the system without its diagonal. ``out`` gets A x at the rows, and A'y at the columns."""
        tiles, border = self.layout.split(vector)
        out_tiles, out_border = self.layout.split(out)
        ghosts = self._from_next_period(tiles[:, self.states])
        out_ghosts = np.empty(ghosts.shape)
        arguments = self.plan, self.coefficients, tiles, ghosts, border, out_tiles, out_ghosts
        self.workers.run(
            lambda worker: multiply_tiles(*self.tile_ranges[worker], *arguments, self.border_parts[worker])
        )
        out_tiles[:, self.states] += self._from_previous_period(out_ghosts)
        out_border[:] = self.border_parts.sum(axis=0) + self.border_block @ border

    def _from_next_period(self, tiles: np.ndarray) -> np.ndarray:
        """Return tiles in which each period has the values of the next. The last period gets those of the first."""
        last = (self.layout.periods - 1) % self.layout.tile_width
        shifted = np.empty(tiles.shape)
        shifted[:, :, :-1] = tiles[:, :, 1:]
        shifted[:-1, :, -1] = tiles[1:, :, 0]
        shifted[-1, :, last] = tiles[0, :, 0]
        shifted[-1, :, last + 1 :] = 0
        return shifted

    def _from_previous_period(self, tiles: np.ndarray) -> np.ndarray:
        """Return tiles in which each period has the values of the one before. The first gets those of the last."""
        last = (self.layout.periods - 1) % self.layout.tile_width
        shifted = np.empty(tiles.shape)
        shifted[:, :, 1:] = tiles[:, :, :-1]
        shifted[1:, :, 0] = tiles[:-1, :, -1]
        shifted[0, :, 0] = tiles[-1, :, last]
        shifted[-1, :, last + 1 :] = 0
        return shifted
