"""Plan, once for all periods, which unknowns of the Newton system a period eliminates on its own.

Rows and columns are the *nodes* of a graph, and coefficients are its *edges*. A row that reaches back a period is a
*state*. In the earlier period it appears as a *ghost*, a stand-in for that row. Eliminating all staged columns and the
cheap rows leaves the *core*: the states, and the rows that tie them together. Global rows and columns are the *border*.
"""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sitegrid.solvers.staged.lanes import LANES
from sitegrid.solvers.staged.program import StagedProgram

# A row is cheap if its elimination adds at most _CHEAP_FILL entries, plus one for every _ROWS_PER_FILL rows left.
_CHEAP_FILL = 6
_ROWS_PER_FILL = 8


class Role(IntEnum):
    ROW = 0
    COLUMN = 1
    GHOST = 2


class Node(NamedTuple):
    role: Role
    key: int


Edges = dict[tuple[Node, Node], np.ndarray]
"""The coefficients between a row or ghost and a column, by the column's period."""


@dataclass(frozen=True)
class Ordering:
    """All nodes, in the order of their elimination."""

    pivots: dict[Node, set[Node]]
    """The eliminated nodes in order, each with its neighbours at that moment."""
    chains: list[list[Node]]
    """The rows of the core, in groups that only the border joins. The states of each come last."""
    ghosts: list[Node]
    """The ghosts, in the order of their states."""
    border: list[Node]
    """The global nodes."""
    remainder: dict[Node, set[Node]]
    """The neighbours that each core node and ghost has after the elimination."""


def _periods_where(mask: np.ndarray) -> int:
    """Return a set of periods as the bits of an integer, which makes unions and intersections quick."""
    return int.from_bytes(np.packbits(mask).tobytes())


class _Graph:
    """The graph during the elimination.

    It tracks in which periods each edge between staged nodes exists, and in which a node has no diagonal entry yet.
    """

    def __init__(self, program: StagedProgram, edges: Edges, border: set[Node]) -> None:
        self.staged_edges: dict[Node, dict[Node, int]] = defaultdict(dict)
        self.border_edges: dict[Node, set[Node]] = defaultdict(set)
        self.without_diagonal: dict[Node, int] = defaultdict(int)
        for (one, other), values in edges.items():
            if one in border:
                self.border_edges[other].add(one)
            elif other in border:
                self.border_edges[one].add(other)
            else:
                self.staged_edges[one][other] = self.staged_edges[other][one] = _periods_where(values != 0)
        for key, row in program.rows.items():
            self.without_diagonal[Node(Role.ROW, key)] = _periods_where(row.lower == row.upper)
        for key, column in program.columns.items():
            is_unbounded = np.isinf(column.lower) & np.isinf(column.upper)
            self.without_diagonal[Node(Role.COLUMN, key)] = _periods_where(is_unbounded)

    def fill(self, node: Node) -> int:
        """Return the number of entries that eliminating the node would add, less those that it would take away."""
        neighbours, in_border = self.staged_edges[node], self.border_edges[node]
        new_staged_edges = sum(other not in self.staged_edges[one] for one, other in combinations(neighbours, 2))
        new_border_edges = sum(len(in_border - self.border_edges[one]) for one in neighbours)
        return new_staged_edges + new_border_edges - len(neighbours) - len(in_border)

    def eliminate(self, node: Node) -> set[Node]:
        """Remove the node, join its neighbours to each other, and return them."""
        neighbours = self.staged_edges.pop(node, {})
        in_border = self.border_edges.pop(node, set())
        for one, periods in neighbours.items():
            del self.staged_edges[one][node]
            self.border_edges[one] |= in_border
            self.without_diagonal[one] &= ~periods
        for one, other in combinations(neighbours, 2):
            joined = self.staged_edges[one].get(other, 0) | (neighbours[one] & neighbours[other])
            self.staged_edges[one][other] = self.staged_edges[other][one] = joined
        return {*neighbours, *in_border}


def plan_elimination(program: StagedProgram, edges: Edges) -> Ordering:
    """Order the nodes by minimum degree.

    A node waits until it has a diagonal entry, and a row goes before a column of equal degree. So a row that limits one
    column is eliminated before that column is, which loses no digits.
    """
    staged = {Node(Role.ROW, key): row.staged for key, row in program.rows.items()}
    staged |= {Node(Role.COLUMN, key): column.staged for key, column in program.columns.items()}
    border = {node for node, is_staged in staged.items() if not is_staged}
    ghosts = sorted({row for row, _ in edges if row.role == Role.GHOST})
    states = [Node(Role.ROW, ghost.key) for ghost in ghosts]
    graph = _Graph(program, edges, border)
    remaining = set(staged) - border - set(states)
    rows_left = len(states) + sum(node.role == Role.ROW for node in remaining)

    def priority(node: Node) -> tuple[bool, int, Node]:
        return graph.without_diagonal[node] != 0, len(graph.staged_edges[node]), node

    pivots: dict[Node, set[Node]] = {}
    queue = sorted(map(priority, remaining))
    while queue:
        entry = heapq.heappop(queue)
        without_diagonal, degree, node = entry
        # A node is queued again whenever its priority changes, so older entries are skipped.
        if node not in remaining or entry != priority(node):
            continue
        if node.role == Role.ROW:
            if without_diagonal or (degree > 1 and not _is_cheap(graph, node, rows_left)):
                continue
            rows_left -= 1
        remaining.remove(node)
        pivots[node] = graph.eliminate(node)
        for neighbour in pivots[node] & remaining:
            heapq.heappush(queue, priority(neighbour))

    core = sorted(remaining) + states
    remainder = {node: {*graph.staged_edges[node], *graph.border_edges[node]} for node in core + ghosts}
    chains = _find_chains(core, remainder, border)
    in_order = (Node(Role.GHOST, row.key) for chain in chains for row in chain)
    return Ordering(pivots, chains, [ghost for ghost in in_order if ghost in remainder], sorted(border), remainder)


def _find_chains(core: list[Node], remainder: dict[Node, set[Node]], border: set[Node]) -> list[list[Node]]:
    """Split the core into its connected parts. Small ones share a chain, as far as they fit into one batch."""
    # A state and its ghost have the same key, and belong to the same part.
    numbers = {row.key: number for number, row in enumerate(core)}
    pairs = [(numbers[one.key], numbers[other.key]) for one, others in remainder.items() for other in others - border]
    graph = coo_array((np.ones(len(pairs)), np.array(pairs, int).reshape(-1, 2).T), (len(core), len(core)))
    _, part_of_row = connected_components(graph, directed=False)
    sizes = np.bincount(part_of_row)
    chain_of_part, chain, size = {}, -1, LANES
    for part in np.argsort(sizes, kind="stable").tolist():
        size += sizes[part]
        if size > LANES:
            chain, size = chain + 1, sizes[part]
        chain_of_part[part] = chain
    chains: list[list[Node]] = [[] for _ in range(chain + 1)]
    for row, part in zip(core, part_of_row.tolist(), strict=True):
        chains[chain_of_part[part]].append(row)
    return chains


def _is_cheap(graph: _Graph, row: Node, rows_left: int) -> bool:
    """Return whether eliminating the row adds few enough entries."""
    # Joining columns to each other would only move the fill to them.
    columns = sum(node.role == Role.COLUMN for node in graph.staged_edges[row])
    return columns <= 1 and graph.fill(row) <= _CHEAP_FILL + rows_left // _ROWS_PER_FILL
