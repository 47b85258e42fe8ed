"""Size a year of a synthetic system of the paper's size, and operate that design in the same year and in the next.

Targets: operating a year takes at most half the time of sizing it, and in its own year the design costs what it was
sized at. Both have two threads, and include building the network and the model.
"""

import logging
import sys
import time

from europe import PERIODS_PER_YEAR, Europe

from sitegrid.config.stages import Sizing
from sitegrid.sizing.operation import operate
from sitegrid.sizing.size import size_system
from sitegrid.sizing.solver import Solver


def timed(function, *arguments):
    began = time.perf_counter()
    result = function(*arguments, Sizing(), Solver("staged", threads=2))
    return result, time.perf_counter() - began


def main():
    logging.disable(logging.WARNING)
    europe = Europe(2)
    sites = europe.best_sites()
    # A first, short solve loads the compiled kernels.
    timed(size_system, europe.system(sites, slice(16)))
    own_year = europe.system(sites, slice(PERIODS_PER_YEAR))
    next_year = europe.system(sites, slice(PERIODS_PER_YEAR, None))
    design, sizing_s = timed(size_system, own_year)
    same, same_s = timed(operate, design, own_year)
    _, next_s = timed(operate, design, next_year)
    apart = abs(same["system_cost_meur"] / design.objective - 1)
    share = max(same_s, next_s) / sizing_s
    print(f"Sizing {sizing_s:.0f} s. Operating {same_s:.0f} and {next_s:.0f} s: a share of {share:.2f} (target 0.5).")
    print(f"In its own year the design's cost differs by a share of {apart:.0e}.")
    return share <= 0.5 and apart < 1e-5


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
