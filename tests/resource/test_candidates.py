import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pyproj import Geod
from support import ROOT, boxes

from sitegrid.config.stages import Candidates
from sitegrid.core.errors import InputError
from sitegrid.core.geometry import ERA5, Grid
from sitegrid.inputs.geography.depth import mean_depth_m
from sitegrid.inputs.geography.shapes import read_shapes
from sitegrid.resource.quotas import quota_table, sites_for_target, typical_site_mw
from sitegrid.resource.screening import screen_cells

TABLE_1 = pd.read_csv(ROOT / "resources/paper/table1.csv", index_col="country")
CANDIDATES = pd.DataFrame(
    [(row.Index, site < row.legacy_sites) for row in TABLE_1.itertuples() for site in range(row.candidates)],
    columns=["country", "legacy"],
)


def test_equations_5_and_6_give_the_papers_350_and_353_sites():
    table = quota_table(CANDIDATES, TABLE_1.target_gw, typical_site_mw(Candidates(), ERA5), {})
    assert (table.target_sites.sum(), table.quota.sum()) == (350, 353)
    pd.testing.assert_frame_equal(table.sort_index(), TABLE_1.sort_index(), check_dtype=False)


def test_an_exact_multiple_needs_no_further_site_and_larger_cells_need_fewer():
    assert sites_for_target(pd.Series([1.3275 * 7, 1.3276 * 7]), 1327.5).tolist() == [7, 8]
    assert typical_site_mw(Candidates(reference_area_km2=None), Grid(0, 0, 0.5, 0.5, 1, 1)) == 4 * 1327.5


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ({"BE": 5}, "BE 5 sites, but it has only 4 candidates"),
        ({"GR": 10}, "GR 10 sites, but it has 11 legacy"),
        ({"AT": 1}, "only 0"),
    ],
)
def test_a_stated_quota_that_cannot_be_met(stated, message):
    with pytest.raises(InputError, match=f"`siting.quotas` gives.*{message}"):
        quota_table(CANDIDATES, TABLE_1.target_gw, 1327.5, stated)


def raster(path, lon, lat, elevation):
    values = np.broadcast_to(elevation, (len(lat), len(lon))).astype(float)
    xr.Dataset({"z": (("lat", "lon"), values)}, {"lat": lat, "lon": lon}).to_netcdf(path)
    return path


@pytest.fixture
def screen(tmp_path):
    """One row of cells at 55 N, 16.0 km apart, east of a straight coast at 0.1 E. The sea is 50 m deep."""

    def run(farms=(), deep_from=99, west=-2, **settings):
        lon = np.arange(west, 8, 0.05) + 0.025
        depth = raster(tmp_path / "z.nc", lon, np.arange(53, 57, 0.05), np.where(lon > deep_from, -2000, -50))
        zones = boxes(GB=(0.1, 54.9, 2.1, 55.1), NL=(2.1, 54.9, 6, 55.1))
        farms = pd.DataFrame(farms, columns=["lon", "lat", "capacity_gw"], dtype=float)
        land = boxes(GB=(-3, 50, 0.1, 60))
        return screen_cells(ERA5, zones, land, depth, farms, ["GB", "NL"], None, Candidates(**settings)).set_index(
            "lon"
        )

    return run


def test_zones_and_the_shore_band(screen):
    cells = screen()
    # 0.25 E is 9.6 km out and 0.5 E 25.6 km; 3.5 E is 217.6 km and 3.75 E 233.6 km.
    assert cells.index.tolist() == np.arange(0.5, 3.6, 0.25).tolist()
    assert cells.shore_km[[0.5, 3.5]].tolist() == pytest.approx([25.6, 217.5], abs=0.1)
    assert cells.country[[2.0, 2.25]].tolist() == ["GB", "NL"]
    area_m2 = Geod(ellps="WGS84").polygon_area_perimeter([0, 0.25, 0.25, 0], [54.875, 54.875, 55.125, 55.125])[0]
    assert cells.potential_gw.to_numpy() == pytest.approx(area_m2 * 3e-9, rel=1e-5)
    assert cells.potential_gw[1.0] == pytest.approx(1.336, abs=1e-3)


def test_depth_is_the_mean_over_the_cell_and_latitude_is_inclusive(screen):
    # Three tenths of the cell at 2 E are deep, and all of the next.
    cells = screen(deep_from=2.05, max_latitude=55)
    assert (cells.index[-1], cells.depth_m[2.0]) == (2.0, pytest.approx(0.3 * 2000 + 0.7 * 50))
    assert screen(max_latitude=54.9).empty


def test_legacy_cells_pass_every_filter(screen):
    farms = [(0.11, 55, 0.03), (0.12, 55.05, 0.07), (5.5, 55, 2.0), (5.0, 55, 0.099), (1.0, 55, 0.05), (40, 40, 1.0)]
    cells = screen(farms, deep_from=4)
    legacy = cells[cells.legacy]
    assert legacy.country.to_dict() == {0.0: "GB", 5.5: "NL"}
    assert legacy.potential_gw.tolist() == pytest.approx([1.336, 2.0], abs=1e-3)
    assert 5.0 not in cells.index
    assert cells.legacy_gw[1.0] == 0.05


def test_a_depth_raster_that_ends_too_soon_or_has_the_wrong_sign(screen, tmp_path):
    with pytest.raises(InputError, match=r"z.nc has no depth at longitude 0.5, latitude 55 \(GB\)"):
        screen(west=1)
    with pytest.raises(InputError, match="negative at sea"):
        mean_depth_m(raster(tmp_path / "up.nc", [0, 0.1], [0, 0.1], 30), ERA5)


def test_shapes_are_merged_by_country_in_any_coordinate_system(tmp_path):
    parts = boxes(a=(0, 50, 1, 51), b=(1, 50, 2, 51), c=(5, 50, 6, 51)).to_frame("geometry")
    parts.assign(Country=["UK", "gb", "-99"]).to_crs(3857).to_file(tmp_path / "s.gpkg", index=False)
    shapes = read_shapes(tmp_path / "s.gpkg")
    assert shapes.index.tolist() == ["--", "GB"]
    assert shapes["GB"].bounds == pytest.approx((0, 50, 2, 51))
    parts.to_file(tmp_path / "bare.gpkg", index=False)
    with pytest.raises(InputError, match="bare.gpkg needs shapes with a `country`"):
        read_shapes(tmp_path / "bare.gpkg")
