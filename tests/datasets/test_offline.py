import subprocess
import sys
import zipfile
from importlib import import_module
from typing import get_args

import atlite
import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from atlite.pv.solar_position import SolarPosition
from support import ROOT, boxes

from sitegrid.config.sources import DatasetName, Inputs
from sitegrid.core.errors import InputError
from sitegrid.core.geometry import Grid
from sitegrid.core.timeline import study_hours
from sitegrid.datasets import catalogue, offline, public_files
from sitegrid.datasets.open_demand import opsd_demand
from sitegrid.datasets.open_geography import world_eez
from sitegrid.datasets.request import Request, repeat_year
from sitegrid.datasets.synthetic_weather import write_cutout

PINS = catalogue.load_pins(ROOT / "resources/downloads.yaml")


def weather(path, hours, seed=1):
    write_cutout(Grid(0, 55, 1, 10, 21, 2), hours, seed, path)
    return xr.load_dataset(path)


def test_synthetic_weather_is_a_seeded_cutout_correlated_in_space_and_time(tmp_path):
    hours = study_hours([2015], [1, 2, 3, 4])
    data = weather(tmp_path / "w.nc", hours)
    speed = data.wnd100m.sel(y=55).to_pandas()
    assert speed[3].corr(speed[4]) > 0.9 and speed[3].corr(speed[20]) < 0.4
    assert speed[3].autocorr(1) > 0.95 and speed[3].autocorr(120) < 0.3
    assert 8 < speed[3].mean() < 12 and 0.4 < speed[3].std() / speed[3].mean() < 0.6
    assert (atlite.Cutout(tmp_path / "w.nc").dx, data.indexes["time"].equals(hours)) == (1, True)
    later = hours[2400:2448]
    xr.testing.assert_allclose(weather(tmp_path / "part.nc", later).wnd100m, data.wnd100m.sel(time=later), atol=0.011)
    assert not np.allclose(weather(tmp_path / "other.nc", later, seed=2).wnd100m, data.wnd100m.sel(time=later), atol=1)
    with pytest.warns(DeprecationWarning):
        sun = SolarPosition(data[["influx_toa"]].chunk(), pd.Timedelta(minutes=-30))
    assert abs(sun.altitude - data.solar_altitude).max() < np.radians(3)


def test_synthetic_zones_go_to_the_nearest_coast():
    zones = offline.eez(Request({}, bounds=(-9, 43, 15.5, 64))).set_index("country").geometry
    points = {"GB": (0.5, 55), "NL": (4, 53.5), "DK": (7, 56), "NO": (4, 59), "FR": (-3, 46.5), "DE": (8, 54)}
    assert {country: list(zones.index[zones.contains(shapely.Point(point))]) for country, point in points.items()} == {
        country: [country] for country in points
    }


def test_the_bundled_land_and_synthetic_zones_are_not_only_europes():
    zones = offline.eez(Request({}, bounds=(-60, -40, -48, -30))).set_index("country").geometry
    assert list(zones.index[zones.contains(shapely.Point(-53.5, -35.2))]) == ["UY"]
    assert {"FR", "NO", "NA", "TW", "AU", "US"} <= set(offline.coarse_land().country)


def test_29_february_repeats_the_28th():
    year = pd.Series(np.arange(8760), study_hours([2017]))
    leap = repeat_year(year, study_hours([2016]))
    assert leap["2016-02-29"].tolist() == leap["2016-02-28"].tolist() == year["2017-02-28"].tolist()
    assert leap["2016-03-01":].tolist() == year["2017-03-01":].tolist()


def test_the_world_eez_archive_in_its_published_layout(tmp_path):
    shapes = boxes(a=(0, 50, 1, 51), b=(1, 50, 2, 51), c=(2, 50, 3, 51), d=(90, 0, 91, 1)).to_frame("geometry")
    shapes = shapes.assign(ISO_TER1=["GBR", "JEY", "FRA", "FRA"], POL_TYPE=["200NM", "200NM", "Joint regime", "200NM"])
    shapes.to_file(tmp_path / "eez.gpkg", index=False)
    with zipfile.ZipFile(tmp_path / "eez.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(tmp_path / "eez.gpkg", "World_EEZ_v12_20231025_LR/eez_v12_lowres.gpkg")
    request = Request({public_files.WORLD_EEZ: str(tmp_path / "eez.zip")}, bounds=(-12, 33, 42, 72))
    assert sorted(world_eez(request).country) == ["GB", "JE"]


def test_opsd_gaps_take_the_same_hour_of_another_week_and_say_so(tmp_path):
    hours = study_hours([2010, 2011])
    load = pd.DataFrame({"DE": 100.0 + hours.day_of_week * 24 + hours.hour}, hours)
    table = load.assign(GB_UKM=load.DE.where(hours.year == 2011), GB_GBN=7.0)
    table.loc["2010-03-01":"2010-05-31", "DE"] = np.nan
    table.to_csv(tmp_path / "opsd.csv", index_label="utc_timestamp", date_format="%Y-%m-%dT%H:%M:%SZ")
    request = Request({public_files.OPSD: str(tmp_path / "opsd.csv")}, ["DE", "GB"], [2010, 2011])
    filled = opsd_demand(request)
    assert filled.DE.equals(load.DE)
    assert (filled.GB.iloc[0], filled.GB.iloc[-1]) == (7, load.DE.iloc[-1])
    assert request.notes[0].endswith("DE 2,208 h.")


def test_the_catalogue_imports_no_large_library():
    code = "import sys, sitegrid.datasets.catalogue; print({'numpy', 'pandas', 'xarray'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_every_offered_input_has_an_adapter_and_others_are_refused():
    # iran-census belongs to the regional model, which reads it itself.
    assert {*catalogue.DATASETS, "iran-census"} == set(get_args(DatasetName))
    for adapters in catalogue.DATASETS.values():
        assert set(adapters) <= set(Inputs.model_fields)
        for adapter in adapters.values():
            assert callable(getattr(import_module(adapter.module_name), adapter.function))
    with pytest.raises(
        InputError, match="`inputs.plants` cannot come from the data set synthetic. Use open-data, .* or a file"
    ):
        catalogue.needed_files("synthetic", "plants", catalogue.Scope(["GB"], [2015], list(PINS)))
    with pytest.raises(InputError, match="`inputs.demand`: open-data has 2015-2019, but `time.years` holds 2014"):
        catalogue.needed_files("open-data", "demand", catalogue.Scope(["GB"], [2014], list(PINS)))
    with pytest.raises(InputError, match="does not cover all of `countries`.*/US/"):
        catalogue.needed_files("open-data", "ror_series", catalogue.Scope(["US"], [2015], list(PINS)))
