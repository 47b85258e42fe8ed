"""The part of a study's config that comes from its network. It is read at every start, since it names the runs."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from sitegrid.config.own_network import candidates_are_generators
from sitegrid.config.sources import Source
from sitegrid.config.stages import TOTAL, Siting, Time
from sitegrid.config.sweeps import Sweep
from sitegrid.config.validation import validated
from sitegrid.core.countries import NO_COUNTRY
from sitegrid.core.errors import InputError, listing
from sitegrid.core.geometry import widened
from sitegrid.inputs.network.parts import bus_table, candidate_generators, candidate_sites, grid_buses, landing_buses
from sitegrid.inputs.network.reader import read_network
from sitegrid.inputs.network.time import hourly_snapshots, time_settings

_SEA_AROUND_BUSES_KM = 400


def with_network_facts(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the config with the countries, time and bounds of its network. Refuse a network that is unsuitable."""
    source = validated(Source, config["inputs"]["network"], "inputs", "network")
    if not source.path:
        raise InputError("`inputs.network` is read before the run starts, so it must be a file or a folder on disk.")
    network = read_network(source.path)
    siting = validated(Siting, config.get("siting", {}), "siting")

    countries = set(grid_buses(network).country) - {NO_COUNTRY}
    has_positions = True
    if candidates_are_generators(config):
        buses = bus_table(network).loc[network.generators.bus[candidate_generators(network, siting.carriers)].unique()]
        _require_countries(buses, siting, config)
        countries |= set(buses.country)
        has_positions = buses.lon.notna().any() and grid_buses(network).lon.notna().any()
    else:
        hourly_snapshots(network)
        if landing_buses(network).empty:
            raise InputError(
                "Sites land at the buses of their country, but no bus of the grid in `inputs.network` has both a "
                "`country` and a position in degrees (`x`, `y`)."
            )
    facts: dict[str, Any] = {"countries": sorted(countries), "time": time_settings(network)}
    _refuse_other_facts(config, facts)
    placed = bus_table(network).dropna()
    if not has_positions:
        # The maps are skipped without bounds.
        facts["bounds"] = None
    elif not config.get("bounds"):
        box = widened((placed.lon.min(), placed.lat.min(), placed.lon.max(), placed.lat.max()), _SEA_AROUND_BUSES_KM)
        facts["bounds"] = [round(float(degrees), 2) for degrees in box]
    return {**config, **facts}


def proposed_quotas(path: Path) -> dict[str, int]:
    """Return quotas for a network's offshore generators: the legacy sites, and half of the others, rounded up."""
    sites, _ = candidate_sites(read_network(path), Siting().carriers)
    if (sites.country == NO_COUNTRY).any():
        sites["country"] = TOTAL
    return {
        str(key): int(legacy.sum()) + math.ceil((~legacy).sum() / 2)
        for key, legacy in sites.legacy.groupby(sites.country)
    }


def _require_countries(buses: pd.DataFrame, siting: Siting, config: Mapping[str, Any]) -> None:
    without = buses.index[buses.country == NO_COUNTRY]
    if len(without) and _uses_countries(siting, config):
        raise InputError(
            f"Quotas are by country, but these buses of `inputs.network` have candidates and no `country`: "
            f"{listing(without)}. Fill in that column of `n.buses`. Or give `siting.quotas` as {{total: N}}, with "
            "`partitioned: false` in every sweep."
        )


def _uses_countries(siting: Siting, config: Mapping[str, Any]) -> bool:
    sweeps = config.get("sweeps", {})
    listed = sweeps if isinstance(sweeps, list) else [sweeps]
    return set(siting.quotas) != {TOTAL} or any(True in validated(Sweep, one, "sweeps").partitioned for one in listed)


def _refuse_other_facts(config: Mapping[str, Any], facts: Mapping[str, Any]) -> None:
    """A config may repeat what its network says, as the one saved beside a report does."""
    if "countries" in config:
        stated = config["countries"] if isinstance(config["countries"], list) else [config["countries"]]
        if sorted(str(country).upper() for country in stated) != facts["countries"]:
            raise InputError(
                f"The countries are those of `inputs.network` ({listing(facts['countries'])}). Remove `countries`."
            )
    if "time" in config:
        given = config["time"] if isinstance(config["time"], Mapping) else {}
        if validated(Time, {**facts["time"], **given}, "time") != Time(**facts["time"]):
            raise InputError(
                "The time is that of the snapshots of `inputs.network`. Remove `time`, or change the network."
            )
