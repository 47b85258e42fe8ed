"""Turn an elimination order into the index arrays that the kernels follow.

Nodes are numbered in the order: eliminated, core, ghosts, border. The *entries* of a period's factor are, in order: the
eliminated nodes' diagonals, their edges, and the *remainder*, which is what the elimination leaves to the core.
"""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.ordering import Node, Ordering

ROW, COLUMN, PLACE, LAG = range(4)
"""The columns of a ``CorePlan``'s tables. The value at (ROW, COLUMN) is at PLACE in the remainder, LAG periods back."""


class PeriodPlan(NamedTuple):
    """How a period eliminates its own nodes."""

    first_core: int
    """The number of the first core node, which is also how many nodes are eliminated."""
    first_ghost: int
    """The number of the first ghost, which is also how many nodes belong to the period."""
    first_border: int
    """The number of the first border node."""
    first_edge: np.ndarray
    """For each eliminated node, the entry of its first edge. One more value marks the end."""
    first_border_edge: np.ndarray
    """For each eliminated node, the entry of its first edge to the border."""
    neighbour: np.ndarray
    """For each edge's entry, the node that it leads to."""
    diagonal_entry: np.ndarray
    """For each node before the border, the entry of its diagonal."""
    updated_entry: np.ndarray
    """For each pair of a node's edges in turn, the entry that they update. Pairs within the border are left out."""
    coefficient_nodes: np.ndarray
    """For each coefficient of the program, the two nodes that it joins."""
    coefficient_entry: np.ndarray
    """For each coefficient of the program, its entry."""


class CorePlan(NamedTuple):
    """How the periods' remainders form the chain of cores."""

    core_size: int
    state_count: int
    border_width: int
    """The number of border nodes that touch the core."""
    block: np.ndarray
    """The table of the lower triangle of a period's core."""
    link: np.ndarray
    """The table of the entries between the next period's states (rows) and the core (columns)."""
    border: np.ndarray
    """The table of the entries between the core (rows) and the border (columns), sorted by row."""


def number_nodes(ordering: Ordering) -> dict[Node, int]:
    """Number the nodes in the order: eliminated, core, ghosts, border."""
    nodes = [*ordering.pivots, *ordering.core, *ordering.ghosts, *ordering.border]
    return {node: number for number, node in enumerate(nodes)}


def build_plans(ordering: Ordering, coefficients: Iterable[tuple[Node, Node]]) -> tuple[PeriodPlan, CorePlan, int]:
    """Return both plans, and the number of entries in a period."""
    numbers = number_nodes(ordering)
    first_core = len(ordering.pivots)
    first_ghost = first_core + len(ordering.core)
    first_border = first_ghost + len(ordering.ghosts)

    def sorted_numbers(nodes: Iterable[Node]) -> list[int]:
        return sorted(numbers[node] for node in nodes)

    # An entry is named by the pair of its nodes' numbers, with the lower one first.
    neighbours_by_pivot = [sorted_numbers(neighbours) for neighbours in ordering.pivots.values()]
    factor_pairs = [(pivot, pivot) for pivot in range(first_core)]
    for pivot, neighbours in enumerate(neighbours_by_pivot):
        factor_pairs.extend((pivot, neighbour) for neighbour in neighbours)
    remainder_pairs: list[tuple[int, int]] = []
    for node, remaining in ordering.remainder.items():
        number = numbers[node]
        remainder_pairs.extend((number, other) for other in sorted_numbers({node, *remaining}) if other >= number)
    entries = {pair: entry for entry, pair in enumerate(factor_pairs + remainder_pairs)}

    updated_entries: list[int] = []
    edges_before_border = []
    for neighbours in neighbours_by_pivot:
        before_border = [neighbour for neighbour in neighbours if neighbour < first_border]
        edges_before_border.append(len(before_border))
        for position, one in enumerate(before_border):
            updated_entries.extend(entries[one, other] for other in neighbours[position + 1 :])

    first_edge = _integers(accumulate(map(len, neighbours_by_pivot), initial=first_core))
    coefficient_nodes = [sorted_numbers(nodes) for nodes in coefficients]
    period_plan = PeriodPlan(
        first_core=first_core,
        first_ghost=first_ghost,
        first_border=first_border,
        first_edge=first_edge,
        first_border_edge=first_edge[:-1] + _integers(edges_before_border),
        neighbour=_integers(neighbour for _, neighbour in factor_pairs),
        diagonal_entry=_integers(entries[node, node] for node in range(first_border)),
        updated_entry=_integers(updated_entries),
        coefficient_nodes=_integers(coefficient_nodes).reshape(-1, 2),
        coefficient_entry=_integers(entries[one, other] for one, other in coefficient_nodes),
    )
    return period_plan, _build_core_plan(period_plan, remainder_pairs), len(entries)


def _build_core_plan(plan: PeriodPlan, remainder_pairs: list[tuple[int, int]]) -> CorePlan:
    """Sort the remainder's entries into those within a core, those to the next core, and those to the border."""
    state_count = plan.first_border - plan.first_ghost

    def row_in_core(node: int) -> int:
        """A ghost stands for a state of the next period, and has that state's row."""
        if node >= plan.first_ghost:
            return node - plan.first_core - state_count
        return node - plan.first_core

    block, link, border = [], [], []
    for place, (one, other) in enumerate(remainder_pairs):
        lag = 1 if one >= plan.first_ghost else 0
        if other >= plan.first_border:
            border.append((row_in_core(one), other - plan.first_border, place, lag))
        elif other >= plan.first_ghost and not lag:
            link.append((other - plan.first_ghost, row_in_core(one), place, 0))
        else:
            block.append((row_in_core(other), row_in_core(one), place, lag))
    return CorePlan(
        core_size=plan.first_ghost - plan.first_core,
        state_count=state_count,
        border_width=1 + max((entry[COLUMN] for entry in border), default=-1),
        block=_integers(block).reshape(-1, 4),
        link=_integers(sorted(link)).reshape(-1, 4),
        border=_integers(sorted(border)).reshape(-1, 4),
    )


def _integers(values: Iterable[object]) -> np.ndarray:
    return np.array(list(values), np.int64)
