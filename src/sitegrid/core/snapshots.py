"""The snapshots of a user's network as spans of hours, so that hourly series can be brought to them."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.core.timeline import HOUR, usual_step

_MOST_SAMPLES = 24


def snapshot_lengths_h(starts: pd.DatetimeIndex, weights_h: np.ndarray) -> np.ndarray:
    """Return the hours of the calendar that each of some sorted snapshots stands for.

    A snapshot whose weight is the time to the next one lasts until then, as after resampling or segmentation. Any
    other is a sample, such as an hour of a typical day, and lasts the usual step or its weight if that is shorter.
    """
    to_next_h = np.diff(starts) / HOUR.to_timedelta64()
    reaches_next = np.isclose(to_next_h, weights_h[:-1], rtol=0.02)
    last_h = weights_h[-1] if reaches_next.all() else np.inf
    to_next_h = np.append(to_next_h, last_h)
    reaches_next = np.append(reaches_next, reaches_next.all())
    as_sample_h = np.minimum(np.minimum(to_next_h, weights_h), usual_step(starts) / HOUR)
    return np.maximum(np.where(reaches_next, to_next_h, as_sample_h).round(), 1).astype(int)


@dataclass(frozen=True)
class Snapshots:
    """Periods that start on whole hours, in ascending order. They may differ in length and in weight."""

    starts: pd.DatetimeIndex
    lengths_h: np.ndarray
    weights_h: np.ndarray

    @property
    def hours(self) -> pd.DatetimeIndex:
        """Every hour that a period covers."""
        first_of_period = np.repeat(np.cumsum(self.lengths_h) - self.lengths_h, self.lengths_h)
        offsets_h = np.arange(self.lengths_h.sum()) - first_of_period
        return pd.DatetimeIndex(self.starts.repeat(self.lengths_h) + pd.to_timedelta(offsets_h, "h"), name="time")

    def regroup(
        self, chunks: Iterable[tuple[np.ndarray, np.ndarray]]
    ) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
        """From chunks of two hourly arrays, yield some periods, with means of the first and samples of the second.

        Every period gets equally many samples, which are spread evenly over its hours. They are by period, sample
        and site. If the second array is empty, so are they.
        """
        samples = min(math.lcm(*np.unique(self.lengths_h).tolist()), max(_MOST_SAMPLES, self.lengths_h.max()))
        ends = np.cumsum(self.lengths_h)
        done = 0
        left_over: list[np.ndarray] = []
        for chunk in chunks:
            to_average, to_sample = (
                (np.concatenate(parts) for parts in zip(left_over, chunk, strict=True)) if left_over else chunk
            )
            hours_done = ends[done] - self.lengths_h[done]
            periods = slice(done, int(np.searchsorted(ends, hours_done + len(to_average), "right")))
            lengths_h = self.lengths_h[periods]
            first_rows, rows_used = np.cumsum(lengths_h) - lengths_h, lengths_h.sum()
            left_over = [to_average[rows_used:], to_sample[rows_used:]]
            if rows_used:
                means = np.add.reduceat(to_average[:rows_used], first_rows) / lengths_h[:, None]
                rows = first_rows[:, None] + (lengths_h[:, None] * (np.arange(samples) + 0.5) / samples).astype(int)
                yield periods, means, to_sample[rows] if to_sample.size else to_sample
                done = periods.stop
