"""The cores of all periods and the border: what remains of the Newton system when each period has done its own part.

Each core is linked to the next, and the last to the first. This cycle is *cut* at one period for each worker. The
*runs* of periods between the cuts are independent of each other. The border and the cuts form one dense system.
"""

import warnings

import numpy as np
from scipy.linalg import LinAlgWarning, lu_factor, lu_solve
from scipy.sparse import csr_array

from sitegrid.solvers.staged.chain_kernels import factor_chain, schur_chain, solve_chain, stored_size
from sitegrid.solvers.staged.pattern import COLUMN, LAG, PLACE, ROW, CorePlan
from sitegrid.solvers.staged.sparse_kernels import ROUNDING
from sitegrid.solvers.staged.workers import WorkerPool


class CoreSystem:
    """Factors and solves the cores and the border. It reads its entries from ``remainder``, which the periods fill."""

    def __init__(
        self, plan: CorePlan, periods: int, border_size: int, remainder: np.ndarray, workers: WorkerPool
    ) -> None:
        self.plan = plan
        self.periods = periods
        self.border_size = border_size
        self.remainder = remainder
        self.workers = workers
        self.runs = [(cut + 1, stop) for cut, stop in workers.split_range(periods)]
        self.inverse_factors = np.empty((periods, stored_size(plan.core_size)))

        # Where each worker's cut, and the states of the cut that follows its run, lie in the dense system.
        self.dense_size = border_size + workers.size * plan.core_size
        cut_starts = [border_size + worker * plan.core_size for worker in range(workers.size)]
        self.cuts = [slice(start, start + plan.core_size) for start in cut_starts]
        next_cuts = self.cuts[1:] + self.cuts[:1]
        self.next_states = [slice(cut.stop - plan.state_count, cut.stop) for cut in next_cuts]

        entry_count = len(plan.border)
        self.border_rows, row_starts = np.unique(plan.border[:, ROW], return_index=True)
        self.row_starts = np.append(row_starts, entry_count)
        self.halves = np.empty((workers.size, entry_count, plan.border_width + plan.state_count))
        self.sum_by_column = csr_array(
            (np.ones(entry_count), (plan.border[:, COLUMN], np.arange(entry_count))), (plan.border_width, entry_count)
        )

    def factor(self, border_block: np.ndarray) -> None:
        """Factor the runs and then the dense system. ``border_block`` holds the entries within the border."""
        half = np.zeros((self.dense_size, self.dense_size))
        half[: self.border_size, : self.border_size] = border_block / 2
        for blocks in self.workers.run(self._factor_run):
            for rows, columns, block in blocks:
                half[rows, columns] += block
        matrix = half + half.T
        del half
        self.links = [(self._link(start - 1), self._link(stop - 1)) for start, stop in self.runs]
        self.scale = 1 / np.sqrt(np.abs(matrix).max(axis=0, initial=0) + np.finfo(float).tiny)
        matrix *= self.scale
        matrix *= self.scale[:, None]
        matrix[np.diag_indices(self.dense_size)] *= 1 + 10 * ROUNDING
        with warnings.catch_warnings(action="ignore", category=LinAlgWarning):
            self.dense_factors = lu_factor(matrix.T, overwrite_a=True, check_finite=False)

    def _factor_run(self, worker: int) -> list[tuple[slice, slice, np.ndarray]]:
        """Factor a worker's run, and return the blocks that it and its cut add to the dense system.

        Each block comes with its rows and columns. Its transpose is added too, so those on the diagonal are halved.
        """
        plan = self.plan
        start, stop = self.runs[worker]
        border, cut, next_states = slice(plan.border_width), self.cuts[worker], self.next_states[worker]
        cut_block = self._dense_matrix(plan.block, start - 1, plan.core_size, plan.core_size)
        cut_block[np.diag_indices(plan.core_size)] /= 2
        cut_to_border = self._dense_matrix(plan.border, start - 1, plan.core_size, plan.border_width)
        blocks = [(cut, cut, cut_block), (cut, border, cut_to_border)]
        if start == stop or not plan.core_size:
            return blocks

        state_update, halves = np.empty((plan.state_count, plan.state_count)), self.halves[worker]
        factor_chain(start, stop, plan, self.remainder, self.inverse_factors, state_update)
        solved, inverse = schur_chain(
            start, stop, plan, self.remainder, self.inverse_factors, self.border_rows, self.row_starts, halves
        )
        first_state = plan.core_size - plan.state_count
        link = self._link(start - 1)
        border_update = self.sum_by_column @ halves
        cut_update = link.T @ solved[:, first_state:].T
        return [
            *blocks,
            (border, border, -border_update[:, border]),
            (border, next_states, -border_update[:, plan.border_width :]),
            (next_states, next_states, -state_update / 2),
            (cut, border, -cut_update[:, border]),
            (cut, next_states, -cut_update[:, plan.border_width :]),
            (cut, cut, -link.T @ inverse[first_state:, first_state:] @ link / 2),
        ]

    def _dense_matrix(self, table: np.ndarray, period: int, rows: int, columns: int) -> np.ndarray:
        """Return the matrix that one of the plan's tables describes, with one period's values."""
        values = self.remainder[(period - table[:, LAG]) % self.periods, table[:, PLACE]]
        summed = np.bincount(table[:, ROW] * columns + table[:, COLUMN], values, rows * columns)
        return summed.reshape(rows, columns).astype(float, copy=False)

    def _link(self, period: int) -> np.ndarray:
        """Return the matrix that links the next period's states to this period's core."""
        return self._dense_matrix(self.plan.link, period, self.plan.state_count, self.plan.core_size)

    def solve(self, core_values: np.ndarray, border_side: np.ndarray) -> np.ndarray:
        """Solve the system, and return the border's solution.

        ``core_values`` has a row for each period, with its core and then its ghosts. It holds their right-hand side,
        and is overwritten with their solution.
        """
        plan, core_size = self.plan, self.plan.core_size
        first_state = core_size - plan.state_count
        right_side = core_values[: self.periods, :core_size].copy()
        right_side[:, first_state:] += np.roll(core_values[: self.periods, core_size:], 1, axis=0)
        arguments = plan, self.remainder, self.inverse_factors, right_side

        def eliminate_run(worker: int) -> np.ndarray:
            """Return what a worker's cut and run add to the right-hand side of the dense system."""
            start, stop = self.runs[worker]
            link_before, link_after = self.links[worker]
            part = np.zeros(self.dense_size)
            part[self.cuts[worker]] = right_side[start - 1]
            solve_chain(start, stop, *arguments, border_side, core_values, part, False)
            if start < stop:
                part[self.cuts[worker]] -= core_values[start, first_state:core_size] @ link_before
                part[self.next_states[worker]] -= link_after @ core_values[stop - 1, :core_size]
            return part

        dense_side = np.sum(self.workers.run(eliminate_run), axis=0)
        dense_side[: self.border_size] += border_side
        dense_solution = self.scale * lu_solve(self.dense_factors, self.scale * dense_side, check_finite=False)

        def solve_run(worker: int) -> None:
            """Solve a worker's run, now that the border and the cuts are known."""
            start, stop = self.runs[worker]
            link_before, link_after = self.links[worker]
            if start < stop:
                right_side[start, first_state:] -= link_before @ dense_solution[self.cuts[worker]]
                right_side[stop - 1] -= dense_solution[self.next_states[worker]] @ link_after
            solve_chain(start, stop, *arguments, dense_solution, core_values, np.empty(0), True)
            core_values[start - 1, :core_size] = dense_solution[self.cuts[worker]]

        self.workers.run(solve_run)
        states = core_values[: self.periods, first_state:core_size]
        core_values[: self.periods, core_size:] = np.roll(states, -1, axis=0)
        return dense_solution[: self.border_size]
