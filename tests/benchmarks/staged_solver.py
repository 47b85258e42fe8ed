"""The staged solver against plain PyPSA with HiGHS's hipo and no crossover, on a synthetic system of the paper's size.

Targets: 448 periods at least 10 times faster, with the same objective to 1e-5. A year in no longer than the peer
takes for 448 periods, and in 3 GB. With --ten-years, those in 20 GB, at a time per iteration that is linear in the
horizon. Times include building the model. Each run has a process of its own and two threads.
"""

import logging
import re
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
from europe import PERIODS_PER_YEAR, Europe
from memory import peak_memory_gb
from threadpoolctl import threadpool_limits

from sitegrid import optimize
from sitegrid.config.stages import Sizing
from sitegrid.sizing.build import build_network
from sitegrid.sizing.constraints import require_reserve_margin, tie_link_capacities
from sitegrid.solvers.staged import converge, core_system

THREADS = 2
SMALL = ((3, 24), (3, 448), (27, 24))
LINEAR = 1.25
"""Ten years may cost this many times as much as one, by period and iteration, and count as linear."""


class Result(NamedTuple):
    seconds: float
    objective: float
    peak_gb: float
    iterations: int
    iteration_s: float
    dense_gflops: float

    def __str__(self):
        text = f"{self.seconds:.1f} s, {self.peak_gb:.2f} GB, objective {self.objective:.4f}"
        return text + (f", {self.iterations} iterations of {self.iteration_s:.3f} s" if self.iterations else "")


def network_of(buses, periods):
    europe = Europe(-(-periods // PERIODS_PER_YEAR))
    countries = None if buses == 27 else ["GB", "NL", "DE"]
    return build_network(europe.system(europe.best_sites(), slice(periods), countries), Sizing())


def peer(network):
    def constraints(network, _):
        tie_link_capacities(network)
        require_reserve_margin(network)

    options = {"solver": "hipo", "run_crossover": "off", "threads": THREADS, "log_to_console": False}
    settings = {"io_api": "direct", "include_objective_constant": True, "extra_functionality": constraints}
    if (ending := network.optimize(solver_options=options, **settings)[1]) != "optimal":
        print(f"HiGHS ended {ending!r}. Its time and objective count as they stand.")
    return network.model.solver_model.getObjectiveValue()


def staged(network):
    optimize(network, "staged", threads=THREADS, solver_options={"fallback": False})
    return network.objective


def watch_dense_kernels():
    """A list that fills with the seconds and the needed floating-point operations of each thread's calls."""
    calls = []

    def watched(kernel, operations):
        def call(start, stop, plan, *rest):
            began = time.perf_counter()
            result = kernel(start, stop, plan, *rest)
            sizes = plan.core_size, plan.state_count, plan.border_width + plan.state_count, len(plan.border)
            calls.append((time.perf_counter() - began, (stop - start) * operations(*sizes)))
            return result

        return call

    core_system.factor_chain = watched(core_system.factor_chain, lambda c, s, w, e: 2 * c**3 / 3 + c * s**2)
    core_system.schur_chain = watched(
        core_system.schur_chain, lambda c, s, w, e: c**3 / 3 + (2 * s + c + 2 * w) * s * c + 2 * e * w
    )
    return calls


def timed(solver, buses, periods):
    warnings.simplefilter("ignore")
    logging.basicConfig(level=logging.ERROR)
    solver(network_of(3, 40))
    stamps, dense = [], watch_dense_kernels()
    converge.Progress.log = lambda _, line: stamps.extend(map(float, re.findall(r"time ([\d.]+) s", line)))
    network = network_of(buses, periods)
    began = time.perf_counter()
    objective = solver(network)
    seconds = time.perf_counter() - began
    peak_gb = peak_memory_gb()
    if not stamps:
        return Result(seconds, objective, peak_gb, 0, 0, 0)
    dense_s, operations = np.sum(dense, axis=0)
    return Result(seconds, objective, peak_gb, len(stamps), np.diff(stamps).mean(), operations / dense_s / 1e9)


def run(solver, buses, periods):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result = pool.submit(timed, solver, buses, periods).result()
    print(f"{buses} buses, {periods:,} periods, {solver.__name__}: {result}", flush=True)
    return result


def dgemm_gflops():
    matrix, seconds = np.random.default_rng(0).random((2000, 2000)), []
    with threadpool_limits(1):
        for _ in range(5):
            began = time.perf_counter()
            matrix @ matrix
            seconds.append(time.perf_counter() - began)
    return 2 * 2000**3 / min(seconds) / 1e9


def against_the_peer():
    for size in SMALL:
        print(f"  {run(peer, *size).seconds / run(staged, *size).seconds:.1f} times faster")
    theirs, ours, year = run(peer, 27, 448), run(staged, 27, 448), run(staged, 27, PERIODS_PER_YEAR)
    ratio, apart, rate = theirs.seconds / ours.seconds, abs(ours.objective / theirs.objective - 1), dgemm_gflops()
    print(f"448 periods: {ratio:.1f} times faster (target 10), objectives {apart:.0e} apart (target 1e-5).")
    share = year.seconds / theirs.seconds
    print(f"A year: {share:.2f} of that time of the peer's (target 1), in {year.peak_gb:.2f} GB (target 3).")
    print(f"Dense kernels: {year.dense_gflops:.0f} GFlop/s each, {year.dense_gflops / rate:.0%} of dgemm's {rate:.0f}.")
    return ratio >= 10 and apart <= 1e-5 and share <= 1 and year.peak_gb <= 3


def ten_years():
    year, decade = run(staged, 27, PERIODS_PER_YEAR), run(staged, 27, 10 * PERIODS_PER_YEAR)
    growth = decade.iteration_s / year.iteration_s
    print(f"Ten years: {decade.peak_gb:.1f} GB (target 20), {growth:.1f} times a year's time per iteration.")
    return decade.peak_gb <= 20 and growth <= 10 * LINEAR


if __name__ == "__main__":
    sys.exit(0 if (ten_years if "--ten-years" in sys.argv else against_the_peer)() else 1)
