"""Presolve: make every row touch only its own period and the one before, by passing values on through copies.

A term that reaches back a few periods in every period, such as a delay, gets a chain of staged copies. A term that
reaches far but appears in few periods gets a global copy of each value that it needs.
"""

from dataclasses import replace

import numpy as np

from sitegrid.solvers.staged.program import (
    Column,
    Restore,
    Row,
    Solution,
    StagedProgram,
    Term,
    UnsuitableModelError,
    lagged,
    next_key,
)

_MAX_COPIES = 2000
# A staged copy widens every period's block, and costs about as much as this many global ones.
_STAGED_COPY_COST = 4


class _Copier:
    """Adds copies of columns to a program, with the rows that tie them to their originals."""

    def __init__(self, program: StagedProgram) -> None:
        self.periods = program.periods
        self.columns = dict(program.columns)
        self.rows = dict(program.rows)
        self.staged_copies: dict[tuple[int, int], int] = {}
        self.global_copies: dict[tuple[int, int], int] = {}

    def _add_column(self, column: Column) -> int:
        if len(self.staged_copies) + len(self.global_copies) >= _MAX_COPIES:
            raise UnsuitableModelError("it has no stage structure: too many rows tie distant periods together")
        key = next_key(self.columns)
        self.columns[key] = column
        return key

    def _add_equality(self, one: Term, other: Term, where: np.ndarray) -> None:
        """Add a row that makes two terms equal in the periods ``where``."""
        slack = np.where(where, 0, np.inf)
        ones = where.astype(float)
        self.rows[next_key(self.rows)] = Row(True, {one: ones, other: -ones}, -slack, slack)

    def staged_copy(self, key: int, shift: int) -> int:
        """Return the key of a staged column whose value is that of column ``key``, ``shift`` periods earlier."""
        source = self.columns[key]
        step = int(np.sign(shift))
        previous = key
        for distance in range(step, shift + step, step):
            if (key, distance) not in self.staged_copies:
                lower, upper = lagged(source.lower, distance), lagged(source.upper, distance)
                copy = self._add_column(Column(True, np.zeros(self.periods), lower, upper))
                self.staged_copies[key, distance] = copy
                later, earlier = (copy, previous) if step > 0 else (previous, copy)
                self._add_equality(Term(later), Term(earlier, 1), np.ones(self.periods, bool))
            previous = self.staged_copies[key, distance]
        return previous

    def global_copy(self, key: int, period: int) -> int:
        """Return the key of a global column whose value is that of column ``key`` in one period."""
        if (key, period) not in self.global_copies:
            source = self.columns[key]
            copy = self._add_column(Column(False, np.zeros(1), source.lower[[period]], source.upper[[period]]))
            self._add_equality(Term(copy), Term(key), np.arange(self.periods) == period)
            self.global_copies[key, period] = copy
        return self.global_copies[key, period]

    def short_terms(self, term: Term, values: np.ndarray) -> dict[Term, np.ndarray]:
        """Return terms with a lag of at most 1 that together equal the given one, using the cheaper kind of copy."""
        if term.lag <= 1:
            return {term: values}
        used_periods = np.flatnonzero(values)
        # Time is cyclic, so a chain of copies can reach the value backwards or forwards.
        behind, ahead = term.lag - 1, self.periods - term.lag
        if len(used_periods) > _STAGED_COPY_COST * min(behind, ahead):
            if behind <= ahead:
                return {Term(self.staged_copy(term.column, behind), 1): values}
            return {Term(self.staged_copy(term.column, -ahead)): values}
        terms = {}
        for period in used_periods.tolist():
            copy = self.global_copy(term.column, (period - term.lag) % self.periods)
            terms[Term(copy)] = np.where(np.arange(self.periods) == period, values, 0.0)
        return terms


def shorten(program: StagedProgram) -> tuple[StagedProgram, Restore]:
    """Return an equivalent program in which no term has a lag of more than 1."""
    copier = _Copier(program)
    for key, row in program.rows.items():
        terms: dict[Term, np.ndarray] = {}
        for term, values in row.terms.items():
            for short_term, part in copier.short_terms(term, values).items():
                terms[short_term] = terms[short_term] + part if short_term in terms else part
        copier.rows[key] = replace(row, terms=terms)

    def restore(solution: Solution, _: bool) -> Solution:
        x = {key: solution.x[key] for key in program.columns}
        y = {key: solution.y[key] for key in program.rows}
        return Solution(x, y)

    return StagedProgram(program.periods, copier.columns, copier.rows), restore
