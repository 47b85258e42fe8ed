"""Lay a program out as the vectors that the iteration works on: scaled, without fixed columns, and in tiles.

A *tile* is a run of periods that the kernels work on side by side. A vector has an *element* for every row and column
of every period. The tiles come first, and then the border.
"""

import math
from collections.abc import Callable

import numpy as np

from sitegrid.solvers.staged.ordering import Edges, Node, Role, plan_elimination
from sitegrid.solvers.staged.pattern import build_plans, number_nodes
from sitegrid.solvers.staged.program import Solution, StagedProgram, lagged, sum_if_global
from sitegrid.solvers.staged.scaling import find_scales

_PERIODS_PER_TILE = 32


def _without_fixed_columns(program: StagedProgram) -> tuple[Edges, dict[int, np.ndarray]]:
    """Return the coefficients of the columns that are not fixed, and what the fixed columns add to each row."""
    edges, fixed_parts = {}, {}
    for key, row in program.rows.items():
        fixed_parts[key] = np.zeros(len(row.lower))
        is_bounded = row.is_bounded
        for term, values in row.terms.items():
            column = program.columns[term.column]
            is_fixed = lagged(column.lower == column.upper, term.lag)
            fixed_values = np.where(is_fixed, lagged(column.lower, term.lag), 0)
            fixed_parts[key] += sum_if_global(values * fixed_values, row.staged)
            coefficients = values * (is_bounded & ~is_fixed)
            if coefficients.any():
                row_node = Node(Role.GHOST if term.lag else Role.ROW, key)
                edges[row_node, Node(Role.COLUMN, term.column)] = lagged(coefficients, -term.lag)
    return edges, fixed_parts


class Layout:
    """Where each row and column lies in a vector. Only ``coefficients`` and ``vector`` make large arrays."""

    def __init__(self, program: StagedProgram) -> None:
        self.program = program
        self.periods = program.periods
        edges, self._fixed_parts = _without_fixed_columns(program)
        unfixed = {key: column for key, column in program.columns.items() if (column.lower < column.upper).any()}
        ordering = plan_elimination(StagedProgram(self.periods, unfixed, program.rows), edges)
        self._scales = find_scales(edges, unfixed, program.rows)
        self.numbers = {node: number for node, number in number_nodes(ordering).items() if node.role != Role.GHOST}

        border = set(ordering.border)
        self._border_edges = {nodes: values for nodes, values in edges.items() if border.issuperset(nodes)}
        self._period_edges = {nodes: values for nodes, values in edges.items() if not border.issuperset(nodes)}
        self.period_plan, self.core_plan, self.entry_count = build_plans(ordering, self._period_edges)
        self.border_size = len(border)
        self.tile_width = min(_PERIODS_PER_TILE, self.periods)
        self.tile_count = math.ceil(self.periods / self.tile_width)
        self.size = self.tile_count * self.period_plan.first_ghost * self.tile_width + self.border_size

        # The sign of each node's diagonal in the Newton system.
        self.signs = np.ones(self.period_plan.first_border + self.border_size)
        column_numbers = [number for node, number in self.numbers.items() if node.role == Role.COLUMN]
        self.signs[column_numbers] = -1

    def split(self, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return views of the vector's tiles, with the axes (tile, node, period in the tile), and of its border."""
        end = self.size - self.border_size
        return vector[:end].reshape(self.tile_count, self.period_plan.first_ghost, self.tile_width), vector[end:]

    def _tiled(self, series: np.ndarray, padding: float) -> np.ndarray:
        padded = np.full(self.tile_count * self.tile_width, padding, float)
        padded[: self.periods] = series
        return padded.reshape(self.tile_count, self.tile_width)

    def _scaled(self, nodes: tuple[Node, Node], values: np.ndarray) -> np.ndarray:
        row, column = nodes
        return values * (self._scales[Node(Role.ROW, row.key)] * self._scales[column])

    def coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        """Return the coefficients of the tiles, and the symmetric block of those within the border."""
        tiled = np.empty((self.tile_count, len(self._period_edges), self.tile_width))
        for position, (nodes, values) in enumerate(self._period_edges.items()):
            tiled[:, position] = self._tiled(self._scaled(nodes, values), 0)
        border_block = np.zeros((self.border_size, self.border_size))
        for nodes, values in self._border_edges.items():
            row, column = (self.numbers[node] - self.period_plan.first_border for node in nodes)
            border_block[row, column] = border_block[column, row] = self._scaled(nodes, values)[0]
        return tiled, border_block

    def vector(self, series_of: Callable[[Node], np.ndarray | float], padding: float) -> np.ndarray:
        """Build a vector from each node's series. ``padding`` fills the last tile beyond the last period."""
        vector = np.empty(self.size)
        tiles, border = self.split(vector)
        for node, number in self.numbers.items():
            if number < self.period_plan.first_ghost:
                tiles[:, number] = self._tiled(np.asarray(series_of(node)), padding)
            else:
                border[number - self.period_plan.first_border] = np.ravel(series_of(node))[0]
        return vector

    def bound(self, node: Node, side: str) -> np.ndarray:
        """Return a node's scaled "lower" or "upper" bound. It is NaN where a row is free or a column is fixed."""
        if node.role == Role.ROW:
            row = self.program.rows[node.key]
            bound = getattr(row, side) - self._fixed_parts[node.key]
            return np.where(row.is_bounded, bound, np.nan) * self._scales[node]
        column = self.program.columns[node.key]
        return np.where(column.lower < column.upper, getattr(column, side), np.nan) / self._scales[node]

    def cost(self, node: Node) -> np.ndarray | float:
        """Return a node's scaled cost. It is 0 for a row, and where a column is fixed."""
        if node.role == Role.ROW:
            return 0.0
        column = self.program.columns[node.key]
        return np.where(column.lower < column.upper, column.cost, 0) * self._scales[node]

    @property
    def fixed_cost(self) -> float:
        """The cost of the fixed columns."""
        total = 0.0
        for column in self.program.columns.values():
            total += float(column.cost @ np.where(column.lower == column.upper, column.lower, 0))
        return total

    def solution(self, vector: np.ndarray) -> Solution:
        """Convert a vector with x at the columns and y at the rows to a solution of the program."""
        tiles, border = self.split(vector)

        def series_of(node: Node) -> np.ndarray | float:
            number = self.numbers.get(node)
            if number is None:
                return 0.0
            if number < self.period_plan.first_ghost:
                return tiles[:, number].ravel()[: self.periods] * self._scales[node]
            return border[[number - self.period_plan.first_border]] * self._scales[node]

        x, y = {}, {}
        for key, column in self.program.columns.items():
            x[key] = np.clip(series_of(Node(Role.COLUMN, key)), column.lower, column.upper)
        for key, row in self.program.rows.items():
            y[key] = series_of(Node(Role.ROW, key)) * row.is_bounded
        return Solution(x, y)
