"""One Croatian design against its 13,140 days as linear programs in HiGHS. Needs SITEGRID_MIRROR.

    python tests/benchmarks/pathways_speed.py

Only HiGHS's own run is timed, on a random sample of the design's days, and scaled. Its programs are the small ones:
plants are already grouped, and the reservoirs already dispatched. Both use one thread.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from memory import peak_memory_gb

sys.path.insert(0, str(Path(__file__).parents[1]))
from companions.pathways.highs import cost_of, program, solver
from companions.pathways.studies import shipped

SAMPLE_PER_YEAR = 25
LEAST_RATIO, MOST_GB, TOLERANCE = 100, 1, 1e-6


def seconds(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def compare(model, design):
    """Seconds for the design and for HiGHS, and the worst difference in cost on a forced day."""
    rng, highs, ours, theirs, errors = np.random.default_rng(0), solver(), [], [], []
    highs.setOptionValue("threads", 1)
    for year in model.years:
        grid, units, _, stores = model.evaluate(design, year).dispatch.trace
        ours.append(seconds(model.evaluate, design))
        for day in rng.choice(len(grid), SAMPLE_PER_YEAR, replace=False):
            highs.passModel(program(grid[day], units[day], stores[day]))
            theirs.append(seconds(highs.run))
            if grid["forced"][day]:
                # A day of surplus costs nothing, so the difference is relative to at least 1 EUR.
                least = highs.getInfo().objective_function_value
                errors.append((cost_of(grid[day], units[day], stores[day]) - least) / max(least, 1))
    return np.mean(ours), np.mean(theirs) * len(grid) * len(model.years), np.abs(errors)


def main():
    with tempfile.TemporaryDirectory() as folder:
        model = shipped("croatia", Path(folder), os.environ["SITEGRID_MIRROR"])
    variables = model.system.variables.set_index("variable")
    designs = {name: row.to_numpy() for name, row in model.system.designs[variables.index].iterrows()}
    designs["most forced days"] = variables.high.mask(variables.parameter == "centile", variables.low).to_numpy()
    passed = True
    for name, design in designs.items():
        ours, theirs, errors = compare(model, design)
        print(
            f"{name}: {1000 * ours:.1f} ms, HiGHS {theirs:.1f} s, {theirs / ours:.0f} times. "
            f"On {len(errors)} forced days the costs differ by at most {errors.max():.1e}."
        )
        passed &= theirs / ours >= LEAST_RATIO and errors.max() <= TOLERANCE
    peak_gb = peak_memory_gb()
    print(f"Peak memory of the whole process: {peak_gb:.2f} GB")
    return 0 if passed and peak_gb < MOST_GB else 1


if __name__ == "__main__":
    sys.exit(main())
