"""The default search against the paper's 30 runs of Algorithm 1, on the same threads. Synthetic coverage.

Target, with and without quotas and for each of five seeds: more covered windows in at most a quarter of the time.
Each time is a whole call from the plain matrix. The target leaves compiling out of both; the first line has it in.
"""

import sys
import time
from multiprocessing import get_context

import numpy as np
from instance import THRESHOLD, paper_sized

from sitegrid import select_sites

SEEDS = range(5)
THREADS = 2


def timed(*case, **options):
    began = time.perf_counter()
    found = select_sites(*case, threads=THREADS, **options)
    return found, time.perf_counter() - began


def first_call_seconds(*case, **options):
    """The time of a call in a new process, which compiles."""
    with get_context("spawn").Pool(1) as pool:
        return pool.apply(timed, case, options)[1]


def at_equal_time(case, seed, seconds, default_seconds):
    """The default search with as much effort as fits into ``seconds``. A try that overruns is made again with less."""
    effort = 0.95 * seconds / default_seconds
    while True:
        found, taken = timed(*case, seed=seed, effort=effort)
        if taken <= seconds:
            return found, taken, effort
        effort *= 0.9 * seconds / taken


def main():
    coverage, quotas, regions, legacy = paper_sized()
    matrix = coverage.rows(np.arange(len(regions))).astype(bool)
    print(f"{len(regions):,} sites x {coverage.windows:,} windows, synthetic, {THREADS} threads")
    case = (matrix, THRESHOLD, quotas, regions, legacy)
    published_seconds, seconds = (first_call_seconds(*case, algorithm=name) for name in ("paper", "auto"))
    print(f"First call in a process, with quotas: Algorithm 1 {published_seconds:.1f} s; default {seconds:.1f} s")
    for options in ({"runs": 1, "iterations": 1}, {"effort": 1e-6}):
        timed(*case, **options)
    met = True
    for name, rules in (("with quotas", (quotas, regions)), ("without quotas", (quotas.sum(), None))):
        case = (matrix, THRESHOLD, *rules, legacy)
        for seed in SEEDS:
            published, published_seconds = timed(*case, seed=seed, algorithm="paper")
            found, seconds = timed(*case, seed=seed)
            longer, longer_seconds, effort = at_equal_time(case, seed, published_seconds, seconds)
            met &= found.covered > published.covered and seconds <= published_seconds / 4
            print(
                f"{name}, seed {seed}: Algorithm 1 {published.covered:,} in {published_seconds:.1f} s; "
                f"default {found.covered:,} in {seconds:.2f} s, {seconds / published_seconds:.2f} of the time; "
                f"effort {effort:.1f} {longer.covered:,} in {longer_seconds:.1f} s",
                flush=True,
            )
        tight, tight_seconds = timed(*case, bound="tight")
        print(
            f"{name}: quick bound {found.upper_bound:,}; tight {tight.upper_bound:,}, in {tight_seconds:.1f} s in all"
        )
    print("Target met." if met else "Target missed.")
    return met


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
