"""Choose the options for HiGHS and Gurobi, and check the user's own. linopy would silently drop a rejected one."""

from collections.abc import Mapping
from typing import Any

import highspy

from sitegrid.core.errors import InputError
from sitegrid.core.highs import SilentHighs

# Up to this many rows the simplex method is quick, and gives a vertex.
INTERIOR_POINT_ROWS = 20_000


def highs_options(is_lp: bool, rows: int, threads: int | None, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the defaults for a model of this kind and size, overridden by the ``given`` options."""
    options: dict[str, Any] = {}
    if is_lp and rows > INTERIOR_POINT_ROWS:
        options |= {"solver": "hipo", "run_crossover": "off"}
    if threads:
        options["threads"] = threads
    options |= given
    highs = SilentHighs()
    for name, value in options.items():
        status, kind = highs.getOptionType(name)
        if status != highspy.HighsStatus.kOk:
            raise InputError(f"`solver_options`: HiGHS has no option {name!r}.")
        if kind == highspy.HighsOptionType.kString and isinstance(value, bool):
            # YAML reads on and off as booleans.
            value = "on" if value else "off"
            options[name] = value
        if not isinstance(value, int | float | str) or highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            hint = " It needs highspy-extras at the version of highspy." if value == "hipo" else ""
            raise InputError(f"`solver_options`: HiGHS refuses {name} = {value!r}.{hint}")
    return options


def gurobi_options(is_lp: bool, rows: int, threads: int | None, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the same for Gurobi, whose parameter names may be written in any case."""
    try:
        import gurobipy
    except ImportError:
        raise InputError("The solver gurobi needs gurobipy. In the checkout, run: pip install '.[gurobi]'") from None
    options: dict[str, Any] = {}
    if is_lp and rows > INTERIOR_POINT_ROWS:
        options |= {"method": 2, "crossover": 0}
    if threads:
        options["threads"] = threads
    options |= {name.lower(): value for name, value in given.items()}
    known = {name.lower() for name in dir(gurobipy.GRB.Param)}
    for name in options:
        if name.replace("_", "") not in known:
            raise InputError(f"`solver_options`: Gurobi has no parameter {name!r}.")
    return options
