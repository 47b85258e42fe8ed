"""ERA5 in the forms that the CDS and its users give it. Each made-up file holds the same known wind."""

import sys
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from atlite.datasets.era5 import _process_influx

from sitegrid import InputError, read_weather
from sitegrid.inputs.weather.reader import SOLAR, Weather
from sitegrid.workflow.cli import main

HOURS = pd.date_range("2016-01-31", periods=48, freq="h")
X, Y = [-0.25, 0, 0.25], [50, 50.25]
SPEED = 1 + np.arange(48 * 6).reshape(48, 2, 3) / 16


def era5(**fields):
    """The CDS's present layout, with latitudes descending and longitudes from 0 to 360."""
    fields = {"u100": 0.6 * SPEED, "v100": -0.8 * SPEED} | fields
    variables = {
        name: (("valid_time", "latitude", "longitude"), np.broadcast_to(value, SPEED.shape).astype("f4"))
        for name, value in fields.items()
    }
    coords = {"valid_time": HOURS, "latitude": Y, "longitude": np.mod(X, 360), "number": 0}
    dataset = xr.Dataset(variables, coords).assign_coords(expver=("valid_time", ["0001"] * 48))
    return dataset.sortby("longitude").sortby("latitude", ascending=False)


def older():
    return era5().drop_vars(["number", "expver"]).rename(valid_time="time")


def saved(dataset, path, **options):
    dataset.to_netcdf(path, **options)
    return path


def packed(path):
    packing = {"dtype": "int16", "scale_factor": 5e-4, "add_offset": 1.0, "_FillValue": -32767}
    return saved(older(), path, format="NETCDF3_64BIT", encoding={"u100": packing, "v100": packing})


def with_expver(path):
    # The two versions overlap, and ERA5T is wrong where they do.
    final = older().where(HOURS[30] > older().time)
    early = older().where(HOURS[30] <= older().time, 99).where(HOURS[20] <= older().time)
    return saved(xr.concat([early, final], pd.Index([5, 1], name="expver")).transpose("time", ...), path)


def by_month(path):
    saved(era5().isel(valid_time=slice(24, None)), path.with_name("a.nc"))
    saved(older().isel(time=slice(24)), path.with_name("b.nc"))
    return path.with_name("*.nc")


def era5t_first(path):
    early = (era5() * 2).assign_coords(expver=("valid_time", ["0005"] * 48))
    return [saved(early, path.with_name("early.nc")), saved(era5(), path)]


def zipped(path):
    waves = era5(swh=1)[["swh"]].isel(longitude=[0])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, dataset in {"../u.nc": era5()[["u100"]], "folder/v.nc": era5()[["v100"]], "wave.nc": waves}.items():
            archive.write(saved(dataset, path.with_name("member")), name)
        archive.writestr("README.txt", "ERA5")
    return path


def by_forecast(path):
    """As cfgrib lays out forecast fields: twelve steps from 06:00 and 18:00, blank outside the request."""
    starts = pd.date_range("2016-01-30 18:00", periods=5, freq="12h")
    steps = pd.to_timedelta(np.arange(1, 13), "h")
    valid = xr.DataArray(starts, {"time": starts}) + xr.DataArray(steps, {"step": steps})
    padded = era5().drop_vars("expver").reindex(valid_time=valid.to_numpy().ravel())
    return saved(padded.sel(valid_time=valid), path)


def grib(path, names=(("100u", 0.6), ("100v", -0.8))):
    eccodes = pytest.importorskip("eccodes")
    message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib1")
    corners = {"latitudeOfFirst": 50.25, "latitudeOfLast": 50, "longitudeOfFirst": -0.25, "longitudeOfLast": 0.25}
    keys = {f"{corner}GridPointInDegrees": float(value) for corner, value in corners.items()}
    keys |= {"Ni": 3, "Nj": 2, "iDirectionIncrementInDegrees": 0.25, "jDirectionIncrementInDegrees": 0.25}
    eccodes.codes_set_key_vals(message, keys | {"bitsPerValue": 16})
    with path.open("wb") as stream:
        for hour, speed in zip(HOURS, SPEED, strict=True):
            for name, share in names:
                clock = {"shortName": name, "dataDate": int(f"{hour:%Y%m%d}"), "dataTime": 100 * hour.hour}
                eccodes.codes_set_key_vals(message, clock)
                eccodes.codes_set_values(message, share * speed[::-1].ravel())
                eccodes.codes_write(message, stream)
    eccodes.codes_release(message)
    return path


