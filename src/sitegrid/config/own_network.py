"""What `inputs.network` changes in a config: some defaults, and the keys that no longer apply."""

from collections.abc import Mapping
from typing import Any

from sitegrid.config.base import Settings
from sitegrid.config.site_costs import SiteCosts
from sitegrid.config.stages import Connections, Offshore, Siting, Sizing
from sitegrid.core.errors import listing

_DEFAULTS: dict[str, dict[str, Any]] = {
    "inputs": {"land": "bundled"},
    "sizing": {"co2_share": None, "reserve_margin": None},
}
_SIZING_KEYS_OF_TABLES = ("extendable", "lost_load_eur_per_mwh", "co2_price_eur_per_t", "link_losses", "link_limit")


def has_network(config: Mapping[str, Any]) -> bool:
    """Whether a config that has not been checked yet names a network."""
    inputs = config.get("inputs")
    return isinstance(inputs, Mapping) and bool(inputs.get("network"))


def candidates_are_generators(config: Mapping[str, Any]) -> bool:
    """Whether such a config has no candidates but its network's."""
    return has_network(config) and not (config["inputs"].get("sites") or config["inputs"].get("weather"))


def with_network_defaults(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the config with a coast for the maps, and with no CO2 budget or reserve margin unless it states one."""
    filled = dict(config)
    for name, defaults in _DEFAULTS.items():
        given = config.get(name, {})
        if isinstance(given, Mapping):
            filled[name] = defaults | dict(given)
    return filled


def _changed_keys(name: str, section: Settings, keys: tuple[str, ...] = ()) -> list[str]:
    defaults = type(section)()
    changed = [key for key, value in section if value != getattr(defaults, key)]
    return [f"`{name}.{key}`" for key in changed if key in keys or not keys]


def refuse_settings_of_tables(siting: Siting, sizing: Sizing) -> None:
    """Raise a ``ValueError`` for a setting that only a system built from tables can use."""
    changed = _changed_keys("sizing", sizing, _SIZING_KEYS_OF_TABLES)
    if changed:
        raise ValueError(f"`inputs.network` has its own plants, costs and lines, so remove {listing(changed)}")
    if siting.value.priced_years or siting.value.kept_back_years:
        raise ValueError("`inputs.network` is always sized on all its snapshots, so `siting.value` can name no years")


def refuse_settings_of_sites(
    offshore: Offshore, site_costs: SiteCosts, connections: Connections, sizing: Sizing
) -> None:
    """Raise a ``ValueError`` for a setting that the network's own generators would ignore."""
    changed = [
        *_changed_keys("offshore", offshore),
        *_changed_keys("site_costs", site_costs),
        *_changed_keys("connections", connections),
        *_changed_keys("sizing", sizing, ("discount_rate", "connection_share")),
    ]
    if changed:
        raise ValueError(
            f"the network's generators keep their own costs and series. To use {listing(changed)}, give "
            "`inputs.sites` or `inputs.weather`"
        )
