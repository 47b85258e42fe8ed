"""Find the repeating pattern of a linopy model, from its dimension of time.

The *flat* program is the model as one matrix, in which every period has its own rows and columns.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.solvers.linear import LinearProgram
from sitegrid.solvers.staged.program import Column, Row, Solution, StagedProgram, Term, UnsuitableModelError, compact

# Global rows and columns form one dense matrix, which this limit keeps under a gigabyte.
_MAX_GLOBAL = 10_000
# Rows that do not repeat give series that are mostly zeros. A large pattern may hold only so many of those.
_MAX_NUMBERS_PER_COEFFICIENT = 20
_NUMBERS_ALWAYS_ALLOWED = 2e7


@dataclass(frozen=True)
class Positions:
    """Where the pattern's rows, or its columns, lie in the flat program. Staged ones get the first keys."""

    of_staged: np.ndarray
    """The position of each staged one in each period, or -1 where it does not exist."""
    of_global: np.ndarray
    """The position of each global one."""

    def __iter__(self) -> Iterator[tuple[bool, np.ndarray]]:
        """Yield, in the order of the keys, whether each is staged and its series of positions."""
        for positions in self.of_staged:
            yield True, positions
        for positions in self.of_global[:, None]:
            yield False, positions

    def flatten(self, series: dict[int, np.ndarray]) -> np.ndarray:
        """Return the flat vector that holds the values of all series."""
        size = max(self.of_staged.max(initial=-1), self.of_global.max(initial=-1)) + 1
        # A spare value at the end takes what is written to the position -1.
        flat = np.zeros(size + 1)
        for key, (_, positions) in enumerate(self):
            flat[positions] = series[key]
        return flat[:-1]


@dataclass(frozen=True)
class Structure:
    """The way back from the pattern to the flat program."""

    columns: Positions
    rows: Positions

    def flatten(self, solution: Solution) -> tuple[np.ndarray, np.ndarray]:
        """Return x and y of the flat program."""
        return self.columns.flatten(solution.x), self.rows.flatten(solution.y)


def find_structure(model: linopy.Model, flat: LinearProgram, dimension: str) -> tuple[StagedProgram, Structure]:
    """Return the program as a pattern that repeats along ``dimension``, and the way back to its flat form."""
    variable_labels = [variable.labels for _, variable in model.variables.items()]
    time_indexes = [labels.indexes[dimension] for labels in variable_labels if dimension in labels.indexes]
    periods = max(time_indexes, key=len, default=pd.Index([]))
    if periods.empty or not periods.is_unique:
        raise UnsuitableModelError(f"it has no stage structure: no variable has distinct values of {dimension!r}")
    columns = _find_positions(variable_labels, model.variables.label_index.vlabels, dimension, periods)
    key_of_column, period_of_column = _locate_columns(columns, len(flat.cost))
    constraint_labels = (constraint.labels for _, constraint in model.constraints.items())
    rows = _find_positions(constraint_labels, model.constraints.label_index.clabels, dimension, periods)
    rows = _stage_local_rows(rows, flat, period_of_column)

    # Rows with one term do not count, because they become bounds.
    terms_of_global_rows = np.diff(flat.matrix.indptr)[rows.of_global]
    global_count = np.count_nonzero(terms_of_global_rows > 1) + len(columns.of_global)
    if global_count > _MAX_GLOBAL:
        raise UnsuitableModelError(
            f"it has no stage structure: {global_count:,} rows and columns belong to no single period"
        )

    program = StagedProgram(len(periods), {}, {})
    for key, (staged, positions) in enumerate(columns):
        cost, lower, upper = (_series(values, positions, 0) for values in (flat.cost, flat.lower, flat.upper))
        program.columns[key] = Column(staged, cost, lower, upper)
    numbers_left = max(_NUMBERS_ALWAYS_ALLOWED, _MAX_NUMBERS_PER_COEFFICIENT * flat.matrix.nnz)
    for key, (staged, positions) in enumerate(rows):
        terms = _find_terms(flat, positions, staged, key_of_column, period_of_column, len(periods), numbers_left)
        numbers_left -= sum(len(series) for series in terms.values())
        lower, upper = _series(flat.row_lower, positions, -np.inf), _series(flat.row_upper, positions, np.inf)
        program.rows[key] = Row(staged, terms, lower, upper)
    return program, Structure(columns, rows)


