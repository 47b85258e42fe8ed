"""Estimate from a model's structure how long each method would take, and hand the model to HiGHS where that wins.

The constants were fitted on the networks of ``tests/benchmarks/real_networks.py``, on one core. Only their
ratios matter, apart from the time that is too short to be worth saving.
"""

import linopy

from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.ordering import Role
from sitegrid.solvers.staged.program import UnsuitableModelError

_NOT_WORTH_SAVING_S = 2.0
_ITERATIONS = 35
_FLOPS_PER_S = 25e9
_SECONDS_PER_ELEMENT = 1.5e-7
"""For each iteration."""
_SECONDS_PER_PATTERN_NODE = 3e-4
"""For finding and presolving the pattern, for each row or column of one period."""
_SIMPLEX_SECONDS_PER_ROW = 1e-5
# Beyond this size, the simplex method's time grows faster than the number of rows.
_SIMPLEX_LINEAR_ROWS = 1e6
# A capacity's column meets every period, which slows the simplex method. In a model with capacities, its estimated
# time is multiplied by 1 + periods / this number.
_SIMPLEX_PERIODS_WITH_CAPACITIES = 6
_HIPO_SECONDS_PER_ROW = 6e-5
_HIPO_FLOPS_PER_S = 5e9
_MAX_CORE_SIZE = 5000


class HighsIsFasterError(UnsuitableModelError):
    """The staged method would be slower than this ``method`` of HiGHS."""

    def __init__(self, method: str, reason: str) -> None:
        super().__init__(reason)
        self.method = method


def _simplex_seconds(rows: int) -> float:
    """Return the time for a model without capacities, whose columns would each meet every period."""
    return float(_SIMPLEX_SECONDS_PER_ROW * rows * max(1, rows / _SIMPLEX_LINEAR_ROWS) ** 0.5)


def require_enough_periods(model: linopy.Model, dimension: str, has_global_columns: bool) -> None:
    """Raise HighsIsFasterError if merely finding the pattern would take longer than HiGHS does."""
    periods = max(variable.sizes.get(dimension, 1) for _, variable in model.variables.items())
    pattern_s = _SECONDS_PER_PATTERN_NODE * (model.nvars + model.ncons) / periods
    highs_s = _HIPO_SECONDS_PER_ROW * model.ncons if has_global_columns else _simplex_seconds(model.ncons)
    if pattern_s > highs_s + _NOT_WORTH_SAVING_S:
        raise HighsIsFasterError("hipo" if has_global_columns else "simplex", f"it has only {periods} periods")


def require_advantage(layout: Layout, rows: int, may_hand_over: bool) -> None:
    """Raise HighsIsFasterError if the periods are too closely tied. ``rows`` is the size of the original model."""
    periods, largest_core = layout.periods, max((plan.core_size for plan in layout.chain_plans), default=0)
    if largest_core > _MAX_CORE_SIZE:
        raise UnsuitableModelError(
            f"it has no stage structure: {largest_core:,} rows of each period depend on each other"
        )
    staged_flops = hipo_flops = float(layout.border_size) ** 3
    for plan in layout.chain_plans:
        core, states, width = plan.core_size, plan.state_count, len(plan.border_nodes)
        by_period = periods * (1.5 * core**3 + (5 * states + core + 2 * width) * states * core)
        # A general solver may instead eliminate each state through all periods, which leaves the other rows dense.
        by_state = (periods * (core - states) + width) ** 3 / 3 + states * periods**3 / 3
        staged_flops += by_period
        hipo_flops += min(by_period / 2, by_state)
    staged_s = _ITERATIONS * (staged_flops / _FLOPS_PER_S + _SECONDS_PER_ELEMENT * layout.element_count)

    has_capacities = any(node.role == Role.COLUMN and layout.cost(node).any() for node in layout.border_nodes)
    seconds_by_method = {
        "hipo": _HIPO_SECONDS_PER_ROW * rows + _ITERATIONS * hipo_flops / _HIPO_FLOPS_PER_S,
        "simplex": _simplex_seconds(rows) * (1 + has_capacities * periods / _SIMPLEX_PERIODS_WITH_CAPACITIES),
    }
    method = min(seconds_by_method, key=seconds_by_method.__getitem__)
    if may_hand_over and staged_s > seconds_by_method[method] + _NOT_WORTH_SAVING_S:
        raise HighsIsFasterError(method, f"{largest_core:,} rows of each period depend on each other")
