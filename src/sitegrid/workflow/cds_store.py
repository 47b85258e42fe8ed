"""The years of ERA5 in the store of downloads. Each is kept under its request: the grid, the year and the months."""

from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path

import numpy as np

from sitegrid.core.geometry import Grid
from sitegrid.core.store import open_dataset
from sitegrid.core.timeline import study_hours
from sitegrid.workflow.downloads import DOWNLOADS, request_key


def cds_path(grid: Grid, year: int, months: Sequence[int]) -> Path:
    """Where the answer to a request is stored."""
    key = request_key([round(float(value), 6) for value in astuple(grid)], sorted(months))
    return DOWNLOADS / "cds" / key / f"era5-{year}.nc"


def find_cds_year(grid: Grid, year: int, months: Sequence[int]) -> Path | None:
    """A stored file that answers the request. Version 0.1 named the folder after the study, so contents decide."""
    if (path := cds_path(grid, year, months)).exists():
        return path
    hours = study_hours([year], months)
    for path in sorted(DOWNLOADS.glob(f"cds/*/era5-{year}.nc")):
        try:
            with open_dataset(path) as cutout:
                has_grid = _is_same_axis(cutout["x"].to_numpy(), grid.x) and _is_same_axis(
                    cutout["y"].to_numpy(), grid.y
                )
                if has_grid and hours.isin(cutout.indexes["time"]).all():
                    return path
        except (OSError, KeyError, ValueError):
            continue
    return None


def _is_same_axis(found: np.ndarray, wanted: np.ndarray) -> bool:
    return len(found) == len(wanted) and np.allclose(np.sort(found), wanted, rtol=0, atol=1e-4)
