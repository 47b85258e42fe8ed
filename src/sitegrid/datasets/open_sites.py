"""Real offshore sites with hourly series: 34 in the UK, 20 in Norway, and national stand-ins."""

import pandas as pd

from sitegrid.config.stages import Candidates
from sitegrid.core.errors import listing
from sitegrid.core.timeline import HOUR
from sitegrid.datasets import public_files
from sitegrid.datasets.europe import CODES
from sitegrid.datasets.open_geography import emodnet_farms
from sitegrid.datasets.request import Request, repeat_year
from sitegrid.inputs.tables.sheets import tidy

OPEN_SITE_GW = 5.0
STAND_IN_FARM_GW = 2.0
"""A national series is no single farm. It is given the wakes of one farm of this size."""
_NORWEGIAN_AREAS = r"(?:Nordavind|Nordvest|Sønnavind|Sørvest|Vestavind) [A-F]"
# A point at sea, for the maps, where a country has no farm. Spain's largest is in the Canary Islands.
_MAP_POSITIONS = {"EE": (21.7, 58.1), "ES": (-8.6, 43.9), "HR": (14.5, 44.2), "LT": (20.5, 55.9), "LV": (20.7, 56.9)}
# The published latitude of the plan area N3 is on the Isle of Lewis. The area lies north of that island.
_N3_LATITUDE = 58.9
_COLUMNS = ["site", "country", "lon", "lat", "potential_gw", "legacy_gw", "typical_farm_gw"]


def _uk_published(request: Request) -> pd.DataFrame:
    """Return the pipeline farms and the Scottish plan areas, with the capacity behind each series."""
    farms = pd.read_csv(request.files[public_files.UK_PIPELINE])
    farms = farms.rename(columns={"Site Name": "site", "x": "lon", "y": "lat"})
    farms = farms.assign(capacity_gw=farms["Installed Capacity (MWelec)"] / 1000, built=True)
    areas = pd.read_csv(request.files[public_files.UK_PLAN_AREAS])
    areas = areas.rename(columns={"name": "site", "max capacity (GW)": "capacity_gw"}).assign(built=False)
    table = pd.concat([farms, areas], ignore_index=True)[["site", "lon", "lat", "capacity_gw", "built"]]
    return table.assign(site=table.site.map(tidy))


def _uk_sites(request: Request) -> pd.DataFrame:
    """Return the UK's sites. A built farm that is large enough to be a legacy site cannot grow."""
    table = _uk_published(request)
    legacy_gw = table.capacity_gw.where(table.built, 0)
    potential_gw = legacy_gw.where(legacy_gw * 1000 >= Candidates().legacy_min_mw, OPEN_SITE_GW)
    table["lat"] = table.lat.mask(table.site == "N3", _N3_LATITUDE)
    return table.assign(country="GB", potential_gw=potential_gw, legacy_gw=legacy_gw)


def _norwegian_sites(request: Request) -> pd.DataFrame:
    """Return Norway's 20 study areas for offshore wind."""
    nodes = pd.read_csv(request.files[public_files.NO_POSITIONS])
    nodes = nodes[nodes.Node.str.fullmatch(_NORWEGIAN_AREAS)]
    table = pd.DataFrame({"site": nodes.Node, "lon": nodes.Longitude, "lat": nodes.Latitude})
    return table.assign(country="NO", potential_gw=OPEN_SITE_GW, legacy_gw=0.0)


def _national_sites(request: Request, countries: list[str]) -> pd.DataFrame:
    """Return one stand-in site for each country, placed at its largest farm."""
    farms = emodnet_farms(request).sort_values("capacity_gw").groupby("country")
    targets = pd.read_csv(request.files[public_files.PAPER_TABLE_1], index_col="country").target_gw
    places = pd.DataFrame(_MAP_POSITIONS, ["lon", "lat"]).T
    table = places.combine_first(farms[["lon", "lat"]].last()).rename_axis("country")
    table = table.assign(potential_gw=targets, legacy_gw=farms.capacity_gw.sum()).fillna({"legacy_gw": 0.0})
    names = [_national_name(country) for country in countries]
    return table.loc[countries].reset_index().assign(site=names, typical_farm_gw=STAND_IN_FARM_GW)


def _national_name(country: str) -> str:
    return f"{country} national stand-in"


