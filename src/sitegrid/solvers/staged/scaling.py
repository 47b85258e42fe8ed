"""Find a factor for each row and column of the pattern that brings the coefficients near 1."""

from collections.abc import Iterable

import numpy as np

from sitegrid.solvers.staged.ordering import Edges, Node, Role


def find_scales(edges: Edges, columns: Iterable[int], rows: Iterable[int]) -> dict[Node, float]:
    """Divide each row by its largest coefficient, and then each column. Return each node's factor.

    Rows come first, so that the unit in which a row happens to be written does not affect the columns.
    """
    nodes = [Node(Role.ROW, key) for key in rows] + [Node(Role.COLUMN, key) for key in columns]
    numbers = {node: number for number, node in enumerate(nodes)}
    row_of_edge = np.array([numbers[Node(Role.ROW, row.key)] for row, _ in edges], int)
    column_of_edge = np.array([numbers[column] for _, column in edges], int)
    sizes = np.array([np.abs(values).max() for values in edges.values()])
    scales = np.ones(len(nodes))
    for node_of_edge in (row_of_edge, column_of_edge):
        largest = np.zeros(len(nodes))
        np.maximum.at(largest, node_of_edge, sizes * scales[row_of_edge] * scales[column_of_edge])
        scales /= np.where(largest > 0, largest, 1)
    return dict(zip(nodes, scales.tolist(), strict=True))
