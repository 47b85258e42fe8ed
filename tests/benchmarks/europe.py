"""A synthetic power system with the paper's dimensions: 27 buses, 2,472 candidates, 353 sites, 3-hourly periods.

Weather and load are made up. The fleet and grid are round figures of a realistic size, and the costs, candidates
and quotas are the paper's.
"""

from dataclasses import replace
from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sitegrid import site_costs
from sitegrid.config.assumptions import AVAILABILITY, REFERENCE_TURBINE, TURBULENCE_INTENSITY, WAKE_STRENGTH
from sitegrid.inputs.tables.sheets import TableFile
from sitegrid.inputs.tables.system import read_technologies
from sitegrid.resource.offshore import site_curves
from sitegrid.resource.turbines import SMOOTH_SEA_M, hub_speed, load_turbine, read_curves
from sitegrid.resource.wakes import WakeModel
from sitegrid.sizing.grid import measure_links
from sitegrid.sizing.system import System

RESOURCES = Path(__file__).parents[2] / "resources"
PERIODS_PER_YEAR = 2920
SITE_GW = 1.3275
# GW, and the reservoirs' TWh. The last two columns are the middle of the country's sea.
COUNTRIES = pd.read_csv(
    StringIO(
        """
        country lon lat load nuclear onshore pv ror phs reservoir twh sea_lon sea_lat
        AT  14 48  8  0  3  1  5  4  5  3   0  0
        BE   5 51 10  0  2  4  0  1  0  0   3 52
        BG  25 43  4  2  1  1  0  1  2  4   0  0
        CH   8 47  7  0  0  2  5  5  9  8   0  0
        CZ  15 50  8  4  0  2  0  1  1  2   0  0
        DE  10 51 60  0 50 45  3  8  1  1   7 54
        DK   9 56  4  0  4  1  0  0  0  0   7 56
        EE  26 59  1  0  1  0  0  0  0  0  22 59
        ES  -4 40 30  4 25  5  1  8  8 18  -5 42
        FI  25 61 10  2  2  0  1  0  1  6  21 62
        FR   3 46 55 35 15 10  6  5  9 10  -3 47
        GB  -1 53 40  7 13 13  1  3  0  0  -1 56
        GR  22 40  6  0  3  3  0  1  3  2  25 38
        HR  16 46  2  0  1  0  0  1  1  3  15 44
        HU  19 47  5  2  0  1  0  0  0  0   0  0
        IE  -8 53  3  0  4  0  0  1  0  0 -10 53
        IT  12 43 35  0 10 20  6  8  5  8  14 41
        LT  24 55  1  0  1  0  0  1  0  0  20 56
        LV  25 57  1  0  0  0  1  0  1  2  21 57
        NL   6 52 13  0  3  5  0  0  0  0   4 53
        NO  10 60 15  0  2  0  0  1 30 85   4 60
        PL  19 52 18  0  6  1  0  2  1  2  17 55
        PT  -8 40  6  0  5  1  2  4  1  3  -9 40
        RO  25 46  6  1  3  1  1  0  5 12   0  0
        SE  15 59 16  3  7  0  2  1 12 35  18 58
        SI  15 46  2  0  0  0  1  1  1  2   0  0
        SK  20 49  3  1  0  1  1  1  1  2   0  0
        """
    ),
    sep=r"\s+",
    index_col="country",
    keep_default_na=False,
)
NEIGHBOURS = {
    "AT": "CH CZ DE HU IT SI", "BE": "DE FR GB NL", "BG": "GR RO", "CH": "DE FR IT", "CZ": "DE PL SK",
    "DE": "DK FR GB NL NO PL SE", "DK": "GB NL NO PL SE", "EE": "FI LV", "ES": "FR PT", "FI": "SE",
    "FR": "GB IE IT", "GB": "IE NL NO", "GR": "IT", "HR": "HU SI", "HU": "RO SI SK", "IT": "SI",
    "LT": "LV PL SE", "NL": "NO", "NO": "SE", "PL": "SE SK",
}  # fmt: skip
QUOTAS = pd.read_csv(RESOURCES / "paper/table1.csv", index_col="country", keep_default_na=False)


