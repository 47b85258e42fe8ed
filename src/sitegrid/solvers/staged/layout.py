"""A program as the vectors that the iteration works on: scaled, without fixed columns, and in tiles of periods.

A vector has an element for every row and column: the tiles first, and then the border.
"""

from collections.abc import Callable

import numpy as np

from sitegrid.solvers.staged.ordering import Node, Role, plan_elimination
from sitegrid.solvers.staged.pattern import build_pattern, number_nodes
from sitegrid.solvers.staged.program import Program, Solution, gathered, lagged
from sitegrid.solvers.staged.scaling import find_scales

TILE = 32


def _without_fixed_columns(program: Program) -> tuple[dict[tuple[Node, Node], np.ndarray], dict[int, np.ndarray]]:
    """The coefficients, by the column's period, and what the fixed columns add to each row."""
    edges, settled = {}, {}
    for key, row in program.rows.items():
        settled[key], binds = np.zeros(len(row.lower)), row.binds
        for term, values in row.terms.items():
            column = program.columns[term.column]
            fixed = lagged(column.lower == column.upper, term.lag)
            settled[key] += gathered(values * np.where(fixed, lagged(column.lower, term.lag), 0), row.staged)
            if (live := values * (binds & ~fixed)).any():
                ends = Node(Role.GHOST if term.lag else Role.ROW, key), Node(Role.COLUMN, term.column)
                edges[ends] = lagged(live, -term.lag)
    return edges, settled


class Layout:
    """Planning is cheap. The large arrays come from ``coefficients`` and ``vectors``."""

    def __init__(self, program: Program) -> None:
        self.program, self.periods = program, program.periods
        edges, self._settled = _without_fixed_columns(program)
        moving = {key: column for key, column in program.columns.items() if (column.lower < column.upper).any()}
        ordering = plan_elimination(Program(self.periods, moving, program.rows), edges)
        self._scale = find_scales(edges, moving, program.rows)
        self.number = {node: at for node, at in number_nodes(ordering).items() if node.role != Role.GHOST}
        border = set(ordering.border)
        self._corner = {ends: edges.pop(ends) for ends in list(edges) if border.issuperset(ends)}
        self._edges = edges
        self.sparse, self.dense, self.entries = build_pattern(ordering, edges)
        self.border = len(border)
        self.width = min(TILE, self.periods)
        self.tiles = -(-self.periods // self.width)
        self.size = self.tiles * self.sparse.local * self.width + self.border
        self.sign = np.ones(self.sparse.near + self.border)
        self.sign[[at for node, at in self.number.items() if node.role == Role.COLUMN]] = -1

    def split(self, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Views of the tiles and of the border."""
        end = self.size - self.border
        return vector[:end].reshape(self.tiles, self.sparse.local, self.width), vector[end:]

    def _tiled(self, series: np.ndarray, absent: float) -> np.ndarray:
        padded = np.full(self.tiles * self.width, absent, float)
        padded[: self.periods] = series
        return padded.reshape(self.tiles, self.width)

    def _scaled(self, ends: tuple[Node, Node], values: np.ndarray) -> np.ndarray:
        return values * (self._scale[Node(Role.ROW, ends[0].key)] * self._scale[ends[1]])

    def coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        """Those of the tiles, and the symmetric block of those within the border."""
        tiled, corner = np.empty((self.tiles, len(self._edges), self.width)), np.zeros((self.border, self.border))
        for at, (ends, values) in enumerate(self._edges.items()):
            tiled[:, at] = self._tiled(self._scaled(ends, values), 0)
        for ends, values in self._corner.items():
            one, other = (self.number[node] - self.sparse.near for node in ends)
            corner[one, other] = corner[other, one] = self._scaled(ends, values)[0]
        return tiled, corner

    def vector(self, series: Callable[[Node], np.ndarray | float], absent: float) -> np.ndarray:
        vector = np.empty(self.size)
        tiles, border = self.split(vector)
        for node, at in self.number.items():
            if at < self.sparse.local:
                tiles[:, at] = self._tiled(np.asarray(series(node)), absent)
            else:
                border[at - self.sparse.near] = np.ravel(series(node))[0]
        return vector

    def bound(self, node: Node, side: str) -> np.ndarray:
        """NaN where the row or column takes no part."""
        if node.role == Role.ROW:
            row = self.program.rows[node.key]
            return np.where(row.binds, getattr(row, side) - self._settled[node.key], np.nan) * self._scale[node]
        column = self.program.columns[node.key]
        return np.where(column.lower < column.upper, getattr(column, side), np.nan) / self._scale[node]

    def cost(self, node: Node) -> np.ndarray | float:
        if node.role == Role.ROW:
            return 0.0
        column = self.program.columns[node.key]
        return column.cost * (column.lower < column.upper) * self._scale[node]

    @property
    def fixed_cost(self) -> float:
        return float(sum(c.cost @ np.where(c.lower == c.upper, c.lower, 0) for c in self.program.columns.values()))

    def solution(self, vector: np.ndarray) -> Solution:
        """From a vector with x at the columns and y at the rows."""
        tiles, border = self.split(vector)

        def series(node: Node) -> np.ndarray | float:
            if (at := self.number.get(node)) is None:
                return 0.0
            values = tiles[:, at].ravel()[: self.periods] if at < self.sparse.local else border[[at - self.sparse.near]]
            return values * self._scale[node]

        return Solution(
            {key: np.clip(series(Node(Role.COLUMN, key)), c.lower, c.upper) for key, c in self.program.columns.items()},
            {key: series(Node(Role.ROW, key)) * row.binds for key, row in self.program.rows.items()},
        )
