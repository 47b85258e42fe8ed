"""Which hour a value belongs to: ERA5's and SARAH's times, ERA5-Land's daily sums, and the sun."""

from pathlib import Path

import atlite
import numpy as np
import pandas as pd
import pvlib
import pytest
import xarray as xr
from support import boxes, cutout

from sitegrid import InputError, read_weather
from sitegrid.config.stages import Offshore
from sitegrid.core.geometry import Grid
from sitegrid.datasets.synthetic_weather import write_cutout
from sitegrid.inputs.weather.describe import describe_weather
from sitegrid.inputs.weather.reader import SOLAR, Weather, loose_weather
from sitegrid.resource.national import pv_factors
from sitegrid.resource.offshore import profiles_from_weather
from sitegrid.resource.turbines import load_turbine

CASES = Path(__file__).parent / "cases"
DAYS = pd.date_range("2019-06-15", periods=48, freq="h")
DAY = DAYS[:24]
X, Y = [7, 7.25], [55, 55.25]
BOX = boxes(DK=(6.9, 54.9, 7.3, 55.3))
# At 7.1 E on 15 June, by the equation of time.
SOLAR_NOON = 11.53


def study_values(paths, name, hours=DAYS):
    chunks = Weather.check([str(path) for path in paths], hours).chunks([name], hours, np.array([0]))
    return np.concatenate([chunk[name][:, 0] for chunk in chunks])


def top_of_atmosphere(instants, lat=55.1):
    """W/m2 from pvlib's sun, which shares no code with atlite's."""
    altitude = pvlib.solarposition.get_solarposition(instants, lat, 7.1).elevation.to_numpy()
    return 1320 * np.maximum(np.sin(np.radians(altitude)), 0)[:, None, None]


def centre_hour(factors):
    return np.average(factors.index.hour + 0.5, weights=factors)


@pytest.mark.parametrize("form", ["download", "cutout"])
def test_pv_from_era5_is_centred_on_solar_noon(tmp_path, form):
    energy = 3600 * top_of_atmosphere(DAYS - pd.Timedelta("30min"))
    fields = {"tisr": energy, "ssrd": 0.7 * energy, "fdir": 0.5 * energy, "ssr": 0.56 * energy, "t2m": 288}
    path = cutout(tmp_path / "era5.nc", DAYS, X, Y, **fields)
    if form == "cutout":
        read_weather(path, variables=SOLAR).to_netcdf(path := str(tmp_path / "cutout.nc"))
    weather = Weather.check([path], DAYS)
    assert centre_hour(pv_factors(weather, BOX, DAYS, "CSi").DK) == pytest.approx(SOLAR_NOON, abs=0.03)
    assert weather.warnings == []


def test_synthetic_weather_follows_the_same_convention(tmp_path):
    write_cutout(Grid(7, 55, 0.25, 0.25, 2, 2), DAYS, 1, tmp_path / "w.nc")
    top = pd.Series(study_values([tmp_path / "w.nc"], "influx_toa"), DAYS)
    assert centre_hour(top) == pytest.approx(SOLAR_NOON, abs=0.03)
    # In November the rough sun is furthest from the true one, and in the tropics that shows most.
    november = pd.date_range("2019-11-03", periods=24, freq="h")
    write_cutout(Grid(0, -15, 1, 15, 2, 2), november, 1, tmp_path / "w.nc")
    weather = Weather.check([str(tmp_path / "w.nc")], november)
    next(weather.chunks(SOLAR, november, np.arange(4)))
    assert weather.warnings == []


