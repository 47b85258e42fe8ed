"""The cost of a site, and the depth and distances behind it."""

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from support import boxes, table_file

from sitegrid import InputError, site_costs
from sitegrid.inputs.tables.system import read_sites
from sitegrid.resource.connection import Routes, refuse_sites_on_land, site_depths_m

KM_PER_DEGREE = 111.3195
NO_LANDFALLS = pd.DataFrame(columns=["country", "lon", "lat"])


def at_sea(lon, lat=0.0, **columns):
    return pd.DataFrame(
        {"country": "AA", "lon": lon, "lat": lat, "legacy": False, **columns}, ["Reef"], dtype=object
    ).infer_objects()


def test_five_sites_worked_out_by_hand():
    costs = site_costs(pd.DataFrame({"depth_m": [15, 25, 40, 45, 120], "sea_km": [25, 60, 120, 220, 60]}))
    assert costs.capex_eur_per_kw.tolist() == pytest.approx([3108.7, 3416.0, 3934.8, 4392.2, 4270.0], abs=0.051)
    assert costs.yearly_eur_per_kw.tolist() == pytest.approx([312.45, 341.05, 387.53, 432.21, 434.37], abs=0.006)
    assert costs.foundation.tolist() == ["fixed"] * 4 + ["floating"]
    assert costs.export.tolist() == ["AC", "AC", "DC", "DC", "AC"]
    assert costs.export_loss.tolist() == pytest.approx([0.022 + 0.0095 * 25 / 30, 0.0358, 0.0392, 0.04, 0.0358])


def test_the_limits_of_fixed_foundations_of_ac_and_of_the_free_line():
    sites = pd.DataFrame({"depth_m": [60, 60.1], "sea_km": [80, 80.1], "inland_km": [160, 400]})
    costs = site_costs(sites)
    assert costs[["foundation", "export"]].to_numpy().tolist() == [["fixed", "AC"], ["floating", "DC"]]
    assert costs.inland_capex_eur_per_kw.tolist() == pytest.approx([0, 0.75 * 300])
    cheap_converters = site_costs(sites, settings={"export": {"dc_stations_eur_per_kw": 500}})
    assert cheap_converters.export.tolist() == ["DC", "DC"]


def test_the_parts_add_up_and_further_or_deeper_is_never_cheaper():
    rng = np.random.default_rng(0)
    sites = pd.DataFrame(rng.uniform(0, [300, 400, 900], (500, 3)), columns=["depth_m", "sea_km", "inland_km"])
    costs = site_costs(sites)
    for kind in ("capex", "yearly"):
        parts = costs.filter(regex=f"(farm|export|inland)_{kind}")
        assert parts.shape[1] == 3 and parts.sum(axis=1).to_numpy() == pytest.approx(costs[f"{kind}_eur_per_kw"])
    assert (costs.annuity_eur_per_kw + costs.upkeep_eur_per_kw).to_numpy() == pytest.approx(costs.yearly_eur_per_kw)
    for column in sites:
        assert (
            site_costs(sites.assign(**{column: sites[column] + 7})).yearly_eur_per_kw >= costs.yearly_eur_per_kw
        ).all()


def test_a_stated_capex_wins_and_needs_no_depth():
    sites = pd.DataFrame({"depth_m": [25, np.nan, 25], "sea_km": 60, "capex_eur_per_kw": [1708, 1708, np.nan]})
    costs = site_costs(sites)
    assert costs.capex_eur_per_kw.tolist() == [1708, 1708, 3416]
    assert costs.annuity_eur_per_kw.tolist() == pytest.approx(costs.annuity_eur_per_kw[2] * np.array([0.5, 0.5, 1]))


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("depth_m", -30),
        ("depth_m", 20_000),
        ("depth_m", np.nan),
        ("depth_m", "deep"),
        ("sea_km", -1),
        ("sea_km", np.inf),
    ],
)
def test_an_absurd_value_names_its_site(column, value):
    sites = pd.DataFrame({"depth_m": 30, "sea_km": 40} | {column: [10, value]}, ["Good", "Bad"])
    with pytest.raises(InputError, match=f"The site Bad has .* for `{column}`"):
        site_costs(sites)