def zipped_grib(path):
    with zipfile.ZipFile(path, "w") as archive:
        archive.write(grib(path.with_name("data.grib")), "data.grib")
    return path


def from_cdo(path):
    return saved(
        older().rename(u100="100u", v100="var247", longitude="lon", latitude="lat").expand_dims("height"), path
    )


def speed_by_height(path):
    speed = np.hypot(era5().u100, era5().v100) * 3.6 * xr.DataArray([0.7, 1], {"height": [10, 100]})
    return saved(speed.assign_attrs(units="km/h").to_dataset(name="wind_speed"), path)


@pytest.mark.parametrize(
    "write",
    [
        lambda path: saved(era5(), path),
        lambda path: saved(era5(si100=SPEED)[["si100"]].transpose("longitude", ...), path),
        *(
            packed,
            with_expver,
            by_month,
            era5t_first,
            zipped,
            by_forecast,
            grib,
            zipped_grib,
            from_cdo,
            speed_by_height,
        ),
    ],
)
def test_every_form_gives_the_same_wind(tmp_path, write):
    weather = read_weather(write(tmp_path / "era5.nc"))
    assert (weather.x.values.tolist(), weather.y.values.tolist()) == (X, Y) and weather.indexes["time"].equals(HOURS)
    assert weather.wnd100m.dims == ("time", "y", "x") and set(weather.coords) == {"time", "y", "x", "lon", "lat"}
    np.testing.assert_allclose(weather.wnd100m, SPEED, atol=1e-3)


@pytest.mark.parametrize("place", [[0], 0], ids=["dimensions of one", "scalars"])
def test_a_single_cell(tmp_path, place):
    weather = read_weather(saved(era5().isel(latitude=place, longitude=place), tmp_path / "w.nc"))
    assert (weather.x.item(), weather.y.item()) == (0, 50.25)
    np.testing.assert_allclose(weather.wnd100m, SPEED[:, 1:, 1:2], rtol=1e-6)


def test_a_study_gets_from_a_download_what_atlite_makes_of_it(tmp_path):
    fields = {"ssrd": 9e4 * SPEED, "ssr": 7.2e4 * SPEED, "fdir": 3e4 * SPEED, "tisr": 4e6, "t2m": 280, "ro": 1e-4}
    path = saved(era5(**fields, fsr=2e-4), tmp_path / "w.nc")
    chunk = next(Weather.check([str(path)], HOURS).chunks([*SOLAR, "runoff", "roughness"], HOURS, np.array([5])))
    raw = era5(**fields).rename(valid_time="time").sel(longitude=0.25, latitude=50.25)
    theirs = _process_influx(raw.assign_coords(lon=0.25, lat=50.25))
    for name in SOLAR[:-1]:
        # atlite keeps ERA5's times, which end each hour. A study's times start it.
        np.testing.assert_allclose(chunk[name][:-1, 0], theirs[name][1:], rtol=1e-5, err_msg=name)
    assert chunk[["temperature", "runoff", "roughness"]].to_array()[:, 0, 0].values == pytest.approx([280, 1e-4, 2e-4])


def test_a_part_is_snapped_to_the_grid_and_never_empty(tmp_path):
    path = saved(era5(t2m=280), tmp_path / "w.nc")
    part = read_weather(path, bounds=(-0.2, 50.2, 0.1, 50.3), variables=["wnd100m"], years=[2016])
    assert (list(part), part.x.values.tolist(), part.y.values.tolist()) == (["wnd100m"], [-0.25, 0], [50.25])
    np.testing.assert_allclose(part.wnd100m, SPEED[:, 1:, :2], rtol=1e-6)
    with pytest.raises(InputError, match="does not cover `bounds`"):
        read_weather(path, bounds=(50, 0, 50.25, 0.25))
    with pytest.raises(InputError, match=r"nothing of `years` \[2015\]"):
        read_weather(path, years=[2015])


