"""Presolve: join rows that are multiples of each other, such as a plant's ramp limits up and down. This is exact."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from sitegrid.solvers.staged.program import Restore, Row, Solution, StagedProgram, Term, compact, require_feasible


def _ratio(row: Row, first: Row) -> float | None:
    """Return the factor that turns the row's coefficients into those of ``first``, if there is one."""
    term, values = next(iter(row.terms.items()))
    period = np.abs(values).argmax()
    if not values[period] or not first.terms[term][period]:
        return None
    ratio = float(first.terms[term][period] / values[period])
    is_multiple = all(np.array_equal(ratio * values, first.terms[term]) for term, values in row.terms.items())
    return ratio if is_multiple else None


def _parallel_groups(program: StagedProgram) -> list[dict[int, float]]:
    """Return the groups of parallel rows, with the factor that turns each row into the first of its group."""
    groups_by_terms: dict[tuple[bool, frozenset[Term]], list[dict[int, float]]] = defaultdict(list)
    for key, row in program.rows.items():
        if not row.terms:
            continue
        groups = groups_by_terms[row.staged, frozenset(row.terms)]
        # Many rows may have the same columns, as the flow limits of a grid do. Parallel ones are seldom far apart.
        for group in groups[-8:]:
            if ratio := _ratio(row, program.rows[next(iter(group))]):
                group[key] = ratio
                break
        else:
            groups.append({key: 1.0})
    return [group for groups in groups_by_terms.values() for group in groups if len(group) > 1]


def _limits(program: StagedProgram, group: dict[int, float]) -> np.ndarray:
    """Return the limits that each row puts on the first, with the axes (lower or upper, row, period)."""
    by_row = [[ratio * program.rows[key].lower, ratio * program.rows[key].upper] for key, ratio in group.items()]
    return np.sort(np.swapaxes(by_row, 0, 1), axis=0)


def join_parallel_rows(program: StagedProgram) -> tuple[StagedProgram, Restore]:
    """Replace each group of parallel rows by its first, with the tightest limits of all."""
    rows = dict(program.rows)
    groups = _parallel_groups(program)
    for group in groups:
        first, *others = group
        lowers, uppers = _limits(program, group)
        lower, upper = lowers.max(axis=0), uppers.min(axis=0)
        require_feasible(lower, upper, np.nan_to_num(np.minimum(np.abs(lower), np.abs(upper)), posinf=0))
        rows[first] = replace(rows[first], lower=compact(lower), upper=compact(np.maximum(lower, upper)))
        for key in others:
            del rows[key]

    def restore(solution: Solution, _: bool) -> Solution:
        """Give the dual to the row whose limit binds."""
        y = dict(solution.y)
        for group in groups:
            dual = y[next(iter(group))]
            lowers, uppers = _limits(program, group)
            binding = np.where(dual > 0, lowers.argmax(axis=0), uppers.argmin(axis=0))
            for position, (key, ratio) in enumerate(group.items()):
                y[key] = np.where(binding == position, ratio * dual, 0)
        return Solution(solution.x, y)

    return StagedProgram(program.periods, program.columns, rows), restore