def test_the_last_hour_comes_from_the_next_file_or_else_has_a_stand_in(tmp_path):
    def write(name, hours, first):
        count = (first + np.arange(len(hours)))[:, None, None]
        return cutout(tmp_path / name, hours, X, Y, ro=1e-5 * count, fdir=3600 * count, t2m=200 + count)

    exact, following = write("a.nc", DAYS, 0), write("b.nc", DAYS + pd.Timedelta("2D"), 48)
    assert study_values([exact, following], "influx_direct").tolist() == list(range(1, 49))
    assert study_values([exact], "influx_direct").tolist() == [*range(1, 48), 24]
    assert study_values([exact], "runoff") == pytest.approx(1e-5 * np.array([*range(1, 48), 47]))
    assert study_values([exact], "temperature").tolist() == list(range(200, 248))


def test_time_bounds_and_a_time_zone_in_the_file_win(tmp_path):
    data = xr.load_dataset(cutout(tmp_path / "w.nc", DAYS, X, Y, ro=1e-5 * np.arange(48)[:, None, None] % 7e-5))
    for first_edge, shift in ((DAYS, 0), (DAYS - pd.Timedelta("1h"), 1)):
        bounded = data.assign(time_bnds=(("time", "nv"), np.stack([first_edge, first_edge + pd.Timedelta("1h")], 1)))
        bounded.time.attrs["bounds"] = "time_bnds"
        bounded.time.encoding["units"] = "hours since 2019-01-01"
        bounded.to_netcdf(tmp_path / "w.nc")
        assert study_values([tmp_path / "w.nc"], "runoff", DAY) == pytest.approx(data.ro[shift : 24 + shift, 0, 0])
    local = data.assign_coords(time=("time", np.arange(48), {"units": "hours since 2019-06-15 02:00 +02:00"}))
    local.to_netcdf(tmp_path / "w.nc")
    assert read_weather(tmp_path / "w.nc", variables=["runoff"]).indexes["time"].equals(DAYS)


@pytest.fixture(scope="module")
def sarah(tmp_path_factory):
    """A cutout that atlite makes from SARAH files which end at 65 N, completed with ERA5's fields."""
    folder = tmp_path_factory.mktemp("sarah")
    instants = pd.date_range("2019-06-15", periods=48, freq="30min")
    axes = {"time": instants, "lat": 63.525 + 0.05 * np.arange(30), "lon": 6.525 + 0.05 * np.arange(30)}
    for name, share in (("SIS", 0.7), ("SID", 0.5)):
        values = np.broadcast_to(share * top_of_atmosphere(instants, 64.5), (48, 30, 30)).astype("f4")
        xr.DataArray(values, axes).to_dataset(name=name).to_netcdf(folder / f"{name}in201906150000.nc")
    area = {"x": slice(7, 7.25), "y": slice(64, 66), "time": "2019-06-15"}
    made = atlite.Cutout(folder / "cutout.nc", module="sarah", sarah_dir=str(folder), **area)
    data = made.prepare("influx", tmpdir=folder).data.load()
    ones = xr.ones_like(data.influx_direct)
    from_era5 = {"influx_toa": top_of_atmosphere(DAY - pd.Timedelta("30min"), 64.5), "albedo": 0.2, "temperature": 288}
    for name, value in from_era5.items():
        data[name] = (ones * value).drop_attrs().assign_attrs(module="era5")
    data.assign_attrs(module=["sarah", "era5"]).to_netcdf(folder / "both.nc")
    return folder / "both.nc"


@pytest.mark.filterwarnings("ignore")
def test_sarah_already_starts_its_hours_and_era5_beside_it_is_moved(sarah):
    stored = xr.load_dataset(sarah).isel(x=0, y=0)
    for name in ("influx_direct", "solar_altitude"):
        assert study_values([sarah], name, DAY) == pytest.approx(stored[name].values)
    assert study_values([sarah], "influx_toa", DAY)[:-1] == pytest.approx(stored.influx_toa[1:].values)


