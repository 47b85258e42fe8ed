"""The defaults of `assumptions: planning`. Those of `assumptions: paper` are the settings' own."""

from collections.abc import Mapping
from typing import Any

REFERENCE_TURBINE = "NREL_ReferenceTurbine_2020ATB_15MW_offshore"
TURBULENCE_INTENSITY = 0.1
AVAILABILITY = 0.97
WAKE_STRENGTH = 0.65
DISCOUNT_RATE = 0.07
PLANNING_TECHNOLOGIES = "resources/technologies-planning.csv"

PLANNING: dict[str, dict[str, Any]] = {
    "inputs": {"technologies": PLANNING_TECHNOLOGIES},
    "offshore": {
        "turbine": REFERENCE_TURBINE,
        "turbulence_intensity": TURBULENCE_INTENSITY,
        "min_factor": 0,
        "availability": AVAILABILITY,
        "wake_strength": WAKE_STRENGTH,
    },
    "site_costs": {"enabled": True},
    "siting": {"hide_kept_back_years": True},
    "sizing": {"discount_rate": DISCOUNT_RATE},
}
"""By section, the keys whose default differs from the paper's."""
WIND_CLASS_KEYS = {"turbines", "class_speeds_m_s"}


def with_planning_defaults(config: Mapping[str, Any]) -> dict[str, Any]:
    """Return the config with the planning default for each of those keys that it leaves out."""
    filled = dict(config)
    for name, defaults in PLANNING.items():
        given = config.get(name, {})
        if not isinstance(given, Mapping):
            continue
        filled[name] = defaults | dict(given)
        # A config that sets the wind classes wants a turbine for each, and not one for all sites.
        if WIND_CLASS_KEYS & set(given) and "turbine" not in given:
            filled[name]["turbine"] = None
    return filled
