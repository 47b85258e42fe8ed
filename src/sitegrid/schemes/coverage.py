"""Which site covers which time window (equation 7)."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from sitegrid.config.stages import Windows
from sitegrid.core.errors import InputError
from sitegrid.core.store import open_dataset, save_dataset
from sitegrid.siting.bitsets import Coverage, pack


def build_coverage(
    blocks: Iterable[pd.DataFrame],
    potential_gw: NDArray[np.float64],
    demand_gw: pd.Series,
    selected: int,
    step_hours: int | None,
    settings: Windows,
) -> Coverage:
    """A site covers a window if its mean output is at least its share of the mean demand.

    ``blocks`` are consecutive (time, site) factors. Windows slide by one period, and none spans a jump in
    time, such as the months that a study leaves out. Without ``step_hours`` no jump can be told.
    """
    length = settings.length
    reach = np.timedelta64((length - 1) * (step_hours or 0), "h")
    words = []
    # Windows are packed 64 to a word. These are the ones that do not yet fill a word.
    pending = np.empty((len(potential_gw), 0), bool)
    # The end of the block before, in which the first windows of the next one begin.
    tail = None
    windows = 0
    for block in blocks:
        block = block if tail is None else pd.concat([tail, block])
        tail = block.iloc[max(len(block) - length + 1, 0) :]
        if len(block) < length:
            continue
        times = block.index.to_numpy()
        unbroken = (times[length - 1 :] - times[: len(times) - length + 1] == reach) | (step_hours is None)
        factor = sliding_window_view(block.to_numpy(), length, axis=0).mean(axis=-1, dtype=float)
        demand = sliding_window_view(demand_gw.loc[block.index].to_numpy(), length).mean(axis=-1)
        needed_gw = settings.demand_share * demand[:, None] / selected
        covers = (factor * potential_gw >= needed_gw)[unbroken]
        windows += len(covers)
        pending = np.hstack([pending, covers.T])
        whole = pending.shape[1] // 64 * 64
        if whole:
            words.append(pack(pending[:, :whole]))
        pending = pending[:, whole:]
    if not windows:
        raise InputError(f"`siting.windows.length` is {length} periods, longer than any unbroken span of the study.")
    if pending.size:
        words.append(pack(pending))
    return Coverage(np.hstack(words), windows)


def coverage_threshold(selected: int, share: float) -> int:
    """How many of the selected sites must cover a window: the paper's c."""
    return max(math.ceil(round(share * selected, 9)), 1)


def save_coverage(coverage: Coverage, sites: pd.Index, path: str | Path) -> None:
    layout = {"description": "window w is bit w % 8 of byte w // 8", "windows": coverage.windows}
    bits = (("site", "byte"), coverage.bits.view(np.uint8), layout)
    save_dataset(xr.Dataset({"coverage": bits}, {"site": sites.to_numpy(str)}), path)


def load_coverage(path: str | Path) -> Coverage:
    with open_dataset(path, mask_and_scale=False) as dataset:
        return Coverage(dataset.coverage.to_numpy().view("<u8"), int(dataset.coverage.windows))
