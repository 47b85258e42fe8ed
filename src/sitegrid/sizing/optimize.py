"""The public entry to solving a network."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd
import pypsa

from sitegrid.sizing.constraints import require_reserve_margin, tie_link_capacities
from sitegrid.solvers.solve import require_room, solve

_VARIABLES_PER_PERIOD = {"Generator": 1, "Link": 1, "Line": 1, "Transformer": 1, "Store": 2, "StorageUnit": 3}


def optimize(
    network: pypsa.Network,
    solver: str = "highs",
    *,
    solver_options: Mapping[str, Any] | None = None,
    threads: int | None = None,
    extra_functionality: Callable[[pypsa.Network, pd.Index], None] | None = None,
    assign_all_duals: bool = False,
    log_to_console: bool = False,
    **model_options: Any,
) -> tuple[str, str]:
    """Solve a network in place, as ``network.optimize()`` does, but accept only an optimum.

    A network that sitegrid built also gets its reserve margin and tied capacities. Afterwards
    ``network.meta["solution"]`` holds the ``solver`` and the relative ``gap``.

    Args:
        network: Any PyPSA network.
        solver: "highs", "gurobi", or "staged", which is much the fastest for a large linear network and falls
            back to HiGHS for a model that it cannot answer.
        solver_options: The solver's own options. One that it does not know is an error.
        threads: By default, the solver's choice.
        extra_functionality: Called with the network and its snapshots, to add constraints.
        assign_all_duals: As in PyPSA.
        log_to_console: Show the solver's log.
        **model_options: For ``network.optimize.create_model``, such as ``snapshots``.
            ``include_objective_constant`` is true unless given, so existing capacity costs nothing.

    Returns:
        ``("ok", "optimal")``, as PyPSA does.

    Raises:
        SolverError: The model is infeasible or unbounded, the solver stopped early, or the staged solver would
            not fit in memory. No result is written.
        InputError: The solver or one of its options is unknown.
    """
    model_options = {
        "include_objective_constant": True,
        **model_options.pop("model_kwargs", {}),
        **model_options,
    }
    everything, chosen = network.snapshots, model_options.get("snapshots")
    snapshots = everything if chosen is None else everything[everything.isin(chosen)]
    per_period = sum(count * len(network.components[kind].static) for kind, count in _VARIABLES_PER_PERIOD.items())
    require_room(solver, solver_options or {}, len(snapshots) * per_period)
    model = network.optimize.create_model(**model_options)
    tie_link_capacities(network)
    require_reserve_margin(network)
    if extra_functionality:
        extra_functionality(network, snapshots)
    outcome = solve(model, solver, solver_options or {}, threads, log_to_console)
    network.optimize.assign_solution()
    network.optimize.assign_duals(assign_all_duals)
    network.optimize.post_processing()
    network.meta = {**network.meta, "solution": asdict(outcome)}
    return "ok", "optimal"
