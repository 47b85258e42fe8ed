"""The table of built-in data sets: which inputs each provides, from which files, and through which function.

To add a data set, write its adapters and add an entry to ``DATASETS``. Snakemake imports this module at every start,
so the table names the adapters as text and does not import them.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import yaml

from sitegrid.core.errors import InputError, listing
from sitegrid.datasets import public_files
from sitegrid.datasets.public_files import Scope, of_2008

SYNTHETIC_WEATHER = (
    "The weather is synthetic. It has plausible scales in space and time, and says nothing about any real year or sea."
)
SUFFIXES = {"land": ".gpkg", "eez": ".gpkg", "depth": ".nc"}
"""The file types of the prepared inputs that are not CSV."""


@dataclass(frozen=True)
class Adapter:
    """How a data set provides one input."""

    module: str
    """A module in ``sitegrid/datasets/``."""
    function: str
    """A function of that module. It takes a ``Request``, and returns the input in the format that users supply."""
    files: Sequence[str] | Callable[[Scope], list[str]] = ()
    """The files that the function reads, or a function that lists them for a study's countries and years.

    Each is named as in ``resources/downloads.yaml``, or is a path under ``resources/`` that ships with the workflow.
    """

    @property
    def module_name(self) -> str:
        """The name under which the module is imported."""
        return f"sitegrid.datasets.{self.module}"


DATASETS: dict[str, dict[str, Adapter]] = {
    "bundled": {
        "land": Adapter("offline", "land"),
    },
    "synthetic": {
        "eez": Adapter("offline", "eez"),
        "depth": Adapter("offline", "depth"),
        "farms": Adapter("offline", "farms"),
        "demand": Adapter("offline", "demand", [public_files.TYPICAL_DEMAND]),
    },
    "open-data": {
        "land": Adapter("open_geography", "land", [public_files.NATURAL_EARTH]),
        "eez": Adapter("open_geography", "eez", [public_files.SEA_REGIONS]),
        "depth": Adapter("open_geography", "depth", [public_files.ETOPO]),
        "farms": Adapter("open_geography", "farms", public_files.FARM_FILES),
        "sites": Adapter("open_sites", "sites", public_files.SITE_FILES),
        "site_series": Adapter("open_sites", "site_series", public_files.site_series_files),
        "demand": Adapter("open_demand", "demand", public_files.demand_files),
        "onshore_series": Adapter("open_series", "onshore_series", public_files.onshore_files),
        "pv_series": Adapter("open_series", "pv_series", public_files.pv_files),
        "ror_series": Adapter("open_series", "ror_series", public_files.river_files),
        "inflow_series": Adapter("open_series", "inflow_series", public_files.inflow_files),
        "plants": Adapter("open_system", "plants", public_files.PLANT_FILES),
        "hydro": Adapter(
            "open_system", "hydro", [public_files.HYDRO_OUTPUT, public_files.PUMPED_STORAGE, public_files.PAPER_TABLE_5]
        ),
        "buses": Adapter("open_system", "buses", [public_files.EMISSIONS]),
        "links": Adapter("open_system", "links", [public_files.BORDERS]),
    },
    "open-data-2017": {
        "sites": Adapter("open_sites", "sites_2017", public_files.SITE_FILES),
        "site_series": Adapter("open_sites", "site_series_2017", public_files.site_series_2017_files),
    },
    "north-sea-2040": {
        "sites": Adapter(
            "north_sea_2040_sites",
            "sites",
            of_2008(
                public_files.ZONE_CAPACITIES,
                *public_files.CORRIDOR_FILES,
                public_files.TYNDP_NODES,
                public_files.TYNDP_POTENTIALS,
            ),
        ),
        "site_series": Adapter(
            "north_sea_2040_sites", "site_series", of_2008(public_files.ZONE_OFFSHORE, public_files.ZONE_CAPACITIES)
        ),
        "hubs": Adapter(
            "north_sea_2040_sites", "hubs", of_2008(public_files.ZONE_CAPACITIES, *public_files.CORRIDOR_FILES)
        ),
        "demand": Adapter("north_sea_2040", "demand", of_2008(public_files.ZONE_DEMAND)),
        "onshore_series": Adapter("north_sea_2040", "onshore_series", of_2008(public_files.ZONE_ONSHORE)),
        "pv_series": Adapter("north_sea_2040", "pv_series", of_2008(public_files.ZONE_PV)),
        "inflow_series": Adapter("north_sea_2040", "inflow_series", of_2008(public_files.ZONE_INFLOW)),
        "plants": Adapter(
            "north_sea_2040", "plants", of_2008(public_files.ZONE_CAPACITIES, public_files.ZONE_POTENTIALS)
        ),
        "buses": Adapter("north_sea_2040", "buses", of_2008(public_files.EMISSIONS)),
        "links": Adapter("north_sea_2040", "links", of_2008(*public_files.CORRIDOR_FILES)),
    },
    "pypsa-eur": {
        "eez": Adapter("open_geography", "world_eez", [public_files.WORLD_EEZ]),
        "depth": Adapter("open_geography", "depth", [public_files.GEBCO]),
        "demand": Adapter("open_demand", "opsd_demand", [public_files.OPSD]),
    },
}
"""For each data set, the adapter of each key under ``inputs`` that it provides."""


def find_adapter(dataset: str, key: str) -> Adapter:
    """Return the adapter through which ``dataset`` provides ``inputs.KEY``."""
    if key not in DATASETS.get(dataset, {}):
        providers = [name for name, adapters in DATASETS.items() if key in adapters]
        choice = f"{listing(providers)} or a file" if providers else "a file"
        raise InputError(f"`inputs.{key}` cannot come from the data set {dataset}. Use {choice}.")
    return DATASETS[dataset][key]


def needed_files(dataset: str, key: str, scope: Scope) -> list[str]:
    """Return the names of the files that ``dataset`` reads to provide ``inputs.KEY``."""
    files = find_adapter(dataset, key).files
    names = files(scope) if callable(files) else list(files)
    absent = [name for name in names if name not in scope.pinned and not name.startswith("resources/")]
    if absent:
        raise InputError(
            f"`inputs.{key}`: {dataset} does not cover all of `countries`. It has no {listing(absent, 2)}."
        )
    return names


@dataclass(frozen=True)
class Pin:
    """A file to download: its address, its checksum and size if they are known, and its credit and licence."""

    url: str
    sha256: str | None
    size_mb: float | None
    credit: str = ""
    licence: str = ""


def load_pins(path: str | Path) -> dict[str, Pin]:
    """Read ``resources/downloads.yaml``, and return each file under its path in a mirror."""
    pins = {}
    for origin in yaml.safe_load(Path(path).read_text(encoding="utf-8")):
        folder = origin.get("repository") or origin["host"]
        base = f"raw.githubusercontent.com/{folder}/{origin['commit']}" if "commit" in origin else folder
        for name, (sha256, size_mb) in origin["files"].items():
            url = f"https://{base}/{quote(name)}"
            pins[f"{folder}/{name}"] = Pin(url, sha256, size_mb, origin["credit"], origin["licence"])
    return pins
