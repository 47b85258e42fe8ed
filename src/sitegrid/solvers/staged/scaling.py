"""Find a factor for each row and column of the pattern that brings the coefficients near 1."""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsqr

from sitegrid.solvers.staged.ordering import Edges, Node, Role


def find_scales(edges: Edges, columns: Iterable[int], rows: Iterable[int]) -> dict[Node, float]:
    """Return each node's factor.

    The factors first minimise the squares of the coefficients' logarithms (Curtis and Reid). That finds the unit of
    each column: a plant's status is 0 to 1 beside its output in MW. Then each row is divided by its largest
    coefficient, and each column by its own.
    """
    nodes = [Node(Role.ROW, key) for key in rows] + [Node(Role.COLUMN, key) for key in columns]
    numbers = {node: number for number, node in enumerate(nodes)}
    row_of_edge = np.array([numbers[Node(Role.ROW, row.key)] for row, _ in edges], int)
    column_of_edge = np.array([numbers[column] for _, column in edges], int)
    sizes = np.array([np.abs(values).max() for values in edges.values()])
    scales = np.ones(len(nodes))
    if len(sizes):
        incidence = (np.tile(np.arange(len(sizes)), 2), np.append(row_of_edge, column_of_edge))
        sums = csr_array((np.ones(2 * len(sizes)), incidence), (len(sizes), len(nodes)))
        scales = np.exp(lsqr(sums, -np.log(sizes), damp=0.01, iter_lim=200)[0])
        scales[np.unique(column_of_edge)] /= np.median(scales[np.unique(column_of_edge)])
    for node_of_edge in (row_of_edge, column_of_edge):
        largest = np.zeros(len(nodes))
        np.maximum.at(largest, node_of_edge, sizes * scales[row_of_edge] * scales[column_of_edge])
        scales /= np.where(largest > 0, largest, 1)
    return dict(zip(nodes, scales.tolist(), strict=True))
