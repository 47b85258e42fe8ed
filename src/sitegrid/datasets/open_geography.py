"""Real coasts, zones and wind farms."""

import zipfile
from pathlib import Path

import geopandas as gpd
import pandas as pd

from sitegrid.core.countries import find_country
from sitegrid.core.errors import InputError
from sitegrid.datasets import catalogue
from sitegrid.datasets.europe import CODES
from sitegrid.datasets.request import Request

# Phases, zones and older names of farms that also stand in the file as a whole.
_REPEATED_FARMS = (
    "Belwind Alstom",
    "Belwind phase",
    "Thorntonbank Part",
    "Hornsea Project 1 (",
    "Hornsea Project 2 - Phase",
    "East Anglia North Tranche 2",
    "Seagreen Phase 1A OFTO",
)


def land(request: Request) -> gpd.GeoDataFrame:
    shapes = gpd.read_file(request.files[catalogue.NATURAL_EARTH])
    return gpd.GeoDataFrame({"country": shapes.ISO_A2_EH}, geometry=shapes.geometry)


def eez(request: Request) -> gpd.GeoDataFrame:
    shapes = gpd.read_file(request.files[catalogue.SEA_REGIONS])
    request.notes.append("The EEZs are simplified outlines, without remote islands.")
    return gpd.GeoDataFrame({"country": shapes["name"].str[:2]}, geometry=shapes.geometry)


def world_eez(request: Request) -> gpd.GeoDataFrame:
    archive = Path(request.files[catalogue.WORLD_EEZ])
    try:
        with zipfile.ZipFile(archive) as members:
            layer = next(name for name in members.namelist() if name.endswith("eez_v12_lowres.gpkg"))
    except (zipfile.BadZipFile, StopIteration):
        raise InputError(
            f"{archive} is not a zip archive with eez_v12_lowres.gpkg. Delete it to fetch it again."
        ) from None
    shapes = gpd.read_file(f"/vsizip/{archive.resolve()}/{layer}", bbox=request.bounds)
    shapes = shapes[shapes.POL_TYPE == "200NM"]
    request.notes.append("The EEZs leave out joint regimes and overlapping claims.")
    return gpd.GeoDataFrame({"country": shapes.ISO_TER1.map(find_country).fillna("--")}, geometry=shapes.geometry)


def depth(request: Request) -> Path:
    return Path(*request.files.values())


def emodnet_farms(request: Request) -> pd.DataFrame:
    """Farms that produce, are being built or are approved, each once."""
    layers = [gpd.read_file(request.files[catalogue.EMODNET.format(layer=name, suffix="shp")]) for name in ("pg", "pt")]
    farms = pd.concat(layers, ignore_index=True)
    farms = farms[farms.STATUS.isin(["Production", "Construction", "Approved"]) & (farms.POWER_MW > 0)]
    farms = farms[~farms.NAME.str.startswith(_REPEATED_FARMS, na=False)].drop_duplicates(
        ["COUNTRY", "NAME", "POWER_MW"]
    )
    # Five turbines of 550 kW, entered in kW.
    capacity_mw = farms.POWER_MW.mask(farms.NAME == "Bockstigen 1", 2.75)
    points = farms.geometry.representative_point()
    columns = {"name": farms.NAME, "country": farms.COUNTRY.map(CODES), "lon": points.x, "lat": points.y}
    return pd.DataFrame(columns).assign(capacity_gw=capacity_mw / 1000)


def farms(request: Request) -> pd.DataFrame:
    table = emodnet_farms(request)
    request.notes.append(
        "Legacy farms for the grid cells are those that EMODnet lists in January 2026 as producing, under "
        f"construction or approved ({table.capacity_gw.sum():.1f} GW), not the paper's commercial list of 2020. "
        "Evident repeats are removed and Bockstigen is corrected to 2.75 MW; other repeats and some tidal schemes "
        "remain."
    )
    return table
