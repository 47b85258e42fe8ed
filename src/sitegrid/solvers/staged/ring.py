"""The ring of cores and the border: what is left of the Newton system when each period has done its own part.

The ring is cut at one period for each thread. The runs between the cuts are independent, and the cuts join the
border in one dense system.
"""

import warnings

import numpy as np
from scipy.linalg import LinAlgWarning, lu_factor, lu_solve
from scipy.sparse import csr_array

from sitegrid.solvers.staged.chain_kernels import factor_chain, schur_chain, solve_chain, stored_size
from sitegrid.solvers.staged.pattern import Dense
from sitegrid.solvers.staged.sparse_kernels import ROUNDING
from sitegrid.solvers.staged.team import Team


class Ring:
    def __init__(self, plan: Dense, periods: int, border: int, rest: np.ndarray, team: Team) -> None:
        self.plan, self.periods, self.border, self.rest, self.team = plan, periods, border, rest, team
        self.runs = [(cut + 1, stop) for cut, stop in team.shares(periods)]
        self.cuts = [slice(border + k * plan.core, border + (k + 1) * plan.core) for k in range(team.size)]
        self.next_states = [slice(cut.stop - plan.states, cut.stop) for cut in self.cuts[1:] + self.cuts[:1]]
        self.size = border + team.size * plan.core
        self.roots = np.empty((periods, stored_size(plan.core)))
        self.rows, firsts = np.unique(plan.border[:, 0], return_index=True)
        self.firsts = np.append(firsts, len(plan.border))
        entries = len(plan.border)
        self.halves = np.empty((team.size, entries, plan.wide + plan.states))
        self.fold = csr_array((np.ones(entries), (plan.border[:, 1], np.arange(entries))), (plan.wide, entries))

    def _matrix(self, table: np.ndarray, period: int, rows: int, columns: int) -> np.ndarray:
        values = self.rest[(period - table[:, 3]) % self.periods, table[:, 2]]
        summed = np.bincount(table[:, 0] * columns + table[:, 1], values, rows * columns)
        return summed.reshape(rows, columns).astype(float, copy=False)

    def _link(self, period: int) -> np.ndarray:
        return self._matrix(self.plan.link, period, self.plan.states, self.plan.core)

    def _factor_run(self, member: int) -> list[tuple[slice, slice, np.ndarray]]:
        """Blocks which, with their transposes, are what a cut and the run after it add to the dense system."""
        plan, (start, stop) = self.plan, self.runs[member]
        wide, cut, after = slice(plan.wide), self.cuts[member], self.next_states[member]
        own = self._matrix(plan.block, start - 1, plan.core, plan.core)
        own[np.diag_indices(plan.core)] /= 2
        blocks = [(cut, cut, own), (cut, wide, self._matrix(plan.border, start - 1, plan.core, plan.wide))]
        if start == stop or not plan.core:
            return blocks
        passed, halves = np.empty((plan.states, plan.states)), self.halves[member]
        factor_chain(start, stop, plan, self.rest, self.roots, passed)
        solved, inverse = schur_chain(start, stop, plan, self.rest, self.roots, self.rows, self.firsts, halves)
        first, link = plan.core - plan.states, self._link(start - 1)
        half, through = self.fold @ halves, link.T @ solved[:, first:].T
        return [
            *blocks,
            (wide, wide, -half[:, wide]),
            (wide, after, -half[:, plan.wide :]),
            (after, after, -passed / 2),
            (cut, wide, -through[:, wide]),
            (cut, after, -through[:, plan.wide :]),
            (cut, cut, -link.T @ inverse[first:, first:] @ link / 2),
        ]

    def factor(self, corner: np.ndarray) -> None:
        """``corner`` is the border's own block."""
        matrix = np.zeros((self.size, self.size))
        matrix[: self.border, : self.border] = corner / 2
        for blocks in self.team.run(self._factor_run):
            for rows, columns, block in blocks:
                matrix[rows, columns] += block
        matrix = matrix + matrix.T
        self.links = [(self._link(start - 1), self._link(stop - 1)) for start, stop in self.runs]
        self.scale = 1 / np.sqrt(np.abs(matrix).max(axis=0, initial=0) + np.finfo(float).tiny)
        matrix *= self.scale
        matrix *= self.scale[:, None]
        matrix[np.diag_indices(self.size)] *= 1 + 10 * ROUNDING
        with warnings.catch_warnings(action="ignore", category=LinAlgWarning):
            self.factors = lu_factor(matrix.T, overwrite_a=True, check_finite=False)

    def solve(self, left: np.ndarray, border: np.ndarray) -> np.ndarray:
        """Overwrite ``left`` (period, core and ghosts) with the solution, and return the border's."""
        plan, core, first = self.plan, self.plan.core, self.plan.core - self.plan.states
        given = left[: self.periods, :core].copy()
        given[:, first:] += np.roll(left[: self.periods, core:], 1, axis=0)

        def sweep(member: int, known: np.ndarray, last_pass: bool) -> np.ndarray:
            (start, stop), (before, after) = self.runs[member], self.links[member]
            cut, states, side = self.cuts[member], self.next_states[member], np.zeros(self.size)
            side[cut] = given[start - 1]
            if start < stop and last_pass:
                given[start, first:] -= before @ known[cut]
                given[stop - 1] -= known[states] @ after
            solve_chain(start, stop, plan, self.rest, self.roots, given, known, left, side, last_pass)
            if start < stop and not last_pass:
                side[cut] -= left[start, first:core] @ before
                side[states] -= after @ left[stop - 1, :core]
            return side

        side = np.sum(self.team.run(lambda member: sweep(member, border, False)), axis=0)
        side[: self.border] += border
        known = self.scale * lu_solve(self.factors, self.scale * side, check_finite=False)
        self.team.run(lambda member: sweep(member, known, True))
        for (start, _), cut in zip(self.runs, self.cuts, strict=True):
            left[start - 1, :core] = known[cut]
        left[: self.periods, core:] = np.roll(left[: self.periods, first:core], -1, axis=0)
        return known[: self.border]
