"""Turn rows with one free column into bounds. PyPSA writes every bound as a row."""

from collections import defaultdict, deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.program import Contradiction, Program, Restore, Row, Solution, Term, gathered, lagged

_ROUNDING = 1e-9


class _Bound(NamedTuple):
    """Where, by its own periods, a row gave a column a tighter bound."""

    row: int
    term: Term
    raised: np.ndarray
    lowered: np.ndarray


def _require_order(lower: np.ndarray, upper: np.ndarray, size: np.ndarray | float) -> None:
    if (lower > upper + _ROUNDING * (1 + size)).any() or np.isposinf(lower).any() or np.isneginf(upper).any():
        raise Contradiction


class _Tightener:
    def __init__(self, program: Program) -> None:
        self.columns, self.rows = dict(program.columns), dict(program.rows)
        self.bounds: list[_Bound] = []
        for column in self.columns.values():
            _require_order(column.lower, column.upper, 0)

    def absorb(self, key: int) -> list[int]:
        """Drop a row where at most one column is free to move. Returns the columns that this newly fixes."""
        row = self.rows[key]
        free: dict[Term, np.ndarray] = {}
        settled, size = np.zeros(len(row.lower)), np.zeros(len(row.lower))
        count = np.zeros(len(row.lower), int)
        for term, values in row.terms.items():
            column = self.columns[term.column]
            fixed = lagged(column.lower == column.upper, term.lag)
            free[term] = (values != 0) & ~fixed
            # A staged row cannot pass its series of bounds to a global column, nor the other way round.
            count += gathered(free[term], row.staged) * (1 if column.staged == row.staged else 2)
            if fixed.any():
                part = values * np.where(fixed, lagged(column.lower, term.lag), 0)
                settled += gathered(part, row.staged)
                size += gathered(np.abs(part), row.staged)
        dropped = (count <= 1) & row.binds
        if not dropped.any():
            return []
        empty = count == 0
        _require_order(np.maximum(row.lower, settled)[empty], np.minimum(row.upper, settled)[empty], size[empty])
        self.rows[key] = replace(
            row, lower=np.where(dropped, -np.inf, row.lower), upper=np.where(dropped, np.inf, row.upper)
        )
        lower, upper = row.lower - settled, row.upper - settled
        alone = {term: where & dropped for term, where in free.items()}
        return [t.column for t, where in alone.items() if where.any() and self._bound(key, t, where, lower, upper)]

    def _bound(self, key: int, term: Term, where: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> bool:
        column = self.columns[term.column]
        factor = np.where(where, self.rows[key].terms[term], 1)
        low, high = np.where(factor > 0, lower, upper) / factor, np.where(factor > 0, upper, lower) / factor
        old_low, old_high = lagged(column.lower, term.lag), lagged(column.upper, term.lag)
        raised, lowered = where & (low > old_low), where & (high < old_high)
        low, high = np.where(raised, low, old_low), np.where(lowered, high, old_high)
        size = np.minimum(np.abs(low), np.abs(high))
        _require_order(low, high, np.nan_to_num(size, posinf=0))
        closed = where & (high - low <= 1e-12 * np.nan_to_num(size, posinf=0))
        high = np.where(closed, low, high)
        self.columns[term.column] = replace(column, lower=lagged(low, -term.lag), upper=lagged(high, -term.lag))
        self.bounds.append(_Bound(key, term, raised, lowered))
        return bool(closed.any())


def _pay(reduced: dict[int, np.ndarray], program: Program, row: Row, dual: np.ndarray) -> None:
    for term, values in row.terms.items():
        reduced[term.column] -= gathered(lagged(values * dual, -term.lag), program.columns[term.column].staged)


def tighten(program: Program, only_plain_bounds: bool = False) -> tuple[Program, Restore]:
    """Absorb rows until none is left to absorb, or only those that name a single column in all periods."""
    work = _Tightener(program)
    keys = [key for key, row in program.rows.items() if len(row.terms) <= 1 or not only_plain_bounds]
    users = defaultdict(list)
    for key in keys:
        for term in program.rows[key].terms:
            users[term.column].append(key)
    # A fixed state can fix the next period's, and so on: a few rounds of that are enough.
    queue, waiting, visits = deque(keys), set(keys), 20 * len(keys)
    while queue and (visits := visits - 1):
        waiting.remove(key := queue.popleft())
        for column in work.absorb(key):
            again = [user for user in users[column] if user not in waiting]
            queue.extend(dict.fromkeys(again))
            waiting.update(again)
    bounds = work.bounds

    def restore(solution: Solution, priced: bool) -> Solution:
        """A column's reduced cost becomes the dual of the row that gave it the bound at which it rests."""
        y = {key: solution.y.get(key, np.zeros(len(row.lower))) for key, row in program.rows.items()}
        reduced = {key: column.cost * priced for key, column in program.columns.items()}
        for key in solution.y:
            _pay(reduced, program, program.rows[key], y[key])
        for key, term, raised, lowered in reversed(bounds):
            row, cost = program.rows[key], lagged(reduced[term.column], term.lag)
            rests = np.where(cost > 0, raised, lowered)
            dual = np.divide(cost, row.terms[term], out=np.zeros(len(cost)), where=rests)
            y[key] = y[key] + dual
            _pay(reduced, program, row, dual)
        return Solution(solution.x, y)

    rows = {key: row for key, row in work.rows.items() if row.binds.any()}
    return Program(program.periods, work.columns, rows), restore