class Europe:
    """Wind is correlated over about 600 km and a day, and stronger in winter and the north-west."""

    def __init__(self, years=1, seed=0):
        rng = np.random.default_rng(seed)
        periods = years * PERIODS_PER_YEAR
        self.index = pd.date_range("2001", periods=periods, freq="3h")
        self.winter = np.cos(2 * np.pi * np.arange(periods) / PERIODS_PER_YEAR)[:, None]
        self.waves = rng.normal(0, 1 / 600, (2, 48))
        seas = COUNTRIES.loc[QUOTAS.index.repeat(QUOTAS.candidates)]
        spread = 0.13 * np.sqrt(QUOTAS.candidates[seas.index].to_numpy())
        legacy = np.concatenate([np.arange(row.candidates) < row.legacy_sites for row in QUOTAS.itertuples()])
        self.candidates = pd.DataFrame(
            {
                "country": seas.index,
                "lon": seas.sea_lon.to_numpy() + 1.7 * spread * rng.normal(size=len(seas)),
                "lat": seas.sea_lat.to_numpy() + spread * rng.normal(size=len(seas)),
                "potential_gw": SITE_GW,
                "legacy_gw": 0.7 * legacy,
                "legacy": legacy,
            },
            index=pd.Index([f"site {number}" for number in range(len(seas))], name="site"),
        )
        self.mean_speed = (
            9.8 - 0.07 * np.hypot((self.candidates.lon + 2) / 1.2, 1.5 * (self.candidates.lat - 57))
        ) + rng.normal(0, 0.3, len(seas))
        # Each year has a stream of its own, so a longer horizon starts with the shorter one.
        noise = np.vstack([np.random.default_rng([seed, y]).normal(size=(PERIODS_PER_YEAR, 288)) for y in range(years)])
        self.wind, self.cloud, self.rain = (
            lfilter([np.sqrt(1 - memory**2)], [1, -memory], part, axis=0)
            for memory, part in zip((0.9, 0.85, 0.995), np.hsplit(noise, 3), strict=True)
        )

    def _field(self, modes, places):
        phase = np.column_stack([65 * places.lon, 111 * places.lat]) @ self.waves
        return pd.DataFrame(modes @ np.hstack([np.cos(phase), np.sin(phase)]).T / np.sqrt(48), self.index, places.index)

    def _speeds(self, places, mean_speed):
        return (np.exp(0.42 * self._field(self.wind, places) - 0.09) * (1 + 0.15 * self.winter)) * mean_speed

    def _wind_factors(self, places, mean_speed):
        speed = self._speeds(places, mean_speed)
        return (0.9 / (1 + np.exp(-(speed - 8.8) / 1.4)) - 0.02).clip(lower=0)

    def site_factors(self, sites):
        return self._wind_factors(self.candidates.loc[sites], self.mean_speed[sites])

    def best_sites(self):
        """PROD with quotas: the legacy sites, and then the windiest."""
        ranked = self.candidates.assign(speed=self.mean_speed).sort_values(["legacy", "speed"], ascending=False)
        return ranked.index[ranked.groupby("country").cumcount() < ranked.country.map(QUOTAS.quota)]

    def system(self, sites, periods=slice(None), countries=None):
        kept = list(countries or COUNTRIES.index)
        sites = sites[self.candidates.country[sites].isin(kept)]
        hour = self.index.hour.to_numpy()[:, None] + 1.5 + COUNTRIES.lon.to_numpy() / 15
        day = np.cos(2 * np.pi * (hour - 12) / 24)
        latitude, tilt = np.radians(COUNTRIES.lat.to_numpy()), -0.41 * self.winter
        sun = np.maximum(np.sin(latitude) * np.sin(tilt) + np.cos(latitude) * np.cos(tilt) * day, 0)
        cloud, rain = self._field(self.cloud, COUNTRIES), self._field(self.rain, COUNTRIES)
        weekend = (self.index.dayofweek.to_numpy() >= 5)[:, None]
        load = (0.02 * cloud + 1.03 + 0.13 * self.winter + 0.14 * day - 0.1 * weekend) * COUNTRIES.load
        water = np.exp(0.3 * rain) * (1 - 0.4 * self.winter)
        factors = {
            "onshore": self._wind_factors(COUNTRIES, 6.8),
            "pv": (0.62 - 0.15 * cloud).clip(0.1, 0.9) * sun,
            "ror": (0.45 * water).clip(upper=1),
        }
        plants = COUNTRIES[["nuclear", "onshore", "pv", "ror", "phs", "reservoir"]].rename_axis(columns="technology")
        fleet = plants.stack().rename("capacity_gw").reset_index().query("capacity_gw > 0")
        reservoir_gwh = (1000 * fleet.country.map(COUNTRIES.twh)).where(fleet.technology == "reservoir")
        fleet = fleet.assign(storage_gwh=reservoir_gwh.fillna(12 * fleet.capacity_gw), max_gw=np.nan, max_gwh=np.nan)
        borders = [(one, other) for one, others in NEIGHBOURS.items() for other in others.split()]
        links = pd.DataFrame(borders, columns=["from", "to"]).assign(
            technology="ac",
            capacity_gw=[1 + min(COUNTRIES.load[list(pair)]) // 8 for pair in borders],
            length_km=np.nan,
            max_gw=np.nan,
        )
        return System(
            step_hours=3,
            load_gw=load[kept].iloc[periods],
            buses=COUNTRIES[["lon", "lat"]].assign(co2_1990_mt=3.8 * COUNTRIES.load, country=COUNTRIES.index).loc[kept],
            technologies=read_technologies(TableFile(RESOURCES / "technologies.csv", "inputs.technologies")),
            sites=self.candidates.assign(bus=self.candidates.country).loc[sites],
            site_factors=self.site_factors(sites).iloc[periods],
            fleet=fleet.assign(bus=fleet.country)[fleet.country.isin(kept)],
            links=measure_links(links, COUNTRIES.loc[kept]),
            factors={kind: series.iloc[periods] for kind, series in factors.items()},
            inflow_gw=(water * 0.35 * COUNTRIES.reservoir).iloc[periods],
        )

    def planning_system(self, sites, periods=slice(None), strength=WAKE_STRENGTH):
        """The same system under the planning assumptions. Each site has a made-up distance from shore and depth."""
        system = self.system(sites, periods)
        rng = np.random.default_rng(1)
        sea_km = pd.Series(rng.uniform(22, 222, len(self.candidates)), self.candidates.index)
        places = pd.DataFrame({"sea_km": sea_km, "depth_m": 10 + 0.35 * sea_km * rng.lognormal(0, 0.6, len(sea_km))})
        turbine = load_turbine(REFERENCE_TURBINE, "turbine")
        table = system.sites.join(site_costs(places)).assign(
            area_km2=1000 * SITE_GW / 6,
            rotor_diameter_m=turbine.rotor_diameter_m,
            rated_mw=turbine.rated_mw,
            outside_shading=0.0,
        )
        at_100_m = self._speeds(table, self.mean_speed[table.index]).iloc[periods]
        speeds = hub_speed(at_100_m.to_numpy(), np.array(SMOOTH_SEA_M), turbine.hub_height_m).astype(np.float32)
        delivered = AVAILABILITY * (1 - table.export_loss.to_numpy())
        curves = delivered[:, None] * site_curves([turbine], [TURBULENCE_INTENSITY])
        return replace(
            system,
            technologies=read_technologies(TableFile(RESOURCES / "technologies-planning.csv", "inputs.technologies")),
            sites=table,
            site_factors=pd.DataFrame(read_curves(curves, speeds), at_100_m.index, table.index),
            wakes=WakeModel(table, speeds[:, None, :], curves, strength) if strength else None,
        )
