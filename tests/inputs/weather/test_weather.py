from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import cutout

from sitegrid.core.errors import InputError
from sitegrid.core.geometry import Grid
from sitegrid.inputs.weather.reader import RUNOFF, SOLAR, WIND, Weather, read_grid

HOURS = pd.date_range("2016-01-01", periods=48, freq="h")


def speeds(paths, cells):
    chunks = Weather.check(paths, HOURS).chunks(["wnd100m"], HOURS, np.array(cells))
    return np.vstack([chunk.wnd100m for chunk in chunks])


def test_descending_latitudes_and_longitudes_to_360_are_sorted(tmp_path):
    path = cutout(tmp_path / "w.nc", HOURS, [0, 0.25, 359.75], [51, 50.75], wnd100m=[[1, 2, 3], [4, 5, 6]])
    xr.load_dataset(path).rename(x="longitude", y="latitude", time="valid_time").to_netcdf(path)
    assert read_grid(path) == Grid(-0.25, 50.75, 0.25, 0.25, 3, 2)
    assert speeds([path], range(6))[0].tolist() == [6, 4, 5, 3, 1, 2]


def test_files_join_in_any_order(tmp_path):
    rising = np.arange(48.0)[:, None, None]
    late = cutout(tmp_path / "b.nc", HOURS[10:], [0, 1], [50], wnd100m=rising[10:])
    early = cutout(tmp_path / "a.nc", HOURS[:20], [0, 1], [50], wnd100m=rising[:20])
    assert speeds([late, early], [1])[:, 0].tolist() == list(range(48))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"hours": HOURS[:40]}, r"w.nc\) lacks 2016-01-02 16:00 to 2016-01-02 23:00 UTC \(8 h\), which `time.years`"),
        ({"x": [0, 0.25, 0.75]}, "longitudes of .*w.nc are not evenly spaced"),
        ({"wnd100m": [1, np.nan, 1]}, "w.nc has no value of `wnd100m` at longitude 0.25, latitude 50"),
    ],
)
def test_faults_name_the_file(tmp_path, change, message):
    path = cutout(tmp_path / "w.nc", **{"hours": HOURS, "x": [0, 0.25, 0.5], "y": [50], "wnd100m": 1} | change)
    with pytest.raises(InputError, match=message):
        speeds([path], [0, 1])


def test_a_missing_variable_another_grid_and_another_format(tmp_path):
    first, second = (cutout(tmp_path / f"{dx}.nc", HOURS, [0, dx], [50], runoff=0) for dx in (0.25, 0.3))
    with pytest.raises(InputError, match="lacks `wnd100m`.*feature 'wind'"):
        speeds([first], [0])
    with pytest.raises(InputError, match="differ in grid"):
        speeds([first, second], [0])
    (tmp_path / "text.nc").write_text("not netCDF")
    with pytest.raises(InputError, match="text.nc is not a readable netCDF"):
        speeds([tmp_path / "text.nc"], [0])


def test_a_cutout_that_version_0_1_retrieved_still_serves_a_study():
    """Version 0.1 wrote this file through atlite, from a stand-in for the CDS with made-up constant values."""
    day = pd.date_range("2016-01-31", periods=24, freq="h")
    weather = Weather.check([str(Path(__file__).parent / "cases/retrieved_by_0.1.nc")], day)
    chunk = next(weather.chunks([*WIND, *SOLAR, *RUNOFF], day, np.arange(6)))
    means = chunk.drop_vars(["solar_altitude", "solar_azimuth"]).to_array().mean(["time", "cell"])
    assert means.values == pytest.approx([10, 2e-4, 900, 300, 200, 0.2, 280, 1e-4], rel=1e-4)
    assert weather.warnings == []