@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        (
            era5().rename(u100="u10", v100="v10"),
            "at 10 m, but not at 100 m. Request 100m_u_component_of_wind and 100m_v",
        ),
        (era5()[["u100"]], "lacks `wnd100m`. Request 100m_v_component_of_wind from the CDS"),
        (era5(sst=280)[["sst"]], "lacks `wnd100m`. Request 100m_u_.* Found: sst"),
        (era5().where(era5().longitude != 0), "no value of `wnd100m` at longitude 0, latitude 50 on 2016-01-31"),
        (era5().drop_vars("number").expand_dims(number=2), "must vary by time, y and x only"),
        (era5().assign_coords(longitude=[179.75, 180, 180.25]), "across the 180th meridian"),
        (era5().assign_coords(longitude=[4e5, 5e5, 6e5]), "not longitude and latitude in degrees"),
    ],
)
def test_what_is_lacking_is_named(tmp_path, dataset, message):
    with pytest.raises(InputError, match=message):
        read_weather(saved(dataset, tmp_path / "w.nc"))


def test_a_month_that_lacks_a_variable_or_a_coarse_step_stops_a_study(tmp_path):
    first = saved(era5(fsr=1).isel(valid_time=slice(24)), tmp_path / "a.nc")
    second = saved(era5().isel(valid_time=slice(24, None)), tmp_path / "b.nc")
    assert list(read_weather([first, second])) == ["wnd100m"]
    with pytest.raises(InputError, match="`roughness` from 2016-02-01 00:00 .* Request forecast_surface_roughness"):
        next(Weather.check([first, second], HOURS).chunks(["roughness"], HOURS, np.array([0])))
    with pytest.raises(InputError, match="Its step is 6 h: request ERA5's hourly data"):
        Weather.check([saved(era5().isel(valid_time=slice(None, None, 6)), first)], HOURS)


@pytest.mark.parametrize("write", [lambda path: saved(era5(), path), packed, zipped, grib])
def test_a_file_that_was_cut_short_is_never_read(tmp_path, write):
    content = write(tmp_path / "w.nc").read_bytes()
    for size in (len(content) // 2 + 7, len(content) - 30, 40):
        (tmp_path / "w.nc").write_bytes(content[:size])
        with pytest.raises(InputError, match="w.nc is cut short or corrupt"):
            read_weather(tmp_path / "w.nc")


def test_grib_without_its_extra(tmp_path, monkeypatch):
    path = grib(tmp_path / "w.grib")
    monkeypatch.setitem(sys.modules, "eccodes", None)
    with pytest.raises(InputError, match="is a GRIB file, .* its extra `grib`"):
        read_weather(path)


def test_reading_takes_little_more_memory_than_the_result(tmp_path):
    hours = pd.date_range("2016", periods=8784, freq="h")
    field = (("time", "lat", "lon"), np.ones((len(hours), 30, 30), "f4"))
    coords = {"time": hours, "lat": np.arange(30)[::-1], "lon": np.arange(30)}
    path = saved(xr.Dataset({"u100": field, "v100": field}, coords), tmp_path / "w.nc")
    tracemalloc.start()
    weather = read_weather(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.7 * weather.nbytes and weather.wnd100m.min() == pytest.approx(2**0.5)


def test_inspect(tmp_path, capsys):
    path = saved(era5(fsr=1).drop_isel(valid_time=[23, 24]), tmp_path / "w.nc")
    assert main(["inspect", "weather", str(path)]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines == [
        "span:          2016-01-31 00:00 to 2016-02-01 23:00 UTC (48 h)",
        "step:          1 h",
        "zone:          UTC",
        "extent:        longitude -0.25 to 0.25, latitude 50 to 50.25, steps of 0.25 x 0.25; 3 x 2 cells",
        "units:         wnd100m in m s**-1, roughness in m",
        "gaps:          2016-01-31 23:00 to 2016-02-01 00:00 UTC (2 h)",
        "read:          u100; states no unit, taken as m s**-1",
        "read:          v100; states no unit, taken as m s**-1",
        "read:          fsr; states no unit, taken as m",
        "derived:       wnd100m from u100 and v100",
        "derived:       roughness from fsr",
        "offshore wind: has every variable",
        "onshore wind:  has every variable",
        "PV:            lacks influx_toa, influx_direct, influx_diffuse, albedo, temperature; request "
        "toa_incident_solar_radiation, total_sky_direct_solar_radiation_at_surface, "
        "surface_solar_radiation_downwards, surface_net_solar_radiation, 2m_temperature",
        "hydro:         lacks runoff; request runoff",
        "mean wind:     9.97 m/s at 100 m",
    ]