def test_the_columns_are_read_in_other_units_and_only_if_they_are_used(tmp_path, caplog):
    text = "site,country,lon,lat,potential_gw,Water depth (ft),CAPEX (MEUR/MW),Area (km²),sea\n"
    text += "A,DK,7,55,1,100,3,90,North\n"
    sites = read_sites(table_file(tmp_path, text))
    assert sites.loc["A", ["depth_m", "capex_eur_per_kw", "area_km2"]].tolist() == pytest.approx([30.48, 3000, 90])
    assert not caplog.text
    assert "capex_eur_per_kw" not in read_sites(table_file(tmp_path, text), [])
    assert "not used: `Water depth (ft)`, `CAPEX (MEUR/MW)`, `Area (km²)`" in caplog.text


@pytest.mark.parametrize("header", ["Capex EUR per kW", "CAPEX (€/kW)", "CAPEX [kEUR/MW]", "CAPEX\n,,,,,EUR/kW"])
def test_a_capex_per_kw_in_any_spelling(tmp_path, header):
    text = f"site,country,lon,lat,potential_gw,{header}\nA,DK,7,55,1,3000\n"
    assert read_sites(table_file(tmp_path, text)).capex_eur_per_kw.item() == pytest.approx(3000)


def test_cables_land_on_their_own_country_s_mainland_or_large_island_and_not_on_a_rock():
    land = boxes(AA=(3, -2, 9, 2), BB=(0.1, -1, 0.2, 1))
    rock, island = shapely.box(0.5, -0.05, 0.6, 0.05), shapely.box(1, -0.5, 2, 0.5)
    buses = pd.DataFrame({"lon": [8.0], "lat": [0.0], "country": "AA"}, ["AA"])

    def degrees(parts, site=None, landfalls=NO_LANDFALLS):
        shapes = land.copy()
        shapes["AA"] = shapely.union_all([land["AA"], *parts])
        routes = Routes(shapes, landfalls.assign(bus=""), buses, 3000)
        distances = routes.to_own_buses((at_sea(0.0) if site is None else site).assign(bus="AA"))
        return (distances.iloc[0] / KM_PER_DEGREE).tolist()

    assert degrees([rock]) == pytest.approx([3, 5], rel=1e-4)
    assert degrees([rock, island]) == pytest.approx([1, 7], rel=1e-4)
    landfalls = pd.DataFrame({"country": ["AA", "AA", "BB"], "lon": [4, 6, 0.1], "lat": 0})
    assert degrees([island], landfalls=landfalls) == pytest.approx([4, 4], rel=1e-4)
    assert degrees([], at_sea(0.0, sea_km=KM_PER_DEGREE / 2)) == pytest.approx([0.5, 5], rel=1e-4)


def test_a_site_on_land_is_refused_unless_the_coast_may_be_wrong_and_the_row_says_better():
    land = boxes(AA=(3, -2, 9, 2))
    with pytest.raises(InputError, match="The site Reef .* is on land: `inputs.land` puts it 11 km inside AA. If"):
        refuse_sites_on_land(at_sea(3.1), land)
    refuse_sites_on_land(at_sea(3.1, depth_m=9, sea_km=5), land)
    with pytest.raises(InputError, match="Reef .* 111 km inside AA.$"):
        refuse_sites_on_land(at_sea(4.0, depth_m=9, sea_km=5), land)


def test_depth_is_interpolated_between_the_pixels_that_are_sea(tmp_path):
    raster = tmp_path / "depth.nc"
    elevation = np.tile([-80.0, -40, 10, 30], (3, 1))
    xr.Dataset({"z": (("lat", "lon"), elevation)}, {"lat": [-0.25, 0, 0.25], "lon": [0, 0.25, 0.5, 0.75]}).to_netcdf(
        raster
    )
    depths = [site_depths_m(at_sea(lon, 0.1), raster).item() for lon in (-0.1, 0.0625, 0.45)]
    assert depths == pytest.approx([80, 70, 40])
    assert site_depths_m(at_sea(0.0, depth_m=5), raster).item() == 5
    for lon, cause in (
        (0.6, "is on land: `inputs.depth` puts it 18 m above"),
        (-0.2, "is outside"),
        (40.0, "is outside"),
    ):
        with pytest.raises(InputError, match=f"The site Reef .* {cause}"):
            site_depths_m(at_sea(lon), raster)
    with pytest.raises(InputError, match="The site Reef .* has no depth. Give it `depth_m`"):
        site_depths_m(at_sea(0.0), None)
