"""Reading exclusive economic zones, and naming the sea areas that have no country or several."""

import logging
import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from sitegrid.core.errors import listing
from sitegrid.core.geometry import EQUAL_AREA, Bounds
from sitegrid.inputs.geography.shapes import NO_COUNTRY, code_of, read_features, shapes_by_country

logger = logging.getLogger(__name__)

_NAME_ATTRIBUTES = ("geoname", "name", "name_en", "eez", "label", "title")
# Marine Regions lists up to three territories and their sovereigns, as codes and as names.
_PARTY_ATTRIBUTES = r"(iso_ter|iso_sov|territory|sovereign|country)_?\d"
_TOUCHING_DEG = 0.01
# Simplified outlines overlap in slivers along their borders. Only an overlap with room for a farm is named.
_SLIVER_HALF_WIDTH_M = 2500
_MOST_NAMED = 20


def read_sea_zones(path: str | Path, countries: Sequence[str], bounds: Bounds | None) -> gpd.GeoSeries:
    """Return the zone of each country in a file, as ``read_shapes`` does.

    Warn of the sea areas within ``bounds`` that concern ``countries``, and that are left out or given to one of
    several countries.
    """
    features = read_features(path)
    zones = shapes_by_country(features)
    if bounds:
        features = features[features.intersects(shapely.box(*bounds))]
    study_zones = zones[zones.index.isin(countries)]
    left_out = []
    shared = []
    for _, feature in features.iterrows():
        parties = _parties(feature)
        is_claimed = bool(parties & set(countries))
        if feature.country == NO_COUNTRY:
            if is_claimed or shapely.dwithin(study_zones.to_numpy(), feature.geometry, _TOUCHING_DEG).any():
                left_out.append(f"{_name(feature)} ({_extent(feature.geometry)})")
        elif is_claimed and _is_shared(feature):
            shared.append(f"{_name(feature)} ({_extent(feature.geometry)}) is given to {feature.country}")
    shared += _overlaps(zones.drop(NO_COUNTRY, errors="ignore"), countries, bounds)
    if left_out:
        logger.warning("`inputs.eez`: sea areas without a country are left out: %s.", listing(left_out, _MOST_NAMED))
    if shared:
        logger.warning("`inputs.eez`: a shared sea area goes to one country: %s.", listing(shared, _MOST_NAMED))
    return zones


def _parties(feature: pd.Series) -> set[str]:
    """Return the codes of all countries that a feature's attributes name."""
    codes = {code_of(value) for name, value in feature.items() if re.fullmatch(_PARTY_ATTRIBUTES, str(name))}
    return (codes | {feature.country}) - {NO_COUNTRY}


def _is_shared(feature: pd.Series) -> bool:
    """Return whether a feature names a second party, or is marked as anything but one country's own zone."""
    further = [
        value for name, value in feature.items() if re.fullmatch(_PARTY_ATTRIBUTES, str(name)) and name[-1] != "1"
    ]
    has_second_party = bool({code_of(value) for value in further} - {NO_COUNTRY, feature.country})
    return has_second_party or bool(re.search("(?i)joint|overlap|disput", str(feature.get("pol_type"))))


def _overlaps(zones: gpd.GeoSeries, countries: Sequence[str], bounds: Bounds | None) -> Iterator[str]:
    """Describe each area that lies in the zones of two countries. Its cells go to the first in the alphabet."""
    for first, second in combinations(zones.index, 2):
        if not {first, second} & set(countries) or not zones[first].intersects(zones[second]):
            continue
        overlap = gpd.GeoSeries([zones[first].intersection(zones[second])], crs=zones.crs)
        if bounds:
            overlap = overlap.intersection(shapely.box(*bounds))
        if not overlap.to_crs(EQUAL_AREA).buffer(-_SLIVER_HALF_WIDTH_M).is_empty.all():
            yield f"the overlap of {first} and {second} ({_extent(overlap.iloc[0])}) is given to {first}"


def _name(feature: pd.Series) -> str:
    for attribute in _NAME_ATTRIBUTES:
        value = feature.get(attribute)
        if isinstance(value, str) and value.strip():
            return f'"{value.strip()}"'
    return "an unnamed area"


def _extent(shape: shapely.Geometry) -> str:
    """Return the extent of a shape, such as "5.6 to 6.1 E, 54.6 to 55.6 N"."""
    west, south, east, north = shape.bounds
    return f"{_degrees(west, east, 'W', 'E')}, {_degrees(south, north, 'S', 'N')}"


def _degrees(low: float, high: float, negative: str, positive: str) -> str:
    low, high = round(low, 2), round(high, 2)
    if low >= 0:
        return f"{abs(low):g} to {high:g} {positive}"
    if high <= 0:
        return f"{-low:g} to {abs(high):g} {negative}"
    return f"{-low:g} {negative} to {high:g} {positive}"
