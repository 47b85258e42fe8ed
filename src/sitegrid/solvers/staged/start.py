"""Build the scaled problem that the iteration works on, and its starting point."""

from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.batches import count_batches, pack_series, padded
from sitegrid.solvers.staged.lanes import empty_batches
from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.ordering import Node, Role
from sitegrid.solvers.staged.program import compact
from sitegrid.solvers.staged.vector_kernels import ABSENT, COLUMN, EQUALITY, INEQUALITY, Point, ScaledProblem

_FIRST_SLACK = 10.0
_FIRST_MU = 1000.0
_BORDER_WEIGHT_POWER = 0.6
_SIDES = (1.0, -1.0)
_BATCHES_AT_A_TIME = 4096


class Units(NamedTuple):
    """A typical bound and a typical cost. Dividing by them makes the method independent of the model's units."""

    bound: float
    cost: float


class _Element(NamedTuple):
    """The series of a row or a column, or the values of all border nodes. Bounds are pairs: lower and upper."""

    kind: np.ndarray
    constant: np.ndarray
    limits: tuple[np.ndarray, ...]
    has_bound: tuple[np.ndarray, ...]


def _describe(layout: Layout, node: Node) -> _Element:
    bounds = layout.bound(node, "lower"), layout.bound(node, "upper")
    if node.role == Role.COLUMN:
        kind, constant = np.where(np.isnan(bounds[0]), ABSENT, COLUMN), layout.cost(node)
    else:
        kind = np.where(np.isnan(bounds[0]), ABSENT, np.where(bounds[0] == bounds[1], EQUALITY, INEQUALITY))
        constant = np.where(kind == EQUALITY, bounds[0], 0)
    has_bound = tuple(compact(np.isfinite(bound) & (kind != EQUALITY)) for bound in bounds)
    limits = tuple(compact(np.where(exists, bound, 0)) for exists, bound in zip(has_bound, bounds, strict=True))
    return _Element(compact(kind), compact(constant), limits, has_bound)


def _typical_size(all_series: list[np.ndarray]) -> float:
    """Return the median size of the nonzero values, from a sample of about 200 periods. It is 0 if there are none."""
    sizes = np.abs(np.concatenate([series[:: len(series) // 400 * 2 + 1] for series in all_series] or [np.empty(0)]))
    return float(np.median(sizes[sizes > 0])) if sizes.any() else 0.0


def _find_units(nodes: list[Node], elements: list[_Element]) -> Units:
    constants: dict[Role, list[np.ndarray]] = {Role.ROW: [], Role.COLUMN: []}
    for node, element in zip(nodes, elements, strict=True):
        constants[node.role].append(element.constant)
    limits = [limit for element in elements for limit in element.limits]
    bound = _typical_size(constants[Role.ROW]) or _typical_size(limits) or 1.0
    return Units(bound, _typical_size(constants[Role.COLUMN]) or 1.0)


def _in_units(node: Node, element: _Element, units: Units) -> _Element:
    constant = compact(element.constant / (units.cost if node.role == Role.COLUMN else units.bound))
    return element._replace(constant=constant, limits=tuple(compact(limit / units.bound) for limit in element.limits))


def _border_batches(layout: Layout, border: list[_Element]) -> list[np.ndarray]:
    """Return the border's kinds, constants, pulls and centres, and then its limits and weights, as batches."""

    def gathered(values: list[np.ndarray]) -> np.ndarray:
        return padded(np.concatenate(values or [np.empty(0)]))

    def by_side(pairs: list[tuple[np.ndarray, ...]]) -> np.ndarray:
        return np.stack([gathered([pair[side] for pair in pairs]) for side in range(2)], axis=1)

    zeros = padded(np.zeros(layout.border_size))
    # A global row or column meets every period, and without more weight would be pushed to its bounds too early.
    weight = layout.periods**_BORDER_WEIGHT_POWER
    return [
        gathered([element.kind for element in border]),
        gathered([element.constant for element in border]),
        zeros,
        zeros,
        by_side([element.limits for element in border]),
        weight * by_side([element.has_bound for element in border]),
    ]


def build_scaled_problem(layout: Layout) -> tuple[ScaledProblem, Units]:
    """Return the program's bounds and costs as batches, and the units in which those are given."""
    nodes = layout.period_nodes + layout.border_nodes
    elements = [_describe(layout, node) for node in nodes]
    units = _find_units(nodes, elements)
    elements = [_in_units(node, element, units) for node, element in zip(nodes, elements, strict=True)]
    staged, border = elements[: len(layout.period_nodes)], elements[len(layout.period_nodes) :]

    # A node has a batch of lower or of upper bounds if it has such a bound in any period. The border always has both.
    has_batch = np.array([[exists.any() for exists in element.has_bound] for element in staged], bool).reshape(-1, 2)
    owners, sides = np.nonzero(has_batch)
    zeros = [compact(np.zeros(layout.periods))] * len(staged)
    staged_fields = [
        [element.kind for element in staged],
        [element.constant for element in staged],
        zeros,
        zeros,
        [staged[owner].limits[side] for owner, side in zip(owners, sides, strict=True)],
        [staged[owner].has_bound[side] for owner, side in zip(owners, sides, strict=True)],
    ]
    border_fields = [batches.reshape(-1, batches.shape[-1]) for batches in _border_batches(layout, border)]
    border_table = np.vstack(border_fields)
    all_series = [series for field in staged_fields for series in field]
    table, places = pack_series(all_series, layout.periods, len(border_table))
    table[: len(border_table)] = border_table
    staged_places = np.split(places, np.cumsum(list(map(len, staged_fields)))[:-1], axis=1)
    border_places = np.split(
        np.arange(len(border_table), dtype=np.uint32), np.cumsum(list(map(len, border_fields)))[:-1]
    )
    kind, constant, pull, centre, limit, weight = map(np.append, staged_places, border_places)

    border_batches = count_batches(layout.border_size)
    bound_counts = np.append(np.tile(has_batch.sum(axis=1), layout.tile_count), np.full(border_batches, 2))
    first_bound = np.append(0, np.cumsum(bound_counts)).astype(np.uint32)
    side = np.append(np.tile(np.take(_SIDES, sides), layout.tile_count), np.tile(_SIDES, border_batches))
    return ScaledProblem(table, kind, constant, pull, centre, first_bound, side, limit, weight), units


def zero_point(problem: ScaledProblem) -> Point:
    point = Point(*(empty_batches(len(places)) for places in (problem.kind, problem.side, problem.side)))
    point.values[:] = 0
    return point


def centre_point(layout: Layout, problem: ScaledProblem, point: Point, units: Units) -> None:
    """Give a point slacks and multipliers that are far from 0, and exactly on the central path."""
    # With a smaller mu, a column as dear as load shedding would start too far from meeting its dual equation.
    costs = [np.abs(layout.cost(node)).max() for node in layout.period_nodes if node.role == Role.COLUMN]
    mu = max([_FIRST_MU, *(cost / units.cost for cost in costs)])
    owners = np.repeat(np.arange(len(problem.kind)), np.diff(problem.first_bound))
    for start in range(0, len(owners), _BATCHES_AT_A_TIME):
        part = slice(start, start + _BATCHES_AT_A_TIME)
        weights = problem.table[problem.weight[part]]
        distances = problem.side[part, None] * (point.values[owners[part]] - problem.table[problem.limit[part]])
        point.slack[part] = np.where(weights > 0, np.maximum(distances, _FIRST_SLACK), 1)
        point.multiplier[part] = mu * weights / point.slack[part]
