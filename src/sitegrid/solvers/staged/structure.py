"""Find the repeating pattern of a linopy model from its dimension of time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.solvers.linear import LinearProgram
from sitegrid.solvers.staged.program import Column, Program, Row, Solution, Term, Unsuitable

MAX_GLOBAL = 10_000
"""Global rows and columns form one dense matrix, which this keeps under a gigabyte."""
_MAX_PADDING = 20
_SMALL = 2e7


@dataclass(frozen=True)
class Positions:
    """Where the pattern's rows or columns lie in the flat program. Staged ones are numbered first."""

    staged: np.ndarray
    """(number, period), with -1 where there is none."""
    single: np.ndarray

    def __iter__(self) -> Iterator[tuple[bool, np.ndarray]]:
        yield from ((True, series) for series in self.staged)
        yield from ((False, series) for series in self.single[:, None])

    def flatten(self, series: dict[int, np.ndarray]) -> np.ndarray:
        flat = np.zeros(max(self.staged.max(initial=-1), self.single.max(initial=-1)) + 2)
        for key, (_, positions) in enumerate(self):
            flat[positions] = series[key]
        return flat[:-1]


@dataclass(frozen=True)
class Structure:
    columns: Positions
    rows: Positions

    def flatten(self, solution: Solution) -> tuple[np.ndarray, np.ndarray]:
        return self.columns.flatten(solution.x), self.rows.flatten(solution.y)


def _positions(families: Iterable[xr.DataArray], order: np.ndarray, dimension: str, periods: pd.Index) -> Positions:
    position = np.full(order.max(initial=-1) + 2, -1, np.int32)
    position[order] = np.arange(len(order))
    staged, single = [np.empty((0, len(periods)), np.int32)], [np.empty(0, np.int32)]
    for labels in families:
        when = periods.get_indexer(labels.indexes[dimension]) if dimension in labels.indexes else np.array([-1])
        if labels.size and when.min() >= 0 and len(set(when)) == len(when):
            block = np.full((labels.size // len(when), len(periods)), -1, np.int32)
            block[:, when] = position[labels.transpose(..., dimension).to_numpy().reshape(-1, len(when))]
            staged.append(block[block.max(axis=1) >= 0])
        else:
            found = position[labels.to_numpy().ravel()]
            single.append(found[found >= 0])
    return Positions(np.vstack(staged), np.concatenate(single))


def _compact(series: np.ndarray) -> np.ndarray:
    """Most series are constant, and then take no memory."""
    return np.broadcast_to(series[:1].copy(), series.shape) if (series == series[0]).all() else series.copy()


def _locate(columns: Positions, size: int) -> tuple[np.ndarray, np.ndarray]:
    """For each flat column, its number in the pattern and its period, or -1."""
    number, period = np.empty(size + 1, np.int64), np.full(size + 1, -1, np.int32)
    count, periods = columns.staged.shape
    number[columns.staged], period[columns.staged] = np.arange(count)[:, None], np.arange(periods)
    number[columns.single] = count + np.arange(len(columns.single))
    return number[:-1], period[:-1]


def _stage_local_rows(rows: Positions, flat: LinearProgram, period: np.ndarray) -> Positions:
    """Rows that were written one at a time, but touch one period or two neighbours, are staged too."""
    part = flat.matrix[rows.single].tocoo()
    timed = period[part.col] >= 0
    span = pd.Series(period[part.col[timed]]).groupby(part.row[timed]).agg(["min", "max"])
    when = span["max"][span["max"] - span["min"] <= 1]
    rank = when.groupby(when).cumcount().to_numpy()
    block = np.full((rank.max(initial=-1) + 1, rows.staged.shape[1]), -1, np.int32)
    block[rank, when.to_numpy()] = rows.single[when.index]
    return Positions(np.vstack([rows.staged, block]), np.delete(rows.single, when.index))


def find_structure(model: linopy.Model, flat: LinearProgram, dimension: str) -> tuple[Program, Structure]:
    """The program as a pattern over ``dimension``, and the way back to its flat form."""
    variables = [variable.labels for _, variable in model.variables.items()]
    indexes = [labels.indexes[dimension] for labels in variables if dimension in labels.indexes]
    if not indexes or not (periods := max(indexes, key=len)).is_unique or periods.empty:
        raise Unsuitable(f"it has no stage structure: no variable has distinct values of {dimension!r}")
    columns = _positions(variables, model.variables.label_index.vlabels, dimension, periods)
    number, period = _locate(columns, len(flat.cost))
    constraints = (constraint.labels for _, constraint in model.constraints.items())
    rows = _positions(constraints, model.constraints.label_index.clabels, dimension, periods)
    rows = _stage_local_rows(rows, flat, period)
    spanning = int((np.diff(flat.matrix.indptr)[rows.single] > 1).sum()) + len(columns.single)
    if spanning > MAX_GLOBAL:
        raise Unsuitable(f"it has no stage structure: {spanning:,} rows and columns belong to no single period")

    def series(values: np.ndarray, positions: np.ndarray, absent: float) -> np.ndarray:
        return _compact(np.where(positions >= 0, values[positions], absent))

    program = Program(len(periods), {}, {})
    for key, (staged, at) in enumerate(columns):
        program.columns[key] = Column(staged, *(series(v, at, 0) for v in (flat.cost, flat.lower, flat.upper)))
    room = max(_SMALL, _MAX_PADDING * flat.matrix.nnz)
    for key, (staged, at) in enumerate(rows):
        terms = _terms(flat, at, staged, number, period, len(periods), room)
        room -= sum(map(len, terms.values()))
        program.rows[key] = Row(staged, terms, series(flat.row_lower, at, -np.inf), series(flat.row_upper, at, np.inf))
    return program, Structure(columns, rows)


def _terms(
    flat: LinearProgram, at: np.ndarray, staged: bool, number: np.ndarray, period: np.ndarray, periods: int, room: float
) -> dict[Term, np.ndarray]:
    """The coefficients of the flat rows ``at``, as series."""
    present = np.flatnonzero(at >= 0)
    starts = flat.matrix.indptr[at[present]]
    counts = flat.matrix.indptr[at[present] + 1] - starts
    entries = np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(counts.sum())
    column = flat.matrix.indices[entries]
    timed = period[column] >= 0
    when = np.repeat(present, counts) if staged else np.maximum(period[column], 0)
    lag = np.where(timed, (when - period[column]) % periods, 0)
    which, keys = pd.factorize((number[column] * periods + lag) * 2 + timed)
    if len(keys) * periods > room:
        raise Unsuitable("it has no stage structure: its rows do not repeat from period to period")
    width = periods if staged or timed.any() else 1
    values = np.bincount(which * width + when, flat.matrix.data[entries], len(keys) * width).reshape(-1, width)
    return {
        Term(*divmod(key // 2, periods)): _compact(series if staged or key % 2 else series[:1])
        for key, series in zip(keys.tolist(), values, strict=True)
    }
