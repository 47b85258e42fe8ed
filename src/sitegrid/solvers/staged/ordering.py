"""Plan, once for all periods, which unknowns of the Newton system a period eliminates on its own.

Rows and columns are the nodes of a graph. A row that reaches back a period is a *state*, and the earlier period
sees it as a *ghost*. Eliminating all staged columns and the cheap rows leaves the *core*: the states, and the
rows that tie them together, such as nodal balances. Global rows and columns are the *border*.
"""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.program import Program

# A row is eliminated if that adds no more entries than this, plus one for every few rows that are left.
_CHEAP_FILL = 6
_ROWS_PER_FILL = 8


class Role(IntEnum):
    ROW = 0
    COLUMN = 1
    GHOST = 2


class Node(NamedTuple):
    role: Role
    key: int


@dataclass(frozen=True)
class Ordering:
    pivots: dict[Node, set[Node]]
    """The eliminated nodes in order, each with its neighbours at that moment."""
    core: list[Node]
    """The states come last."""
    ghosts: list[Node]
    border: list[Node]
    """Those that touch the core come first."""
    remainder: dict[Node, set[Node]]
    """The neighbours of the core and the ghosts."""


def _periods_where(mask: np.ndarray) -> int:
    """A set of periods as the bits of an integer."""
    return int.from_bytes(np.packbits(mask).tobytes())


class _Graph:
    """Tracks in which periods each edge exists, and in which a node has nothing yet on its diagonal."""

    def __init__(self, program: Program, edges: dict[tuple[Node, Node], np.ndarray], border: set[Node]) -> None:
        self.local: dict[Node, dict[Node, int]] = defaultdict(dict)
        self.far: dict[Node, set[Node]] = defaultdict(set)
        self.weak: dict[Node, int] = defaultdict(int)
        for (one, other), values in edges.items():
            if one in border or other in border:
                self.far[other if one in border else one].add(one if one in border else other)
            else:
                self.local[one][other] = self.local[other][one] = _periods_where(values != 0)
        for key, row in program.rows.items():
            self.weak[Node(Role.ROW, key)] = _periods_where(row.lower == row.upper)
        for key, column in program.columns.items():
            self.weak[Node(Role.COLUMN, key)] = _periods_where(np.isinf(column.lower) & np.isinf(column.upper))

    def fill(self, node: Node) -> int:
        """The entries that eliminating the node would add, less those that it would take away."""
        near, far = self.local[node], self.far[node]
        added = sum(other not in self.local[one] for one, other in combinations(near, 2))
        return added + sum(len(far - self.far[one]) for one in near) - len(near) - len(far)

    def eliminate(self, node: Node) -> set[Node]:
        near, far = self.local.pop(node, {}), self.far.pop(node, set())
        for one, periods in near.items():
            del self.local[one][node]
            self.far[one] |= far
            self.weak[one] &= ~periods
        for one, other in combinations(near, 2):
            joined = self.local[one].get(other, 0) | (near[one] & near[other])
            self.local[one][other] = self.local[other][one] = joined
        return {*near, *far}


def plan_elimination(program: Program, edges: dict[tuple[Node, Node], np.ndarray]) -> Ordering:
    """Least degree first. A node waits until it has a diagonal, and a row goes before a column of equal degree.

    So a limit is folded into its column before the column into its balance, which loses no digits.
    """
    staged = {Node(Role.ROW, key): row.staged for key, row in program.rows.items()}
    staged |= {Node(Role.COLUMN, key): column.staged for key, column in program.columns.items()}
    border = {node for node, is_staged in staged.items() if not is_staged}
    ghosts = sorted({row for row, _ in edges if row.role == Role.GHOST})
    states = [Node(Role.ROW, ghost.key) for ghost in ghosts]
    graph = _Graph(program, edges, border)
    waiting = set(staged) - border - set(states)
    rows_left = len(states) + sum(node.role == Role.ROW for node in waiting)

    def rank(node: Node) -> tuple[bool, int, Node]:
        return graph.weak[node] != 0, len(graph.local[node]), node

    pivots: dict[Node, set[Node]] = {}
    queue = sorted(map(rank, waiting))
    while queue:
        weak, degree, node = entry = heapq.heappop(queue)
        if node not in waiting or entry != rank(node):
            continue
        if node.role == Role.ROW:
            if weak or (degree > 1 and not _is_cheap(graph, node, rows_left)):
                continue
            rows_left -= 1
        waiting.remove(node)
        pivots[node] = graph.eliminate(node)
        for neighbour in pivots[node] & waiting:
            heapq.heappush(queue, rank(neighbour))

    core = sorted(waiting) + states
    remainder = {node: {*graph.local[node], *graph.far[node]} for node in core + ghosts}
    touched = border & set().union(*remainder.values())
    return Ordering(pivots, core, ghosts, sorted(touched) + sorted(border - touched), remainder)


def _is_cheap(graph: _Graph, row: Node, rows_left: int) -> bool:
    # Joining columns to each other would only move the fill to them.
    columns = sum(node.role == Role.COLUMN for node in graph.local[row])
    return columns <= 1 and graph.fill(row) <= _CHEAP_FILL + rows_left // _ROWS_PER_FILL
