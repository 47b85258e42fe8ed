"""Each solver's options, checked before use: linopy would drop a rejected one in silence."""

from collections.abc import Mapping
from typing import Any

import highspy

from sitegrid.core.errors import InputError

# Below this the simplex method is quick, and gives a vertex.
INTERIOR_POINT_ROWS = 20_000


def highs_options(is_lp: bool, rows: int, threads: int | None, given: Mapping[str, Any]) -> dict[str, Any]:
    options: dict[str, Any] = {"solver": "hipo", "run_crossover": "off"} if is_lp and rows > INTERIOR_POINT_ROWS else {}
    options |= ({"threads": threads} if threads else {}) | dict(given)
    probe = highspy.Highs()
    probe.silent()
    for name, value in options.items():
        status, kind = probe.getOptionType(name)
        if status != highspy.HighsStatus.kOk:
            raise InputError(f"`solver_options`: HiGHS has no option {name!r}.")
        if kind == highspy.HighsOptionType.kString and isinstance(value, bool):
            # YAML reads on and off as booleans.
            options[name] = value = "on" if value else "off"
        if not isinstance(value, int | float | str) or probe.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            hint = " It needs highspy-extras at the version of highspy." if value == "hipo" else ""
            raise InputError(f"`solver_options`: HiGHS refuses {name} = {value!r}.{hint}")
    return options


def gurobi_options(is_lp: bool, rows: int, threads: int | None, given: Mapping[str, Any]) -> dict[str, Any]:
    try:
        import gurobipy
    except ImportError:
        raise InputError("The solver gurobi needs gurobipy. In the checkout, run: pip install '.[gurobi]'") from None
    options: dict[str, Any] = {"method": 2, "crossover": 0} if is_lp and rows > INTERIOR_POINT_ROWS else {}
    options |= ({"threads": threads} if threads else {}) | {name.lower(): value for name, value in given.items()}
    known = {name.lower() for name in dir(gurobipy.GRB.Param)}
    for name in options:
        if name.replace("_", "") not in known:
            raise InputError(f"`solver_options`: Gurobi has no parameter {name!r}.")
    return options
