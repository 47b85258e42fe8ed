"""The Newton system: a diagonal, negative at the columns and positive at the rows, plus the matrix A and its transpose.

Each period first eliminates what it can on its own (``sparse_kernels``). ``core_system`` solves what remains.
"""

import numpy as np

from sitegrid.solvers.staged.batches import pack_series
from sitegrid.solvers.staged.core_system import CoreSystem
from sitegrid.solvers.staged.lanes import LANES, empty_batches
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.sparse_kernels import Matrix, backward_tiles, factor_tiles, forward_tiles, multiply_tiles
from sitegrid.solvers.staged.workers import WorkerPool


def _pack_matrix(layout: Layout) -> Matrix:
    """Store the coefficients, with room for the entries of the factors that differ from them."""
    plan = layout.period_plan
    coefficient_count, factor_entries = len(plan.coefficient_entry), plan.first_edge[-1]
    table, places = pack_series([*layout.coefficients(), *[None] * len(plan.computed_entries)], layout.periods)
    series_of_entry = np.zeros(layout.entry_count, int)
    series_of_entry[plan.coefficient_entry] = np.arange(coefficient_count)
    series_of_entry[plan.computed_entries] = coefficient_count + np.arange(len(plan.computed_entries))
    entry_places = places.take(series_of_entry[:factor_entries], axis=1)
    return Matrix(table, places[:, :coefficient_count].copy(), entry_places)


class NewtonSystem:
    """Factors and solves the system, and multiplies by it. Each worker takes a range of tiles."""

    def __init__(self, layout: Layout, workers: WorkerPool, is_left_out: np.ndarray) -> None:
        self.is_left_out = is_left_out
        """For each border node, whether it is no part of the system. Its solution is then 0."""
        self.layout = layout
        self.workers = workers
        self.plan = plan = layout.period_plan
        self.tile_ranges = workers.split_range(layout.tile_count)
        self.matrix = _pack_matrix(layout)
        self.border_block = layout.border_block()
        padded_periods = layout.tile_count * LANES
        self.remainder = np.empty((padded_periods, layout.entry_count - plan.first_edge[-1]))
        self.cores = np.empty((padded_periods, plan.first_border - plan.first_core))
        self.core_system = CoreSystem(layout.chain_plans, layout.periods, self.remainder, workers, is_left_out)
        # Each worker has its own scratch space, and adds to its own copy of the border's block.
        node_count = plan.first_border + layout.border_size
        self.work = empty_batches(workers.size, max(node_count, layout.entry_count))
        self.sources = empty_batches(workers.size, node_count)
        self.work_at_border = self.work[:, plan.first_border : node_count]
        self.border_updates = np.empty((workers.size, layout.border_size, layout.border_size))

    def factor(self, diagonal: np.ndarray) -> None:
        """Factor the system with a new diagonal."""
        arguments = self.plan, self.matrix, diagonal, self.layout.signs, self.remainder
        self.border_updates[:] = 0
        self.workers.run(
            lambda worker: factor_tiles(
                *self.tile_ranges[worker], *arguments, self.border_updates[worker], self.work[worker]
            )
        )
        _, border = self.layout.split(diagonal)
        upper_triangle = self.border_updates.sum(axis=0)
        border_block = self.border_block + upper_triangle + upper_triangle.T
        border_block[np.diag_indices(len(border))] = border + upper_triangle.diagonal()
        self.core_system.factor(border_block)

    def solve(self, vector: np.ndarray) -> None:
        """Replace a right-hand side by the solution of the factored system."""
        _, border = self.layout.split(vector)
        arguments = self.plan, self.matrix, vector, self.cores
        self.work_at_border[:] = 0
        self.workers.run(lambda worker: forward_tiles(*self.tile_ranges[worker], *arguments, self.work[worker]))
        border[:] = self.core_system.solve(self.cores, border + self.work_at_border.sum(axis=(0, 2)))
        self.work_at_border[:] = border[:, None]
        self.workers.run(lambda worker: backward_tiles(*self.tile_ranges[worker], *arguments, self.work[worker]))

    def multiply(self, vector: np.ndarray, out: np.ndarray) -> None:
        """Multiply by the system without its diagonal. ``out`` gets A x at the rows, and A'y at the columns."""
        tiles, border = self.layout.split(vector)
        out_tiles, out_border = self.layout.split(out)
        ghosts = self._from_next_period(tiles.take(self.layout.states, axis=1))
        self.sources[:, self.plan.first_border :] = border[:, None]
        self.work_at_border[:] = 0
        arguments = self.plan, self.matrix, vector, ghosts, out
        self.workers.run(
            lambda worker: multiply_tiles(
                *self.tile_ranges[worker], *arguments, self.sources[worker], self.work[worker]
            )
        )
        out_tiles[:, self.layout.states] += self._from_previous_period(ghosts)
        out[self.layout.first_border_batch :] = 0
        out_border[:] = self.work_at_border.sum(axis=(0, 2)) + self.border_block @ border

    def _from_next_period(self, tiles: np.ndarray) -> np.ndarray:
        """Return tiles in which each period has the values of the next. The last period gets those of the first."""
        last = (self.layout.periods - 1) % LANES
        shifted = np.empty(tiles.shape)
        shifted[:, :, :-1] = tiles[:, :, 1:]
        shifted[:-1, :, -1] = tiles[1:, :, 0]
        shifted[-1, :, last] = tiles[0, :, 0]
        shifted[-1, :, last + 1 :] = 0
        return shifted

    def _from_previous_period(self, tiles: np.ndarray) -> np.ndarray:
        """Return tiles in which each period has the values of the one before. The first gets those of the last."""
        last = (self.layout.periods - 1) % LANES
        shifted = np.empty(tiles.shape)
        shifted[:, :, 1:] = tiles[:, :, :-1]
        shifted[1:, :, 0] = tiles[:-1, :, -1]
        shifted[0, :, 0] = tiles[-1, :, last]
        shifted[-1, :, last + 1 :] = 0
        return shifted
