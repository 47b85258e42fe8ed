"""Two auxiliary programs that always have an optimum, and show why another program has none."""

from dataclasses import replace

import numpy as np

from sitegrid.solvers.staged.program import Column, StagedProgram, Term, next_key


def least_violation(program: StagedProgram) -> StagedProgram:
    """Return the program that minimises the rows' violations.

    If its optimum is positive, its duals prove that the original program is infeasible.
    """
    columns = {key: replace(column, cost=np.zeros(len(column.cost))) for key, column in program.columns.items()}
    rows = {}
    new_key = next_key(columns)
    for row_key, row in program.rows.items():
        terms = dict(row.terms)
        largest_coefficient = max((np.abs(values).max() for values in terms.values()), default=1) or 1
        for sign, limit in ((1, row.lower), (-1, row.upper)):
            has_limit = np.isfinite(limit)
            if has_limit.any():
                cost, upper = has_limit.astype(float), np.where(has_limit, np.inf, 0)
                columns[new_key] = Column(row.staged, cost, np.zeros(len(limit)), upper)
                terms[Term(new_key)] = np.where(has_limit, sign * largest_coefficient, 0.0)
                new_key += 1
        rows[row_key] = replace(row, terms=terms)
    return StagedProgram(program.periods, columns, rows)


def steepest_ray(program: StagedProgram) -> StagedProgram:
    """Return the program over the directions that no bound stops, within a unit box.

    If its optimum is negative, the cost of the original program can fall without end.
    """

    def ray_bound(bounds: np.ndarray, if_infinite: float) -> np.ndarray:
        return np.where(np.isfinite(bounds), 0.0, if_infinite)

    columns, rows = {}, {}
    for key, column in program.columns.items():
        columns[key] = replace(column, lower=ray_bound(column.lower, -1), upper=ray_bound(column.upper, 1))
    for key, row in program.rows.items():
        rows[key] = replace(row, lower=ray_bound(row.lower, -np.inf), upper=ray_bound(row.upper, np.inf))
    return StagedProgram(program.periods, columns, rows)
