"""A factor for each row and column of the pattern that brings the coefficients near 1."""

from collections.abc import Iterable

import numpy as np

from sitegrid.solvers.staged.ordering import Node, Role


def find_scales(
    edges: dict[tuple[Node, Node], np.ndarray], columns: Iterable[int], rows: Iterable[int]
) -> dict[Node, float]:
    """Rows first, so that a row's own unit (kilotonnes, or ohms) does not leak into the columns."""
    nodes = [Node(Role.ROW, key) for key in rows] + [Node(Role.COLUMN, key) for key in columns]
    number = {node: at for at, node in enumerate(nodes)}
    row = np.array([number[Node(Role.ROW, ends[0].key)] for ends in edges], int)
    column = np.array([number[ends[1]] for ends in edges], int)
    size = np.array([np.abs(values).max() for values in edges.values()])
    scale = np.ones(len(nodes))
    for side in (row, column):
        largest = np.zeros(len(nodes))
        np.maximum.at(largest, side, size * scale[row] * scale[column])
        scale /= np.where(largest > 0, largest, 1)
    return dict(zip(nodes, scale.tolist(), strict=True))
