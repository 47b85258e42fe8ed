"""Leave out what is not expected to be built, and prove afterwards that it would not have paid.

An *option* is a set of global columns, with the staged columns that must be 0 when they are, and the rows that hold
only those. A battery is one. The *pricing program* runs all options that were left out at the prices of the solution
without them. If none of them makes a profit, its duals complete that solution's duals to a proof of optimality.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sitegrid.solvers.staged.idle import capacity_limits
from sitegrid.solvers.staged.program import (
    Column,
    Row,
    Solution,
    StagedProgram,
    compact,
    lagged,
    next_key,
    sum_if_global,
)

# An option is left out if the sample shows that it would lose this share of its cost.
_MIN_MARGIN = 0.25
# A store is short-term if its level changes by this share of its size from one sampled period to the next, on average.
_MIN_CHANGE_OF_LEVEL = 0.1
# A sample overrates short-term stores. If it builds no more than this share of them, and those small, all are left out.
_MAX_SHARE_BUILT = 0.8
_MAX_SHARE_OF_OPTION = 0.007
_MAX_SHARE_OF_ALL_STORES = 0.03
"""Both are shares of the objective."""
# An option without states saves only its border columns, and may seem to pay where prices are not unique, as a cable to
# an empty hub does. The run would then start again for nothing.
_MIN_SHARE_OF_BORDER = 0.25
# In the pricing program each global column may cost this share of the objective.
_PRICED_SHARE = 0.01


@dataclass(frozen=True)
class Option:
    """The keys of an option's columns and rows."""

    columns: set[int]
    rows: set[int]


def _is_zero_allowed(part: Column | Row) -> bool:
    return bool((part.lower <= 0).all() and (part.upper >= 0).all())


def _forced_to_zero(program: StagedProgram, capacities: set[int]) -> set[int]:
    """Return the columns that are 0 if these global ones are."""
    limits = capacity_limits(program)

    def is_limited(key: int, sign: int) -> bool:
        limit, column = limits.get((key, sign)), program.columns[key]
        by_row = limit is not None and capacities.issuperset(limit.slopes) and not limit.constant.any()
        return by_row or not (column.upper if sign > 0 else column.lower).any()

    zero = capacities | {key for key, _ in limits if is_limited(key, 1) and is_limited(key, -1)}
    zero |= {key for key, column in program.columns.items() if not column.lower.any() and not column.upper.any()}
    balances = [row for row in program.rows.values() if not row.lower.any() and not row.upper.any()]
    count = 0
    while count < len(zero):
        count = len(zero)
        for row in balances:
            others = [term for term in row.terms if term.column not in zero]
            if len(others) == 1 and program.columns[others[0].column].staged == row.staged:
                zero.add(others[0].column)
    return {key for key in zero if (program.columns[key].lower < program.columns[key].upper).any()}


def _find_options(program: StagedProgram, capacities: set[int]) -> list[Option]:
    """Split these global columns, and what depends on them, into options that share no row."""
    columns = _forced_to_zero(program, capacities)
    absent = {key for key, column in program.columns.items() if not column.lower.any() and not column.upper.any()}
    columns_of_row = {key: {term.column for term in row.terms} - absent for key, row in program.rows.items()}
    own_rows = {key: list(keys) for key, keys in columns_of_row.items() if keys and keys <= columns}
    pairs = np.array([(keys[0], other) for keys in own_rows.values() for other in keys], int).reshape(-1, 2)
    size = next_key(program.columns)
    _, labels = connected_components(coo_array((np.ones(len(pairs)), pairs.T), (size, size)), directed=False)
    options: dict[int, Option] = defaultdict(lambda: Option(set(), set()))
    for key in sorted(columns):
        options[labels[key]].columns.add(key)
    for key, keys in own_rows.items():
        options[labels[keys[0]]].rows.add(key)
    return list(options.values())


