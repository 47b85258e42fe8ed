import math
import tracemalloc

import atlite
import numpy as np
import pandas as pd
import pytest
from atlite.resource import get_windturbineconfig
from support import boxes, cutout

from sitegrid.config.stages import Offshore
from sitegrid.core.errors import InputError
from sitegrid.core.timeline import chunked
from sitegrid.inputs.weather.reader import Weather
from sitegrid.resource.national import onshore_factors, pv_factors
from sitegrid.resource.offshore import profiles_from_series, profiles_from_weather
from sitegrid.resource.profiles import profile_blocks, profile_sites, write_profiles
from sitegrid.resource.turbines import farm_curve, iec_class, load_turbine, read_curves

DAY = pd.date_range("2016-01-01", periods=24, freq="h")
V164, V90 = load_turbine("Vestas_V164_7MW_offshore", ""), load_turbine("Vestas_V90_3MW", "")
SITE = pd.DataFrame({"country": "DK", "lon": 7.1, "lat": 55.9}, pd.Index(["a"], name="site"))


def convert(folder, speeds, sites=SITE, **settings):
    hourly = np.resize(speeds, 24)[:, None, None] * np.array([[0, 0], [1, 0]])
    weather = Weather.check(
        [cutout(folder / "w.nc", DAY, [7, 7.25], [55.75, 56], wnd100m=hourly, roughness=0.001)], DAY
    )
    years = DAY.year[:1]
    write_profiles(
        profiles_from_weather(weather, sites, DAY, years, Offshore(**settings)), 3, 0.01, years, folder / "p.nc"
    )
    return profile_sites(folder / "p.nc").loc["a"], pd.concat(profile_blocks(folder / "p.nc")).a.astype(float)


def test_one_cell_by_hand_without_smoothing(tmp_path):
    # A mean of 7 m/s is class III, so the V90 at 80 m.
    # The speed there is ln(80,000) / ln(100,000) = 0.980618 of that at 100 m.
    # 2 m/s gives nothing. 7 becomes 6.86433, or 0.340 + 0.86433 x 0.230 MW.
    # 12 becomes 11.76742, or 2.140 + 0.76742 x 0.400 MW.
    site, factors = convert(tmp_path, [2, 7, 12], turbulence_intensity=0)
    assert (site.iec_class, site.turbine, site.hub_height_m) == (3, "Vestas_V90_3MW", 80)
    assert factors.to_numpy() == pytest.approx(np.full(8, (0 + 0.538796 + 2.446968) / 3 / 3), rel=1e-5)
    assert site.mean_factor == pytest.approx(0.331752, rel=1e-5)


def test_one_cell_by_hand_with_the_default_smoothing(tmp_path):
    # 9 and 11 m/s: the mean is 10 (class I) and the deviation 1, so the intensity is 0.1.
    power_mw = {
        4: 0.095,
        5: 0.46,
        6: 0.9,
        7: 1.6,
        8: 2.5,
        9: 3.725,
        10: 5,
        11: 6,
        12: 6.7,
        13: 6.98,
        14: 7,
        15: 7,
        16: 7,
        17: 7,
    }

    def farm(speed):
        sigma = 0.1 * speed
        halves = {v: (power_mw[math.floor(v)] + power_mw[math.ceil(v)]) / 14 for v in np.arange(4, 17.1, 0.5)}
        return sum(
            0.5 * p * math.exp(-((v - speed) ** 2) / (2 * sigma**2)) / (sigma * math.sqrt(2 * math.pi))
            for v, p in halves.items()
        )

    site, factors = convert(tmp_path, [9, 11])
    assert (site.iec_class, site.hub_height_m, site.turbulence_intensity) == (1, 100, pytest.approx(0.1))
    assert factors.iloc[0] == pytest.approx((2 * farm(9) + farm(11)) / 3, rel=1e-5)


def test_the_farm_curve_peaks_where_the_authors_does():
    assert [round(farm_curve(turbine, 0.45, 41).max(), 2) for turbine in (V164, V90)] == [0.74, 0.71]


@pytest.mark.parametrize("intensity", [0, 0.001, 0.02, 0.1, 0.45, 1])
def test_no_power_above_rated_or_in_a_storm(tmp_path, intensity):
    assert farm_curve(V164, intensity, 41).max() <= 1 + 1e-12
    assert convert(tmp_path, [40, 41, 90], turbulence_intensity=intensity)[1].max() == 0


def test_tiny_factors_become_zero_before_averaging(tmp_path):
    # At 100 m the V90 gives 0.065 / 3 = 0.0217 at 4 m/s, and is interpolated to 0.0087 at 3.7 m/s.
    _, factors = convert(tmp_path, [3.7, 3.7, 4], turbulence_intensity=0, hub_height_m=100)
    assert factors.iloc[0] == pytest.approx(0.065 / 9)


