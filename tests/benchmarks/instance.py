"""A synthetic siting instance with the paper's dimensions: Table 1's sites, quotas and legacy sites."""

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
    phase = place_km @ rng.normal(0, 1 / 600, (2, 48))
    pattern = np.hstack([np.cos(phase), np.sin(phase)]) / np.sqrt(48)
    weather = lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], rng.normal(size=(96, windows)))
    level = rng.normal(-0.3, 0.1, len(regions))
    blocks = np.array_split(np.arange(len(regions)), 20)
    bits = np.vstack([pack(pattern[rows] @ weather > level[rows, None]) for rows in blocks])
    return Coverage(bits, windows), table.quota.to_numpy(), regions, legacy
