"""Choose offshore wind sites, then size the power system around them.

The names in ``__all__`` are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sitegrid.core.errors import InputError, SolverError

if TYPE_CHECKING:
    from sitegrid.inputs.series.demand import read_demand
    from sitegrid.inputs.weather.reader import read_weather
    from sitegrid.resource.costs import site_costs
    from sitegrid.resource.farm_output import farm_output
    from sitegrid.siting.select import select_sites
    from sitegrid.sizing.optimize import optimize, solve_model
    from sitegrid.workflow.home import snakefile

__all__ = [
    "InputError",
    "SolverError",
    "farm_output",
    "optimize",
    "read_demand",
    "read_weather",
    "select_sites",
    "site_costs",
    "snakefile",
    "solve_model",
]

# PyPSA and numba take seconds to import, which every small job would otherwise pay.
_HOMES = {
    "farm_output": "sitegrid.resource.farm_output",
    "optimize": "sitegrid.sizing.optimize",
    "read_demand": "sitegrid.inputs.series.demand",
    "read_weather": "sitegrid.inputs.weather.reader",
    "select_sites": "sitegrid.siting.select",
    "site_costs": "sitegrid.resource.costs",
    "snakefile": "sitegrid.workflow.home",
    "solve_model": "sitegrid.sizing.optimize",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'sitegrid' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
