from collections import Counter
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from siting.cases import every_selection, instance, recount

from sitegrid import InputError, select_sites
from sitegrid.config.stages import Windows
from sitegrid.schemes.coverage import build_coverage, load_coverage, save_coverage
from sitegrid.schemes.coverage import coverage_threshold as threshold
from sitegrid.siting import algorithm1_kernels
from sitegrid.siting.bitsets import Coverage, pack
from sitegrid.siting.problem import SitingProblem
from sitegrid.siting.relaxation import solve_relaxation


@pytest.mark.parametrize("seed", range(24))
def test_comp_finds_the_optimum_of_enumeration(seed):
    matrix, needed, *rules = instance(seed)
    selections = every_selection(*rules)
    found = select_sites(matrix, needed, *rules, seed=seed, runs=10, iterations=400, neighbours=3)
    assert found.sites.tolist() in selections
    assert found.covered == recount(matrix, found.sites, needed)
    assert found.covered == max(recount(matrix, sites, needed) for sites in selections) <= found.upper_bound
    assert found.upper_bound == np.any([matrix[sites].sum(axis=0) >= needed for sites in selections], axis=0).sum()


@pytest.mark.parametrize("seed", range(6))
def test_prod_is_the_optimum_of_enumeration(seed):
    matrix, _, *rules = instance(seed)
    score = np.random.default_rng(seed).random(len(matrix))
    best = max(every_selection(*rules), key=lambda sites: score[sites].sum())
    assert SitingProblem.checked(len(matrix), *rules).best_by(score).tolist() == best


@pytest.mark.parametrize(("windows", "radius"), list(product([1, 63, 64, 65, 700], [1, 2, 3])))
def test_bitset_gains_equal_a_plain_recount(windows, radius):
    rng = np.random.default_rng(windows + radius)
    for _ in range(40):
        matrix = rng.random((24, windows)) < rng.random()
        bits, order, count = pack(matrix), rng.permutation(24), rng.integers(radius, 17)
        needed = int(rng.integers(1, count + 3))
        planes, carry = np.zeros((int(count).bit_length(), bits.shape[1]), np.uint64), bits[0].copy()
        for site in order[:count]:
            algorithm1_kernels.count_site(planes, bits[site], True, carry)
        levels = np.zeros((2 * radius + 1, bits.shape[1]), np.uint64)
        algorithm1_kernels.fill_levels(planes, needed - radius, levels)
        gain = recount(matrix, order[radius : count + radius], needed) - recount(matrix, order[:count], needed)
        scratch = np.zeros((2, *levels.shape), np.uint64)
        assert (
            algorithm1_kernels.gain_of_swaps(bits, order[:radius], order[count : count + radius], levels, scratch)
            == gain
        )
        if radius == 1:
            assert (
                algorithm1_kernels.gain_of_swap(
                    bits, order[0], order[count], levels[0] & ~levels[1], levels[1] & ~levels[2]
                )
                == gain
            )


@pytest.mark.parametrize("radius", [1, 2, 4])
def test_a_hot_run_returns_its_best_selection_and_keeps_count_exactly(radius):
    matrix = instance(1, 40, 500)[0]
    order, blocks = np.arange(40), np.array([[0, 6, 20], [20, 22, 40]])
    start = np.r_[0:6, 20:22]
    gain, best = algorithm1_kernels.anneal(
        np.random.default_rng(0), pack(matrix), 4, start, order, blocks, np.full(2000, 1e9), 1, radius
    )
    assert gain == recount(matrix, best[start], 4) - recount(matrix, start, 4) > 0
    assert (sorted(best[:20]), sorted(best[20:])) == (list(range(20)), list(range(20, 40)))


def test_a_neighbour_draws_a_region_uniformly_and_then_distinct_sites():
    blocks, rng, drawn = np.array([[0, 1, 2], [2, 50, 100]]), np.random.default_rng(0), Counter()
    for _ in range(2000):
        used, leaving, entering = np.zeros((3, 3), np.int64)
        algorithm1_kernels.draw_swaps(rng, blocks, used, leaving, entering)
        assert len({*leaving, *entering}) == 6
        drawn[used[0]] += 1
    assert drawn[0] == pytest.approx(1000, abs=70)


def test_the_temperature_decides_whether_a_worse_neighbour_is_accepted():
    # {0, 1} covers 10 windows, {2, 3} covers 11, and every mixed pair none: a barrier of 10.
    matrix = np.repeat([[1, 0], [1, 0], [0, 1], [0, 1]], [10, 11], axis=1)
    options = {"start": [0, 1], "runs": 1, "iterations": 2, "neighbours": 50, "cooling": 0}
    crossed = [select_sites(matrix, 2, 2, seed=seed, temperature=10, **options).covered == 11 for seed in range(400)]
    assert np.mean(crossed) == pytest.approx(np.exp(-1), abs=0.06)
    assert select_sites(matrix, 2, 2, **options | {"temperature": 0.01, "iterations": 500}).covered == 10


def test_the_seed_decides_the_sites_and_threads_do_not():
    case = instance(2, 120, 900)
    runs = [
        select_sites(*case, seed=seed, threads=threads, iterations=20, neighbours=5)
        for seed, threads in [(1, 1), (1, 4), (2, 1)]
    ]
    assert runs[0].sites.tolist() == runs[1].sites.tolist() != runs[2].sites.tolist()


