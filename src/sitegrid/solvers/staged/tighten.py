"""Presolve: turn rows in which only one column is not fixed into bounds. PyPSA writes every bound as a row."""

from collections import defaultdict, deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.program import (
    Restore,
    Row,
    Solution,
    StagedProgram,
    Term,
    compact,
    lagged,
    require_feasible,
    sum_if_global,
)

# A fixed state can fix the next period's state, and so on through all periods. A few rounds of that are enough.
_MAX_VISITS_PER_ROW = 20


class _NewBound(NamedTuple):
    """Records in which of its periods a row raised a column's lower bound, or lowered its upper bound."""

    row: int
    term: Term
    raised: np.ndarray
    lowered: np.ndarray


def tighten(program: StagedProgram, only_plain_bounds: bool = False) -> tuple[StagedProgram, Restore]:
    """Turn rows into bounds until no more can be. With ``only_plain_bounds``, look only at rows with a single term."""
    tightener = _Tightener(program)
    keys = [key for key, row in program.rows.items() if len(row.terms) <= 1 or not only_plain_bounds]
    rows_of_column = defaultdict(list)
    for key in keys:
        for term in program.rows[key].terms:
            rows_of_column[term.column].append(key)
    queue, queued = deque(keys), set(keys)
    for _ in range(_MAX_VISITS_PER_ROW * len(keys) - 1):
        if not queue:
            break
        key = queue.popleft()
        queued.remove(key)
        for fixed_column in tightener.turn_into_bounds(key):
            for row_key in rows_of_column[fixed_column]:
                if row_key not in queued:
                    queue.append(row_key)
                    queued.add(row_key)
    new_bounds = tightener.new_bounds

    def restore(solution: Solution, with_costs: bool) -> Solution:
        """Make a column's reduced cost the dual of the row that gave the column its active bound."""
        y = {key: solution.y.get(key, np.zeros(len(row.lower))) for key, row in program.rows.items()}
        reduced_costs = {}
        for key, column in program.columns.items():
            reduced_costs[key] = column.cost.copy() if with_costs else np.zeros(len(column.cost))
        for key in solution.y:
            _subtract_row(reduced_costs, program, program.rows[key], y[key])
        for key, term, raised, lowered in reversed(new_bounds):
            row = program.rows[key]
            reduced_cost = lagged(reduced_costs[term.column], term.lag)
            is_active = np.where(reduced_cost > 0, raised, lowered)
            dual = np.divide(reduced_cost, row.terms[term], out=np.zeros(len(reduced_cost)), where=is_active)
            y[key] = y[key] + dual
            _subtract_row(reduced_costs, program, row, dual)
        return Solution(solution.x, y)

    rows = {key: row for key, row in tightener.rows.items() if row.is_bounded.any()}
    return StagedProgram(program.periods, tightener.columns, rows), restore


class _Tightener:
    """Holds the columns and rows while they change, and a record of the new bounds."""

    def __init__(self, program: StagedProgram) -> None:
        self.columns = dict(program.columns)
        self.rows = dict(program.rows)
        self.new_bounds: list[_NewBound] = []
        for column in self.columns.values():
            require_feasible(column.lower, column.upper, 0)

    def turn_into_bounds(self, key: int) -> list[int]:
        """Drop a row in the periods where at most one of its columns is not fixed. Return the columns this fixes."""
        row = self.rows[key]
        is_unfixed: dict[Term, np.ndarray] = {}
        unfixed_count = np.zeros(len(row.lower), int)
        fixed_part, fixed_size = np.zeros(len(row.lower)), np.zeros(len(row.lower))
        for term, values in row.terms.items():
            column = self.columns[term.column]
            is_fixed = lagged(column.lower == column.upper, term.lag)
            is_unfixed[term] = (values != 0) & ~is_fixed
            # A staged row cannot bound a global column, nor the other way round. Counting it twice keeps the row.
            weight = 1 if column.staged == row.staged else 2
            unfixed_count += weight * sum_if_global(is_unfixed[term], row.staged)
            if is_fixed.any():
                part = values * np.where(is_fixed, lagged(column.lower, term.lag), 0)
                fixed_part += sum_if_global(part, row.staged)
                fixed_size += sum_if_global(np.abs(part), row.staged)
        is_dropped = (unfixed_count <= 1) & row.is_bounded
        if not is_dropped.any():
            return []

        all_fixed = unfixed_count == 0
        require_feasible(
            np.maximum(row.lower, fixed_part)[all_fixed],
            np.minimum(row.upper, fixed_part)[all_fixed],
            fixed_size[all_fixed],
        )
        self.rows[key] = replace(
            row,
            lower=compact(np.where(is_dropped, -np.inf, row.lower)),
            upper=compact(np.where(is_dropped, np.inf, row.upper)),
        )
        lower, upper = row.lower - fixed_part, row.upper - fixed_part
        newly_fixed = []
        for term in row.terms:
            is_alone = is_unfixed[term] & is_dropped
            if is_alone.any():
                fixes_column = self._bound_column(key, term, is_alone, lower, upper)
                if fixes_column:
                    newly_fixed.append(term.column)
        return newly_fixed

    def _bound_column(self, key: int, term: Term, where: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> bool:
        """Impose lower <= term <= upper in the periods ``where``. Return whether that fixes the column in any."""
        column = self.columns[term.column]
        coefficient = np.where(where, self.rows[key].terms[term], 1)
        implied_lower = np.where(coefficient > 0, lower, upper) / coefficient
        implied_upper = np.where(coefficient > 0, upper, lower) / coefficient
        old_lower, old_upper = lagged(column.lower, term.lag), lagged(column.upper, term.lag)
        raised = where & (implied_lower > old_lower)
        lowered = where & (implied_upper < old_upper)
        new_lower = np.where(raised, implied_lower, old_lower)
        new_upper = np.where(lowered, implied_upper, old_upper)
        size = np.nan_to_num(np.minimum(np.abs(new_lower), np.abs(new_upper)), posinf=0)
        require_feasible(new_lower, new_upper, size)
        is_fixed = where & (new_upper - new_lower <= 1e-12 * size)
        new_upper = np.where(is_fixed, new_lower, new_upper)
        self.columns[term.column] = replace(
            column, lower=compact(lagged(new_lower, -term.lag)), upper=compact(lagged(new_upper, -term.lag))
        )
        self.new_bounds.append(_NewBound(key, term, raised, lowered))
        return bool(is_fixed.any())


def _subtract_row(reduced_costs: dict[int, np.ndarray], program: StagedProgram, row: Row, dual: np.ndarray) -> None:
    """Subtract the row's coefficients times its dual from the reduced costs of its columns."""
    for term, values in row.terms.items():
        staged = program.columns[term.column].staged
        reduced_costs[term.column] -= sum_if_global(lagged(values * dual, -term.lag), staged)
