import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from companions.regional.cases import LINKS, written

from sitegrid import InputError
from sitegrid.companions.regional.geography import read_geography

DEGREE_KM = 111.3195
"""Of longitude, on the equator."""


def regions(*names, **position):
    return pd.DataFrame({"lon": np.nan, "lat": np.nan} | position, pd.Index(names, name="region"))


def shapes_file(folder, boxes, crs=4326, **attributes):
    frame = gpd.GeoDataFrame(attributes, geometry=[shapely.box(*box) for box in boxes], crs=4326)
    frame.to_crs(crs).to_file(path := folder / "shapes.gpkg")
    return path


def pairs(geography):
    return dict(zip(geography.links["from"] + geography.links["to"], geography.links.distance_km, strict=True))


@pytest.mark.parametrize("crs", [4326, 3857])
def test_a_border_makes_neighbours_even_with_a_sliver_and_a_corner_does_not(tmp_path, crs):
    boxes = [(0, -1, 1, 1), (1.0002, -1, 2, 1), (2, 1, 3, 2), (2.01, -1, 3, 0.9)]
    path = shapes_file(tmp_path, boxes, crs, id=[4, 3, 2, 1], NAME_1=list("abcd"))
    assert pairs(read_geography(regions(*"ABCD"), path, None)) == pytest.approx({"AB": DEGREE_KM}, rel=1e-3)


def test_parts_are_joined_and_a_long_border_meets_short_ones(tmp_path):
    boxes = [(0, 50, 10, 52), (3, 52, 4, 53), (4, 52, 5, 53), (0, 49, 1, 50), (20, 50, 21, 51)]
    geography = read_geography(regions("01", "02", "03"), shapes_file(tmp_path, boxes, code=[1, 2, 2, 3, 9]), None)
    assert list(pairs(geography)) == ["0102", "0103"]
    assert geography.shapes["02"].bounds == (3, 52, 5, 53)


def test_neighbours_across_the_date_line(tmp_path):
    path = shapes_file(tmp_path, [(179, -1, 180, 1), (-180, -1, -179, 1)], region=["A", "B"])
    assert pairs(read_geography(regions(*"AB"), path, None)) == pytest.approx({"AB": DEGREE_KM}, rel=1e-3)


def test_given_links_and_centres_come_first(tmp_path):
    path = shapes_file(tmp_path, [(0, -1, 1, 1), (1, -1, 2, 1), (5, -1, 6, 1)], region=list("ABC"))
    table = regions(*"ABC", lon=[0.0, np.nan, np.nan], lat=[0.0, np.nan, np.nan])
    geography = read_geography(table, path, written(tmp_path, "links", LINKS + "A,C,\nB,C,7\n"))
    assert pairs(geography) == pytest.approx({"AC": 5.5 * DEGREE_KM, "BC": 7}, rel=1e-3)


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ({"region": ["1", "Too"]}, "no shape for 2. Its attribute 'region' has Too"),
        ({"colour": ["red", "blue"]}, "an attribute that holds the regions' names. Found: colour"),
        ({"code": [1, 2], "rank": [2, 1]}, "both 'code' and 'rank' could name the regions"),
    ],
)
def test_shapes_that_do_not_name_the_regions(tmp_path, attributes, message):
    with pytest.raises(InputError, match=message):
        read_geography(regions("1", "2"), shapes_file(tmp_path, [(0, 0, 1, 1), (1, 0, 2, 1)], **attributes), None)


def test_several_regions_need_links_or_shapes():
    with pytest.raises(InputError, match="Give `regional.inputs.links` or `regional.inputs.shapes`"):
        read_geography(regions(*"AB"), None, None)
