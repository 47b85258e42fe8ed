from pathlib import Path

import geopandas as gpd
import pytest
import shapely

from sitegrid.inputs.geography.sea_areas import read_sea_zones

CASE = Path(__file__).parent / "cases/eez_overlapping_claim.geojson"


def test_disputed_and_shared_areas_are_named(caplog):
    zones = read_sea_zones(CASE, ["DE", "NL"], None)
    assert zones["NL"].bounds == pytest.approx((4.1, 54.6, 5.6, 55.6))
    left_out, shared = caplog.messages
    assert 'left out: "Made-up disputed bank" (5.6 to 6.1 E, 54.6 to 55.6 N)' in left_out
    assert '"Made-up shared area" (5.1 to 5.6 E, 54.6 to 55.6 N) is given to NL' in shared


def test_the_country_that_loses_a_shared_area_hears_of_it(caplog):
    read_sea_zones(CASE, ["DE"], None)
    assert "is given to NL" in caplog.text


@pytest.mark.parametrize(("countries", "bounds"), [(["FR"], None), (["DE", "NL"], (6.5, 54, 8, 56))])
def test_areas_that_do_not_concern_the_study_are_not(caplog, countries, bounds):
    read_sea_zones(CASE, countries, bounds)
    assert caplog.messages == []


def test_plain_zones_that_overlap_or_have_no_country(tmp_path, caplog):
    areas = [("IE", -9, -7), ("GB", -7.5, -5), ("FR", -5.001, -3), (None, -10, -9), (None, 20, 21)]
    shapes = [shapely.box(west, 50, east, 51) for _, west, east in areas]
    gpd.GeoDataFrame({"country": [area[0] for area in areas]}, geometry=shapes, crs=4326).to_file(tmp_path / "z.gpkg")
    read_sea_zones(tmp_path / "z.gpkg", ["IE", "GB", "FR"], None)
    assert [message.rpartition(": ")[2] for message in caplog.messages] == [
        "an unnamed area (10 to 9 W, 50 to 51 N).",
        "the overlap of GB and IE (7.5 to 7 W, 50 to 51 N) is given to GB.",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_geojson_in_the_encodings_of_windows(tmp_path, caplog, encoding):
    (tmp_path / "z.json").write_bytes(CASE.read_text().replace("disputed bank", "Sørvest").encode(encoding))
    assert read_sea_zones(tmp_path / "z.json", ["DE"], None).equals(read_sea_zones(CASE, [], None))
    assert '"Made-up Sørvest"' in caplog.text


def test_a_feature_that_gdal_passes_over_is_counted(tmp_path, caplog):
    (tmp_path / "z.geojson").write_text(CASE.read_text().replace('"Feature"', '"feature"', 1))
    read_sea_zones(tmp_path / "z.geojson", [], None)
    assert '1 shapes are left out, since their `type` is not "Feature"' in caplog.text
