"""Single days, as the kernels' records."""

import numpy as np

from sitegrid.companions.pathways.record_kernels import GRID, HOURS, STORE, UNIT
from sitegrid.companions.pathways.store_kernels import dispatch_stores


def blank_day(units, stores):
    return np.zeros(1, GRID)[0], np.zeros(units, UNIT), np.zeros(stores, STORE)


def dispatch(grid, units, stores):
    grid["load"], grid["order"] = grid["residual"], np.argsort(-grid["residual"])
    dispatch_stores(grid, units, stores)


def random_day(seed, count=2):
    """Pumped hydro and a fleet that comes and goes. Even seeds have round numbers, and so ties and empty steps."""
    rng = np.random.default_rng(seed)

    def draw(low, high, size=None):
        return rng.uniform(low, high, size) if seed % 2 else low + (high - low) * rng.integers(0, 6, size) / 5

    grid, units, stores = blank_day(rng.integers(1, 7), count)
    units["price"] = np.sort(draw(0, 150, len(units)))
    units["headroom"] = draw(0, 600, (len(units), 1 if rng.random() < 0.5 else HOURS))
    swing = draw(0, 800) * np.sin(np.arange(HOURS) * np.pi / 12 + rng.uniform(0, 6)).round(1)
    grid["residual"] = draw(-300, 1500) + swing + draw(0, 1) * draw(-500, 500, HOURS)
    grid["import_price"] = np.maximum(draw(0, 300, HOURS), units["price"].max() + 1)
    grid["peak_hour"] = rng.integers(HOURS) if rng.random() < 0.5 else grid["residual"].argmax()
    for number, store in enumerate(stores):
        connected = np.repeat(draw(0, 1, 8), 3) if number % 2 else 1
        store["storage"] = (size := draw(100, 4000)) * connected
        store["charge_mw"], store["discharge_mw"] = draw(20, 900) * connected, draw(20, 900) * connected
        store["charge_limit"] = store["charge_mw"] * np.minimum(draw(0, 3, HOURS), 1)
        store["discharge_limit"] = store["discharge_mw"] * np.minimum(draw(0, 3, HOURS), 1)
        store["charge_efficiency"], store["discharge_efficiency"] = draw(0.6, 1), draw(0.75, 1)
        store["content_mwh"] = size * draw(0, 1) * rng.integers(2)
    stores["forced"] = rng.integers(2, size=count)
    stores["forced"][rng.integers(count)] = 1
    return grid, units, stores
