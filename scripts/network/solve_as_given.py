"""Solve the user's network unchanged. That shows that it is feasible, and gives a cost to compare selections with.

Reads
-----
- ``network``: a PyPSA network

Writes
------
- ``as_given``: its system cost in million EUR, and the GW of its generators of the candidates' carriers
"""

import pandas as pd

from sitegrid.core.errors import SolverError
from sitegrid.core.store import save_table
from sitegrid.inputs.network.parts import MW_PER_GW, named_generators
from sitegrid.inputs.network.reader import read_network
from sitegrid.sizing.optimize import optimize
from sitegrid.sizing.system import NetworkSystem
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    network = read_network(job.input.network[0])
    try:
        options = job.params.solver_options
        optimize(network, job.params.solver, solver_options=options, threads=job.threads, log_to_console=True)
    except SolverError as error:
        advice = " Add load shedding to it, or loosen its limits." if error.infeasible else ""
        state = "is infeasible" if error.infeasible else "has no optimum"
        message = f"`inputs.network` {state} as given, before sitegrid changes anything. {error}{advice}"
        raise SolverError(message, error.condition) from None
    row = {
        "system_cost_meur": (network.objective or 0) / NetworkSystem.units.per_meur,
        "candidates_gw": named_generators(network, job.params.carriers).p_nom_opt.sum() / MW_PER_GW,
        **network.meta["solution"],
        "data": job.params.data,
    }
    save_table(pd.DataFrame([row]), job.output.as_given, "%.10g")


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
