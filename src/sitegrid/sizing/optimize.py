"""The public functions that solve a PyPSA network or a linopy model."""

import logging
import warnings
from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

import linopy
import pandas as pd
import pypsa

from sitegrid.core.errors import InputError, listing
from sitegrid.sizing.constraints import CONSTRAINTS
from sitegrid.solvers.compress import compress_model
from sitegrid.solvers.solve import require_room, solve

_VARIABLES_PER_PERIOD = {"Generator": 1, "Link": 1, "Line": 1, "Transformer": 1, "Store": 2, "StorageUnit": 3}
_HAS_CONSTRAINTS = "sitegrid_constraints"
"""The attribute of a model's parameters that says that sitegrid's constraints have been added."""
_CONTENTS = "sitegrid_contents"
"""The attribute that holds the names of all that a model had when ``optimize`` solved it."""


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

    It builds a new model, and warns if that discards one which you built or changed. ``solve_model`` solves such a one.

    Parameters
    ----------
    network : pypsa.Network
        Any PyPSA network, in any consistent units. The results are in the same units. The networks that sitegrid
        saves are in GW, GWh, million EUR and kt of CO2.
    solver : {"highs", "gurobi", "staged"}, default "highs"
        ``"staged"`` is sitegrid's own solver for large linear networks. It passes a model to HiGHS where that
        is faster, or where it cannot answer. ``"gurobi"`` needs gurobipy and a licence.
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
    earlier = _model_of(network)
    if earlier is not None and earlier.parameters.attrs.get(_CONTENTS) != _contents(earlier):
        warnings.warn(
            "`sitegrid.optimize` builds a new model, and discards `network.model` with all that was added to it. To "
            "solve that model, call `sitegrid.solve_model(network)`.",
            stacklevel=2,
        )
    del earlier
    snapshots = build_model(network, solver, solver_options or {}, **model_options)
    if extra_functionality:
        extra_functionality(network, snapshots)
    network.model.parameters.attrs[_CONTENTS] = _contents(network.model)
    compress_model(network.model, "snapshot")
    return solve_model(
        network,
        solver,
        solver_options=solver_options,
        threads=threads,
        assign_all_duals=assign_all_duals,
        log_to_console=log_to_console,
    )


def solve_model(
    x: pypsa.Network | linopy.Model,
    solver: str = "staged",
    *,
    time: str = "snapshot",
    solver_options: Mapping[str, Any] | None = None,
    threads: int | None = None,
    assign_all_duals: bool = False,
    log_to_console: bool = False,
) -> tuple[str, str]:
    """Solve a model that has already been built, in place, and accept only an optimum.

    Parameters
    ----------
    x : pypsa.Network or linopy.Model
        For a network, ``network.model`` is solved with all that was added to it, and the results are written to the
        network, as ``network.optimize.solve_model()`` does. A network that sitegrid built first gets sitegrid's
        constraints, as in ``optimize``, unless its model has had them. A plain model keeps its results in itself.
    solver : {"staged", "highs", "gurobi"}, default "staged"
        As in ``optimize``.
    time : str, default "snapshot"
        The dimension of the model's variables along which it repeats.
    solver_options, threads, assign_all_duals, log_to_console
        As in ``optimize``.

    Returns
    -------
    status, condition : str
        Always ``("ok", "optimal")``.

    Raises
    ------
    SolverError
        As in ``optimize``.
    InputError
        If the network has no model, if no variable has the dimension that ``time`` names, or if the solver or one of
        its options is unknown.

    Examples
    --------
    Buy 1 in each of three hours, at the prices 1, 5 and 2, with a store that holds 1.

    >>> import linopy
    >>> import pandas as pd
    >>> import sitegrid
    >>> prices = pd.Series([1.0, 5.0, 2.0]).rename_axis("hour")
    >>> model = linopy.Model()
    >>> bought = model.add_variables(0, coords=[prices.index], name="bought")
    >>> level = model.add_variables(0, 1, coords=[prices.index], name="level")
    >>> _ = model.add_constraints(bought + level.roll(hour=1) - level == 1)
    >>> model.add_objective((bought * prices).sum())
    >>> sitegrid.solve_model(model, time="hour")
    ('ok', 'optimal')
    >>> round(model.objective.value, 4)
    4.0
    """
    if not isinstance(x, pypsa.Network | linopy.Model):
        raise InputError(f"`solve_model` takes a pypsa.Network or a linopy.Model, not a {type(x).__name__}.")
    model = _model_of(x) if isinstance(x, pypsa.Network) else x
    if model is None:
        raise InputError("The network has no model. Call `network.optimize.create_model()`, or `sitegrid.optimize`.")
    dimensions = {str(name) for _, variable in model.variables.items() for name in variable.dims}
    if time != "snapshot" and time not in dimensions:
        raise InputError(f"`time`: no variable has the dimension {time!r}. They have {listing(sorted(dimensions))}.")
    if isinstance(x, pypsa.Network):
        _add_constraints(x)

    outcome = solve(model, solver, solver_options or {}, threads, log_to_console, time)
    if isinstance(x, pypsa.Network):
        x.meta = {**x.meta, "solution": asdict(outcome)}
        assign_results(x, assign_all_duals)
    return "ok", "optimal"


def _model_of(network: pypsa.Network) -> linopy.Model | None:
    """Return the network's model, without the warning that PyPSA logs if there is none."""

    def discard(_: logging.LogRecord) -> bool:
        return False

    logger = logging.getLogger(pypsa.Network.__module__)
    logger.addFilter(discard)
    try:
        return network.model
    finally:
        logger.removeFilter(discard)


def _contents(model: linopy.Model) -> str:
    return repr([*model.variables, *model.constraints])


def _add_constraints(network: pypsa.Network) -> None:
    if not network.model.parameters.attrs.get(_HAS_CONSTRAINTS):
        for add_constraint in CONSTRAINTS:
            add_constraint(network)
        network.model.parameters.attrs[_HAS_CONSTRAINTS] = 1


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
    _add_constraints(network)
    return snapshots


def _variables_per_period(network: pypsa.Network) -> int:
    """Estimate the size of the model before it is built, since building it takes much memory too."""
    return sum(count * len(network.components[kind].static) for kind, count in _VARIABLES_PER_PERIOD.items())
