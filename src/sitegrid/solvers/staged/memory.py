"""Refuse a run that would not fit, before the memory is asked for."""

from pathlib import Path

import psutil

from sitegrid.core.errors import SolverError

BYTES_PER_VARIABLE = 550
"""For a PyPSA model, its presolved form and the check of its answer."""

_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def _container_limit() -> float:
    """The least limit on this process's control groups, which is how Docker and Slurm limit memory."""
    limits = []
    for line in _MEMBERSHIP.read_text().splitlines() if _MEMBERSHIP.exists() else []:
        _, controllers, name = line.split(":", 2)
        group = Path(name.lstrip("/"))
        for folder in (group, *group.parents):
            for file in ("memory.max", "memory.limit_in_bytes"):
                path = _CGROUPS / controllers / folder / file
                if controllers in ("", "memory") and path.exists() and (text := path.read_text().strip()).isdigit():
                    limits.append(float(text))
    return min(limits, default=float("inf"))


def require_memory(more_bytes: float, limit_gb: float | None) -> None:
    held = psutil.Process().memory_info().rss
    limit = limit_gb * 1e9 if limit_gb else min(held + psutil.virtual_memory().available, _container_limit())
    if held + more_bytes > limit:
        raise SolverError(
            f"The staged solver needs about {(held + more_bytes) / 1e9:.3g} GB for this model, but has "
            f"{limit / 1e9:.3g} GB. Use fewer or longer periods or more memory, or set `memory_limit_gb` in "
            "`solver_options` to try anyway.",
            "memory_limit",
        )
