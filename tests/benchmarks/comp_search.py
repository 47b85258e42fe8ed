"""The paper's 30 runs of Algorithm 1 against NumPy that recounts each neighbour. Synthetic coverage.

Targets: at least 50 times faster, in under 1 GB.
"""

import sys
import time

import numpy as np
from instance import THRESHOLD, paper_sized
from memory import peak_memory_gb

from sitegrid import select_sites
from sitegrid.siting.problem import SitingProblem

RUNS, ITERATIONS, NEIGHBOURS = 30, 5000, 500
SAMPLE_ITERATIONS = 100


def numpy_seconds(coverage, problem, count_type):
    """Algorithm 1 with the counts kept between iterations and recounted for each neighbour, scaled to 30 runs."""
    matrix = coverage.rows(np.arange(len(problem.legacy)))
    rng = np.random.default_rng(0)
    start = problem.best_by(matrix.sum(axis=1))
    pools = [(free[np.isin(free, start)], free[~np.isin(free, start)]) for free, _ in problem.choices()]
    pools = [(inside, outside) for inside, outside in pools if len(inside) and len(outside)]
    counts = coverage.counts(start).astype(count_type)
    covered = np.count_nonzero(counts >= THRESHOLD)
    began = time.perf_counter()
    for iteration in range(SAMPLE_ITERATIONS):
        best = (-1,)
        for region, out, into in rng.random((NEIGHBOURS, 3)).tolist():
            inside, outside = pools[int(region * len(pools))]
            out, into = int(out * len(inside)), int(into * len(outside))
            recount = counts - matrix[inside[out]] + matrix[outside[into]]
            if (found := np.count_nonzero(recount >= THRESHOLD)) > best[0]:
                best = (found, recount, inside, outside, out, into)
        if best[0] >= covered or rng.random() < np.exp(
            (best[0] - covered) / (100 * np.exp(-10 * iteration / ITERATIONS))
        ):
            covered, counts, inside, outside, out, into = best
            inside[out], outside[into] = outside[into], inside[out]
    return (time.perf_counter() - began) * RUNS * ITERATIONS / SAMPLE_ITERATIONS


def main():
    coverage, quotas, regions, legacy = paper_sized()
    print(f"{len(regions):,} sites x {coverage.windows:,} windows, synthetic")
    began = time.perf_counter()
    select_sites(coverage, THRESHOLD, quotas, regions, legacy, runs=1, iterations=1)
    print(f"Compiling, once per process and not counted below: {time.perf_counter() - began:.1f} s")
    ratios = []
    for name, case in (("with quotas", (quotas, regions)), ("without quotas", (quotas.sum(), None))):
        problem = SitingProblem.checked(len(regions), *case, legacy)
        plain, tuned = (numpy_seconds(coverage, problem, kind) for kind in (np.int64, np.int16))
        print(f"{name}: NumPy {plain:.0f} s with its default integers, {tuned:.0f} s with 16-bit counts (scaled)")
        for threads in (1, 2):
            began = time.perf_counter()
            found = select_sites(coverage, THRESHOLD, *case, legacy, algorithm="paper", threads=threads)
            seconds = time.perf_counter() - began
            print(
                f"{threads} thread(s): {seconds:.1f} s, {plain / seconds:.0f} and {tuned / seconds:.0f} times faster; "
                f"{found.covered:,} windows"
            )
        ratios.append(min(plain, tuned) / seconds)
    peak_gb = peak_memory_gb()
    print(f"Least ratio on two threads: {min(ratios):.0f} (target 50). Peak memory: {peak_gb:.2f} GB (target 1).")
    return min(ratios) >= 50 and peak_gb < 1


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