def unbuilt_options(program: StagedProgram, sample: Solution, margins: dict[int, float], mu: float) -> list[Option]:
    """Return the options that look unprofitable, from a point near the optimum of a sample of the periods.

    ``mu`` is the product of slack and multiplier there, summed over all periods for one staged bound. On the central
    path, an option that loses the share m of its cost is built until that loss is mu times its number of bounds.
    Its global columns' own reduced costs, whose shares of their costs are the ``margins``, add to the loss.
    """
    costs = {key: float(program.columns[key].cost[0] * sample.x[key][0]) for key in margins}
    objective = sum(abs(column.cost.sum() * sample.x[key].mean()) for key, column in program.columns.items())
    small = {key for key, cost in costs.items() if 0 < cost < _MAX_SHARE_OF_OPTION * objective}
    options = _find_options(program, {key for key in small if program.columns[key].lower[0] == 0})

    def cost_of(option: Option) -> float:
        return sum(costs.get(key, 0) for key in option.columns)

    def loses(option: Option) -> bool:
        loss = mu * sum(map(_count_staged_bounds, _parts(program, option)))
        loss += sum(margins[key] * costs[key] for key in option.columns & costs.keys())
        return loss > _MIN_MARGIN * cost_of(option)

    def is_short_term_store(option: Option) -> bool:
        levels = [sample.x[term.column] for key in option.rows for term in program.rows[key].terms if term.lag]
        changes = [np.abs(np.diff(level)).mean() > _MIN_CHANGE_OF_LEVEL * level.max() for level in levels]
        return bool(changes) and all(changes)

    options = [option for option in options if cost_of(option) and all(map(_is_zero_allowed, _parts(program, option)))]
    losing = list(filter(loses, options))
    stores = list(filter(is_short_term_store, options))
    built_stores = [store for store in stores if store not in losing]
    stores_hardly_pay = len(built_stores) <= _MAX_SHARE_BUILT * len(stores)
    if stores_hardly_pay and sum(map(cost_of, built_stores)) < _MAX_SHARE_OF_ALL_STORES * objective:
        losing += built_stores
    return _worth_leaving_out(program, losing, set(margins))


def _worth_leaving_out(program: StagedProgram, options: list[Option], global_columns: set[int]) -> list[Option]:
    """Return the options with states, and the others too if they are a large part of the border."""
    with_states = [one for one in options if any(term.lag for key in one.rows for term in program.rows[key].terms)]
    columns_of_others = sum(len(one.columns & global_columns) for one in options if one not in with_states)
    return options if columns_of_others >= _MIN_SHARE_OF_BORDER * len(global_columns) else with_states


def _parts(program: StagedProgram, option: Option) -> list[Column | Row]:
    return [*(program.columns[key] for key in option.columns), *(program.rows[key] for key in option.rows)]


def _count_staged_bounds(part: Column | Row) -> int:
    has_room = part.staged and (part.lower < part.upper).any()
    return sum(bool(has_room and np.isfinite(limit).any()) for limit in (part.lower, part.upper))


class Screening:
    """A program without some options, and the way from its solution to one of the whole program."""

    def __init__(self, program: StagedProgram, options: list[Option]) -> None:
        self.program, self.options = program, options
        self.columns = {key for option in options for key in option.columns}
        self.rows = {key for option in options for key in option.rows}
        columns = {key: column for key, column in program.columns.items() if key not in self.columns}
        rows = {
            key: replace(row, terms={term: values for term, values in row.terms.items() if term.column in columns})
            for key, row in program.rows.items()
            if key not in self.rows
        }
        self.reduced = StagedProgram(program.periods, columns, rows)

    def pricing_program(self, solution: Solution) -> StagedProgram:
        """Return the options as a program of their own, which pays and earns the solution's prices."""
        program = self.program
        costs = {key: program.columns[key].cost.copy() for key in sorted(self.columns)}
        for key in self.reduced.rows:
            for term, values in program.rows[key].terms.items():
                if term.column in costs:
                    earned = lagged(values * solution.y[key], -term.lag)
                    costs[term.column] -= sum_if_global(earned, program.columns[term.column].staged)

        def only_zeros(part: Column | Row) -> dict[str, Any]:
            """Only the bounds at 0 can bind, and so have a dual, where all the options are 0."""
            lower, upper = np.where(part.lower == 0, 0, -np.inf), np.where(part.upper == 0, 0, np.inf)
            return {"lower": compact(lower), "upper": compact(upper)}

        size = 1 + abs(sum(float(column.cost @ solution.x[key]) for key, column in self.reduced.columns.items()))
        columns, rows = {}, {}
        for key, cost in costs.items():
            column = program.columns[key]
            columns[key] = replace(column, cost=cost, **only_zeros(column))
            if not column.staged and column.cost[0] > 0:
                columns[key] = replace(columns[key], upper=_PRICED_SHARE * size / column.cost)
        # This constant makes the gap relative to the whole program's objective.
        columns[next_key(program.columns)] = Column(False, np.array([size]), np.ones(1), np.ones(1))
        for key in sorted(self.rows):
            row = program.rows[key]
            terms = {term: values for term, values in row.terms.items() if term.column in costs}
            rows[key] = replace(row, terms=terms, **only_zeros(row))
        return StagedProgram(program.periods, columns, rows)

    def unprofitable(self, pricing: StagedProgram, priced: Solution) -> list[Option]:
        """Return the options that the pricing program does not build."""

        def is_built(key: int) -> bool:
            column = pricing.columns[key]
            return not column.staged and 0 < column.upper[0] < 10 * priced.x[key][0]

        return [option for option in self.options if not any(map(is_built, option.columns))]

    def restore(self, solution: Solution, priced: Solution) -> Solution:
        """Return the whole program's solution, with the options at 0."""
        zeros = {key: np.zeros(len(self.program.columns[key].cost)) for key in self.columns}
        return Solution(solution.x | zeros, solution.y | priced.y)