def _find_positions(
    label_arrays: Iterable[xr.DataArray], flat_labels: np.ndarray, dimension: str, periods: pd.Index
) -> Positions:
    """Sort linopy's variables, or its constraints, into staged and global ones, and find their flat positions."""
    # linopy gives the label -1 to what is masked. That reads the spare value at the end, which is -1 as well.
    position_of_label = np.full(flat_labels.max(initial=-1) + 2, -1, np.int32)
    position_of_label[flat_labels] = np.arange(len(flat_labels))
    of_staged, of_global = [np.empty((0, len(periods)), np.int32)], [np.empty(0, np.int32)]
    for labels in label_arrays:
        own_periods = periods.get_indexer(labels.indexes[dimension]) if dimension in labels.indexes else np.array([-1])
        if labels.size and own_periods.min() >= 0 and len(set(own_periods)) == len(own_periods):
            labels_by_period = labels.transpose(..., dimension).to_numpy().reshape(-1, len(own_periods))
            positions = np.full((len(labels_by_period), len(periods)), -1, np.int32)
            positions[:, own_periods] = position_of_label[labels_by_period]
            of_staged.append(positions[positions.max(axis=1) >= 0])
        else:
            positions = position_of_label[labels.to_numpy().ravel()]
            of_global.append(positions[positions >= 0])
    return Positions(np.vstack(of_staged), np.concatenate(of_global))


def _locate_columns(columns: Positions, column_count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each flat column's key in the pattern, and its period. A global column has the period -1."""
    # A spare value at the end takes what is written to the position -1.
    keys = np.empty(column_count + 1, np.int64)
    periods = np.full(column_count + 1, -1, np.int32)
    staged_count, period_count = columns.of_staged.shape
    keys[columns.of_staged] = np.arange(staged_count)[:, None]
    periods[columns.of_staged] = np.arange(period_count)
    keys[columns.of_global] = staged_count + np.arange(len(columns.of_global))
    return keys[:-1], periods[:-1]


def _stage_local_rows(rows: Positions, flat: LinearProgram, period_of_column: np.ndarray) -> Positions:
    """Treat rows without a time dimension as staged if they touch only one period, or two neighbouring ones."""
    entries = flat.matrix[rows.of_global].tocoo()
    periods = period_of_column[entries.col]
    is_staged = periods >= 0
    span = pd.Series(periods[is_staged]).groupby(entries.row[is_staged]).agg(["min", "max"])
    period_of_row = span["max"][span["max"] - span["min"] <= 1]
    rank_in_period = period_of_row.groupby(period_of_row).cumcount().to_numpy()
    positions = np.full((rank_in_period.max(initial=-1) + 1, rows.of_staged.shape[1]), -1, np.int32)
    positions[rank_in_period, period_of_row.to_numpy()] = rows.of_global[period_of_row.index]
    return Positions(np.vstack([rows.of_staged, positions]), np.delete(rows.of_global, period_of_row.index))


def _find_terms(
    flat: LinearProgram,
    positions: np.ndarray,
    staged: bool,
    key_of_column: np.ndarray,
    period_of_column: np.ndarray,
    periods: int,
    numbers_left: float,
) -> dict[Term, np.ndarray]:
    """Return the coefficients of the flat rows at ``positions``, as one series for each column and lag."""
    row_periods = np.flatnonzero(positions >= 0)
    starts = flat.matrix.indptr[positions[row_periods]]
    counts = flat.matrix.indptr[positions[row_periods] + 1] - starts
    # These are the matrix entries of all those rows, one row after another.
    entries = np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    columns = flat.matrix.indices[entries]
    column_periods = period_of_column[columns]
    column_is_staged = column_periods >= 0
    entry_periods = np.repeat(row_periods, counts) if staged else np.maximum(column_periods, 0)
    lags = np.where(column_is_staged, (entry_periods - column_periods) % periods, 0)

    # One integer encodes an entry's column, its lag and whether the column is staged, so that grouping is quick.
    term_of_entry, codes = pd.factorize((key_of_column[columns] * periods + lags) * 2 + column_is_staged)
    if len(codes) * periods > numbers_left:
        raise UnsuitableModelError("it has no stage structure: its rows do not repeat from period to period")
    length = periods if staged or column_is_staged.any() else 1
    values = np.bincount(term_of_entry * length + entry_periods, flat.matrix.data[entries], len(codes) * length)
    terms = {}
    for code, series in zip(codes.tolist(), values.reshape(-1, length), strict=True):
        column_and_lag, is_staged = divmod(code, 2)
        column, lag = divmod(column_and_lag, periods)
        terms[Term(column, lag)] = compact(series if staged or is_staged else series[:1])
    return terms


def _series(values: np.ndarray, positions: np.ndarray, if_absent: float) -> np.ndarray:
    return compact(np.where(positions >= 0, values[positions], if_absent))
