"""Take from the user's network what the other rules need, in sitegrid's units.

Reads
-----
- ``network``: a PyPSA network, as netCDF or as a folder of CSV files

Writes
------
- ``demand``: the load of electricity in GW, by snapshot and country
- ``buses``, ``links``: the buses of the grid, or those at which sitegrid's sites may land, and the lines that exist
- ``snapshots``: the start, length and weight of each snapshot, if sitegrid's own sites must be brought to them
- ``other_farms``: each country's offshore capacity that is no part of a candidate
- ``notes``: what was assumed, for the report
"""

import logging

import pandas as pd
import pypsa
import xarray as xr

from sitegrid.core.errors import listing
from sitegrid.core.store import by_country, save_dataset, save_table
from sitegrid.inputs.network import parts
from sitegrid.inputs.network.reader import read_network
from sitegrid.inputs.network.time import UNDATED_YEAR, hourly_snapshots, time_index
from sitegrid.workflow.job import Job, run_job, warnings_as_notes

logger = logging.getLogger("sitegrid")


def warn_of_replaced_carriers(network: pypsa.Network, replaced: pd.DataFrame, job: Job) -> None:
    limits = network.global_constraints
    unused = limits.index[limits.carrier_attribute.isin(replaced.carrier)]
    if len(unused):
        logger.warning(
            "The network's constraints %s hold for its own generators, and not for the sites.", listing(unused)
        )
    if not job.params.site_costs:
        logger.warning(
            "The sites have the paper's one cost and a free connection, which the network's own costs may not be "
            "comparable with. Set `assumptions: planning` for costs by site."
        )


def main(job: Job) -> None:
    network = read_network(job.input.network[0])
    times = time_index(network)
    countries = parts.bus_table(network).country
    load_gw = parts.load_gw(network).T.groupby(countries).sum().T
    load_gw = load_gw.reindex(columns=load_gw.columns.union(job.params.countries), fill_value=0.0).set_axis(times)
    save_dataset(xr.Dataset({"load_gw": by_country(load_gw, "GW")}), job.output.demand)
    buses = parts.grid_buses(network).dropna() if job.params.candidates_are_generators else parts.landing_buses(network)
    save_table(buses.reset_index(), job.output.buses)
    save_table(parts.existing_lines(network), job.output.links)

    named = parts.named_generators(network, job.params.carriers)
    snapshots = pd.DataFrame(columns=["start", "length_h", "weight_h"])
    with warnings_as_notes(job.output.notes):
        if times[0].year == UNDATED_YEAR:
            logger.warning("The network's snapshots are not dates, so the results call their year %d.", UNDATED_YEAR)
        if job.params.candidates_are_generators:
            named = named[~named.p_nom_extendable]
        else:
            warn_of_replaced_carriers(network, named, job)
            spans = hourly_snapshots(network)
            snapshots = pd.DataFrame({"start": spans.starts, "length_h": spans.lengths_h, "weight_h": spans.weights_h})
    save_table(snapshots, job.output.snapshots)
    other_gw = parts.existing_gw(named).groupby(named.bus.map(countries).rename("country")).sum()
    save_table(other_gw.reset_index(name="capacity_gw"), job.output.other_farms)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
