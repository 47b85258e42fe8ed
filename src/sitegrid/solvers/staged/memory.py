"""Refuse a run that would not fit, before the memory is asked for."""

from pathlib import Path

import psutil

from sitegrid.core.errors import SolverError

BYTES_PER_VARIABLE = 550
"""The memory for a PyPSA model, its presolved form and the check of its answer."""

_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def _container_limit_bytes() -> float:
    """Return the lowest limit on this process's control groups, which is how Docker and Slurm limit memory."""
    if not _MEMBERSHIP.exists():
        return float("inf")
    limit_files = []
    for line in _MEMBERSHIP.read_text().splitlines():
        _, controllers, name = line.split(":", 2)
        if controllers not in ("", "memory"):
            continue
        group = Path(name.lstrip("/"))
        for folder in (group, *group.parents):
            # Versions 2 and 1 of control groups name the file differently.
            limit_files.append(_CGROUPS / controllers / folder / "memory.max")
            limit_files.append(_CGROUPS / controllers / folder / "memory.limit_in_bytes")
    texts = [path.read_text().strip() for path in limit_files if path.exists()]
    return min((float(text) for text in texts if text.isdigit()), default=float("inf"))


def require_memory(more_bytes: float, limit_gb: float | None) -> None:
    """Raise SolverError if the process cannot grow by ``more_bytes``, within ``limit_gb`` or else the free memory."""
    used_bytes = psutil.Process().memory_info().rss
    needed_bytes = used_bytes + more_bytes
    if limit_gb:
        limit_bytes = limit_gb * 1e9
    else:
        limit_bytes = min(used_bytes + psutil.virtual_memory().available, _container_limit_bytes())
    if needed_bytes > limit_bytes:
        raise SolverError(
            f"The staged solver needs about {needed_bytes / 1e9:.3g} GB for this model, but has "
            f"{limit_bytes / 1e9:.3g} GB. Use fewer or longer periods or more memory, or set `memory_limit_gb` in "
            "`solver_options` to try anyway.",
            "memory_limit",
        )
