"""Which built-in data set provides which input, and the files that it needs for that.

A file is named by its path in a mirror. ``resources/downloads.yaml`` holds its address and checksum.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import yaml

from sitegrid.core.errors import InputError, listing

NATURAL_EARTH = "aripiz/cfa-index/data/ne_50m_admin_0_countries.geojson"
SEA_REGIONS = "fitzthomas/ma_probabilistic_forecasts/resources/regions_offshore_elec_s_37.geojson"
ETOPO = "GenericMappingTools/gmtserver-admin/cache/etopo10m_48.nc"
EMODNET = (
    "esanchezmex/GIS_Wind_Energy_SLR/raw_data/EMODnet_HA_Energy_WindFarms_20260127/"
    "EMODnet_HA_Energy_WindFarms_{layer}_20260127.{suffix}"
)
_UK = "andrewlyden/PyPSA-GB/data/renewables"
UK_PIPELINE = f"{_UK}/atlite/inputs/offshore_pipeline_2030.csv"
UK_PLAN_AREAS = f"{_UK}/future_offshore_sites/Sectoral Marine Plan 2020.csv"
UK_OUTPUT = _UK + "/atlite/outputs/Wind_Offshore/wind_offshore_{group}/wind_offshore_{group}_{year}.csv"
NO_POSITIONS = "iverlg/prosjektoppgave/EMPIRE_extension/Output/OW_nodes.csv"
NO_OUTPUT = "iverlg/prosjektoppgave/EMPIRE_extension/Data/Data_WindProfiles_short/"
EOLES = "c-leblanc/EOLES-Dispatch/renewable_ninja/{name}.csv"
ENERGYSCOPE = "energyscope/EnergyScope_multi_cells/Data/2050/{country}/Time_series.csv"
PECD = "alidrd/data_prep_TYNDP2022/source_hydro_PECD/PECD_hydro/PECD-hydro-weekly-inflows.csv"
LOAD_2015 = "martavp/MESM_project/data/electricity_demand.csv"
LOAD_2016_2018 = "slaweks17/ES-dRNN/data/MHL_{part}.csv"
LOAD_2019 = "MPavicevic/DispaSET-SideTools/Inputs/JRC_EU_TIMES/2019/TotalLoadValue/{country}/2019.csv"
BORDERS = "MPavicevic/DispaSET-SideTools/Inputs/OSE_MC/OSE-NTC-2030.csv"
HYDRO_PLANTS = "energy-modelling-toolkit/hydro-power-database/data/jrc-hydro-power-plant-database.csv"
POWER_PLANTS = "enermaps/JRC-PPDB-OPEN/JRC_OPEN_UNITS.csv"
IRENA = "PyPSA/pypsa-eur/data/existing_infrastructure/{name}_capacity_IRENA.csv"
RESERVOIRS = "PyPSA/pypsa-eur/data/hydro_capacities.csv"
PUMPED_STORAGE = "PyPSA/pypsa-eur/data/geth2015_hydro_capacities.csv"
HYDRO_OUTPUT = "PyPSA/pypsa-eur/data/eia_hydro_annual_generation.csv"
EMISSIONS = "ebbekyhl/multi-weather-year-assessment/data/co2_totals.csv"
WORLD_EEZ = "data.pypsa.org/workflows/eur/eez/v12_20231025/World_EEZ_v12_20231025_LR.zip"
GEBCO = "data.pypsa.org/workflows/eur/gebco/2014/GEBCO_2014_2D.nc"
OPSD = "data.pypsa.org/workflows/eur/opsd_electricity_demand/2026-02-02/electricity_demand_opsd_raw.csv"

# Tables that ship with the workflow.
PAPER_TABLE_1 = "resources/paper/table1.csv"
PAPER_TABLE_5 = "resources/paper/table5.csv"
TYPICAL_DEMAND = "resources/demo/demand.csv"

SYNTHETIC_WEATHER = (
    "The weather is synthetic. It has plausible scales in space and time, and says nothing about any real year or sea."
)
EU_CODES = {"GB": "UK", "GR": "EL"}
EOLES_COUNTRIES = ("BE", "CH", "DE", "ES", "FR", "GB", "IT")
EOLES_YEARS = range(2015, 2020)
NATIONAL_SITES = ("BE", "DE", "FR")
NATIONAL_SITES_2017 = ("DK", "EE", "ES", "FI", "HR", "IE", "IT", "LT", "LV", "NL", "PL", "SE")
SUFFIXES = {"land": ".gpkg", "eez": ".gpkg", "depth": ".nc"}
_EMODNET_FILES = [
    EMODNET.format(layer=layer, suffix=suffix)
    for layer in ("pg", "pt")
    for suffix in ("shp", "shx", "dbf", "prj", "cpg")
]
_SITE_FILES = [UK_PIPELINE, UK_PLAN_AREAS, NO_POSITIONS, PAPER_TABLE_1, *_EMODNET_FILES]


@dataclass(frozen=True)
class Pin:
    """A file to download."""

    url: str
    sha256: str | None
    size_mb: float | None
    credit: str = ""
    licence: str = ""


def load_pins(path: str | Path) -> dict[str, Pin]:
    pins = {}
    for origin in yaml.safe_load(Path(path).read_text(encoding="utf-8")):
        folder = origin.get("repository") or origin["host"]
        base = f"raw.githubusercontent.com/{folder}/{origin['commit']}" if "commit" in origin else folder
        for name, (sha256, size_mb) in origin["files"].items():
            pins[f"{folder}/{name}"] = Pin(
                f"https://{base}/{quote(name)}", sha256, size_mb, origin["credit"], origin["licence"]
            )
    return pins


@dataclass(frozen=True)
class Scope:
    countries: Sequence[str]
    years: Sequence[int]
    pinned: Sequence[str]


def _scope_files(scope: Scope) -> list[str]:
    return [ENERGYSCOPE.format(country=country) for country in scope.countries]


def _national_files(name: str) -> Callable[[Scope], list[str]]:
    def files(scope: Scope) -> list[str]:
        in_years = set(scope.years) <= set(EOLES_YEARS)
        rest = [country for country in scope.countries if not (in_years and country in EOLES_COUNTRIES)]
        return [EOLES.format(name=name), *_scope_files(Scope(rest, scope.years, scope.pinned))]

    return files


def _demand_files(scope: Scope) -> list[str]:
    _require_years(scope, "demand", range(2015, 2020))
    parts = ("name", "train", "train_date", "test", "test_date")
    files = [LOAD_2015] * (2015 in scope.years)
    files += [LOAD_2016_2018.format(part=part) for part in parts if {2016, 2017, 2018} & set(scope.years)]
    return files + [LOAD_2019.format(country=EU_CODES.get(c, c)) for c in scope.countries if 2019 in scope.years]


def _site_series_files(scope: Scope) -> list[str]:
    files = []
    if set(scope.countries) != {"GB"}:
        _require_years(scope, "site_series", EOLES_YEARS)
    if "GB" in scope.countries:
        _require_years(scope, "site_series", range(2010, 2020))
        files += [UK_PIPELINE, UK_PLAN_AREAS]
        files += [UK_OUTPUT.format(group=group, year=year) for group in ("pipeline", "future") for year in scope.years]
    if "NO" in scope.countries:
        files += [name for name in scope.pinned if name.startswith(NO_OUTPUT)]
    return files + [EOLES.format(name="offshore_CU")] * bool(set(NATIONAL_SITES) & set(scope.countries))


def _site_series_2017_files(scope: Scope) -> list[str]:
    if list(scope.years) != [2017]:
        raise InputError(f"`inputs.site_series`: open-data-2017 has 2017, but `time.years` is {listing(scope.years)}.")
    national = [country for country in NATIONAL_SITES_2017 if country in scope.countries]
    return _site_series_files(scope) + [ENERGYSCOPE.format(country=country) for country in national]


def _require_years(scope: Scope, key: str, held: range) -> None:
    if absent := [year for year in scope.years if year not in held]:
        raise InputError(
            f"`inputs.{key}`: open-data has {held[0]}-{held[-1]}, but `time.years` holds {listing(absent)}."
        )


_FILES: dict[tuple[str, str], list[str] | Callable[[Scope], list[str]]] = {
    ("bundled", "land"): [],
    ("synthetic", "eez"): [],
    ("synthetic", "depth"): [],
    ("synthetic", "farms"): [],
    ("synthetic", "demand"): [TYPICAL_DEMAND],
    ("open-data", "land"): [NATURAL_EARTH],
    ("open-data", "eez"): [SEA_REGIONS],
    ("open-data", "depth"): [ETOPO],
    ("open-data", "farms"): _EMODNET_FILES,
    ("open-data", "sites"): _SITE_FILES,
    ("open-data", "site_series"): _site_series_files,
    ("open-data", "demand"): _demand_files,
    ("open-data", "onshore_series"): _national_files("onshore_CU"),
    ("open-data", "pv_series"): _national_files("pv"),
    ("open-data", "ror_series"): _scope_files,
    ("open-data", "inflow_series"): lambda scope: [PECD, HYDRO_OUTPUT, HYDRO_PLANTS, *_scope_files(scope)],
    ("open-data", "plants"): [
        HYDRO_PLANTS,
        POWER_PLANTS,
        RESERVOIRS,
        *(IRENA.format(name=n) for n in ("onwind", "solar")),
    ],
    ("open-data", "hydro"): [HYDRO_OUTPUT, PUMPED_STORAGE, PAPER_TABLE_5],
    ("open-data", "buses"): [EMISSIONS],
    ("open-data", "links"): [BORDERS],
    ("open-data-2017", "sites"): _SITE_FILES,
    ("open-data-2017", "site_series"): _site_series_2017_files,
    ("pypsa-eur", "eez"): [WORLD_EEZ],
    ("pypsa-eur", "depth"): [GEBCO],
    ("pypsa-eur", "demand"): [OPSD],
}


def needed_files(dataset: str, key: str, scope: Scope) -> list[str]:
    """What ``dataset`` reads to provide ``inputs.KEY``."""
    if (dataset, key) not in _FILES:
        offers = [name for name, provided in _FILES if provided == key]
        choice = f"{listing(offers)} or a file" if offers else "a file"
        raise InputError(f"`inputs.{key}` cannot come from the data set {dataset}. Use {choice}.")
    entry = _FILES[dataset, key]
    files = entry(scope) if callable(entry) else entry
    if absent := [name for name in files if name not in scope.pinned and not name.startswith("resources/")]:
        raise InputError(
            f"`inputs.{key}`: {dataset} does not cover all of `countries`. It has no {listing(absent, 2)}."
        )
    return files
