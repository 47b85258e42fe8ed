"""Hourly series on the snapshots of a user's network."""

import numpy as np
import pandas as pd
import pytest

from sitegrid.core.snapshots import Snapshots, snapshot_lengths_h


def starts(*hours):
    return pd.Timestamp("2013-01-01") + pd.to_timedelta(hours, "h")


@pytest.mark.parametrize(
    ("hours", "weights", "expected"),
    [
        pytest.param([0, 24, 48], [24, 24, 24], [24, 24, 24], id="resampled"),
        pytest.param([0, 2, 9], [2, 7, 5], [2, 7, 5], id="segments"),
        pytest.param([0, 1, 2, 500, 501, 502], [30] * 6, [1] * 6, id="typical days"),
        pytest.param([0, 3, 6], [1, 1, 1], [1, 1, 1], id="every third hour"),
        pytest.param([0, 3, 6], [2920] * 3, [3, 3, 3], id="scaled to a year"),
    ],
)
def test_the_hours_that_a_snapshot_stands_for(hours, weights, expected):
    assert snapshot_lengths_h(starts(*hours), np.array(weights, float)).tolist() == expected


@pytest.mark.parametrize("seed", range(10))
def test_means_do_not_depend_on_where_the_chunks_end(seed):
    rng = np.random.default_rng(seed)
    lengths = rng.choice([1, 2, 3, 4, 6, 12], 9)
    snapshots = Snapshots(starts(*(np.cumsum(lengths + 1) - lengths)), lengths, lengths)
    values = rng.random((lengths.sum(), 2))
    assert snapshots.hours.is_unique and snapshots.hours[lengths[0]] == snapshots.starts[1]
    chunks = np.split(values, np.sort(rng.choice(np.arange(1, len(values)), 4, replace=False)))
    _, means, samples = zip(*snapshots.regroup((chunk, chunk) for chunk in chunks), strict=True)
    expected = [part.mean(axis=0) for part in np.split(values, np.cumsum(lengths)[:-1])]
    assert np.concatenate(means) == pytest.approx(np.array(expected))
    # Every length divides the number of samples, so each hour is sampled equally often.
    assert np.concatenate(samples).mean(axis=1) == pytest.approx(np.array(expected))
