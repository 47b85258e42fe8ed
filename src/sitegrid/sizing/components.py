"""Collect single components, and add those of each kind to a network at once. PyPSA takes long over each call."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd
import pypsa

from sitegrid.sizing.constraints import TIE_RATIO, TIED_TO

NOT_TIED: dict[str, Any] = {TIED_TO: "", TIE_RATIO: np.nan}


class Components:
    """Takes the arguments of ``network.add`` for one component at a time. An attribute may be a series in time."""

    def __init__(self) -> None:
        self._attributes: defaultdict[str, dict[str, dict[str, Any]]] = defaultdict(dict)

    def add(self, kind: str, name: str, **attributes: Any) -> None:
        self._attributes[kind][name] = attributes

    def add_to(self, network: pypsa.Network) -> None:
        """Add all components in the order in which they came. An attribute that one lacks takes PyPSA's default."""
        for kind in sorted(self._attributes, key=lambda kind: kind != "Bus"):
            static: dict[str, dict[str, Any]] = defaultdict(dict)
            varying: dict[str, dict[str, pd.Series]] = defaultdict(dict)
            for name, attributes in self._attributes[kind].items():
                for attribute, value in attributes.items():
                    (varying if isinstance(value, pd.Series) else static)[attribute][name] = value

            names = list(self._attributes[kind])
            defaults = network.components[kind].defaults.default
            columns: dict[str, Any] = {
                attribute: [values.get(name, defaults.get(attribute)) for name in names]
                for attribute, values in static.items()
            }
            network.add(kind, names, **columns)
            dynamic = network.components[kind].dynamic
            for attribute, series in varying.items():
                table = pd.concat([dynamic[attribute], pd.DataFrame(series, dtype=float)], axis=1)
                dynamic[attribute] = table.rename_axis(index="snapshot", columns="name")
        if TIED_TO in network.links:
            # The links that the network already had are not tied.
            network.links[TIED_TO] = network.links[TIED_TO].fillna("")


def capacity(existing: Any, limit: Any, extendable: bool, cost: Any, nominal: str = "p_nom") -> dict[str, Any]:
    """Return PyPSA's attributes for a component's capacity (equations 4d, 4j, 4o and 4q).

    Existing capacity cannot be removed, and only new capacity is paid for.
    """
    attributes = {nominal: existing, f"{nominal}_extendable": bool(extendable)}
    if extendable:
        attributes |= {f"{nominal}_min": existing, f"{nominal}_max": limit, "capital_cost": cost}
    return attributes


def tied_to(other_link: str, ratio: float) -> dict[str, Any]:
    """Return the attributes that hold a link's capacity at ``ratio`` times that of another link."""
    return {TIED_TO: other_link, TIE_RATIO: ratio}


def add_line(components: Components, name: str, ends: tuple[str, str], sizes: dict[str, Any], **common: Any) -> None:
    """Add a line that carries power both ways. ``sizes`` are from ``capacity``, and ``common`` are the rest.

    A two-way link with losses or a running cost would create energy or money in reverse. It then becomes
    two one-way links that share one capacity, paid once.
    """
    two_way = common["efficiency"] == 1 and common["marginal_cost"] == 0
    start, end = ends
    components.add("Link", name, bus0=start, bus1=end, p_min_pu=-1.0 if two_way else 0.0, **common, **sizes, **NOT_TIED)
    if not two_way:
        free_sizes = capacity(sizes["p_nom"], np.inf, sizes["p_nom_extendable"], 0.0)
        components.add("Link", f"{name} reverse", bus0=end, bus1=start, **common, **free_sizes, **tied_to(name, 1.0))
