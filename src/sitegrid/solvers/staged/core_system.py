"""The cores of all periods and the border: what remains of the Newton system when each period has done its own part.

The core falls into *chains* that only the border joins, such as scenarios. In a chain, each period is linked to the
next, and the last to the first. This cycle is *cut* at one period for each worker. The *runs* of periods between the
cuts are independent of each other. They are eliminated first, and then the cuts, which leaves the border.
"""

import warnings

import numpy as np
from scipy.linalg import LinAlgWarning, lu_factor, lu_solve

from sitegrid.solvers.staged.batches import count_batches
from sitegrid.solvers.staged.chain_kernels import factor_chain, solve_chain
from sitegrid.solvers.staged.dense_kernels import invert_dense, stored_batches
from sitegrid.solvers.staged.lanes import LANES, empty_batches
from sitegrid.solvers.staged.pattern import COLUMN, LAG, PLACE, ROW, ChainPlan
from sitegrid.solvers.staged.schur_kernels import WINDOW, schur_chain
from sitegrid.solvers.staged.sparse_kernels import ROUNDING
from sitegrid.solvers.staged.workers import WorkerPool

Block = tuple[slice, slice, np.ndarray]
"""A part of a dense matrix, with its rows and columns."""


class CoreSystem:
    """Factors and solves the cores and the border. It reads its entries from ``remainder``, which the periods fill."""

    def __init__(
        self, plans: list[ChainPlan], periods: int, remainder: np.ndarray, workers: WorkerPool, is_left_out: np.ndarray
    ) -> None:
        self.workers = workers
        self.kept = np.flatnonzero(~is_left_out)
        self.chains = [_Chain(_without(plan, is_left_out), workers.split_range(periods), remainder) for plan in plans]

    def factor(self, border_block: np.ndarray) -> None:
        """Factor the chains and then the border. ``border_block`` holds the entries within it, and is overwritten."""
        for chain in self.chains:
            nodes = chain.plan.border_nodes
            border_block[np.ix_(nodes, nodes)] += chain.factor_cuts(self.workers.run(chain.factor_run))
        border_block = border_block[np.ix_(self.kept, self.kept)]
        self.scale = 1 / np.sqrt(np.abs(border_block).max(axis=0, initial=0) + np.finfo(float).tiny)
        border_block *= self.scale
        border_block *= self.scale[:, None]
        border_block[np.diag_indices(len(border_block))] *= 1 + 10 * ROUNDING
        with warnings.catch_warnings(action="ignore", category=LinAlgWarning):
            self.border_factors = lu_factor(border_block.T, overwrite_a=True, check_finite=False)

    def solve(self, cores: np.ndarray, border_side: np.ndarray) -> np.ndarray:
        """Solve the system, and return the border's solution.

        ``cores`` has a row for each period, with its core and then its ghosts. It holds their right-hand side, and is
        overwritten with their solution.
        """
        parts = self.workers.run(lambda worker: [chain.eliminate_run(worker, cores) for chain in self.chains])
        for chain, by_worker in zip(self.chains, zip(*parts, strict=True), strict=True):
            border_side[chain.plan.border_nodes] += chain.eliminate_cuts(np.sum(by_worker, axis=0))
        border = np.zeros(len(border_side))
        scaled_side = self.scale * border_side[self.kept]
        border[self.kept] = self.scale * lu_solve(self.border_factors, scaled_side, check_finite=False)
        for chain in self.chains:
            chain.solve_cuts(border[chain.plan.border_nodes])

        def solve_runs(worker: int) -> None:
            for chain in self.chains:
                chain.solve_run(worker, cores)

        self.workers.run(solve_runs)
        return border


def _without(plan: ChainPlan, is_left_out: np.ndarray) -> ChainPlan:
    is_kept = ~is_left_out[plan.border_nodes]
    entries = plan.border[is_kept[plan.border[:, COLUMN]]]
    entries[:, COLUMN] = (np.cumsum(is_kept) - 1)[entries[:, COLUMN]]
    return plan._replace(border_nodes=plan.border_nodes[is_kept], border=entries)


