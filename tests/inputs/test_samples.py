"""The public samples, against what pandas and xarray give when told each file's layout."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sitegrid import InputError, read_demand, read_weather
from sitegrid.core.timeline import study_hours
from sitegrid.inputs.geography.shapes import read_shapes, read_zones
from sitegrid.inputs.series.reader import FACTOR, POWER, read_series
from sitegrid.inputs.tables.sheets import TableFile
from sitegrid.inputs.weather.reader import Weather

pytestmark = pytest.mark.real_data


def one(mirror, pattern):
    (path,) = mirror.glob(pattern)
    return path


@pytest.mark.parametrize("pattern", ["openego/**/*.nc", "panagop/**/*.nc", "DTUWind*/**/*.nc", "cgalsal/**/*.nc"])
def test_cds_netcdf(mirror, pattern):
    raw = xr.load_dataset(path := one(mirror, pattern)).sortby("latitude")
    speed = np.hypot(raw.u100, raw.v100)
    if "expver" in speed.dims:
        assert speed.sel(expver=1).isnull().any()
        speed = speed.sel(expver=1).fillna(speed.sel(expver=5))
    weather = read_weather(path)
    np.testing.assert_allclose(weather.wnd100m, speed, rtol=1e-5)
    for ours, theirs in zip(weather.wnd100m.dims, speed.dims, strict=True):
        np.testing.assert_array_equal(weather[ours], speed[theirs])


def test_monthly_means_cannot_drive_a_study(mirror):
    with pytest.raises(InputError, match="Its step is a month: request ERA5's hourly data"):
        Weather.check([str(one(mirror, "cgalsal/**/*.nc"))], study_hours([2020]))


def test_an_atlite_cutout_is_unchanged(mirror):
    path = one(mirror, "calliope-project/**/cutout.nc")
    xr.testing.assert_allclose(read_weather(path), xr.load_dataset(path))


def test_grib_at_ten_metres(mirror, tmp_path):
    # The first four days: all 17,520 messages take seconds.
    (path := tmp_path / "days.grib").write_bytes(one(mirror, "panagop/**/*.grib").read_bytes()[: 192 * 120])
    with pytest.raises(InputError, match="at 10 m, but not at 100 m. Request 100m_u_component_of_wind"):
        read_weather(path)
    raw = xr.load_dataset(path, engine="cfgrib", indexpath="")
    raw.to_netcdf(tmp_path / "converted.nc")
    for file in (path, tmp_path / "converted.nc"):
        speed = read_weather(file, variables=["wnd10m"]).wnd10m
        np.testing.assert_allclose(speed, np.hypot(raw.u10, raw.v10), rtol=1e-6)
        assert (speed.x.item(), speed.y.item()) == (25.9, 37) and speed.indexes["time"].equals(study_hours([2015])[:96])


def test_transparency_in_local_time(mirror):
    load = read_demand(one(mirror, "MergHQ/**/*.csv"))
    assert (list(load), len(load), len(load.attrs["filled"])) == (["FI"], 8760, 2)
    assert load.FI["2017-12-31 23:00"] == 9715
    assert load.FI["2018-03-25 00:00":"2018-03-25 01:00"].tolist() == [9909, 9871]
    assert load.FI["2018-10-27 23:00":"2018-10-28 02:00"].tolist() == [9483, 9254, 9257, 9381]


def test_opsd(mirror):
    raw = pd.read_csv(path := one(mirror, "Srujan-05/**/*.csv"), index_col=0, parse_dates=True)
    load = read_demand(path)
    assert list(load) == ["AT", "CH", "FR"] and load.index.equals(raw.index)
    published = raw.filter(like="load_actual")
    np.testing.assert_allclose(read_demand(path, keep_outliers=True), published.interpolate())
    # The only spike is France's 158 GW on 7 July 2020.
    np.testing.assert_allclose(load, published.replace(158_000, np.nan).interpolate())
    with pytest.raises(InputError, match=r"FR has no values from 2018-08-12 07:00 to 2018-08-12 11:00 UTC \(5 h\)"):
        read_demand(path, max_gap_hours=3)


def test_the_statistics_workbook_whose_utc_column_skips_an_hour(mirror):
    load = read_demand(one(mirror, "oitzinger*/**/*.xlsx"))
    assert (load.index.tz_localize(None).equals(study_hours([2023])), load.attrs["filled"]) == (True, [])
    assert load.AT["2023-03-26 01:00":"2023-03-26 03:00"].tolist() == [4938.6, 4843.8, 4986]
    assert load.AT.sum() == pytest.approx(58_215_843.7)


def test_semicolons_and_three_letter_codes(mirror):
    raw = pd.read_csv(path := one(mirror, "martavp/**/electricity_demand.csv"), sep=";", index_col=0)
    load = read_demand(path)
    np.testing.assert_allclose(load, raw)
    assert dict(zip(raw, load, strict=True)).items() >= {"GBR": "GB", "SRB": "RS", "SVN": "SI", "NOR": "NO"}.items()


def test_load_without_a_header_is_refused(mirror):
    paths = [*mirror.glob("MPavicevic/**/TotalLoadValue/*/2019.csv"), *mirror.glob("slaweks17/**/MHL_t*.csv")]
    assert len(paths) > 30
    for path in paths:
        if path.parent.name == "IE":
            # Its first row happens to hold the export's name for the column.
            assert read_demand(path).IE["2019-01-01 00:00"] == 2979.5
            continue
        with pytest.raises(InputError, match="it has no header"):
            read_demand(path)


def test_an_islands_load_in_kilowatts_under_a_title(mirror):
    path = one(mirror, "Microgrids-X/**/Ouessant_data_2016.csv")
    load = read_demand(path, countries=["FR"], timezone="UTC", unit="kW")
    np.testing.assert_allclose(load.FR, pd.read_csv(path, skiprows=1).Load / 1000)


def test_wind_series(mirror):
    path = next(mirror.glob("andrewlyden/**/wind_offshore_pipeline_2015.csv"))
    raw = pd.read_csv(path, index_col=0)
    with pytest.raises(InputError, match="must be a capacity factor"):
        read_series(TableFile(path, timezone="UTC"), list(raw), study_hours([2015]), FACTOR)
    names = [name.strip() for name in raw]
    np.testing.assert_allclose(read_series(TableFile(path, timezone="UTC"), names, study_hours([2015]), POWER), raw)
    path = min(mirror.glob("iverlg/**/Data_WindProfiles_short/*.csv"))
    raw = pd.read_csv(path, index_col=0)
    found = read_series(TableFile(path, timezone="Etc/GMT-1"), list(raw)[:1], study_hours([2015]), FACTOR)
    np.testing.assert_allclose(found.iloc[:, 0], raw.iloc[1:8761, 0])


def test_shapes_as_published(mirror):
    land = read_shapes(one(mirror, "aripiz/**/ne_50m_admin_0_countries.geojson"))
    assert {"FR", "NO", "NA", "TW", "UY"} <= set(land.index) and land["UY"].centroid.x == pytest.approx(-56, abs=0.1)
    with pytest.raises(InputError, match="needs shapes with a `country` attribute. Found: name"):
        read_shapes(one(mirror, "fitzthomas/**/regions_offshore*.geojson"))
    farms = read_zones(one(mirror, "esanchezmex/**/*_pg_*.shp"), (1.8, 53.8, 2, 54))
    assert farms and all(0 < farm.centroid.x < 3 for farm in farms)
