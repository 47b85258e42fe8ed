"""The paper's 16 regions, from Iran's census of 2016 and its county shapes."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from sitegrid.companions.regional.geography import centroids
from sitegrid.inputs.geography.shapes import polygon_layers

NOTES = {
    "regions": (
        "Each region's share of Iran's population in 2016 stands in for its share of demand and of the budget. "
        "Distances are straight lines between the centres of population."
    ),
    "shapes": (
        "The 16 regions have the paper's names. Which provinces make up each is an assumption, after the regional "
        "electricity companies. Shared borders stand in for the transmission grid."
    ),
}
"""What the report says about each input that comes from the census."""


def census_regions(census: str | Path, counties: str | Path, provinces: str | Path) -> gpd.GeoDataFrame:
    """Return each region's population, its share of the total, its centre of population and its shape.

    The names in the shapefile are garbled, so the counties are matched by their codes.
    """
    by_sex = pd.read_csv(census, usecols=["county_code", "male", "female"]).groupby("county_code").sum()
    county_population = by_sex.sum(axis=1)
    region_of_province = pd.read_csv(provinces, index_col="province_code").region
    shapes = next(polygon_layers(counties))
    columns = {"region": shapes.prvnc_c.map(region_of_province), "population": shapes.cnty_cd.map(county_population)}
    table = gpd.GeoDataFrame(columns, geometry=shapes.geometry).join(centroids(shapes.geometry))
    regions = table[["region", "population", "geometry"]].dissolve("region", "sum").loc[region_of_province.unique()]
    regions["share"] = regions.population / county_population.sum()
    for name, group in table.groupby("region"):
        regions.loc[name, ["lon", "lat"]] = np.average(group[["lon", "lat"]], axis=0, weights=group.population)
    return regions.reset_index()
