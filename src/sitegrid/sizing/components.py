"""Collect single components, and add those of each kind to a network at once. PyPSA takes long over each call."""

from collections import defaultdict
from typing import Any

import pandas as pd
import pypsa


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
