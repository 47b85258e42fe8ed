"""Turn an elimination order into the index arrays that the kernels follow.

Nodes are numbered in the order: eliminated, core, ghosts, border. The *entries* of a period's factor are, in order: the
eliminated nodes' diagonals, their edges, and the *remainder*, which is what the elimination leaves to the core.
"""

from collections.abc import Iterable
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.ordering import Node, Ordering, Role

ROW, COLUMN, PLACE, LAG = range(4)
"""The columns of a chain's tables. The value at (ROW, COLUMN) is at PLACE in the remainder, LAG periods back."""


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
    computed_entries: np.ndarray
    """The entries of the factor that the elimination changes. Each of the others is one coefficient."""


class ChainPlan(NamedTuple):
    """How the periods' remainders form one chain of cores."""

    core_size: int
    state_count: int
    first_row: int
    """Where the chain's rows start, counted from the first core node."""
    first_ghost: int
    """Where its ghosts start, counted likewise."""
    border_nodes: np.ndarray
    """The nodes that the chain touches, counted from the first border node. They are the columns of ``border``."""
    block: np.ndarray
    """The table of the lower triangle of a period's core."""
    link: np.ndarray
    """The table of the entries between the next period's states (rows) and the core (columns)."""
    border: np.ndarray
    """The table of the entries between the core (rows) and the border (columns), sorted by column."""


def number_nodes(ordering: Ordering) -> dict[Node, int]:
    """Number the nodes in the order: eliminated, core, ghosts, border."""
    nodes = [*ordering.pivots, *(row for chain in ordering.chains for row in chain), *ordering.ghosts, *ordering.border]
    return {node: number for number, node in enumerate(nodes)}


def build_plans(
    ordering: Ordering, coefficients: Iterable[tuple[Node, Node]]
) -> tuple[PeriodPlan, list[ChainPlan], int]:
    """Return the plans of a period and of each chain, and the number of entries in a period."""
    numbers = number_nodes(ordering)
    first_core = len(ordering.pivots)
    first_ghost = first_core + sum(map(len, ordering.chains))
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
        computed_entries=_integers(
            sorted(entry for entry in {*range(first_core), *updated_entries} if entry < len(factor_pairs))
        ),
    )
    return period_plan, _build_chain_plans(ordering, period_plan, remainder_pairs), len(entries)


def _build_chain_plans(ordering: Ordering, plan: PeriodPlan, remainder_pairs: list[tuple[int, int]]) -> list[ChainPlan]:
    """Sort each chain's entries into those within a core, those to the next core, and those to the border."""
    numbers = number_nodes(ordering)
    # A ghost stands for a state of the next period, and has that state's row.
    chain_and_row = {}
    for chain, rows in enumerate(ordering.chains):
        for position, row in enumerate(rows):
            for node in {row, Node(Role.GHOST, row.key)} & numbers.keys():
                chain_and_row[numbers[node]] = chain, position
    state_counts = [sum(Node(Role.GHOST, row.key) in numbers for row in rows) for rows in ordering.chains]

    tables: list[tuple[list[tuple[int, ...]], ...]] = [([], [], []) for _ in ordering.chains]
    for place, (one, other) in enumerate(remainder_pairs):
        chain, position = chain_and_row[one]
        block, link, border = tables[chain]
        lag = 1 if one >= plan.first_ghost else 0
        if other >= plan.first_border:
            border.append((position, other - plan.first_border, place, lag))
        elif other >= plan.first_ghost and not lag:
            state = chain_and_row[other][1] - len(ordering.chains[chain]) + state_counts[chain]
            link.append((state, position, place, 0))
        else:
            block.append((chain_and_row[other][1], position, place, lag))

    plans = []
    first_row, first_ghost = 0, plan.first_ghost - plan.first_core
    for rows, state_count, lists in zip(ordering.chains, state_counts, tables, strict=True):
        block_table, link_table, border_table = (
            _integers(sorted(entries, key=itemgetter(COLUMN, ROW))).reshape(-1, 4) for entries in lists
        )
        border_nodes, border_table[:, COLUMN] = np.unique(border_table[:, COLUMN], return_inverse=True)
        sizes = len(rows), state_count, first_row, first_ghost
        plans.append(ChainPlan(*sizes, border_nodes, block_table, link_table, border_table))
        first_row, first_ghost = first_row + len(rows), first_ghost + state_count
    return plans


def _integers(values: Iterable[object]) -> np.ndarray:
    """Return indexes without a sign, for which compiled code need not allow for counting from the end."""
    return np.array(list(values), np.uint32)