@pytest.mark.parametrize(("seed", "sites", "windows"), [(seed, 14, 150) for seed in range(8)] + [(4, 40, 700)])
def test_the_relaxation_reaches_the_optimum_of_the_papers_own_formulation(seed, sites, windows):
    matrix, needed, quotas, regions, legacy = instance(seed, sites, windows)
    member = np.hstack([regions == np.arange(len(quotas))[:, None], np.zeros((len(quotas), windows))])
    rows = [
        LinearConstraint(np.hstack([matrix.T, -needed * np.eye(windows)]), 0),
        LinearConstraint(member, quotas, quotas),
    ]
    is_site = np.arange(sites + windows) < sites
    bounds = Bounds(np.r_[legacy, np.zeros(windows)], 1)
    direct = milp(-1.0 * ~is_site, constraints=rows, integrality=is_site, bounds=bounds, options={"mip_rel_gap": 0})
    found = select_sites(matrix, needed, quotas, regions, legacy, relaxation=True, mip_gap=0, iterations=0).sites
    assert np.minimum(matrix[found].sum(axis=0) / needed, 1).sum() == pytest.approx(-direct.fun)
    assert SitingProblem.checked(sites, quotas, regions, legacy).allows(found)


def test_a_relaxation_out_of_time_keeps_its_start(caplog):
    matrix, needed, *rules = instance(4, 40, 700)
    problem = SitingProblem.checked(40, *rules)
    start = problem.best_by(np.arange(40))
    assert solve_relaxation(Coverage.from_matrix(matrix), needed, problem, start, 1e-9, 0).tolist() == start.tolist()
    assert "time limit" in caplog.text


def test_no_freedom_is_not_an_error():
    matrix = np.eye(3, dtype=bool)
    assert select_sites(matrix, 1, 3).covered == 3
    assert select_sites(matrix, 1, {0: 1, 1: 0}, [0, 0, 1], [False, True, False]).sites.tolist() == [1]
    assert select_sites(matrix, 9, np.int64(2), runs=1).covered == 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"quotas": [3, 1]}, "region 0 is 3, but it has only 2 candidates"),
        ({"legacy": [0, 0, 1, 1]}, "region 1 is 1, but it has 2 legacy"),
        ({"regions": None}, "2 quotas need `regions`"),
        ({"regions": [0, 0, 1, 2]}, "Region 2 has no quota"),
        ({"regions": [0, 1]}, "one value for each of the 4 sites"),
        ({"legacy": [0, 3]}, "legacy must hold only true and false"),
        ({"quotas": [1.5, 1]}, "whole numbers"),
        ({"coverage": np.full((4, 4), 0.4)}, "coverage must hold only true and false"),
        ({"coverage": [True] * 4}, "matrix of sites by windows"),
        ({"threshold": 0.5}, "threshold must be a whole number"),
        ({"start": [0, 1]}, "start must list distinct sites that fill every quota"),
        ({"runs": 0}, "runs: "),
        ({"radius": 3}, "only 2 swaps"),
        ({"algorithm": "tabu"}, "algorithm: .*'auto' or 'paper'"),
        ({"bound": "lp"}, "bound must be 'quick' or 'tight'"),
        ({"effort": 0}, "effort: "),
        ({"effort": 2, "runs": 5}, "^`effort` does not apply to Algorithm 1"),
        ({"packed_windows": 0}, "packed_windows must be a whole number"),
        ({"packed_windows": 32}, "a row of 4 uint8 for each site, not float64"),
        ({"packed_windows": 9, "coverage": np.ones((4, 1), np.uint8)}, "a row of 2 uint8"),
        ({"packed_windows": 4, "coverage": np.ones((4, 1), np.uint8)}, "bits set beyond its 4 windows"),
    ],
)
def test_a_wrong_argument_is_named(change, message):
    with pytest.raises(InputError, match=message):
        select_sites(**{"coverage": np.eye(4), "threshold": 1, "quotas": [1, 1], "regions": [0, 0, 1, 1]} | change)


def test_equation_7_by_hand():
    # Two sites to select, so each must give 0.5 x demand / 2: 1 GW, 1 GW, 2 GW.
    times = pd.date_range("2016-01-01", periods=3, freq="3h")
    factors, demand = pd.DataFrame([[0.5, 0.25], [0.25, 1.0], [1.0, 0.25]], times), pd.Series([4.0, 4, 8], times)

    def rows(length):
        return build_coverage(
            [factors], np.array([2.0, 2]), demand, 2, 3, Windows(length=length, demand_share=0.5)
        ).rows([0, 1])

    assert rows(1).tolist() == [[1, 0, 1], [0, 1, 0]]
    assert rows(2).tolist() == [[0, 0], [1, 0]]
    with pytest.raises(InputError, match="`siting.windows.length` is 4"):
        rows(4)
    assert threshold(353, 0.5) == 177


@pytest.mark.parametrize(("length", "block"), list(product([1, 3, 8], [2, 64, 100])))
def test_windows_cross_blocks_but_not_gaps_in_time(tmp_path, length, block):
    rng = np.random.default_rng(length)
    times = pd.date_range("2016-01-01", periods=300, freq="h").delete(slice(100, 150))
    factors, demand = pd.DataFrame(rng.random((250, 5)), times), pd.Series(rng.uniform(3, 7, 250), times)
    blocks = [factors.iloc[start : start + block] for start in range(0, 250, block)]
    coverage = build_coverage(blocks, np.ones(5), demand, 3, 1, Windows(length=length))
    save_coverage(coverage, factors.columns, tmp_path / "c.nc")
    starts = [*range(101 - length), *range(100, 251 - length)]
    expected = [factors.iloc[s : s + length].mean() >= 0.1 * demand.iloc[s : s + length].mean() for s in starts]
    assert np.array_equal(load_coverage(tmp_path / "c.nc").rows(range(5)).T, expected)
