"""Two programs that always have an optimum, and tell why another has none."""

from dataclasses import replace

import numpy as np

from sitegrid.solvers.staged.program import Column, Program, Term, next_key


def least_violation(program: Program) -> Program:
    """Every row may be missed, at a cost of 1. If the optimum is positive, its duals prove infeasibility."""
    columns = {key: replace(column, cost=np.zeros(len(column.cost))) for key, column in program.columns.items()}
    rows, key = {}, next_key(columns)
    for row_key, row in program.rows.items():
        terms = dict(row.terms)
        largest = max((np.abs(values).max() for values in terms.values()), default=1) or 1
        for sign, limit in ((1, row.lower), (-1, row.upper)):
            if (held := np.isfinite(limit)).any():
                columns[key] = Column(row.staged, 1.0 * held, np.zeros(len(held)), np.where(held, np.inf, 0))
                terms[Term(key)] = sign * largest * held
                key += 1
        rows[row_key] = replace(row, terms=terms)
    return Program(program.periods, columns, rows)


def steepest_ray(program: Program) -> Program:
    """The directions that no limit stops, within a unit box. If the optimum is negative, the cost has no floor."""

    def limit(bounds: np.ndarray, unlimited: float) -> np.ndarray:
        return np.where(np.isfinite(bounds), 0.0, unlimited)

    return Program(
        program.periods,
        {key: replace(c, lower=limit(c.lower, -1), upper=limit(c.upper, 1)) for key, c in program.columns.items()},
        {
            key: replace(r, lower=limit(r.lower, -np.inf), upper=limit(r.upper, np.inf))
            for key, r in program.rows.items()
        },
    )
