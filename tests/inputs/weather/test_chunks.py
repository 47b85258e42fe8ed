"""Compressed files are read along their chunks."""

from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sitegrid.core.timeline import chunked
from sitegrid.inputs.weather import chunks
from sitegrid.inputs.weather.reader import Weather
from sitegrid.inputs.weather.tracks import Track

HOURS = pd.date_range("2016-01-01", periods=24 * 20, freq="h")
VALUES = np.random.default_rng(0).uniform(1, 900, (len(HOURS), 11, 9)).astype("f4")


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Reads a file a day at a time. Returns the values, and how often each chunk was unpacked."""
    monkeypatch.setattr("sitegrid.inputs.weather.reader.chunked", lambda hours, width: chunked(hours, width, 1))
    monkeypatch.setattr(chunks, "_VALUES_PER_READ", 1)
    read_track = Track.read

    def run(shape, cells):
        axes = {"time": HOURS, "lat": np.arange(11.0), "lon": np.arange(9.0)}
        data = xr.DataArray(VALUES, axes).to_dataset(name="influx_direct").sortby("lat", ascending=False)
        data.to_netcdf(tmp_path / "w.nc", encoding={"influx_direct": {"zlib": True, "chunksizes": shape}})
        unpacked = Counter()

        def counted(track, dataset, rows, box):
            positions = (np.arange(len(HOURS))[rows], 10 - np.arange(11)[box["y"]], np.arange(9)[box["x"]])
            unpacked.update(product(*(set(along // size) for along, size in zip(positions, shape, strict=True))))
            return read_track(track, dataset, rows, box)

        monkeypatch.setattr(Track, "read", counted)
        days = Weather.check([str(tmp_path / "w.nc")], HOURS).chunks(["influx_direct"], HOURS, np.array(cells))
        values = np.vstack([day.influx_direct for day in days])
        np.testing.assert_array_equal(values[:-1], VALUES.reshape(len(HOURS), -1)[1:, cells])
        return unpacked

    return run


@pytest.mark.parametrize("shape", [(100, 11, 9), (480, 4, 3), (170, 5, 9), (24, 11, 9)])
def test_each_chunk_is_unpacked_once(read, shape):
    assert set(read(shape, [*range(98, -1, -1), 5]).values()) == {1}


def test_chunks_without_a_wanted_cell_are_not_unpacked(read):
    assert read((480, 4, 3), [0, 98]) == {(0, 2, 0): 1, (0, 0, 2): 1}


def test_a_chunk_too_large_to_keep_is_read_in_equal_spans(read, monkeypatch):
    monkeypatch.setattr(chunks, "KEPT_VALUES", 99 * 200)
    assert read((480, 11, 9), list(range(99))) == {(0, 0, 0): 3}
