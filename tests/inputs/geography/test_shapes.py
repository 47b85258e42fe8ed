import zipfile

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from support import boxes

from sitegrid import InputError
from sitegrid.core.geometry import ERA5, WGS84
from sitegrid.inputs.geography.shapes import read_shapes, read_zones
from sitegrid.resource.exclusions import exclude

LAND = boxes(NA=(12, -24, 14, -22), NOR=(14, -24, 15, -22)).rename_axis("Country").to_frame("geometry").reset_index()
NEAR = (10, -26, 16, -20)


@pytest.mark.parametrize("crs", [4326, 32733, 3857])
@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp", "zip"])
def test_any_format_in_any_stated_system(tmp_path, suffix, crs):
    path = tmp_path / f"my land.{suffix}"
    LAND.segmentize(0.1).to_crs(crs).to_frame("geometry").assign(Country=LAND.Country).to_file(
        path.with_suffix(".shp") if suffix == "zip" else path
    )
    if suffix == "zip":
        parts = list(tmp_path.iterdir())
        with zipfile.ZipFile(path, "w") as archive:
            for part in parts:
                archive.write(part, f"folder/{part.name}")
    shapes = read_shapes(path)
    assert list(shapes.index) == ["NA", "NO"]
    np.testing.assert_allclose(shapes.bounds, [[12, -24, 14, -22], [14, -24, 15, -22]], atol=1e-4)


def test_the_layer_and_the_attribute_that_name_countries_are_found(tmp_path):
    boxes(a=(0, 0, 1, 1)).to_file(tmp_path / "all.gpkg", layer="frame", index=False)
    shapes = boxes(a=(350, 0, 360, 1), b=(170, 0, 190, 1)).to_frame("geometry").assign(ISO_TER1=["Ghana", "FJI"])
    shapes.to_file(tmp_path / "all.gpkg", layer="zones", index=False)
    found = read_shapes(tmp_path / "all.gpkg")
    assert (found["GH"].bounds, found["FJ"].bounds, found["FJ"].area) == ((-10, 0, 0, 1), (-180, 0, 180, 1), 20)


def test_shapes_that_cannot_be_placed_or_are_cut_short(tmp_path):
    (tmp_path / "metres.geojson").write_text(LAND.to_crs(32733).set_crs(4326, allow_override=True).to_json())
    with pytest.raises(InputError, match="do not fit the system that it states"):
        read_shapes(tmp_path / "metres.geojson")
    LAND.to_file(path := tmp_path / "land.shp")
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match="does not state its coordinate system"):
        read_shapes(path)
    path.write_bytes(path.read_bytes()[:-50])
    with pytest.raises(InputError, match="cut short"):
        read_zones(path, NEAR)


def test_a_lane_has_its_width_in_kilometres_along_its_whole_length(tmp_path):
    lane = shapely.LineString([(-40, 60), (20, 60)])
    gpd.GeoSeries([lane], crs=4326).to_file(path := tmp_path / "lanes.gpkg", layer="lanes")
    LAND.to_file(path, layer="parks")
    with pytest.raises(InputError, match="lines or points.*`inputs.exclusions.buffer_km`"):
        read_zones(path, NEAR)
    with pytest.raises(InputError, match="no layer 'park'. Found: lanes, parks"):
        read_zones(path, NEAR, layer="park")
    assert sum(zone.area for zone in read_zones(path, NEAR, layer="parks")) == 6
    zone = shapely.union_all(read_zones(path, (-40, 55, 20, 65), buffer_km=10))
    for lon in (-39, -10, 0, 17.3):
        inner, outer = (shapely.Point(WGS84.fwd(lon, 60, 0, metres)[:2]) for metres in (9_950, 10_050))
        assert zone.contains(inner) and not zone.contains(outer)


def test_zones_drop_sites_shrink_cells_and_spare_what_is_built():
    sites = pd.DataFrame(
        {"lon": [0.0, 1, 2, 3], "lat": 50.0, "potential_gw": 2.0, "legacy_gw": [0, 0, 0.5, 0]},
        ["inside", "touched", "built", "clear"],
    ).assign(legacy=lambda table: table.legacy_gw > 0)
    # The two zones beside "touched" overlap, and together cover a fifth of its cell.
    zones = list(boxes(a=(-1, 49, 0.5, 51), b=(1.075, 49, 2.5, 51), c=(1.1, 49, 1.2, 51)))
    assert exclude(sites, zones).potential_gw.to_dict() == {"touched": 2, "built": 0.5, "clear": 2}
    assert exclude(sites, zones, ERA5).potential_gw.to_dict() == pytest.approx(
        {"touched": 1.6, "built": 0.5, "clear": 2}
    )
    assert exclude(sites, [], ERA5).equals(sites)
