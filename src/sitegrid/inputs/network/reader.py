"""Open a user's PyPSA network, and refuse one that sitegrid cannot site in."""

import logging
import warnings
from pathlib import Path

import pandas as pd
import pypsa

from sitegrid.core.errors import InputError, listing

_UNEQUAL_LENGTHS = "Length mismatch"


def read_network(path: str | Path) -> pypsa.Network:
    """Return the network in a netCDF file or a folder of CSV files. The file is only read."""
    path = Path(path).expanduser()
    origin = f"`inputs.network` ({path})"
    if not path.exists():
        raise InputError(f"`inputs.network`: there is no file or folder {path} (looking from {Path.cwd()}).")
    if path.is_dir() and not (path / "buses.csv").exists():
        raise InputError(f"{origin} is a folder without buses.csv, so it is no PyPSA network.")
    try:
        network = _opened(path)
    except Exception as error:
        # PyPSA passes on whatever pandas, xarray or netCDF4 raise.
        if _UNEQUAL_LENGTHS in str(error):
            raise InputError(f"{origin} has a series that does not cover its snapshots. {error}.") from None
        cause = str(error).partition("\n")[0] or type(error).__name__
        raise InputError(f"{origin} cannot be opened by PyPSA {pypsa.__version__}: {cause}") from None
    if network.buses.empty:
        raise InputError(f"{origin} has no buses, so it is no PyPSA network.")
    if isinstance(network.meta.get("units"), dict) and network.meta["units"].get("power") == "GW":
        raise InputError(
            f"{origin} says that it is in GW, as those saved from sitegrid's tables are. It must be in MW."
        )
    if network.has_scenarios:
        raise InputError(
            f"{origin} has the scenarios {listing(network.scenarios)}, and sitegrid sizes only one. Save one of them "
            "with `n.get_scenario(name).export_to_netcdf(...)`."
        )
    if len(network.periods) > 1:
        raise InputError(
            f"{origin} has several investment periods ({listing(network.periods)}), and sitegrid sizes only one. Give "
            "the network of one period."
        )
    if network.has_periods:
        network = _without_period(network)
    _refuse_gaps(network, origin)
    return network


def _opened(path: Path) -> pypsa.Network:
    """Open the network without PyPSA's remarks on versions, which would be printed at every start."""
    pypsa_logger = logging.getLogger("pypsa")
    level = pypsa_logger.level
    pypsa_logger.setLevel(logging.CRITICAL)
    # If the root logger has no handler, PyPSA gives it one, which would repeat every line of Snakemake's.
    placeholder = logging.NullHandler()
    logging.root.addHandler(placeholder)
    try:
        with warnings.catch_warnings(action="ignore"), pypsa.option_context("general.allow_network_requests", False):
            return pypsa.Network(path)
    finally:
        pypsa_logger.setLevel(level)
        logging.root.removeHandler(placeholder)


def _without_period(network: pypsa.Network) -> pypsa.Network:
    """Return a network of one investment period with plain snapshots, which is how ``network.optimize()`` treats it."""
    times = network.snapshots.get_level_values("timestep").rename("snapshot")
    plain = pypsa.Network(name=network.name, snapshots=times)
    plain.meta = network.meta
    plain.snapshot_weightings = network.snapshot_weightings.set_axis(times)
    for component in network.components:
        if component.name == "SubNetwork":
            continue
        new = component.static.drop(plain.components[component.name].static.index, errors="ignore")
        plain.add(component.name, new.index, **new)
        for attribute, series in component.dynamic.items():
            plain.components[component.name].dynamic[attribute] = series.set_axis(times)
    return plain


def _refuse_gaps(network: pypsa.Network, origin: str) -> None:
    """Refuse a blank in a series that has no meaning for blanks. PyPSA would take it for no load, or for no limit."""
    for component in network.components:
        defaults = component.defaults
        must_be_known = defaults.status.str.startswith("Input") & defaults.default.notna()
        for attribute, series in component.dynamic.items():
            is_load = (component.name, attribute) == ("Load", "p_set")
            if not (is_load or must_be_known.get(attribute, False)):
                continue
            is_active = component.static.get("active", pd.Series(True, component.static.index))
            is_blank = series.filter(is_active.index[is_active]).isna()
            if is_blank.any(axis=None):
                name = is_blank.any().idxmax()
                raise InputError(
                    f"{origin}: `{attribute}` of the {component.name} {name} does not cover the snapshots. It lacks "
                    f"{is_blank[name].sum():,} of {len(series):,}, first at {is_blank[name].idxmax()}."
                )
