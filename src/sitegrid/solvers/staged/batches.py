"""Store many series as batches, so that a constant series takes almost no room."""

from collections.abc import Sequence

import numpy as np

from sitegrid.solvers.staged.lanes import LANES, empty_batches


def count_batches(length: int) -> int:
    return -(-length // LANES)


def padded(values: np.ndarray) -> np.ndarray:
    """Return the values as batches. The last is filled up with zeros."""
    batches = np.zeros((count_batches(len(values)), LANES))
    batches.reshape(-1)[: len(values)] = values
    return batches


def pack_series(series: Sequence[np.ndarray | None], periods: int, spare: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Return a table of batches, and the place in it of each series in each tile, with the axes (tile, series).

    Every series is 0 beyond the last period. None reserves room for a series that is written later. The table starts
    with ``spare`` batches for the caller's own use, and keeps those of a tile together.
    """
    tiles = count_batches(periods)
    number_of_constant: dict[float, int] = {}
    numbers = np.empty(len(series), np.int64)
    varying: list[int] = []
    for position, values in enumerate(series):
        if values is not None and (values.strides == (0,) or (values == values[0]).all()):
            numbers[position] = number_of_constant.setdefault(float(values[0]), len(number_of_constant))
        else:
            numbers[position] = len(varying)
            varying.append(position)

    # Each constant has one batch for the last tile, and one for all others.
    first_varying = spare + 2 * len(number_of_constant)
    table = empty_batches(first_varying + tiles * len(varying))
    constants = table[spare:first_varying].reshape(len(number_of_constant), 2, LANES)
    constants[:] = np.array(list(number_of_constant))[:, None, None]
    constants[:, 1, periods - (tiles - 1) * LANES :] = 0
    by_tile = table[first_varying:].reshape(tiles, len(varying), LANES)
    for number, position in enumerate(varying):
        if (values := series[position]) is not None:
            by_tile[:, number] = padded(values)

    tile = np.arange(tiles)[:, None]
    places = (spare + 2 * numbers + (tile == tiles - 1)).astype(np.uint32)
    places[:, varying] = first_varying + tile * len(varying) + numbers[varying]
    return table, places
