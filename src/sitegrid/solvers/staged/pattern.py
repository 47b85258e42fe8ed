"""An elimination plan as the index arrays that the kernels follow.

Nodes are numbered in the order: eliminated, core, ghosts, border. The *entries* of a period's factor are, in
order: the eliminated nodes' diagonals, their edges, and the *rest*, which is what they leave to the core.
"""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.ordering import Node, Ordering


class Sparse(NamedTuple):
    """What happens within a period."""

    eliminated: int
    local: int
    """The nodes that belong to the period: those and the core."""
    near: int
    """Those and the ghosts."""
    first_edge: np.ndarray
    """By eliminated node, and one more."""
    first_far: np.ndarray
    """By eliminated node: where its edges to the border start."""
    neighbour: np.ndarray
    """By entry."""
    diagonal: np.ndarray
    """By near node: its entry."""
    target: np.ndarray
    """For each pair of a node's edges in turn, unless both lead to the border: the entry that they update."""
    ends: np.ndarray
    """(coefficient, 2): the nodes that each coefficient of the program joins."""
    place: np.ndarray
    """By coefficient: its entry."""


class Dense(NamedTuple):
    """How the rest forms the chain of cores. Each table has the columns row, column, place in the rest, and lag."""

    core: int
    states: int
    wide: int
    """How many border nodes touch the core."""
    block: np.ndarray
    """The lower triangle of a period's core."""
    link: np.ndarray
    """From the next period's states to the core."""
    border: np.ndarray
    """From the core to the border, sorted by row."""


def _table(rows: Iterable[tuple[int, ...]], width: int) -> np.ndarray:
    return np.array(list(rows), np.int64).reshape(-1, width)


def number_nodes(ordering: Ordering) -> dict[Node, int]:
    return {node: at for at, node in enumerate([*ordering.pivots, *ordering.core, *ordering.ghosts, *ordering.border])}


def build_pattern(ordering: Ordering, coefficients: Iterable[tuple[Node, Node]]) -> tuple[Sparse, Dense, int]:
    """Returns the number of entries too."""
    number = number_nodes(ordering)
    eliminated, local, near = accumulate(map(len, (ordering.pivots, ordering.core, ordering.ghosts)))
    later = [sorted(number[node] for node in neighbours) for neighbours in ordering.pivots.values()]
    pairs = [(at, at) for at in range(eliminated)] + [(at, to) for at, ends in enumerate(later) for to in ends]
    rest = [
        (number[node], to)
        for node, neighbours in ordering.remainder.items()
        for to in sorted(number[other] for other in {node, *neighbours})
        if to >= number[node]
    ]
    entry = {pair: at for at, pair in enumerate(pairs + rest)}
    first_edge = np.array(list(accumulate(map(len, later), initial=eliminated)), np.int64)
    ends = _table((tuple(sorted((number[one], number[other]))) for one, other in coefficients), 2)
    targets = [entry[one, other] for to in later for at, one in enumerate(to) if one < near for other in to[at + 1 :]]
    sparse = Sparse(
        eliminated,
        local,
        near,
        first_edge,
        first_edge[:-1] + np.array([sum(node < near for node in to) for to in later], np.int64),
        np.array([to for _, to in pairs], np.int64),
        np.array([entry[at, at] for at in range(near)], np.int64),
        np.array(targets, np.int64),
        ends,
        np.array([entry[one, other] for one, other in ends.tolist()], np.int64),
    )
    return sparse, _dense(sparse, rest), len(entry)


def _dense(sparse: Sparse, rest: list[tuple[int, int]]) -> Dense:
    states = sparse.near - sparse.local

    def row(node: int) -> int:
        return node - sparse.eliminated - states * (node >= sparse.local)

    block, link, border = [], [], []
    for place, (one, other) in enumerate(rest):
        lag = int(one >= sparse.local)
        if other >= sparse.near:
            border.append((row(one), other - sparse.near, place, lag))
        elif other >= sparse.local and not lag:
            link.append((other - sparse.local, row(one), place, 0))
        else:
            block.append((row(other), row(one), place, lag))
    wide = 1 + max((column for _, column, _, _ in border), default=-1)
    core = sparse.local - sparse.eliminated
    return Dense(core, states, wide, _table(block, 4), _table(sorted(link), 4), _table(sorted(border), 4))
