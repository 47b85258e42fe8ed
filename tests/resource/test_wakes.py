"""The wake model, against values worked out separately and against metered output."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.stats import weibull_min

from sitegrid import InputError, farm_output, read_weather
from sitegrid.resource.surroundings import capacity_outside, outside_shading, site_areas_km2
from sitegrid.resource.wakes import WakeModel, shading_among

REFERENCE = {"rotor_diameter_m": 240.0, "rated_mw": 15.0}
WEIBULL = weibull_min(2.3, scale=11).ppf((np.arange(4000) + 0.5) / 4000)


def sites_at(km, **columns):
    east, north = np.array(km, float).T
    return pd.DataFrame({"lon": east / 111.3195, "lat": north / 110.5743, "area_km2": 400.0, **columns})


def efficiency(sites):
    wind = np.tile(WEIBULL[:, None], len(sites))
    waked, free = (farm_output(wind, sites, hub_height_m=100, wake_strength=strength) for strength in (0.65, 0))
    return waked.mean(axis=None) / free.mean(axis=None)


@pytest.mark.parametrize(
    ("density", "alone", "efficiency_alone", "in_the_middle", "efficiency_of_nine"),
    [(3, 0.2603, 0.942, 0.6295, 0.889), (6, 0.5206, 0.890, 1.2589, 0.798), (10, 0.8677, 0.828, 2.0982, 0.700)],
)
def test_one_site_and_nine(density, alone, efficiency_alone, in_the_middle, efficiency_of_nine):
    nine = sites_at([(20 * x, 20 * y) for x in (0, -1, 1) for y in (0, -1, 1)], capacity_gw=0.4 * density, **REFERENCE)
    capacity_gw = nine.capacity_gw.to_numpy()
    assert shading_among(nine[:1], capacity_gw[:1])[0] == pytest.approx(alone, abs=6e-5)
    assert shading_among(nine, capacity_gw)[0] == pytest.approx(in_the_middle, abs=6e-5)
    assert (efficiency(nine[:1]), efficiency(nine)) == pytest.approx((efficiency_alone, efficiency_of_nine), abs=1e-3)


def test_the_matrix_and_the_blocks_agree_and_sites_at_one_place_stay_finite(monkeypatch):
    monkeypatch.setattr("sitegrid.resource.wakes._BLOCK_VALUES", 100)
    rng = np.random.default_rng(0)
    sites = sites_at(rng.integers(0, 6, (40, 2)) * 15, outside_shading=0.0, **REFERENCE)
    sites["area_km2"] = rng.uniform(50, 900, 40)
    capacity_gw = rng.uniform(-1, 2, 40).clip(min=0)
    by_matrix = WakeModel(sites, np.empty(0), np.empty(0), 1).shading(capacity_gw)
    assert np.isfinite(by_matrix).all() and shading_among(sites, capacity_gw) == pytest.approx(by_matrix)


def test_an_own_curve_by_hand_in_every_form(tmp_path):
    # 100 turbines of 10 MW and 200 m on 100 km2. Their output is the speed over 20 m/s.
    sites = sites_at([(0, 0)], capacity_gw=1.0).assign(area_km2=100)
    shading = 0.8 * (100 * np.pi * 100**2 / 1e8) * (10_000 / 200) ** 0.81
    at_hub = 10 * np.log(120 / 2e-4) / np.log(100 / 2e-4)
    expected = 0.97 * at_hub * (1 + 0.65 * shading) ** (-1 / 3) / 20
    (tmp_path / "curve.csv").write_text("Wind speed (m/s);Power (kW)\n0;0\n20;10000\n")
    table = pd.DataFrame({"speed_m_s": [20, 0], "power_mw": [10, 0]})
    for turbine in (
        table,
        table.set_index("speed_m_s").power_mw,
        {"V": [0, 20], "POW": [0, 10]},
        tmp_path / "curve.csv",
    ):
        assert farm_output([[10.0]], sites, turbine, 200, 120, turbulence_intensity=0).iloc[0, 0] == pytest.approx(
            expected
        )


def test_columns_are_matched_by_name_and_a_site_without_one_still_casts_wakes():
    sites = sites_at([(0, 0), (20, 0), (500, 0)], capacity_gw=[1, 3, 2]).set_axis(["a", "b", "c"])
    wind = pd.DataFrame({"a": [8, np.nan], "b": 9.0, "c": 7.0}, pd.date_range("2020", periods=2, name="time"))
    factors = farm_output(wind, sites)
    assert factors.isna().equals(wind.isna())
    assert farm_output(wind[["c", "a"]], sites.reset_index(names="site")).equals(factors[["c", "a"]])
    assert farm_output(xr.DataArray(wind).T, sites).to_numpy() == pytest.approx(factors.to_numpy(), nan_ok=True)
    assert farm_output(wind[["a"]], sites.loc[["a"]]).a.iloc[0] > factors.a.iloc[0] + 0.01


@pytest.mark.parametrize(
    ("columns", "arguments", "message"),
    [
        ({"capacity_gw": -1}, {}, "The site Reef has the value -1 for `capacity_gw`"),
        ({"area_km2": 0}, {}, "The site Reef has the value 0 for `area_km2`"),
        ({"area_km2": 2}, {}, "The site Reef .* a density of 500 MW/km2"),
        ({"lat": 91}, {}, "The site Reef has the value 91 for `lat`"),
        ({}, {"turbine": "Vestas_V112_3MW"}, "rotor diameter of the turbine Vestas_V112_3MW. Give `rotor_diameter_m`"),
        ({}, {"turbine": pd.Series([0, 5], [3, 12]), "rotor_diameter_m": 150}, "Give `hub_height_m`"),
        ({}, {"turbine": pd.Series([0, 5000], [3, 12]), "rotor_diameter_m": 150, "hub_height_m": 99}, "of 5000 MW"),
        ({}, {"wake_strength": -0.1}, "wake_strength"),
        ({}, {"wind": pd.DataFrame({"Reef": [-999.0]})}, "`wind` is -999 m/s at the site Reef"),
        ({}, {"wind": pd.DataFrame({"Riff": [9.0]})}, "`wind` has columns for Riff, which `sites` lacks"),
    ],
)
def test_bad_input_names_the_site_or_the_argument(columns, arguments, message):
    sites = sites_at([(0, 0)], capacity_gw=1).assign(**columns).set_axis(["Reef"])
    with pytest.raises(InputError, match=message):
        farm_output(**{"wind": pd.DataFrame({"Reef": [9.0]}), "sites": sites} | arguments)


def test_an_existing_farm_casts_its_wake_once_and_across_borders():
    sites = sites_at([(0, 0), (100, 0)], legacy=[False, True], legacy_gw=[0, 1.5], **REFERENCE)
    farms = sites_at([(103, 0), (108, 0), (0, 50)], capacity_gw=[1, 1, 3]).drop(columns="area_km2")
    assert capacity_outside(farms, sites[sites.legacy]).tolist() == [0, 0.5, 3]
    abroad = sites_at([(0, -40)], potential_gw=5, legacy_gw=0.75)
    per_gw_at_1_km = 6.8 * np.pi * 120**2 * 1000 / 15 / 1e6
    expected = per_gw_at_1_km * (0.5 / 108**2 + 3 / 50**2 + 0.75 / 40**2)
    assert outside_shading(sites, farms, abroad, 6)[0] == pytest.approx(expected, rel=1e-4)


def test_a_site_that_stands_for_many_farms_has_the_wakes_of_one_at_any_capacity():
    sites = sites_at(
        [(0, 0), (20, 0)], legacy=False, legacy_gw=0.0, potential_gw=9.0, typical_farm_gw=[2.4, np.nan], **REFERENCE
    )
    no_farms = sites[:0].assign(capacity_gw=0.0)
    sites["outside_shading"] = outside_shading(sites, no_farms, no_farms, 6)
    shading = WakeModel(sites, np.empty(0), np.empty(0), 1).shading(np.array([30, 1.2]))
    assert shading == pytest.approx([0.5206, 0.2603], abs=6e-5)
    with pytest.raises(InputError, match="`candidates.density_mw_per_km2` is 6000"):
        site_areas_km2(sites, 6000)


@pytest.mark.real_data
def test_horns_rev_as_metered(mirror):
    weather = read_weather(sorted((mirror / "ju-feng-dk").rglob("*.nc")))
    wind = weather.wnd100m.sel(x=7.75, y=55.5).to_pandas()

    def modelled(wind, capacity_gw, area_km2, *turbine):
        site = pd.DataFrame({"lon": [7.75], "lat": [55.5], "capacity_gw": capacity_gw, "area_km2": area_km2})
        return farm_output(wind, site, *turbine).iloc[:, 0]

    # The Danish register gives Horns Rev 1 a mean of 0.448 in these years.
    first = modelled(wind["2005":"2008"], 0.160, 25.1, "Vestas_V80_2MW_gridstreamer", 80, 70)
    assert first.mean() == pytest.approx(0.448, abs=0.02)

    meter = pd.read_csv(mirror / "chr-mar/oweg-int-NSR/data/horns_rev2_generation.csv", index_col=0, parse_dates=True)
    metered = (meter.power["2017":"2019"] / 209.3).dropna()
    second = modelled(wind, 0.2093, 33, "Siemens_SWT_2300kW", 93, 68)
    shares = [[factors.mean(), (factors > 0.8).mean(), (factors < 0.05).mean()] for factors in (metered, second)]
    assert shares[0] == pytest.approx([0.491, 0.32, 0.15], abs=0.006)
    assert shares[1] == pytest.approx(shares[0], abs=0.02)
