"""Merge columns that differ only in their limits, such as the wind farms at one bus. This is exact.

The sum runs from the sum of the lower bounds to the sum of the ceilings. A ceiling is an upper bound, or a row
that holds the column below a linear function of global columns.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from hashlib import blake2b

import numpy as np

from sitegrid.solvers.staged.program import Column, Program, Restore, Row, Solution, Term, next_key


@dataclass(frozen=True)
class _Ceiling:
    """column <= constant + sum of slope x global column."""

    constant: np.ndarray
    slopes: dict[int, np.ndarray]
    row: int | None = None

    def at(self, x: dict[int, np.ndarray]) -> np.ndarray:
        return self.constant + sum(slope * x[key] for key, slope in self.slopes.items())


def _as_ceiling(program: Program, key: int, column: int) -> _Ceiling | None:
    row = program.rows[key]
    own = row.terms.get(Term(column))
    others = {term.column: values for term, values in row.terms.items() if term != Term(column)}
    if own is None or not row.staged or not own.all() or any(program.columns[other].staged for other in others):
        return None
    limit, opposite = np.where(own > 0, row.upper, row.lower), np.where(own > 0, row.lower, row.upper)
    if not np.isfinite(limit).all() or np.isfinite(opposite).any():
        return None
    return _Ceiling(limit / own, {other: -values / own for other, values in others.items()}, key)


def _ceiling(program: Program, key: int, rows: list[int]) -> _Ceiling | None:
    """The column's only ceiling, if that can never fall below its lower bound."""
    column = program.columns[key]
    if not np.isfinite(column.lower).all():
        return None
    found = [ceiling for row in rows if (ceiling := _as_ceiling(program, row, key))]
    if not found:
        return _Ceiling(column.upper, {}) if np.isfinite(column.upper).all() else None
    if len(found) > 1 or np.isfinite(column.upper).any():
        return None
    least = found[0].constant.copy()
    for other, slope in found[0].slopes.items():
        worst = np.where(slope > 0, program.columns[other].lower, program.columns[other].upper)
        least += slope * np.where(slope == 0, 0, worst)
    return found[0] if (least >= column.lower).all() else None


def _groups(program: Program) -> list[dict[int, _Ceiling]]:
    uses: dict[int, list[tuple[int, Term]]] = defaultdict(list)
    for key, row in program.rows.items():
        for term in row.terms:
            uses[term.column].append((key, term))
    alike: dict[bytes, dict[int, _Ceiling]] = defaultdict(dict)
    for key, column in program.columns.items():
        if column.staged and (ceiling := _ceiling(program, key, [row for row, _ in uses[key]])):
            mark = blake2b((column.cost + 0.0).tobytes())
            for row_key, term in uses[key]:
                if row_key != ceiling.row:
                    mark.update(np.append(program.rows[row_key].terms[term], [row_key, term.lag]).tobytes())
            alike[mark.digest()][key] = ceiling
    return [group for group in alike.values() if len(group) > 1]


def merge(program: Program) -> tuple[Program, Restore]:
    """The first column of each group stands for the sum."""
    columns, rows = dict(program.columns), dict(program.rows)
    groups = dict(enumerate(_groups(program), next_key(rows)))
    unlimited = np.full(program.periods, np.inf)
    for new_row, group in groups.items():
        first = next(iter(group))
        lower = np.sum([columns.pop(key).lower for key in group], axis=0)
        constant = np.sum([ceiling.constant for ceiling in group.values()], axis=0)
        terms = {Term(first): np.ones(program.periods)}
        for ceiling in group.values():
            if ceiling.row is not None:
                del rows[ceiling.row]
            for key, slope in ceiling.slopes.items():
                terms[Term(key)] = terms.get(Term(key), 0) - slope
        columns[first] = Column(True, program.columns[first].cost, lower, unlimited)
        rows[new_row] = Row(True, terms, -unlimited, constant)
    for key, row in rows.items():
        rows[key] = replace(row, terms={term: values for term, values in row.terms.items() if term.column in columns})

    def restore(solution: Solution, _: bool) -> Solution:
        """Each column gets the same share of its range, and each ceiling the dual of their sum."""
        x, y = dict(solution.x), dict(solution.y)
        for new_row, group in groups.items():
            lower = np.array([program.columns[key].lower for key in group])
            room = np.maximum([ceiling.at(x) for ceiling in group.values()] - lower, 0)
            total = room.sum(axis=0)
            share = np.clip((x[next(iter(group))] - lower.sum(axis=0)) / np.where(total > 0, total, 1), 0, 1)
            x.update(zip(group, lower + share * room, strict=True))
            dual = y.pop(new_row)
            for key, ceiling in group.items():
                if ceiling.row is not None:
                    y[ceiling.row] = dual / program.rows[ceiling.row].terms[Term(key)]
        return Solution(x, y)

    return Program(program.periods, columns, rows), restore