@pytest.mark.filterwarnings("ignore")
def test_cells_that_sarah_does_not_see_are_left_out_of_pv(sarah):
    assert xr.load_dataset(sarah).influx_direct.sel(y=slice(65.5, None)).max() == 0
    weather = Weather.check([str(sarah)], DAY)
    factors = pv_factors(weather, boxes(NO=(6.9, 63.9, 7.3, 66.1), SE=(6.9, 63.9, 7.3, 65.375)), DAY, "CSi")
    assert factors.NO.max() > 0.5 and factors.NO.to_numpy() == pytest.approx(factors.SE.to_numpy(), abs=1e-6)
    assert len(weather.warnings) == 1 and "no light in up to 32% of NO" in weather.warnings[0]
    with pytest.raises(InputError, match="has no light in IS on 2019-06-15. SARAH has none beyond 65"):
        pv_factors(weather, boxes(IS=(6.9, 65.6, 7.3, 66.1)), DAY, "CSi")


def test_era5_land_runoff_is_taken_apart_into_hours(caplog):
    runoff = read_weather(CASES / "era5_land_runoff.nc", variables=["runoff"]).runoff
    hours = pd.date_range("2019-06-15 01:00", "2019-06-18 23:00", freq="h")
    assert runoff.indexes["time"].equals(hours) and "2019-06-15 00:00:00 is left out" in caplog.text
    np.testing.assert_allclose(runoff[:, 0, 0], np.where(hours.hour % 2, 1e-4, 2e-4), rtol=1e-4)
    assert study_values([CASES / "era5_land_runoff.nc"], "runoff", DAY) == pytest.approx([1e-4, 2e-4] * 12, rel=1e-4)


def daily_sums(hourly):
    """ERA5-Land's sums for hourly amounts by time."""
    return hourly.groupby((hourly.index - pd.Timedelta("1h")).floor("D")).cumsum().to_numpy()[:, None, None]


def land_file(path, hours, **fields):
    xr.load_dataset(cutout(path, hours, X, Y, **fields)).drop_attrs().to_netcdf(path)
    return path


@pytest.mark.parametrize("layout", ["one file", "a file a day", "by forecast and step", "a single day"])
def test_daily_sums_of_radiation_in_any_layout(tmp_path, layout):
    hours = pd.date_range("2019-06-15 01:00", periods=24 if layout == "a single day" else 96, freq="h")
    flux = pd.Series(top_of_atmosphere(hours).ravel(), hours)
    path = land_file(tmp_path / "all.nc", hours, tisr=daily_sums(3600 * flux))
    data = xr.load_dataset(path)
    if layout == "a file a day":
        for day, part in data.groupby("time.day"):
            part.to_netcdf(tmp_path / f"day{day}.nc")
        path = tmp_path / "day*.nc"
    elif layout == "by forecast and step":
        valid = xr.DataArray(hours.to_numpy().reshape(4, 24), dims=("time", "step"))
        data.rename(time="valid_time").sel(valid_time=valid).to_netcdf(path)
    np.testing.assert_allclose(read_weather(path, variables=["influx_toa"]).influx_toa[:, 0, 0], flux, atol=0.01)


def test_the_blank_sea_of_era5_land_has_no_runoff(tmp_path):
    sums = daily_sums(pd.Series(1e-4, DAYS)) * np.array([[1, np.nan], [1, 1]])
    runoff = read_weather(land_file(tmp_path / "w.nc", DAYS, ro=sums), variables=["runoff"]).runoff
    np.testing.assert_allclose(runoff, np.broadcast_to([[1e-4, 0], [1e-4, 1e-4]], (47, 2, 2)), rtol=1e-4)


@pytest.mark.parametrize(
    "hourly",
    [np.linspace(1, 9, 48), np.linspace(9, 1, 48), np.ones(48), np.zeros(48), np.eye(48)[24], np.eye(48)[0]],
    ids=["rising", "receding", "constant", "dry", "a shower at midnight", "a shower at the start"],
)
def test_hourly_runoff_is_not_taken_for_a_sum(tmp_path, hourly):
    path = land_file(tmp_path / "w.nc", DAYS, ro=1e-4 * hourly[:, None, None])
    np.testing.assert_allclose(read_weather(path, variables=["runoff"]).runoff[:, 0, 0], 1e-4 * hourly, rtol=1e-6)


