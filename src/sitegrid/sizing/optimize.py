"""The public function that solves a PyPSA network."""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd
import pypsa

from sitegrid.sizing.constraints import CONSTRAINTS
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

    A network that sitegrid built also gets the constraints that PyPSA alone ignores: the reserve margin, the floors
    on offshore capacity, and the ties between the capacities of links. Afterwards ``network.meta["solution"]`` holds
    the ``solver`` that answered and the relative ``gap``.

    Parameters
    ----------
    network : pypsa.Network
        Any PyPSA network, in any consistent units. The results are in the same units. The networks that sitegrid
        saves are in GW, GWh, million EUR and kt of CO2.
    solver : {"highs", "gurobi", "staged"}, default "highs"
        ``"staged"`` is sitegrid's own solver for large linear networks. It passes a model that it cannot solve to
        HiGHS. ``"gurobi"`` needs gurobipy and a licence.
    solver_options : dict, optional
        The solver's own options, such as ``{"time_limit": 60}`` in seconds. An unknown option is an error.
    threads : int, optional
        The number of threads. By default, the solver chooses.
    extra_functionality : callable, optional
        Called as ``extra_functionality(network, snapshots)`` before solving, to add constraints to ``network.model``.
    assign_all_duals : bool, default False
        Whether to write the dual values of all constraints to the network, as in PyPSA.
    log_to_console : bool, default False
        Whether to print the solver's log.
    **model_options
        Passed to ``network.optimize.create_model``, for example ``snapshots``. ``include_objective_constant`` is
        true unless it is given, so that existing capacity costs nothing.

    Returns
    -------
    status, condition : str
        Always ``("ok", "optimal")``, as PyPSA returns for an optimum.

    Raises
    ------
    SolverError
        If the model is infeasible or unbounded, if the solver stopped early, or if the staged solver would not fit
        in memory. No result is written to the network.
    InputError
        If the solver or one of its options is unknown.

    Examples
    --------
    A gas plant must meet a load of 100 MW in one hour and 60 MW in the next. It costs 10 EUR/MW and 50 EUR/MWh.

    >>> import pypsa
    >>> import sitegrid
    >>> network = pypsa.Network(snapshots=range(2))
    >>> _ = network.add("Bus", "town")
    >>> _ = network.add("Load", "demand", bus="town", p_set=[100, 60])
    >>> _ = network.add("Generator", "gas", bus="town", p_nom_extendable=True, capital_cost=10, marginal_cost=50)
    >>> sitegrid.optimize(network)
    ('ok', 'optimal')
    >>> round(network.generators.p_nom_opt["gas"])
    100
    >>> round(network.objective)
    9000
    """
    solver_options = solver_options or {}
    snapshots = build_model(network, solver, solver_options, **model_options)
    if extra_functionality:
        extra_functionality(network, snapshots)

    outcome = solve(network.model, solver, solver_options, threads, log_to_console)
    network.meta = {**network.meta, "solution": asdict(outcome)}
    assign_results(network, assign_all_duals)
    return "ok", "optimal"


def assign_results(network: pypsa.Network, assign_all_duals: bool = False) -> None:
    """Write the solution of ``network.model`` to the network."""
    network.optimize.assign_solution()
    network.optimize.assign_duals(assign_all_duals)
    network.optimize.post_processing()


def build_model(
    network: pypsa.Network, solver: str, solver_options: Mapping[str, Any], **model_options: Any
) -> pd.Index:
    """Build ``network.model`` with sitegrid's constraints, if the solver could hold it. Return its snapshots."""
    # PyPSA's own `optimize` takes these options inside `model_kwargs`, so both forms are accepted.
    nested_options = model_options.pop("model_kwargs", {})
    model_options = {"include_objective_constant": True, **nested_options, **model_options}
    snapshots = network.snapshots
    if model_options.get("snapshots") is not None:
        snapshots = snapshots[snapshots.isin(model_options["snapshots"])]
    require_room(solver, solver_options, len(snapshots) * _variables_per_period(network))

    network.optimize.create_model(**model_options)
    for add_constraint in CONSTRAINTS:
        add_constraint(network)
    return snapshots


def _variables_per_period(network: pypsa.Network) -> int:
    """Estimate the size of the model before it is built, since building it takes much memory too."""
    return sum(count * len(network.components[kind].static) for kind, count in _VARIABLES_PER_PERIOD.items())
