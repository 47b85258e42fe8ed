"""Synthetic siting instances. The paper-sized one has Table 1's sites, quotas and legacy sites."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sitegrid.siting.bitsets import Coverage, pack

WINDOWS = 29_216
THRESHOLD = 177


def paper_sized(windows=WINDOWS, seed=0):
    """Coverage, quotas, regions and legacy. Weather is correlated over about 600 km and a day."""
    table = pd.read_csv(Path(__file__).parents[2] / "resources/paper/table1.csv")
    rng = np.random.default_rng(seed)
    regions = np.repeat(np.arange(len(table)), table.candidates)
    legacy = np.concatenate([np.arange(row.candidates) < row.legacy_sites for row in table.itertuples()])
    centres = rng.normal(0, 500, (len(table), 2))
    place_km = centres[regions] + rng.normal(size=(len(regions), 2)) * 8 * np.sqrt(
        table.candidates.to_numpy()[regions, None]
    )
    bits = np.vstack([pack(block) for block in _covering(place_km, windows, rng, blocks=20)])
    return Coverage(bits, windows), table.quota.to_numpy(), regions, legacy


def many_sites(sites, windows, seed=0):
    """The same weather over sites scattered across a sea, as ``np.packbits`` packs it."""
    rng = np.random.default_rng(seed)
    blocks = _covering(rng.normal(0, 500, (sites, 2)), windows, rng, blocks=sites // 125)
    return np.vstack([np.packbits(block, axis=1) for block in blocks])


def _covering(place_km, windows, rng, blocks):
    """The coverage matrix, some sites at a time."""
    phase = place_km @ rng.normal(0, 1 / 600, (2, 48))
    pattern = np.hstack([np.cos(phase), np.sin(phase)]) / np.sqrt(48)
    weather = lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], rng.normal(size=(96, windows)))
    level = rng.normal(-0.3, 0.1, len(place_km))
    for rows in np.array_split(np.arange(len(place_km)), blocks):
        yield pattern[rows] @ weather > level[rows, None]