def sites(request: Request) -> pd.DataFrame:
    """Return the sites in the UK and Norway, and the stand-ins for Belgium, Germany and France."""
    national = [country for country in public_files.NATIONAL_SITES if country in request.countries]
    table = pd.concat([_uk_sites(request), _norwegian_sites(request), _national_sites(request, national)])
    if "GB" in request.countries:
        request.notes.append(
            "The UK's 16 pipeline farms of 100 MW or more count as already built, and cannot grow. Its 15 Scottish "
            "plan areas and 3 demonstration sites are open for selection. Other UK farms are left out. The published "
            f"position of the plan area N3 is on land, so it is assumed to lie at {_N3_LATITUDE} degrees north. Its "
            "series is unchanged, and is much calmer than those of its neighbours."
        )
    request.notes.append(
        f"Each open site in the UK and Norway stands for the sea around it, and is assumed to hold {OPEN_SITE_GW:g} GW "
        "whatever its published size. Equal sizes, as in the paper, make the schemes differ in wind and not in "
        "the capacity on offer. Four Norwegian sites lie north of 70 degrees, where the paper would drop them."
    )
    if national:
        request.notes.append(
            f"{listing(national)}: one stand-in site each, always selected, with the national offshore series. It has "
            "the country's EMODnet farms as legacy and the paper's target as potential, and is placed at the largest "
            "farm. With site costs it has that place's depth and distance, and with wakes those of one farm of "
            f"{STAND_IN_FARM_GW:g} GW."
        )
    return table[table.country.isin(request.countries)].reindex(columns=_COLUMNS)


def _countries_2017(request: Request) -> list[str]:
    return [country for country in public_files.NATIONAL_SITES_2017 if country in request.countries]


def sites_2017(request: Request) -> pd.DataFrame:
    """Return the same sites, and a stand-in for each country that has an offshore series for 2017 only."""
    table = sites(request)
    national = _countries_2017(request)
    if national:
        request.notes.append(
            f"{listing(national, 12)}: one stand-in site each, with EnergyScope's national offshore series, the "
            "country's EMODnet farms as legacy and the paper's target as potential. Its position only serves the maps."
        )
    without = [country for country in ("GR", "PT") if country in request.countries]
    if without:
        request.notes.append(f"{listing(without)}: no offshore series exists, so no offshore wind is built.")
    return pd.concat([table, _national_sites(request, national)[_COLUMNS]])


def _uk_series(request: Request) -> pd.DataFrame:
    """Return the UK's capacity factors: the published output in MW over the published capacity."""
    groups = []
    for group in ("pipeline", "future"):
        names = [public_files.UK_OUTPUT.format(group=group, year=year) for year in request.years]
        groups.append(pd.concat(request.series(name) for name in names))
    output_mw = pd.concat(groups, axis=1).rename(columns=tidy)
    request.notes.append("Three UK series repeat another's, because their farms share a weather cell.")
    return output_mw / (1000 * _uk_published(request).set_index("site").capacity_gw)


def _norwegian_series(request: Request) -> pd.DataFrame:
    """Return Norway's capacity factors, which come in one file for each area."""
    columns = {}
    for name, path in request.files.items():
        if name.startswith(public_files.NO_OUTPUT):
            area, letter = name.split("_")[-3:-1]
            table = pd.read_csv(path, index_col=0)
            times = pd.to_datetime(table.index, format="%d/%m/%Y %H:%M") - HOUR
            columns[f"{area.replace('Sydvest', 'Sørvest')} {letter}"] = table.iloc[:, 0].set_axis(times)
    request.notes.append(
        "The Norwegian series state no time zone and are taken as UTC+1. The last hour of 2019 repeats the one before."
    )
    return pd.DataFrame(columns).reindex(request.hours).ffill(limit=1)


def site_series(request: Request) -> pd.DataFrame:
    """Return the hourly capacity factors of ``sites``."""
    parts = [pd.DataFrame(index=request.hours)]
    if "GB" in request.countries:
        parts.append(_uk_series(request))
    if "NO" in request.countries:
        parts.append(_norwegian_series(request))
    national = [country for country in public_files.NATIONAL_SITES if country in request.countries]
    if national:
        series = request.series(public_files.EOLES.format(name="offshore_CU")).rename(columns=CODES)
        parts.append(series[national].rename(columns=_national_name))
    request.notes.append(
        "The offshore series come from different models and turbines, without the paper's farm smoothing. That "
        "biases any ranking of sites across countries, and so the runs without quotas."
    )
    return pd.concat([part.reindex(request.hours) for part in parts], axis=1)


def site_series_2017(request: Request) -> pd.DataFrame:
    """Return the hourly capacity factors of ``sites_2017``."""
    table = site_series(request)
    national = _countries_2017(request)
    for country in national:
        series = request.series(public_files.ENERGYSCOPE.format(country=country)).WIND_OFFSHORE
        table[_national_name(country)] = repeat_year(series, request.hours)
    doubtful = [country for country in ("EE", "ES", "HR", "LT", "LV", "PL") if country in national]
    if doubtful:
        request.notes.append(
            f"The offshore series of {listing(doubtful)} are stand-ins in their source, in which HR repeats IT and "
            "LV repeats LT."
        )
    return table
