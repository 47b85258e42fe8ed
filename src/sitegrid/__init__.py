"""Choose offshore wind sites, then size the power system around them.

The names in ``__all__`` are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sitegrid.errors import InputError, SolverError

if TYPE_CHECKING:
    from sitegrid.siting.select import select_sites
    from sitegrid.sizing.optimize import optimize

__all__ = ["InputError", "SolverError", "optimize", "select_sites"]

# PyPSA and numba take seconds to import, which every small job would otherwise pay.
_HOMES = {"optimize": "sitegrid.sizing.optimize", "select_sites": "sitegrid.siting.select"}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'sitegrid' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
