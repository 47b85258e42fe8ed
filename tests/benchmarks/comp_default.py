"""The default search against the paper's 30 runs of Algorithm 1, on the same threads. Synthetic coverage.

Algorithm 1 is run from two starts: the sites that cover the most windows each, as the default search is, and the
mixed-integer relaxation, as in the paper. With --more-effort, the default search also gets Algorithm 1's time.

Target, with and without quotas, for each of five seeds and against both starts: more covered windows in at most a
quarter of the time. Each time is the processor time of a whole call from the plain matrix, without compiling.
"""

import os
import sys
import tempfile
import time
from multiprocessing import get_context

import numpy as np
from instance import THRESHOLD, paper_sized

from sitegrid import select_sites

SEEDS = range(5)
THREADS = 2
# The time limit is that of config/paper.yaml. It is never reached, so the start does not depend on the machine.
FROM_RELAXATION = {"relaxation": True, "time_limit_s": 7200}


def timed(*case, **options):
    began = time.process_time()
    found = select_sites(*case, threads=THREADS, **options)
    return found, time.process_time() - began


def print_time_to_compile(case):
    """Time the shortest searches in new processes, first with an empty cache and then with the filled one."""
    shortest = {"Algorithm 1": {"runs": 1, "iterations": 1}, "default": {"effort": 1e-6}}
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache
        for name, options in shortest.items():
            seconds = []
            for _ in range(2):
                with get_context("spawn").Pool(1) as pool:
                    seconds.append(pool.apply(timed, case, options)[1])
            print(f"Shortest call of {name}: {seconds[0]:.1f} s with compiling, {seconds[1]:.1f} s from the cache")
        del os.environ["NUMBA_CACHE_DIR"]
    for options in shortest.values():
        timed(*case, **options)


def at_equal_time(case, seed, seconds, default_seconds):
    """The default search with as much effort as fits into ``seconds``. A try that overruns is made again with less."""
    effort = 0.95 * seconds / default_seconds
    while True:
        found, taken = timed(*case, seed=seed, effort=effort)
        if taken <= seconds:
            return found, taken, effort
        effort *= 0.9 * seconds / taken


def compare(case, seed):
    """Print the searches' results for one seed, and return whether the default met its target."""
    found, seconds = timed(*case, seed=seed)
    print(f"  seed {seed}: default {found.covered:,} in {seconds:.2f} s")
    met = True
    for start, options in (("the relaxation", FROM_RELAXATION), ("the default's start", {})):
        published, published_seconds = timed(*case, seed=seed, algorithm="paper", **options)
        gained, share = found.covered - published.covered, seconds / published_seconds
        met &= gained > 0 and share <= 0.25
        print(
            f"    Algorithm 1 from {start}: {published.covered:,} in {published_seconds:.1f} s; "
            f"the default gains {gained} in {share:.3f} of the time",
            flush=True,
        )
    if "--more-effort" in sys.argv:
        longer, longer_seconds, effort = at_equal_time(case, seed, published_seconds, seconds)
        print(f"    default with effort {effort:.1f}: {longer.covered:,} in {longer_seconds:.1f} s")
    return met


def main():
    coverage, quotas, regions, legacy = paper_sized()
    matrix = coverage.rows(np.arange(len(regions))).astype(bool)
    print(f"{len(regions):,} sites x {coverage.windows:,} windows, synthetic, {THREADS} threads, processor times")
    print_time_to_compile((matrix, THRESHOLD, quotas, regions, legacy))
    met = True
    for name, rules in (("With quotas", (quotas, regions)), ("Without quotas", (quotas.sum(), None))):
        case = (matrix, THRESHOLD, *rules, legacy)
        start, _ = timed(*case, runs=1, iterations=0)
        relaxed, relaxed_seconds = timed(*case, runs=1, iterations=0, **FROM_RELAXATION)
        print(f"{name}: default's start {start.covered:,}; relaxation {relaxed.covered:,} in {relaxed_seconds:.1f} s")
        for seed in SEEDS:
            met &= compare(case, seed)
        tight, tight_seconds = timed(*case, bound="tight")
        print(f"  quick bound {start.upper_bound:,}; tight {tight.upper_bound:,}, in {tight_seconds:.1f} s in all")
    print("Target met." if met else "Target missed.")
    return met


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
