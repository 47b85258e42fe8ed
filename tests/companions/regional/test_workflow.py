"""The target `regional`, run as a user would."""

import pandas as pd
import pytest
from companions.regional.cases import BASE, written
from support import ROOT, snakemake

from sitegrid.core.store import load_table

# Population, latitude and longitude of its centre, and neighbours by their place here, from 1.
IRAN = {
    "Azarbaijan": (8_445_291, 37.88, 46.22, [7, 10, 13]),
    "Esfahan": (6_068_613, 32.53, 51.69, [3, 4, 5, 6, 8, 11, 16]),
    "Bakhtar": (4_928_358, 34.21, 48.95, [2, 4, 6, 7, 10]),
    "Tehran": (17_272_320, 35.63, 51.30, [2, 3, 7, 8, 14]),
    "Khorasan": (8_066_491, 35.91, 59.17, [2, 8, 9, 12, 14, 16]),
    "Khuzestan": (5_423_561, 31.30, 49.17, [2, 3, 10, 11]),
    "Zanjan": (2_331_222, 36.38, 49.26, [1, 3, 4, 10, 13, 14]),
    "Semnan": (702_360, 35.36, 54.32, [2, 4, 5, 14]),
    "Sistan": (2_775_014, 28.12, 60.85, [5, 12, 15]),
    "Gharb": (4_135_603, 34.72, 46.82, [1, 3, 6, 7]),
    "Fars": (6_014_674, 29.24, 52.58, [2, 6, 12, 15, 16]),
    "Kerman": (3_164_718, 29.54, 57.30, [5, 9, 11, 15, 16]),
    "Guilan": (2_530_696, 37.32, 49.59, [1, 7, 14]),
    "Mazandaran": (5_152_401, 36.66, 53.38, [4, 5, 7, 8, 13]),
    "Hormozgan": (1_776_415, 27.21, 56.21, [9, 11, 12]),
    "Yazd": (1_138_533, 31.86, 54.43, [2, 5, 11, 12]),
}


def run(folder, config, name):
    code, output = snakemake(folder, config, "regional")
    assert code == 0, output
    results = folder / "results" / name / "regional"
    return results, output, " ".join((results / "report.html").read_text(encoding="utf-8").split())


def test_the_offline_example(tmp_path):
    results, output, page = run(tmp_path, (ROOT / "config/regional.yaml").read_text(), "regional")
    capacity, years = load_table(results / "capacity.csv"), load_table(results / "years.csv")
    assert list(capacity) == ["region", "source", "year", "capacity_mw", "data"]
    assert len(capacity.drop_duplicates(["region", "source", "year"])) == len(capacity) == 6 * 4 * 12
    factors = pd.read_csv(ROOT / "resources/regional/example/potentials.csv", comment="#")
    made_mwh = (
        capacity.merge(factors).eval("8760 * capacity_mw * capacity_factor").groupby(capacity.merge(factors).year)
    )
    assert list(made_mwh.sum()) == pytest.approx(list(years.renewable_mwh))
    assert made_mwh.sum()[2031] == pytest.approx(0.3 * 25.5e6)
    assert (years.spent <= years.budget).all() and years.budget_price.any()
    for path in set(results.glob("*.csv")) - {results / "checksums.csv"}:
        assert set(load_table(path).data) == {"synthetic"}, path
    assert list(load_table(results / "backtest.csv").pairs) == [6, 6, 6, 4]
    assert all("biomass has fewer than 6 pairs" in text for text in (output, page))
    assert f"It costs {load_table(results / 'costs.csv').present_value.sum() / 1e6:,.1f} million USD" in page
    assert "Synthetic data." in page and page.count("<img") == 5


def test_a_users_tables_as_printed_with_names_that_look_like_something_else(tmp_path):
    tables = {key: text.replace("A,", "007,").replace("B,", "NA,") for key, text in BASE.items()}
    inputs = {key: written(tmp_path, key, text).path.name for key, text in tables.items()}
    section = {"inputs": inputs, "formulation": "printed", "transmission_cost_per_mwh_km": 0.01}
    results, _, page = run(tmp_path, {"name": "own", "regional": section}, "own")
    assert (results / "capacity.csv").read_text().split("\n")[1:3] == [
        "007,solar,2020,10,own data",
        "NA,solar,2020,0,own data",
    ]
    assert (results / "flows.csv").read_text().split("\n")[1] == "007,NA,,43800,100,43800,own data"
    assert "It costs 1,131,400.0 USD" in page and "It allows no fossil power" in page


@pytest.mark.real_data
def test_iran_from_its_census(tmp_path, mirror):
    results, _, page = run(tmp_path, (ROOT / "config/iran.yaml").read_text(), "iran")
    regions = load_table(tmp_path / "resources/build/iran/regional/inputs/regions.csv", "region")
    assert regions.population.to_dict() == {name: row[0] for name, row in IRAN.items()}
    assert regions.population.sum() == 79_926_270
    for name, (_, lat, lon, _) in IRAN.items():
        assert (regions.lat[name], regions.lon[name]) == pytest.approx((lat, lon), abs=0.01)
    borders = {frozenset([name, list(IRAN)[other - 1]]) for name, row in IRAN.items() for other in row[3]}
    assert set(map(frozenset, load_table(results / "links.csv")[["from", "to"]].to_numpy())) == borders
    assert len(load_table(results / "capacity.csv")) == 16 * 5 * 10
    assert "1,731.16" in page and "does not reproduce it" in page and "GPL-3.0" in page
