"""Time one solve of a saved PyPSA network, in a process of its own. Building the model counts, and compiling does not.

The process may use the Python of an earlier release, so it calls only public functions, apart from HiGHS's constraints.
"""

import json
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple


class Run(NamedTuple):
    seconds: float
    ending: str
    """The termination condition, or "stopped"."""
    objective: float | None = None
    solver: str = ""
    """The solver that answered for staged."""
    rows: int = 0
    expands: bool = False
    peak_gb: float = 0

    def __str__(self):
        if self.ending == "stopped":
            return f"over {self.seconds:.0f} s"
        notes = [*["by HiGHS"] * (self.solver == "highs"), *[self.ending] * (self.ending != "optimal")]
        return ", ".join([f"{self.seconds:.1f} s", *notes])


def timed_solve(path, method, threads=2, stop_s=None, python=sys.executable):
    """``method`` is "staged", or HiGHS's "hipo" or "simplex" through plain PyPSA."""
    command = [python, __file__, path, method, str(threads)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        # The clock starts when the process says that it has read the network.
        next(line for line in process.stdout if line == "ready\n")
        try:
            output, _ = process.communicate(timeout=stop_s)
        except subprocess.TimeoutExpired:
            process.kill()
            return Run(stop_s, "stopped")
    return Run(*json.loads(output.splitlines()[-1]))


def _by_staged(network, threads, options):
    import sitegrid

    try:
        sitegrid.optimize(network, "staged", threads=threads, **options)
    except sitegrid.SolverError as error:
        return error.condition, None, ""
    return "optimal", network.objective, network.meta["solution"]["solver"]


def _by_highs(network, method, threads, options):
    from sitegrid.sizing.constraints import CONSTRAINTS

    def add_constraints(network, _):
        for add_constraint in CONSTRAINTS:
            add_constraint(network)

    highs = {"solver": method, "run_crossover": "off", "threads": threads, "output_flag": False}
    settings = {"io_api": "direct", "include_objective_constant": True, "extra_functionality": add_constraints}
    _, ending = network.optimize(solver_options=highs, **settings, **options)
    return ending, network.objective if ending == "optimal" else None, ""


def _load_kernels():
    """Solve a tiny network with a store, which loads or compiles the staged solver's kernels."""
    import pypsa

    network = pypsa.Network(snapshots=range(4))
    network.add("Bus", "bus")
    network.add("Load", "load", bus="bus", p_set=[1, 2, 3, 1])
    network.add("Generator", "gas", bus="bus", p_nom_extendable=True, capital_cost=3, marginal_cost=1)
    network.add("Store", "store", bus="bus", e_nom_extendable=True, capital_cost=1)
    _by_staged(network, 1, {})


def _solve(path, method, threads):
    import logging
    import os
    import warnings

    import pypsa
    from memory import peak_memory_gb

    warnings.simplefilter("ignore")
    logging.disable(logging.WARNING)
    if method == "staged":
        _load_kernels()
    network = pypsa.Network(Path(path))
    options = {"multi_investment_periods": True} if network.has_investment_periods else {}
    if network.generators.committable.any() or network.links.committable.any():
        options["linearized_unit_commitment"] = True
    print("ready", flush=True)
    began = time.perf_counter()
    answer = (
        _by_staged(network, threads, options) if method == "staged" else _by_highs(network, method, threads, options)
    )
    seconds = time.perf_counter() - began
    expands = any(name.endswith("_nom") for name in network.model.variables)
    print(json.dumps([seconds, *answer, int(network.model.ncons), expands, peak_memory_gb()]), flush=True)
    # Freeing a large model takes seconds, which would count towards the time at which the run is stopped.
    os._exit(0)


if __name__ == "__main__":
    _solve(sys.argv[1], sys.argv[2], int(sys.argv[3]))
