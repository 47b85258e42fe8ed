"""Real coasts, zones and wind farms."""

import zipfile
from pathlib import Path

import geopandas as gpd
import pandas as pd

from sitegrid.core.countries import find_country
from sitegrid.core.errors import InputError
from sitegrid.datasets import public_files
from sitegrid.datasets.europe import CODES
from sitegrid.datasets.request import Request

# Phases, zones and older names of farms that the file also lists as a whole.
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
    """Return Natural Earth's countries at 1:50 million."""
    shapes = gpd.read_file(request.files[public_files.NATURAL_EARTH])
    return gpd.GeoDataFrame({"country": shapes.ISO_A2_EH}, geometry=shapes.geometry)


def eez(request: Request) -> gpd.GeoDataFrame:
    """Return PyPSA-Eur's simplified zones of Europe."""
    shapes = gpd.read_file(request.files[public_files.SEA_REGIONS])
    request.notes.append("The EEZs are simplified outlines, without remote islands.")
    return gpd.GeoDataFrame({"country": shapes["name"].str[:2]}, geometry=shapes.geometry)


def world_eez(request: Request) -> gpd.GeoDataFrame:
    """Return the zones of Marine Regions within the study's bounds, without joint and disputed areas."""
    archive = Path(request.files[public_files.WORLD_EEZ])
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
    # The name and the sovereign let the run say which zones near the study have no country.
    attributes = shapes.filter(["GEONAME", "ISO_SOV1"]).assign(country=shapes.ISO_TER1.map(find_country).fillna("--"))
    return gpd.GeoDataFrame(attributes, geometry=shapes.geometry)


def depth(request: Request) -> Path:
    """Return the path of the elevation raster, which is used as published."""
    return Path(*request.files.values())


def emodnet_farms(request: Request) -> pd.DataFrame:
    """Return EMODnet's farms that produce, are being built or are approved. Each is listed once."""
    layers = [
        gpd.read_file(request.files[public_files.EMODNET.format(layer=name, suffix="shp")]) for name in ("pg", "pt")
    ]
    farms = pd.concat(layers, ignore_index=True)
    farms = farms[farms.STATUS.isin(["Production", "Construction", "Approved"]) & (farms.POWER_MW > 0)]
    farms = farms[~farms.NAME.str.startswith(_REPEATED_FARMS, na=False)]
    farms = farms.drop_duplicates(["COUNTRY", "NAME", "POWER_MW"])
    # This farm has five turbines of 550 kW, and the source gives its capacity in kW.
    capacity_mw = farms.POWER_MW.mask(farms.NAME == "Bockstigen 1", 2.75)
    points = farms.geometry.representative_point()
    columns = {"name": farms.NAME, "country": farms.COUNTRY.map(CODES), "lon": points.x, "lat": points.y}
    return pd.DataFrame(columns).assign(capacity_gw=capacity_mw / 1000)


def farms(request: Request) -> pd.DataFrame:
    """Return the existing farms, with their position and capacity."""
    table = emodnet_farms(request)
    request.notes.append(
        "The existing farms, which make legacy cells and cast wakes, are those that EMODnet lists in January 2026 as "
        f"producing, under construction or approved ({table.capacity_gw.sum():.1f} GW), not the paper's commercial "
        "list of 2020. Evident repeats are removed and Bockstigen is corrected to 2.75 MW; other repeats and some "
        "tidal schemes remain."
    )
    return table
