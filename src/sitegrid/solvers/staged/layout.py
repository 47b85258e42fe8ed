"""Lay a program out as the vectors that the iteration works on: scaled, without fixed columns, and in tiles.

A *tile* is a run of periods that the kernels work on side by side. A vector has an *element* for every row and column
of every period. The tiles come first, and then the border.
"""

import numpy as np

from sitegrid.solvers.staged.batches import count_batches
from sitegrid.solvers.staged.lanes import LANES
from sitegrid.solvers.staged.ordering import Edges, Node, Role, plan_elimination
from sitegrid.solvers.staged.pattern import build_plans, number_nodes
from sitegrid.solvers.staged.program import Solution, StagedProgram, compact, lagged, sum_if_global
from sitegrid.solvers.staged.scaling import find_scales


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
                edges[row_node, Node(Role.COLUMN, term.column)] = compact(lagged(coefficients, -term.lag))
        fixed_parts[key] = compact(fixed_parts[key])
    return edges, fixed_parts


class Layout:
    """Where each row and column lies in a vector. A vector is an array of batches."""

    def __init__(self, program: StagedProgram) -> None:
        self.program = program
        self.periods = program.periods
        edges, self._fixed_parts = _without_fixed_columns(program)
        unfixed = {key: column for key, column in program.columns.items() if (column.lower < column.upper).any()}
        ordering = plan_elimination(StagedProgram(self.periods, unfixed, program.rows), edges)
        self.scales = find_scales(edges, unfixed, program.rows)
        self.numbers = {node: number for node, number in number_nodes(ordering).items() if node.role != Role.GHOST}

        border = set(ordering.border)
        self._border_edges = {nodes: values for nodes, values in edges.items() if border.issuperset(nodes)}
        self._period_edges = {nodes: values for nodes, values in edges.items() if not border.issuperset(nodes)}
        self.period_plan, self.chain_plans, self.entry_count = build_plans(ordering, self._period_edges)
        self.border_size = len(border)
        self.tile_count = count_batches(self.periods)
        self.first_border_batch = self.tile_count * self.period_plan.first_ghost
        self.batch_count = self.first_border_batch + count_batches(self.border_size)
        self.element_count = LANES * self.batch_count
        self.border_nodes = ordering.border
        self.period_nodes = list(self.numbers)[: self.period_plan.first_ghost]
        self.states = np.array([self.numbers[Node(Role.ROW, ghost.key)] for ghost in ordering.ghosts], int)

        # The sign of each node's diagonal in the Newton system.
        self.signs = np.ones(self.period_plan.first_border + self.border_size)
        column_numbers = [number for node, number in self.numbers.items() if node.role == Role.COLUMN]
        self.signs[column_numbers] = -1

    def split(self, vector: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return views of the vector's tiles, with the axes (tile, node, period in the tile), and of its border."""
        tiles = vector[: self.first_border_batch].reshape(self.tile_count, self.period_plan.first_ghost, LANES)
        return tiles, vector[self.first_border_batch :].reshape(-1)[: self.border_size]

    def _scaled(self, nodes: tuple[Node, Node], values: np.ndarray) -> np.ndarray:
        row, column = nodes
        return compact(values * (self.scales[Node(Role.ROW, row.key)] * self.scales[column]))

    def coefficients(self) -> list[np.ndarray]:
        """Return the scaled coefficients of a period, in the order of its plan."""
        return [self._scaled(nodes, values) for nodes, values in self._period_edges.items()]

    def border_block(self) -> np.ndarray:
        """Return the symmetric block of the scaled coefficients within the border."""
        block = np.zeros((self.border_size, self.border_size))
        for nodes, values in self._border_edges.items():
            row, column = (self.numbers[node] - self.period_plan.first_border for node in nodes)
            block[row, column] = block[column, row] = self._scaled(nodes, values)[0]
        return block

    def bound(self, node: Node, side: str) -> np.ndarray:
        """Return a node's scaled "lower" or "upper" bound. It is NaN where a row is free or a column is fixed."""
        if node.role == Role.ROW:
            row = self.program.rows[node.key]
            bound = getattr(row, side) - self._fixed_parts[node.key]
            return np.where(row.is_bounded, bound, np.nan) * self.scales[node]
        column = self.program.columns[node.key]
        return np.where(column.lower < column.upper, getattr(column, side), np.nan) / self.scales[node]

    def cost(self, node: Node) -> np.ndarray:
        """Return a column's scaled cost. It is 0 where the column is fixed."""
        column = self.program.columns[node.key]
        return np.where(column.lower < column.upper, column.cost, 0) * self.scales[node]

    @property
    def fixed_cost(self) -> float:
        """The cost of the fixed columns."""
        total = 0.0
        for column in self.program.columns.values():
            total += float(column.cost @ np.where(column.lower == column.upper, column.lower, 0))
        return total

    def solution(self, vector: np.ndarray, x_unit: float, y_unit: float) -> Solution:
        """Convert a vector with x at the columns and y at the rows, in these units, to a solution of the program."""
        tiles, border = self.split(vector)

        def series_of(node: Node) -> np.ndarray | float:
            number = self.numbers.get(node)
            if number is None:
                return 0.0
            if number < self.period_plan.first_ghost:
                return tiles[:, number].ravel()[: self.periods] * self.scales[node]
            return border[[number - self.period_plan.first_border]] * self.scales[node]

        x, y = {}, {}
        for key, column in self.program.columns.items():
            x[key] = np.clip(x_unit * series_of(Node(Role.COLUMN, key)), column.lower, column.upper)
        for key, row in self.program.rows.items():
            y[key] = y_unit * series_of(Node(Role.ROW, key)) * row.is_bounded
        return Solution(x, y)
