"""Power systems small enough to solve by hand. Costs are for the whole horizon, and lost load costs 1000.

The first two letters of a bus's name are its country.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from sitegrid.config.stages import Sizing
from sitegrid.resource.turbines import STEP_M_S, read_curves
from sitegrid.resource.wakes import WakeModel
from sitegrid.sizing.system import FLEET_COLUMNS, LINK_COLUMNS, System

PLAIN = {
    "efficiency": 1.0,
    "charge_efficiency": 1.0,
    "charge_ratio": 1.0,
    "energy_lifetime_years": np.nan,
    "ramp_up_per_hour": 1.0,
    "ramp_down_per_hour": 1.0,
}
ZERO = [
    "fom_meur_per_gw_year",
    "fuel_eur_per_mwh_th",
    "co2_t_per_mwh_th",
    "terminal_capex_meur_per_gw",
    "terminal_fom_meur_per_gw_year",
    "min_output",
    "min_level",
    "standing_loss_per_hour",
]


def tech(kind, fixed=None, variable=0.0, energy=0.0, **more):
    """A technology that may be built if it has a fixed cost."""
    return (
        {"kind": kind, "fixed": fixed, "variable": variable, "energy": energy} | PLAIN | dict.fromkeys(ZERO, 0.0) | more
    )


def small_system(load, technologies, sites=(), fleet=(), links=(), series=None, step=1, co2_mt=0.0, **settings):
    load = load if isinstance(load, dict) else {"AA": load}
    times = pd.date_range("2016-01-01", periods=len(next(iter(load.values()))), freq=f"{step}h")
    table = pd.DataFrame.from_dict({"offshore": tech("offshore")} | technologies, orient="index")
    per_year = 8760 / (len(times) * step)
    table = table.assign(
        capex_meur_per_gw=table.fixed.astype(float) * per_year,
        energy_capex_meur_per_gwh=table.energy * per_year,
        lifetime_years=1.0,
        vom_eur_per_mwh=table.variable * 1000,
    )
    site_table = pd.DataFrame([site[:3] for site in sites], columns=["country", "potential_gw", "legacy_gw"]).rename(
        str
    )
    national = {kind: pd.DataFrame({"AA": values}, times, dtype=float) for kind, values in (series or {}).items()}
    system = System(
        step_hours=step,
        load_gw=pd.DataFrame(load, times, dtype=float),
        buses=pd.DataFrame(
            {"lon": 0.0, "lat": 0.0, "co2_1990_mt": co2_mt * per_year, "country": [bus[:2] for bus in load]}, list(load)
        ),
        technologies=table,
        sites=site_table.assign(
            legacy=site_table.legacy_gw >= 0.1, bus=site_table.country, country=[site[0][:2] for site in sites]
        ),
        site_factors=pd.DataFrame({str(number): site[3] for number, site in enumerate(sites)}, times, dtype=float),
        fleet=pd.DataFrame([(*row, *[np.nan] * (6 - len(row))) for row in fleet], columns=FLEET_COLUMNS).assign(
            bus=lambda fleet: fleet.country
        ),
        links=pd.DataFrame([(*row, *[np.nan] * (6 - len(row))) for row in links], columns=LINK_COLUMNS),
        factors=national,
        inflow_gw=national.get("reservoir", pd.DataFrame(index=times)),
    )
    defaults = {"co2_share": None, "reserve_margin": None, "co2_price_eur_per_t": 0, "lost_load_eur_per_mwh": 1e6}
    return system, Sizing(extendable=list(table.index[table.fixed.notna()]), **defaults | settings)


def with_wakes(system, km, speeds, strength, fixed_costs=None):
    """The system with wakes. Its sites lie at ``km`` east and north, have 400 km2, and turbines of 15 MW and 240 m.

    ``speeds`` are by period and site. Output is (speed / 10 m/s) cubed up to 1, and stops at 25 m/s.
    """
    east, north = np.array(km, float).T
    sites = system.sites.assign(lon=east / 111.3195, lat=north / 110.5743, area_km2=400.0, outside_shading=0.0)
    sites = sites.assign(rotor_diameter_m=240.0, rated_mw=15.0)
    if fixed_costs is not None:
        sites = sites.assign(annuity_eur_per_kw=np.array(fixed_costs) * 8760 / system.hours, upkeep_eur_per_kw=0.0)
    knots = np.arange(0, 40, STEP_M_S)
    curves = np.tile(np.minimum(knots / 10, 1) ** 3 * (knots <= 25), (len(sites), 1))
    speeds = np.broadcast_to(speeds, (len(system.load_gw), len(sites))).astype(float)
    factors = pd.DataFrame(read_curves(curves, speeds), system.load_gw.index, sites.index)
    return replace(system, sites=sites, site_factors=factors, wakes=WakeModel(sites, speeds[:, None], curves, strength))


def cables(system, *rows):
    """Cables from hubs: a site, a zone, a cost for each GW and a loss. Each site's first is its radial connection."""
    table = pd.DataFrame(rows, columns=["site", "bus", "cost", "loss"])
    return table.assign(
        country=table.site.map(system.sites.country),
        is_radial=~table.site.duplicated(),
        annuity_eur_per_kw=table.cost * 8760 / system.hours,
        **{"lon": 0.0, "lat": 0.0, "capacity_gw": 0.0, "max_gw": np.nan, "length_km": 100.0, "upkeep_eur_per_kw": 0.0},
    )
