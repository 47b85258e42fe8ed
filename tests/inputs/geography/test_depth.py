"""Each raster holds the same four cells, 10, 20, 30 and 40 m deep."""

from pathlib import Path

import numpy as np
import pytest
import rasterio
import xarray as xr
from pyproj import CRS, Transformer
from rasterio.transform import Affine

from sitegrid import InputError
from sitegrid.core.geometry import Grid
from sitegrid.inputs.geography.depth import mean_depth_m

CASES = Path(__file__).parent / "cases"
GRID = Grid(7, 55, 0.25, 0.25, 2, 2)
DEPTHS = [10, 20, 30, 40]
ELEVATION = np.kron([[-30, -40], [-10, -20]], np.ones((4, 4)))
NORTH_UP = Affine(0.0625, 0, 6.875, 0, -0.0625, 55.375)
TEXT = (CASES / "depth.asc").read_text()


def raster(path, values=ELEVATION, transform=NORTH_UP, crs="EPSG:4326", dtype="float32", driver="GTiff", **settings):
    tags, nodata = settings.pop("tags", {}), settings.pop("nodata", None)
    height, width = values.shape
    with rasterio.open(path, "w", driver, width, height, 1, crs, transform, dtype, nodata) as file:
        file.write(values.astype(dtype), 1)
        file.update_tags(1, **tags)
        for name, value in settings.items():
            setattr(file, name, [value])
    return path


def netcdf(path, name, values, **attributes):
    axes = {"lat": 55.34375 - 0.0625 * np.arange(8), "lon": 6.90625 + 0.0625 * np.arange(8)}
    xr.DataArray(values, axes, attrs=attributes).to_dataset(name=name).to_netcdf(path)
    return path


@pytest.mark.parametrize(
    ("file", "depths"), [("depth.tif", DEPTHS), ("depth.asc", DEPTHS), ("depth_positive_down.nc", [10, -2, 1500, 40])]
)
def test_the_cases(file, depths):
    assert mean_depth_m(CASES / file, GRID) == pytest.approx(depths)


@pytest.mark.parametrize(
    "write",
    [
        lambda path: raster(path, ELEVATION[::-1], Affine(0.0625, 0, 6.875, 0, 0.0625, 54.875)),
        lambda path: raster(path, 10 * (ELEVATION + 100), dtype="uint16", scales=0.1, offsets=-100),
        lambda path: raster(path, ELEVATION / 0.3048, units="ft"),
        lambda path: raster(path, -ELEVATION, tags={"positive": "down"}),
        lambda path: raster(path, np.where(np.eye(8), -32767, ELEVATION), dtype="int16", nodata=-32767),
        lambda path: raster(path, crs=None),
        lambda path: netcdf(path, "h", -ELEVATION / 1000, units="km", positive="Down"),
        lambda path: netcdf(path, "deptho", -ELEVATION, standard_name="sea_floor_depth_below_geoid"),
        lambda path: netcdf(path, "DEPTH", ELEVATION, standard_name="sea_floor_depth_below_geoid"),
    ],
    ids=["south up", "packed", "feet", "tagged down", "gaps", "no system", "km down", "CF depth", "misnamed elevation"],
)
def test_what_a_raster_states_is_honoured(tmp_path, write):
    assert mean_depth_m(write(tmp_path / "sea"), GRID) == pytest.approx(DEPTHS, rel=1e-5)


@pytest.mark.parametrize(("driver", "name"), [("GTiff", "sea.tif"), ("AAIGrid", "sea.asc")])
def test_a_projected_raster(tmp_path, driver, name):
    east, north = np.meshgrid(355_100 + 200 * np.arange(240), 6_144_900 - 200 * np.arange(350))
    lon, lat = Transformer.from_crs(25832, 4326, always_xy=True).transform(east, north)
    values = -10 - 10 * (lon > 7.125) - 20 * (lat > 55.125)
    path = raster(tmp_path / name, values, Affine(200, 0, 355_000, 0, -200, 6_145_000), "EPSG:25832", driver=driver)
    assert mean_depth_m(path, GRID) == pytest.approx(DEPTHS, abs=0.2)
    if driver == "AAIGrid":
        assert CRS(path.with_suffix(".prj").read_text()).is_projected
        path.with_suffix(".prj").unlink()
        with pytest.raises(InputError, match="are not degrees.* .prj file"):
            mean_depth_m(path, GRID)


def test_longitudes_to_360_and_a_region_outside_the_raster(tmp_path):
    values = np.broadcast_to(-1.0 - np.arange(360), (4, 360))
    path = raster(tmp_path / "world.tif", values, Affine(1, 0, 0, 0, -1, 56))
    assert mean_depth_m(path, Grid(-0.5, 54.5, 1, 1, 2, 1)) == pytest.approx([360, 1])
    assert np.isnan(mean_depth_m(path, Grid(0, 0, 1, 1, 1, 1))).all()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT, "utf-8-sig"),
        (TEXT.replace("\n", "\r\n"), "utf-16"),
        ("\n" + TEXT.upper().replace(" ", "\t") + "\n\n", "ascii"),
        (TEXT.replace("0 ", "0.0 ").replace(".", ","), "ascii"),
        (TEXT.replace("-", "−"), "utf-8"),
        (
            TEXT.replace("xllcorner 6.875", "xllcenter 6.90625").replace("yllcorner 54.875", "yllcenter 54.90625"),
            "ascii",
        ),
        (TEXT.replace("NODATA_value -32767\n-30", "-9999"), "ascii"),
        (TEXT.replace("-32767\n-30", "nan\nnan"), "ascii"),
    ],
    ids=["BOM", "UTF-16", "capitals and tabs", "decimal comma", "minus sign", "centres", "default gap", "nan"],
)
def test_an_ascii_grid_as_other_programs_save_it(tmp_path, text, encoding):
    (tmp_path / "sea.txt").write_bytes(text.encode(encoding))
    assert mean_depth_m(tmp_path / "sea.txt", GRID) == pytest.approx(DEPTHS)


def written(path, content):
    path.write_bytes(content)
    return path


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda path: written(path, TEXT[:-20].encode()), "cut short or corrupt .it holds 59 values"),
        (lambda path: written(path, TEXT.replace("-40", "deep", 1).encode()), "line 7: .* only numbers"),
        (lambda path: written(path, (CASES / "depth.tif").read_bytes()[:-40]), "cut short or corrupt"),
        (lambda path: written(path, b"lon,lat,z\n7,55,-10\n"), "not a raster in netCDF, GeoTIFF or ESRI's ASCII grid"),
        (lambda path: raster(path, np.where(np.eye(8), -32767, ELEVATION)), "value -32767, which cannot be a depth"),
        (lambda path: raster(path, units="dB"), "'dB', which is not a known unit"),
        (lambda path: raster(path, -ELEVATION), "nothing below sea level.*`positive: down`"),
        (lambda path: netcdf(path, "z", ELEVATION, positive="down"), "It states `positive: down`"),
        (lambda path: netcdf(path, "depth", -ELEVATION - 15), "does not say whether that is sea or land"),
    ],
)
def test_a_raster_that_would_be_misread_is_refused(tmp_path, write, message):
    with pytest.raises(InputError, match=message):
        mean_depth_m(write(tmp_path / "sea"), GRID)
