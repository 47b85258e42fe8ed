"""The names of the public files behind the built-in data sets, and which of them a study needs.

A file is named by its path in a mirror. ``resources/downloads.yaml`` holds its address and checksum.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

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
_ZONES = "UU-ER/Key-Infrastructure-North-Sea/case_study_data/clean_data"
ZONE_NODES = f"{_ZONES}/nodes/nodes_2040.xlsx"
ZONE_DEMAND = f"{_ZONES}/demand/TotalDemand_NT_2040_2008.csv"
ZONE_OFFSHORE = f"{_ZONES}/capacity_factors/wind_offshore.csv"
ZONE_ONSHORE = f"{_ZONES}/capacity_factors/wind_onshore.csv"
ZONE_PV = f"{_ZONES}/capacity_factors/pv.csv"
ZONE_INFLOW = f"{_ZONES}/hydro_inflows/hydro_inflows.csv"
ZONE_CAPACITIES = f"{_ZONES}/installed_capacities/capacities_node.csv"
ZONE_POTENTIALS = f"{_ZONES}/max_re_cap/max_re_nodes.csv"
ZONE_AC = f"{_ZONES}/networks/pyhub_el_ac_all.csv"
ZONE_DC = f"{_ZONES}/networks/pyhub_el_dc_all_2040.csv"
TYNDP_NODES = "nnhjy/VintageDemo/Data/OffshoreConfigNS/NODE.xlsx"
TYNDP_POTENTIALS = "nnhjy/VintageDemo/Data/input_GENERATOR.xlsx"

# Tables that ship with the workflow.
PAPER_TABLE_1 = "resources/paper/table1.csv"
PAPER_TABLE_5 = "resources/paper/table5.csv"
TYPICAL_DEMAND = "resources/demo/demand.csv"

EU_CODES = {"GB": "UK", "GR": "EL"}
EOLES_COUNTRIES = ("BE", "CH", "DE", "ES", "FR", "GB", "IT")
ZONE_COUNTRIES = ("BE", "DE", "DK", "GB", "NL", "NO")
EOLES_YEARS = range(2015, 2020)
# These countries have a national offshore series only, so each gets one stand-in site.
NATIONAL_SITES = ("BE", "DE", "FR")
NATIONAL_SITES_2017 = ("DK", "EE", "ES", "FI", "HR", "IE", "IT", "LT", "LV", "NL", "PL", "SE")

FARM_FILES = [
    EMODNET.format(layer=layer, suffix=suffix)
    for layer in ("pg", "pt")
    for suffix in ("shp", "shx", "dbf", "prj", "cpg")
]
SITE_FILES = [UK_PIPELINE, UK_PLAN_AREAS, NO_POSITIONS, PAPER_TABLE_1, *FARM_FILES]
CORRIDOR_FILES = [ZONE_AC, ZONE_DC]
PLANT_FILES = [HYDRO_PLANTS, POWER_PLANTS, RESERVOIRS, IRENA.format(name="onwind"), IRENA.format(name="solar")]


@dataclass(frozen=True)
class Scope:
    """The countries and years of a study, and the names of all files in ``resources/downloads.yaml``."""

    countries: Sequence[str]
    years: Sequence[int]
    pinned: Sequence[str]


def river_files(scope: Scope) -> list[str]:
    """Return the files of the run-of-river series."""
    return _energyscope_files(scope.countries)


def inflow_files(scope: Scope) -> list[str]:
    """Return the files of the reservoir inflow."""
    return [PECD, HYDRO_OUTPUT, HYDRO_PLANTS, *_energyscope_files(scope.countries)]


def onshore_files(scope: Scope) -> list[str]:
    """Return the files of the onshore wind series."""
    return _national_files(scope, "onshore_CU")


def pv_files(scope: Scope) -> list[str]:
    """Return the files of the PV series."""
    return _national_files(scope, "pv")


def demand_files(scope: Scope) -> list[str]:
    """Return the files of the load, which has one source for 2015, one for 2016-2018 and one for 2019."""
    _require_years(scope, "demand", range(2015, 2020))
    files = []
    if 2015 in scope.years:
        files.append(LOAD_2015)
    if {2016, 2017, 2018} & set(scope.years):
        files += [LOAD_2016_2018.format(part=part) for part in ("name", "train", "train_date", "test", "test_date")]
    if 2019 in scope.years:
        files += [LOAD_2019.format(country=EU_CODES.get(country, country)) for country in scope.countries]
    return files


def site_series_files(scope: Scope) -> list[str]:
    """Return the files of the offshore series."""
    files = []
    if set(scope.countries) != {"GB"}:
        _require_years(scope, "site_series", EOLES_YEARS)
    if "GB" in scope.countries:
        _require_years(scope, "site_series", range(2010, 2020))
        files += [UK_PIPELINE, UK_PLAN_AREAS]
        for group in ("pipeline", "future"):
            files += [UK_OUTPUT.format(group=group, year=year) for year in scope.years]
    if "NO" in scope.countries:
        files += [name for name in scope.pinned if name.startswith(NO_OUTPUT)]
    if set(NATIONAL_SITES) & set(scope.countries):
        files.append(EOLES.format(name="offshore_CU"))
    return files


def site_series_2017_files(scope: Scope) -> list[str]:
    """Return the files of the offshore series, with those of the countries that have a series for 2017 only."""
    if list(scope.years) != [2017]:
        raise InputError(f"`inputs.site_series`: open-data-2017 has 2017, but `time.years` is {listing(scope.years)}.")
    national = [country for country in NATIONAL_SITES_2017 if country in scope.countries]
    return site_series_files(scope) + _energyscope_files(national)


def _energyscope_files(countries: Sequence[str]) -> list[str]:
    return [ENERGYSCOPE.format(country=country) for country in countries]


def _national_files(scope: Scope, eoles_name: str) -> list[str]:
    """Return the EOLES file, and EnergyScope's file for each country that EOLES does not cover in every year."""
    covered = EOLES_COUNTRIES if set(scope.years) <= set(EOLES_YEARS) else ()
    others = [country for country in scope.countries if country not in covered]
    return [EOLES.format(name=eoles_name), *_energyscope_files(others)]


def _require_years(scope: Scope, key: str, available: range) -> None:
    absent = [year for year in scope.years if year not in available]
    if absent:
        raise InputError(
            f"`inputs.{key}`: open-data has {available[0]}-{available[-1]}, but `time.years` holds {listing(absent)}."
        )


def of_2008(*names: str) -> Callable[[Scope], list[str]]:
    """Return a function that lists these files of north-sea-2040 and its nodes, for a study that they cover."""

    def files(scope: Scope) -> list[str]:
        if list(scope.years) != [2008]:
            raise InputError(
                f"The data set north-sea-2040 has the weather of 2008, but `time.years` is {listing(scope.years)}."
            )
        absent = [country for country in scope.countries if country not in ZONE_COUNTRIES]
        if absent:
            raise InputError(f"The data set north-sea-2040 has {listing(ZONE_COUNTRIES)}, and not {listing(absent)}.")
        return [ZONE_NODES, *names]

    return files