def test_the_speeds_that_are_found_for_a_series_give_that_series_back():
    factors = pd.DataFrame({"a": np.r_[0, 1, np.random.default_rng(0).random(22)]}, DAY)
    profiles = profiles_from_series(factors, SITE, Offshore(availability=0.9), None, for_wakes=True)
    ((available, speeds),) = profiles.hourly
    assert available.to_numpy() == pytest.approx(0.9 * factors.to_numpy())
    assert read_curves(profiles.curves, speeds) == pytest.approx(available.to_numpy())


def test_a_turbine_for_all_sites_and_its_availability(tmp_path):
    settings = {"turbine": "Vestas_V80_2MW_gridstreamer", "hub_height_m": 100, "turbulence_intensity": 0}
    site, factors = convert(tmp_path, [8], **settings, availability=0.5)
    power_mw = get_windturbineconfig(site.turbine, add_cutout_windspeed=True)
    assert factors.to_numpy() == pytest.approx(0.5 * np.interp(8, power_mw["V"], power_mw["POW"]) / 2)


def test_class_limits():
    assert iec_class(np.array([6.49, 6.5, 8, 8.01, 9.5, 9.51]), (9.5, 8, 6.5)).tolist() == [4, 3, 3, 2, 2, 1]


def test_weather_that_does_not_cover_the_region(tmp_path):
    with pytest.raises(InputError, match="w.nc.* does not cover 1 candidate sites of DK"):
        convert(tmp_path, [5], SITE.assign(lon=7.4))
    with pytest.raises(InputError, match="w.nc.* covers only 38% of DK"):
        onshore_factors(Weather.check([str(tmp_path / "w.nc")], DAY), boxes(DK=(7, 55.7, 8, 56)), DAY, "Vestas_V90_3MW")


def test_an_unknown_turbine(tmp_path):
    with pytest.raises(InputError, match="`offshore.turbines`: atlite has no turbine 'V1'"):
        convert(tmp_path, [5], turbines=["V1"] * 4)


def test_national_wind_is_weighted_by_area_and_cuts_out(tmp_path):
    path = cutout(tmp_path / "w.nc", DAY, [7, 8], [55, 56], wnd100m=[18, 40], roughness=0.1)
    factors = onshore_factors(Weather.check([path], DAY), boxes(DK=(6.75, 54.6, 7.75, 55.4)), DAY, "Vestas_V112_3MW")
    assert factors.DK.to_numpy() == pytest.approx(0.75)


def test_memory_does_not_grow_with_the_span(tmp_path, monkeypatch):
    monkeypatch.setattr("sitegrid.inputs.weather.reader.chunked", lambda hours, width: chunked(hours, width, 100_000))
    hours = pd.date_range("2016-01-01", periods=24 * 120, freq="h")
    lon, lat = np.arange(20.0), np.arange(40.0, 60)
    weather = Weather.check([cutout(tmp_path / "w.nc", hours, lon, lat, wnd100m=9, roughness=0.001)], hours)
    sites = pd.DataFrame({"lon": np.tile(lon, 20), "lat": np.repeat(lat, 20)}).rename(str)
    peaks = []
    for span in (hours[:720], hours):
        tracemalloc.start()
        profiles = profiles_from_weather(weather, sites, span, [2016], Offshore(), for_wakes=True)
        write_profiles(profiles, 1, 0, [2016], tmp_path / "p.nc")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]
    assert pd.concat(profile_blocks(tmp_path / "p.nc")).index.equals(hours)


@pytest.mark.real_data
def test_a_real_cutout_gives_what_atlite_itself_gives(mirror):
    path = mirror / "calliope-project/ec_modules/wrappers/atlite/tech/test/cutout.nc"
    hours, real = pd.date_range("2019-05-02", periods=24, freq="h"), atlite.Cutout(path)
    weather, shapes = Weather.check([str(path)], hours), boxes(PT=(-8.7, 38.1, -7.2, 39.3))
    common = {"shapes": shapes, "layout": real.area(), "per_unit": True, "aggregate_time": None}
    wind = real.wind("Vestas_V112_3MW", **common)
    assert onshore_factors(weather, shapes, hours, "Vestas_V112_3MW").PT.to_numpy() == pytest.approx(
        wind.squeeze(), abs=1e-3
    )
    # atlite puts each hour of PV at its end. A study puts it at its start, and takes the temperature there.
    real.data["temperature"] = real.data.temperature.roll(time=1)
    sun = real.pv("CSi", "latitude_optimal", **common)
    ours = pv_factors(weather, shapes, hours, "CSi").PT.to_numpy()
    assert min(wind.max(), sun.max()) > 0.1
    assert ours[:-1] == pytest.approx(sun.squeeze()[1:], abs=1e-3)