class _Chain:
    """One chain's factors. Its *dense system* holds the border nodes that it touches, and then its cuts."""

    def __init__(self, plan: ChainPlan, ranges: list[tuple[int, int]], remainder: np.ndarray) -> None:
        self.plan = plan
        self.periods = ranges[-1][1]
        self.remainder = remainder
        self.runs = [(cut + 1, stop) for cut, stop in ranges]
        self.inverse_factors = empty_batches(self.periods, stored_batches(plan.core_size))
        self.right_side = np.empty((self.periods, plan.core_size))
        self.rows = slice(plan.first_row, plan.first_row + plan.core_size)
        self.states = slice(self.rows.stop - plan.state_count, self.rows.stop)
        self.ghosts = slice(plan.first_ghost, plan.first_ghost + plan.state_count)

        # Where each worker's cut, and the states of the cut that follows its run, lie in the dense system.
        self.width = len(plan.border_nodes)
        self.dense_size = self.width + len(ranges) * plan.core_size
        cut_starts = range(self.width, self.dense_size, plan.core_size)
        self.cuts = [slice(start, start + plan.core_size) for start in cut_starts]
        next_cuts = self.cuts[1:] + self.cuts[:1]
        self.next_states = [slice(cut.stop - plan.state_count, cut.stop) for cut in next_cuts]

    def factor_run(self, worker: int) -> list[Block]:
        """Factor a worker's run, and return the blocks that it and its cut add to the dense system.

        The transpose of each block is added too, so those on the diagonal are halved.
        """
        plan = self.plan
        start, stop = self.runs[worker]
        border, cut, next_states = slice(self.width), self.cuts[worker], self.next_states[worker]
        cut_block = self._dense_matrix(plan.block, start - 1, plan.core_size, plan.core_size)
        cut_block[np.diag_indices(plan.core_size)] /= 2
        cut_to_border = self._dense_matrix(plan.border, start - 1, plan.core_size, self.width)
        blocks = [(cut, cut, cut_block), (cut, border, cut_to_border)]
        if start == stop:
            return blocks

        state_update = np.triu(factor_chain(start, stop, plan, self.remainder, self.inverse_factors))
        state_update[np.diag_indices(plan.state_count)] /= 2
        border_update, solved, inverse = self._schur_complement(start, stop)
        states = slice(plan.core_size - plan.state_count, plan.core_size)
        link = self._link(start - 1)
        cut_update = link.T @ solved[states]
        return [
            *blocks,
            (border, border, -border_update[:, border]),
            (border, next_states, -border_update[:, self.width :]),
            (next_states, next_states, -state_update),
            (cut, border, -cut_update[:, border]),
            (cut, next_states, -cut_update[:, self.width :]),
            (cut, cut, -link.T @ inverse[states, states] @ link / 2),
        ]

    def _schur_complement(self, start: int, stop: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return a run's H, and Z and G of its first period, as ``schur_kernels`` defines them."""
        plan = self.plan
        columns = self.width + plan.state_count
        batches = count_batches(columns)
        halves, solved = empty_batches(batches, self.width), empty_batches(batches, plan.core_size)
        halves[:] = solved[:] = 0
        of_states = np.arange(self.width, columns)
        solved[of_states // LANES, of_states - columns, of_states % LANES] = -1
        first_entries = np.searchsorted(plan.border[:, COLUMN], LANES * np.arange(batches + 1))
        inverse = schur_chain(start, stop, plan, self.remainder, self.inverse_factors, first_entries, solved, halves)

        def as_matrix(by_batch: np.ndarray) -> np.ndarray:
            return by_batch.transpose(1, 0, 2).reshape(by_batch.shape[1], batches * LANES)[:, :columns]

        return as_matrix(halves), as_matrix(solved), inverse

    def factor_cuts(self, blocks_by_worker: list[list[Block]]) -> np.ndarray:
        """Factor the cuts, and return all that the chain adds to the block of its border nodes."""
        half = np.zeros((self.dense_size, self.dense_size))
        for blocks in blocks_by_worker:
            for rows, columns, block in blocks:
                half[rows, columns] += block
        dense = half + half.T
        border, cuts = slice(self.width), slice(self.width, None)
        self.cut_factor = invert_dense(np.ascontiguousarray(dense[cuts, cuts]))
        self.cuts_to_border = self.cut_factor @ dense[cuts, border]
        self.links = [(self._link(start - 1), self._link(stop - 1)) for start, stop in self.runs]
        return np.asarray(dense[border, border] - self.cuts_to_border.T @ self.cuts_to_border)

    def _dense_matrix(self, table: np.ndarray, period: int, rows: int, columns: int) -> np.ndarray:
        """Return the matrix that one of the plan's tables describes, with one period's values."""
        values = self.remainder[(period - table[:, LAG].astype(int)) % self.periods, table[:, PLACE]]
        summed = np.bincount(table[:, ROW] * columns + table[:, COLUMN], values, rows * columns)
        return summed.reshape(rows, columns).astype(float, copy=False)

    def _link(self, period: int) -> np.ndarray:
        """Return the matrix that links the next period's states to this period's core."""
        return self._dense_matrix(self.plan.link, period, self.plan.state_count, self.plan.core_size)

    def eliminate_run(self, worker: int, cores: np.ndarray) -> np.ndarray:
        """Return what a worker's cut and run add to the right-hand side of the dense system."""
        start, stop = self.runs[worker]
        first_state = self.plan.core_size - self.plan.state_count
        side = self.right_side
        side[start - 1 : stop] = cores[start - 1 : stop, self.rows]
        side[start - 1, first_state:] += cores[(start - 2) % self.periods, self.ghosts]
        side[start:stop, first_state:] += cores[start - 1 : stop - 1, self.ghosts]
        part = np.zeros(self.dense_size)
        part[self.cuts[worker]] = side[start - 1]
        if start < stop:
            link_before, link_after = self.links[worker]
            solve_chain(start, stop, self.plan, self.remainder, self.inverse_factors, side, cores, part, False)
            part[self.cuts[worker]] -= cores[start, self.states] @ link_before
            part[self.next_states[worker]] -= link_after @ cores[stop - 1, self.rows]
        return part

    def eliminate_cuts(self, dense_side: np.ndarray) -> np.ndarray:
        """Return what the chain adds to the right-hand side of its border nodes."""
        self.cut_side = self.cut_factor @ dense_side[self.width :]
        return np.asarray(dense_side[: self.width] - self.cut_side @ self.cuts_to_border)

    def solve_cuts(self, border: np.ndarray) -> None:
        """Complete the solution of the dense system, now that its border nodes are known."""
        self.dense_solution = np.append(border, (self.cut_side - self.cuts_to_border @ border) @ self.cut_factor)

    def solve_run(self, worker: int, cores: np.ndarray) -> None:
        """Solve a worker's run, now that the border and the cuts are known."""
        start, stop = self.runs[worker]
        side, known = self.right_side, self.dense_solution
        if start < stop:
            link_before, link_after = self.links[worker]
            side[start, self.plan.core_size - self.plan.state_count :] -= link_before @ known[self.cuts[worker]]
            side[stop - 1] -= known[self.next_states[worker]] @ link_after
            solve_chain(start, stop, self.plan, self.remainder, self.inverse_factors, side, cores, known, True)
        cores[start - 1, self.rows] = known[self.cuts[worker]]
        cores[start - 1 : stop - 1, self.ghosts] = cores[start:stop, self.states]
        cores[stop - 1, self.ghosts] = known[self.next_states[worker]]


def chain_bytes(plan: ChainPlan, periods: int, threads: int) -> float:
    """Estimate the memory that a chain needs."""
    width = len(plan.border_nodes) + plan.state_count
    per_thread = 3 * width**2 + (2 * WINDOW + 6) * plan.core_size**2
    dense = 4 * (len(plan.border_nodes) + threads * plan.core_size) ** 2
    return 8 * (periods * (LANES * stored_batches(plan.core_size) + plan.core_size) + threads * per_thread + dense)
