"""The default search, and how it is chosen."""

import numpy as np
import pytest
import yaml
from siting.cases import every_selection, instance, open_choices, recount
from support import ROOT

from sitegrid import select_sites
from sitegrid.config.stages import Search
from sitegrid.siting import chain_kernels
from sitegrid.siting.annealing import anneal_population, gain_spread, temperatures, typical_gain_spread
from sitegrid.siting.bitsets import Coverage, pack
from sitegrid.siting.chain import Chain, SharedData, Strategy


@pytest.mark.parametrize(("sites", "windows"), [(1, 1), (63, 65), (64, 64), (130, 700)])
def test_the_kernels_equal_plain_numpy(sites, windows):
    rng = np.random.default_rng(sites)
    matrix, rows = rng.random((sites, windows)) < 0.5, rng.integers(sites, size=sites + 3)
    turned = chain_kernels.transposed(pack(matrix), rows, windows)
    plain = Coverage(turned, 64 * turned.shape[1]).rows(range(windows))
    assert np.array_equal(plain[:, : len(rows)], matrix[rows].T) and not plain[:, len(rows) :].any()
    wanted = rng.random(plain.shape[1]) < 0.5
    assert np.array_equal(chain_kernels.overlaps(turned, wanted), plain[:, wanted].sum(axis=1))


@pytest.mark.parametrize("temperature", [0.1, 3.0, 1e6])
def test_a_chain_on_compact_windows_keeps_count_of_all(temperature):
    matrix, needed, *rules = instance(5, 400, 3000)
    choices, rng = open_choices(matrix, needed, *rules), np.random.default_rng(0)
    start = choices.problem.best_by(-matrix.sum(axis=1))
    chain = Chain.at(SharedData.of(choices, rng), start)
    assert len(chain.near_windows()[0]) < choices.is_undecided.sum() / 2
    chain.run(temperature, Strategy(1, 0.1), 1e7, rng)
    now, best = choices.with_fixed_sites(chain.selected), choices.with_fixed_sites(chain.best)
    assert choices.problem.allows(now) and choices.problem.allows(best)
    assert np.array_equal(
        chain.margins[:3000][choices.is_undecided], matrix[now].sum(axis=0)[choices.is_undecided] - needed
    )
    assert chain.best_covered == recount(matrix, best, needed) > recount(matrix, start, needed)


def test_a_chain_visits_selections_by_their_boltzmann_weights():
    matrix = np.repeat(np.eye(3, dtype=bool), [1, 3, 5], axis=1)
    rng = np.random.default_rng(0)
    chain = Chain.at(SharedData.of(open_choices(matrix, 1, 1), rng), np.array([0]))
    visits = np.zeros(3)
    for _ in range(800):
        chain.run(2.0, Strategy(0, 0), 1, rng)
        visits[chain.selected] += 1
    weights = np.exp(np.array([1, 3, 5]) / 2)
    assert visits / 800 == pytest.approx(weights / weights.sum(), abs=0.05)


def test_temperatures_follow_the_gains_of_the_instance():
    # From site 0, the two swaps gain 0 and 200 windows.
    matrix = np.repeat(np.eye(3, dtype=bool), [100, 100, 300], axis=1)
    rng = np.random.default_rng(0)
    spread = gain_spread(Chain.at(SharedData.of(open_choices(matrix, 1, 1), rng), np.array([0])), rng)
    assert spread == pytest.approx(100, abs=1)
    assert temperatures(100)[[0, -1]] == pytest.approx([25, 0.1])
    assert temperatures(0)[[0, -1]] == pytest.approx([0.4, 0.1])


def test_a_start_that_no_swap_improves_does_not_set_the_temperatures():
    # Sites 0 to 2 cover nothing and sites 3 to 6 everything, so no one swap from the first three gains a window.
    # From three of the others, one swap in four loses nothing and the rest lose all 400 windows.
    matrix = np.repeat(np.arange(7)[:, None] >= 3, 400, axis=1)
    rng = np.random.default_rng(0)
    start = Chain.at(SharedData.of(open_choices(matrix, 3, 3), rng), np.arange(3))
    assert gain_spread(start, rng) == 0
    assert typical_gain_spread(start, 1e5, rng) == pytest.approx(400 * np.sqrt(1 / 4 * 3 / 4), rel=0.1)


@pytest.mark.parametrize("seed", range(9))
def test_annealing_alone_finds_the_optimum_of_enumeration(seed):
    matrix, needed, *rules = instance(seed)
    needed = (1, needed, rules[0].sum())[seed // 3]
    selections = every_selection(*rules)
    found, _ = anneal_population(open_choices(matrix, needed, *rules), np.array(selections[0]), seed, 0.1, 1)
    assert found.tolist() in selections
    assert recount(matrix, found, needed) == max(recount(matrix, sites, needed) for sites in selections)


def test_the_default_finds_a_planted_optimum_that_prod_misses():
    # Sites 0 to 11 share out the windows. Every other site covers more, but only from the first half.
    rng = np.random.default_rng(0)
    matrix = (rng.random((300, 600)) < 0.3) & (np.arange(600) < 300)
    matrix[:12] = np.arange(600) % 12 == np.arange(12)[:, None]
    found = select_sites(matrix, 1, 12, effort=0.1)
    assert (found.sites.tolist(), found.covered, found.optimal) == (list(range(12)), 600, True)


def test_the_start_is_kept_where_all_selections_are_equal():
    assert select_sites(np.eye(300), 1, 3, start=[5, 7, 299], effort=0.01).sites.tolist() == [5, 7, 299]


def test_the_seed_decides_the_sites_and_neither_threads_nor_packing_nor_the_bound_do():
    matrix, *case = instance(2, 400, 2001)

    def sites(coverage=matrix, seed=1, threads=1, **options):
        return select_sites(coverage, *case, seed=seed, threads=threads, effort=1e-3, **options).sites.tolist()

    packed = sites(np.packbits(matrix, axis=1), packed_windows=2001, threads=3, bound="tight")
    assert packed == sites() != sites(seed=2)


@pytest.mark.parametrize("windows", [1, 8, 63, 64, 65])
def test_a_packed_matrix_has_the_same_rows(windows):
    matrix = np.random.default_rng(windows).random((300, windows)) < 0.5
    assert np.array_equal(Coverage.from_packed(np.packbits(matrix, axis=1), windows).bits, pack(matrix))


def test_algorithm_1_runs_when_it_is_named_or_has_a_setting():
    published = (30, 5000, 500, 1, 100, 10)
    assert Search(seed=3, start="relaxation").algorithm_1() is None
    assert Search(**Search().model_dump()).algorithm_1() is None
    assert Search(runs=30).algorithm_1() == published
    assert Search(cooling=0).algorithm_1() == (*published[:5], 0)
    paper = yaml.safe_load((ROOT / "config/paper.yaml").read_text())["siting"]["search"]
    assert Search(**paper).algorithm_1() == published
