"""Make every row touch only its own period and the one before, by passing values on through copies.

Delays and minimum up times reach a few periods in every period, so they get a chain of staged copies. The
cycle of an investment period reaches far but rarely, so each such value gets a global copy.
"""

from dataclasses import replace

import numpy as np

from sitegrid.solvers.staged.program import Column, Program, Restore, Row, Solution, Term, Unsuitable, lagged, next_key

_MAX_COPIES = 2000
# A staged copy widens every period's block, and costs about as much as this many global ones.
_STAGED_COPY_COST = 4


class _Copier:
    def __init__(self, program: Program) -> None:
        self.periods, self.columns, self.rows = program.periods, dict(program.columns), dict(program.rows)
        self.chains: dict[tuple[int, int], int] = {}
        self.singles: dict[tuple[int, int], int] = {}

    def _add(self, column: Column) -> int:
        if len(self.chains) + len(self.singles) >= _MAX_COPIES:
            raise Unsuitable("it has no stage structure: too many rows tie distant periods together")
        self.columns[key := next_key(self.columns)] = column
        return key

    def _equate(self, one: Term, other: Term, where: np.ndarray) -> None:
        slack = np.where(where, 0, np.inf)
        self.rows[next_key(self.rows)] = Row(True, {one: 1.0 * where, other: -1.0 * where}, -slack, slack)

    def shifted(self, key: int, shift: int) -> int:
        """A staged column whose value is that of ``key``, ``shift`` periods earlier."""
        source, step, last = self.columns[key], int(np.sign(shift)), key
        for reach in range(step, shift + step, step):
            if (key, reach) not in self.chains:
                lower, upper = lagged(source.lower, reach), lagged(source.upper, reach)
                self.chains[key, reach] = copy = self._add(Column(True, np.zeros(self.periods), lower, upper))
                later, earlier = (copy, last) if step > 0 else (last, copy)
                self._equate(Term(later), Term(earlier, 1), np.ones(self.periods, bool))
            last = self.chains[key, reach]
        return last

    def single(self, key: int, period: int) -> int:
        """A global column whose value is that of ``key`` in one period."""
        if (key, period) not in self.singles:
            source = self.columns[key]
            copy = self._add(Column(False, np.zeros(1), source.lower[[period]], source.upper[[period]]))
            self._equate(Term(copy), Term(key), np.arange(self.periods) == period)
            self.singles[key, period] = copy
        return self.singles[key, period]

    def near_terms(self, term: Term, values: np.ndarray) -> dict[Term, np.ndarray]:
        if term.lag <= 1:
            return {term: values}
        used, behind, ahead = np.flatnonzero(values), term.lag - 1, self.periods - term.lag
        if len(used) > _STAGED_COPY_COST * min(behind, ahead):
            if behind <= ahead:
                return {Term(self.shifted(term.column, behind), 1): values}
            return {Term(self.shifted(term.column, -ahead)): values}
        periods = np.arange(self.periods)
        return {Term(self.single(term.column, (t - term.lag) % self.periods)): values * (periods == t) for t in used}


def shorten(program: Program) -> tuple[Program, Restore]:
    copier = _Copier(program)
    for key, row in program.rows.items():
        terms: dict[Term, np.ndarray] = {}
        for term, values in row.terms.items():
            for near, part in copier.near_terms(term, values).items():
                terms[near] = terms[near] + part if near in terms else part
        copier.rows[key] = replace(row, terms=terms)

    def restore(solution: Solution, _: bool) -> Solution:
        return Solution({key: solution.x[key] for key in program.columns}, {k: solution.y[k] for k in program.rows})

    return Program(program.periods, copier.columns, copier.rows), restore
