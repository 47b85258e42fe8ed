"""The snapshots of a user's network, as times."""

from typing import Any, get_args

import numpy as np
import pandas as pd
import pypsa

from sitegrid.config.stages import StepHours
from sitegrid.core.errors import InputError
from sitegrid.core.snapshots import Snapshots, snapshot_lengths_h
from sitegrid.core.timeline import HOUR, usual_step

UNDATED_YEAR = 1900
"""The weather year of a network whose snapshots are not dates."""


def _dates(network: pypsa.Network) -> pd.DatetimeIndex | None:
    """Return the snapshots as times, or None if they are numbers or names."""
    snapshots = network.snapshots
    if snapshots.inferred_type == "string":
        snapshots = pd.to_datetime(snapshots, format="ISO8601", errors="coerce", utc=True).tz_localize(None)
    is_dated = isinstance(snapshots, pd.DatetimeIndex) and not snapshots.hasnans
    return snapshots.rename("time") if is_dated and snapshots.year.min() > UNDATED_YEAR else None


def _ascend(dates: pd.DatetimeIndex | None) -> bool:
    return dates is not None and dates.is_monotonic_increasing and dates.is_unique


def time_index(network: pypsa.Network) -> pd.DatetimeIndex:
    """Return the snapshots as ascending times. If they are not such, return times that only number them."""
    dates = _dates(network)
    if dates is not None and _ascend(dates):
        return dates
    year = UNDATED_YEAR if dates is None else dates.year.min()
    return pd.date_range(f"{year}-01-01", periods=len(network.snapshots), freq="s", name="time")


def time_settings(network: pypsa.Network) -> dict[str, Any]:
    """Return the config's section `time` for a network."""
    dates = _dates(network)
    if dates is None:
        return {"years": [UNDATED_YEAR], "months": list(range(1, 13)), "step_hours": None}
    step_h = usual_step(dates) / HOUR
    weights_h = network.snapshot_weightings.generators
    is_regular = (
        _ascend(dates) and len(dates) > 1 and step_h in get_args(StepHours) and np.allclose(weights_h, step_h, 0.01)
    )
    return {
        "years": sorted(set(dates.year.tolist())),
        "months": sorted(set(dates.month.tolist())),
        "step_hours": int(step_h) if is_regular else None,
    }


def hourly_snapshots(network: pypsa.Network) -> Snapshots:
    """Return the hours that each snapshot stands for, or raise an ``InputError`` if they cannot be told."""
    dates = _dates(network)
    if dates is None or not _ascend(dates) or (dates != dates.floor("h")).any():
        raise InputError(
            "The wind of `inputs.sites` or `inputs.weather` is hourly, so the snapshots of `inputs.network` must be "
            f"ascending times on whole hours. They start with {', '.join(map(str, network.snapshots[:3]))}."
        )
    weights = network.snapshot_weightings
    return Snapshots(
        dates, snapshot_lengths_h(dates, weights.stores.to_numpy(float)), weights.generators.to_numpy(float)
    )
