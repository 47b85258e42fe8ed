"""Presolve: merge columns that have the same cost and coefficients, and differ only in their limits. This is exact.

The merged column runs from the sum of the lower bounds to the sum of the ceilings. A *ceiling* is an upper bound, or a
row that holds the column below a linear function of global columns.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from hashlib import blake2b

import numpy as np

from sitegrid.solvers.staged.program import Column, Restore, Row, Solution, StagedProgram, Term, next_key


@dataclass(frozen=True)
class _Ceiling:
    """The limit: column <= constant + the sum of slope times global column."""

    constant: np.ndarray
    slopes: dict[int, np.ndarray]
    row: int | None = None
    """The key of the row that states the limit, or None if it is the column's upper bound."""

    def value_at(self, x: dict[int, np.ndarray]) -> np.ndarray:
        return self.constant + sum(slope * x[key] for key, slope in self.slopes.items())


def _as_ceiling(program: StagedProgram, key: int, column: int) -> _Ceiling | None:
    """Return the row with this key as a ceiling on the column, or None if it is not one."""
    row = program.rows[key]
    coefficient = row.terms.get(Term(column))
    others = {term.column: values for term, values in row.terms.items() if term != Term(column)}
    if (
        coefficient is None
        or not row.staged
        or not coefficient.all()
        or any(program.columns[other].staged for other in others)
    ):
        return None
    limit = np.where(coefficient > 0, row.upper, row.lower)
    opposite = np.where(coefficient > 0, row.lower, row.upper)
    if not np.isfinite(limit).all() or np.isfinite(opposite).any():
        return None
    slopes = {other: -values / coefficient for other, values in others.items()}
    return _Ceiling(limit / coefficient, slopes, key)


def _only_ceiling(program: StagedProgram, key: int, rows: list[int]) -> _Ceiling | None:
    """Return the column's ceiling, if it has exactly one and that can never fall below its lower bound."""
    column = program.columns[key]
    if not np.isfinite(column.lower).all():
        return None
    candidates = [_as_ceiling(program, row, key) for row in rows]
    ceilings = [ceiling for ceiling in candidates if ceiling is not None]
    if not ceilings:
        return _Ceiling(column.upper, {}) if np.isfinite(column.upper).all() else None
    if len(ceilings) > 1 or np.isfinite(column.upper).any():
        return None
    lowest = ceilings[0].constant.copy()
    for other, slope in ceilings[0].slopes.items():
        worst_value = np.where(slope > 0, program.columns[other].lower, program.columns[other].upper)
        lowest += slope * np.where(slope == 0, 0, worst_value)
    return ceilings[0] if (lowest >= column.lower).all() else None


def _mergeable_groups(program: StagedProgram) -> list[dict[int, _Ceiling]]:
    """Return the groups of columns that can be merged, with each column's ceiling."""
    appearances: dict[int, list[tuple[int, Term]]] = defaultdict(list)
    for key, row in program.rows.items():
        for term in row.terms:
            appearances[term.column].append((key, term))
    groups_by_digest: dict[bytes, dict[int, _Ceiling]] = defaultdict(dict)
    for key, column in program.columns.items():
        if not column.staged:
            continue
        ceiling = _only_ceiling(program, key, [row_key for row_key, _ in appearances[key]])
        if ceiling is None:
            continue
        # Adding 0 turns -0.0 into 0.0, so that equal costs have equal bytes.
        digest = blake2b((column.cost + 0.0).tobytes())
        for row_key, term in appearances[key]:
            if row_key != ceiling.row:
                digest.update(np.append(program.rows[row_key].terms[term], [row_key, term.lag]).tobytes())
        groups_by_digest[digest.digest()][key] = ceiling
    return [group for group in groups_by_digest.values() if len(group) > 1]


def merge(program: StagedProgram) -> tuple[StagedProgram, Restore]:
    """Replace each group of columns by their sum, which takes the key of the first, and their ceilings by one row."""
    columns, rows = dict(program.columns), dict(program.rows)
    groups = dict(enumerate(_mergeable_groups(program), next_key(rows)))
    unlimited = np.full(program.periods, np.inf)
    for new_row, group in groups.items():
        first = next(iter(group))
        members = [columns.pop(key) for key in group]
        lower = np.sum([member.lower for member in members], axis=0)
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
        """Give each column the same share of its range, and each ceiling the dual of the merged row."""
        x, y = dict(solution.x), dict(solution.y)
        for new_row, group in groups.items():
            lower = np.array([program.columns[key].lower for key in group])
            ranges = np.maximum([ceiling.value_at(x) for ceiling in group.values()] - lower, 0)
            total_range = ranges.sum(axis=0)
            merged_value = x[next(iter(group))]
            share = np.clip((merged_value - lower.sum(axis=0)) / np.where(total_range > 0, total_range, 1), 0, 1)
            x.update(zip(group, lower + share * ranges, strict=True))
            dual = y.pop(new_row)
            for key, ceiling in group.items():
                if ceiling.row is not None:
                    y[ceiling.row] = dual / program.rows[ceiling.row].terms[Term(key)]
        return Solution(x, y)

    return StagedProgram(program.periods, columns, rows), restore
