"""A smaller program on a sample of the periods, whose optimum is a first guess at the global columns."""

import math
from dataclasses import replace
from itertools import count

import numpy as np

from sitegrid.solvers.staged.program import Column, Row, StagedProgram

_MIN_PERIODS = 300
# For less work than this, as periods times rows and columns, a sample saves less than it costs.
_MIN_ELEMENTS = 400_000


def choose_stride(program: StagedProgram) -> int:
    """Return how many periods one of the sample should stand for. It is 1 if a sample would not help."""
    has_capacities = any(not column.staged and column.lower[0] < column.upper[0] for column in program.columns.values())
    elements = program.periods * (len(program.rows) + len(program.columns))
    if not has_capacities or program.periods < _MIN_PERIODS or elements < _MIN_ELEMENTS:
        return 1
    # Without a factor in common with the hours of a day, the sample meets every time of day equally often.
    least = max(5, round(math.sqrt(program.periods) / 5))
    return next(stride for stride in count(least) if math.gcd(stride, 24) == 1)


def sample_periods(program: StagedProgram, stride: int) -> StagedProgram:
    """Keep one period in every ``stride``. Each stands for those left out, in the costs and in the global rows.

    The periods that are kept follow each other directly, so a store sees the weather change faster than it does.
    """
    kept = np.unique(np.append(np.arange(0, program.periods, stride), program.periods - 1))
    weight = program.periods / len(kept)
    columns, rows = dict(program.columns), {}
    for key, column in program.columns.items():
        if column.staged:
            columns[key] = Column(True, weight * column.cost[kept], column.lower[kept], column.upper[kept])
    for key, row in program.rows.items():
        if row.staged:
            rows[key] = Row(
                True, {term: values[kept] for term, values in row.terms.items()}, row.lower[kept], row.upper[kept]
            )
        else:
            summed = {term: weight * values[kept] for term, values in row.terms.items() if columns[term.column].staged}
            rows[key] = replace(row, terms=row.terms | summed)
    return StagedProgram(len(kept), columns, rows)
