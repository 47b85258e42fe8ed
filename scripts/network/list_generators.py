"""List the generators of the user's network that are the study's candidates, with their own series and costs.

Reads
-----
- ``network``: a PyPSA network

Writes
------
- ``candidates``: a row for each candidate
- ``profiles``: their capacity factors by snapshot
- ``assessment``: their cost per MWh
- ``format``: the format version of the results
- ``notes``: what was assumed, for the report
"""

import logging

from sitegrid.core.errors import listing
from sitegrid.core.store import save_table
from sitegrid.inputs.network.parts import candidate_sites, cost_per_mwh
from sitegrid.inputs.network.reader import read_network
from sitegrid.inputs.network.time import time_index
from sitegrid.resource.profiles import save_profiles
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.results import write_format

logger = logging.getLogger("sitegrid")


def main(job: Job) -> None:
    network = read_network(job.input.network[0])
    sites, factors = candidate_sites(network, job.params.carriers)
    has_limit = sites.pop("has_limit")
    with warnings_as_notes(job.output.notes):
        if not has_limit.all():
            logger.warning(
                "These candidates have no `p_nom_max`: %s. They are sized without a limit. COMP and VALUE's bound take "
                "each to hold enough for twice the network's load.",
                listing(sites.index[~has_limit], 3),
            )
    save_profiles(sites, factors.set_axis(time_index(network)), job.output.profiles)
    save_table(sites.drop(columns="mean_factor").reset_index().assign(data=job.params.data), job.output.candidates)
    assessment = sites.drop(columns="legacy_gw").assign(lcoe_eur_per_mwh=cost_per_mwh(network, factors))
    save_table(assessment.reset_index().assign(data=job.params.data), job.output.assessment)
    write_format(job.output.format)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