def test_sums_and_hourly_values_cannot_be_mixed(tmp_path):
    hours = pd.date_range("2019-06-15", periods=72, freq="h")
    land_file(tmp_path / "land.nc", hours, ro=daily_sums(pd.Series(1e-4, hours)))
    land_file(tmp_path / "era5.nc", hours + pd.Timedelta("3D"), ro=1e-4 * (hours.hour % 3).to_numpy()[:, None, None])
    with pytest.raises(InputError, match="land.nc adds up through each day.*era5.nc holds each hour alone"):
        read_weather(tmp_path / "*.nc", variables=["runoff"])


def test_a_stored_sun_that_is_twelve_hours_off_is_worked_out_again(caplog):
    path = CASES / "cutout_sun_12h_off.nc"
    altitude = read_weather(path, variables=["solar_altitude"]).solar_altitude
    assert altitude.sel(time="2019-06-15 12:00", x=7, y=55) == pytest.approx(1.018, abs=5e-4)
    assert "cutout_sun_12h_off.nc does not fit the times and places" in caplog.text
    # The file's 12:00 ends the hour from 11:00, in which the sun is highest.
    factors = pv_factors(Weather.check([str(path)], DAY), BOX, DAY, "CSi").DK
    assert (factors.idxmax().hour, factors.max()) == (11, pytest.approx(0.677, abs=5e-4))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda sun: sun.roll(time=1),
        lambda sun: sun.assign(solar_azimuth=sun.solar_azimuth - np.pi),
        lambda sun: sun.assign(solar_altitude=np.pi / 2 - sun.solar_altitude),
        lambda sun: np.degrees(sun),
    ],
    ids=["an hour late", "azimuth from the south", "zenith", "degrees"],
)
def test_other_faults_of_a_stored_sun(tmp_path, spoil):
    names = ["solar_altitude", "solar_azimuth"]
    true = read_weather(CASES / "cutout_sun_12h_off.nc", variables=names)
    spoil(true).to_netcdf(tmp_path / "w.nc")
    xr.testing.assert_allclose(read_weather(tmp_path / "w.nc", variables=names), true)


def test_offshore_sites_take_the_open_sea_where_the_weather_has_only_wind(caplog):
    weather = Weather.check([str(CASES / "era5_wind_only.nc")], DAY)
    sites = pd.DataFrame({"country": "DK", "lon": 7.0, "lat": 55.0}, ["a"])
    profiles = profiles_from_weather(weather, sites, DAY, DAY.year[:1], Offshore(turbulence_intensity=0))
    equipped = profiles.sites
    assert equipped.hub_height_m.item() == 80
    expected = load_turbine(equipped.turbine.item(), "")(7.864)
    assert next(profiles.hourly)[0].a.to_numpy() == pytest.approx(expected, rel=2e-4)
    assert "offshore sites take the open sea's 0.0002 m" in caplog.text


@pytest.mark.parametrize(
    ("file", "choice"),
    [
        ("wind_kts.nc", "u100; converted from kts to m s**-1"),
        ("radiation_w_m2.nc", "fdir; converted from W m**-2 to J m**-2; for the hour that ends at its time (ERA5)"),
        ("radiation_w_m2.nc", "its radiation repeats the day before"),
        ("era5_wind_only.nc", "offshore sites take the open sea's 0.0002 m"),
        ("cutout_sun_12h_off.nc", "so it is worked out again"),
        ("era5_land_runoff.nc", "a sum since 00:00 (ERA5-Land), taken apart into hours"),
    ],
)
def test_inspect_shows_each_choice(file, choice):
    with loose_weather(CASES / file) as weather:
        assert any(choice in text for _, text in describe_weather(weather))
