"""Problems written as a planner's tables."""

import numpy as np
import pandas as pd

from sitegrid.companions.regional.config import Policy
from sitegrid.companions.regional.geography import read_geography
from sitegrid.companions.regional.reading import read_problem, read_regions
from sitegrid.inputs.tables.table_file import TableFile

COSTS = "source,region,construction_cost_per_mw,operating_cost_per_mwh\n"
POTENTIALS = "region,source,potential_mw\n"
YEARS = "year,demand_mwh,renewable_share,budget\n"
LINKS = "from,to,distance_km\n"
BASE = {
    "regions": "region,share\nA,0.5\nB,0.5\n",
    "sources": "source,construction_years\nsolar,1\n",
    "years": YEARS + "2020,87600,0.5,\n",
    "potentials": POTENTIALS + "A,solar,10\nB,solar,10\n",
    "costs": COSTS + "solar,A,100000,1\nsolar,B,200000,1\n",
    "links": LINKS + "A,B,100\n",
}
ALONE = {
    "regions": "region,share\nA,1\n",
    "potentials": POTENTIALS + "A,solar,10\n",
    "costs": COSTS + "solar,A,100000,1\n",
    "links": None,
}
TWO_SOURCES = ALONE | {
    "sources": "source,construction_years\nsolar,1\nwind,1\n",
    "years": YEARS + "2020,87600,1,\n",
    "potentials": POTENTIALS + "A,solar,10\nA,wind,10\n",
    "costs": COSTS + "solar,A,100000,1\nwind,A,200000,1\n",
}


def written(folder, key, table):
    path = folder / f"{key}.csv"
    path.write_text(table if isinstance(table, str) else table.to_csv(index=False), encoding="utf-8")
    return TableFile(path, f"regional.inputs.{key}")


def problem(folder, shapes=None, **changes):
    """The base case, with some tables or settings changed."""
    settings = {key: changes.pop(key) for key in list(changes) if key in Policy.model_fields}
    files = {key: written(folder, key, table) for key, table in (BASE | changes).items() if table is not None}
    links = read_geography(read_regions(files["regions"]), shapes, files.get("links")).links
    return read_problem(files, links, Policy(**{"transmission_cost_per_mwh_km": 0.01} | settings))


def random_tables(seed, regions, sources, years):
    """A synthetic country with every table but its links, and every setting in use."""
    rng = np.random.default_rng(seed)
    names, kinds = [f"R{n}" for n in range(regions)], [f"S{n}" for n in range(sources)]
    horizon, progress = 2020 + np.arange(years), np.linspace(0, 1, years)
    pairs = pd.MultiIndex.from_product([names, kinds], names=["region", "source"]).to_frame(index=False)
    costs = pairs.merge(pd.DataFrame({"year": horizon}), how="cross")
    base_cost = np.repeat(rng.uniform(0.8e6, 2.5e6, len(pairs)), years)
    shares = rng.uniform(0.3, 1.7, regions)
    return {
        "regions": pd.DataFrame({"region": names, "share": shares / shares.sum()}),
        "sources": pd.DataFrame({"source": kinds, "construction_years": 1 + np.arange(sources) % 3}),
        "years": pd.DataFrame(
            {
                "year": horizon,
                "demand_mwh": 1e6 * regions * (1 + 0.3 * progress),
                "renewable_share": 0.08 + 0.3 * progress,
                "budget": regions * (3e6 + 2.2e8 / years) * rng.uniform(0.7, 1.3, years),
            }
        ),
        "potentials": pairs.assign(
            potential_mw=rng.uniform(200, 800, len(pairs)) / sources,
            existing_mw=rng.uniform(15, 35, len(pairs)) / sources,
            capacity_factor=rng.uniform(0.2, 0.6, len(pairs)),
        ),
        "costs": costs.assign(
            construction_cost_per_mw=base_cost * 0.99 ** (costs.year - 2020),
            operating_cost_per_mwh=rng.uniform(8, 12, len(costs)),
        ),
        "trajectories": pd.DataFrame(
            {
                "source": [kinds[0], kinds[-1]],
                "year": horizon[-1],
                "min_mw": [0, 70 * regions / sources],
                "max_mw": [180 * regions / sources, np.nan],
            }
        ),
        "transmission_cost_per_mwh_km": 0.02,
        "min_potential_use": 0.12,
        "min_source_share": 0.4 / sources,
        "max_source_share": 1.5 / sources,
        "fossil_price_per_mwh": 20.0,
        "discount_rate": 0.05,
    }
