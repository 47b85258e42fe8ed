"""Real plants, grid and emissions."""

import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.datasets import public_files
from sitegrid.datasets.europe import BUS_POSITIONS, CODES, DC_BORDERS
from sitegrid.datasets.request import Request

FLEET_YEAR = "2018"


def _by_code(table: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    """Index a table by two-letter country code, and drop the rows of countries outside the paper's 27."""
    coded = table.set_axis(table.index.str.strip().map(CODES).rename("country"))
    return coded[coded.index.notna()]


def _require_european(request: Request, key: str) -> None:
    absent = [country for country in request.countries if country not in CODES]
    if absent:
        raise InputError(f"`inputs.{key}`: open-data covers the paper's 27 countries, not {listing(absent)}.")


def hydro_capacity_gw(request: Request) -> pd.DataFrame:
    """Return each country's capacity of run-of-river, reservoir and pumped-storage plants, from the JRC."""
    table = _by_code(pd.read_csv(request.files[public_files.HYDRO_PLANTS], index_col="country_code"))
    totals = table.groupby(["country", "type"]).installed_capacity_MW.sum().unstack(fill_value=0) / 1000
    return totals.rename(columns={"HROR": "ror", "HDAM": "reservoir", "HPHS": "phs"})


def hydro_output_twh(request: Request) -> pd.DataFrame:
    """Return the EIA's hydro generation by country and year."""
    table = pd.read_csv(request.files[public_files.HYDRO_OUTPUT], skiprows=2, index_col=1, na_values="--")
    return _by_code(table.drop(columns="API").rename(columns=int))


def _nuclear_gw(request: Request) -> pd.Series:
    """Return each country's nuclear capacity, without the plants that the paper takes as closed."""
    units = pd.read_csv(request.files[public_files.POWER_PLANTS], index_col="country")
    stations = _by_code(units[units.type_g == "Nuclear"].drop_duplicates("eic_p"))
    kept = (
        (stations.status_g == "COMMISSIONED")
        & ~(stations.year_commissioned < 1985)
        & ~stations.index.isin(["DE", "BE"])
    )
    return stations[kept].groupby("country").capacity_p.sum() / 1000


def plants(request: Request) -> pd.DataFrame:
    """Return the existing capacity by country and technology, and the storage of reservoirs."""
    _require_european(request, "plants")
    capacity = hydro_capacity_gw(request).reindex(sorted(set(CODES.values()))).assign(nuclear=_nuclear_gw(request))
    for technology, name in (("onshore", "onwind"), ("pv", "solar")):
        irena_mw = pd.read_csv(request.files[public_files.IRENA.format(name=name)], index_col=0)[FLEET_YEAR]
        capacity[technology] = _by_code(irena_mw) / 1000
    table = capacity.rename_axis(columns="technology").stack().rename("capacity_gw").reset_index()
    table = table[(table.capacity_gw > 0) & table.country.isin(request.countries)]
    storage_twh = pd.read_csv(request.files[public_files.RESERVOIRS], index_col=0)["E_store[TWh]"]
    table["storage_gwh"] = (table.country.map(storage_twh).fillna(0) * 1000).where(table.technology == "reservoir")
    request.notes.append(
        f"Onshore wind and PV are IRENA's capacities for {FLEET_YEAR}, with all PV as one technology. Nuclear leaves "
        "out Germany, Belgium and plants from before 1985, which gives the paper's total. No coal or gas plant "
        "exists at the start."
    )
    without_storage = list(table.country[table.storage_gwh == 0])
    if without_storage:
        request.notes.append(
            f"The source gives the reservoirs of {listing(without_storage)} no storage, so they run with their inflow."
        )
    return table


def hydro(request: Request) -> pd.DataFrame:
    """Return each country's yearly hydro output, flood quantile and hours of pumped storage."""
    pumped = pd.read_csv(request.files[public_files.PUMPED_STORAGE], comment="#", index_col=0, na_values="-")
    table = pd.DataFrame(
        {
            "output_twh": hydro_output_twh(request).reindex(columns=request.years).mean(axis=1),
            "flood_quantile": pd.read_csv(
                request.files[public_files.PAPER_TABLE_5], index_col="country"
            ).flood_quantile,
            "phs_hours": _by_code(pumped.e_stor / pumped.p_nom_discharge),
        }
    )
    request.notes.append(
        "Pumped storage has its country's mean duration from Geth et al. (2015), not each plant's own."
    )
    return table.reindex(request.countries).reset_index(names="country")


def buses(request: Request) -> pd.DataFrame:
    """Return each country's emissions of 1990, and its bus position where the paper states one."""
    emissions = pd.read_csv(request.files[public_files.EMISSIONS], index_col="country").electricity.rename(
        "co2_1990_mt"
    )
    positions = pd.DataFrame.from_dict(BUS_POSITIONS, orient="index", columns=["lon", "lat"])
    request.notes.append("The 1990 emissions include public heat, which loosens the CO2 budget.")
    return emissions.to_frame().join(positions).reindex(request.countries).reset_index(names="country")


def links(request: Request) -> pd.DataFrame:
    """Return the interconnectors between the study's countries."""
    _require_european(request, "links")
    capacity_gw: dict[tuple[str, str], float] = {}
    for direction, capacity_mw in pd.read_csv(request.files[public_files.BORDERS]).iloc[0].items():
        start, end = sorted(CODES.get(name, name) for name in direction.split(" -> "))
        if {start, end} <= set(request.countries):
            capacity_gw[start, end] = max(capacity_gw.get((start, end), 0), capacity_mw / 1000)
    # The paper's grid has these corridors, but the source gives them no capacity.
    for pair in (("DK", "PL"), ("FR", "IE")):
        if set(pair) <= set(request.countries):
            capacity_gw[pair] = 0
            request.notes.append(f"The link {'-'.join(pair)} is absent from the source, and starts at 0 GW.")
    request.notes.append(
        "Each border has the larger direction of the TYNDP 2018 grid for 2027. There is no trade with countries "
        "outside the study."
    )
    rows = []
    for (start, end), gw in capacity_gw.items():
        technology = "dc" if end in DC_BORDERS.get(start, ()) else "ac"
        rows.append((start, end, technology, gw))
    return pd.DataFrame(sorted(rows), columns=["from", "to", "technology", "capacity_gw"])
