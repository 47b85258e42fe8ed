from itertools import product
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest
from companions.pathways.studies import plant, small

from sitegrid.companions.pathways.checkpoint import Checkpoint
from sitegrid.companions.pathways.report import price_of_points
from sitegrid.companions.pathways.search import front, search
from sitegrid.core.errors import SolverError

TECHNOLOGIES = """technology,kind,capex_eur_per_mw,payment_years,variable_eur_per_mwh
gas,thermal,500000,30,40
wind,wind,1500000,20,
solar,solar,900000,20,
"""
VARIABLES = """variable,plant,parameter,low,high,step
gas,Gas,capacity_mw,60,120,20
wind,Wind,capacity_mw,0,200,40
sun,Sun,capacity_mw,0,130,40
"""


def search_afresh(model):
    with TemporaryDirectory() as folder:
        return search(model, 1, Checkpoint(f"{folder}/checkpoint.npz", "key"), print)


def study(folder, limits=None, **search):
    new = {"first_year": 2015}
    plants = [plant("Gas", "gas", 0, **new), plant("Wind", "wind", 0, profile="wind", **new)]
    plants.append(plant("Sun", "solar", 0, profile="sun", **new))
    settings = {"search": {"population": 12, "generations": 5} | search, "limits": limits or {}}
    series = {"wind": [0, 0.1, 0.2, 0.9, 0.4], "sun": [0, 0, 0.6]}
    return small(folder, plants, series, 1, settings, technologies=TECHNOLOGIES, variables=VARIABLES)


def test_the_front_is_that_of_trying_every_design(tmp_path):
    model = study(tmp_path, {"target_year": 2015, "target_share": 0.2}, population=30, generations=10)
    every = {x: model.evaluate(x).indicators for x in product((60, 80, 100, 120), range(0, 201, 40), (0, 40, 80, 120))}
    allowed = {
        design: (found["npv_eur"], -round(found["res_share"], 9))
        for design, found in every.items()
        if found["worst_import_share"] <= 0.04 and found["res_hydro_share"] >= 0.2
    }
    best = {
        x for x, a in allowed.items() if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in allowed.values())
    }
    found = front(search_afresh(model), model.settings.limits)
    assert set(found[["gas", "wind", "sun"]].itertuples(index=False, name=None)) == best
    assert 5 < len(best) < len(allowed) < len(every)


def test_a_stopped_search_resumes_to_the_same_end_on_any_threads(tmp_path, monkeypatch):
    model, path, calls = study(tmp_path), tmp_path / "checkpoint.npz", []
    whole, evaluate = search_afresh(model), model.evaluate
    assert not whole.equals(search_afresh(study(tmp_path, seed=1)))

    def stopping(design):
        calls.append(design)
        if len(calls) == 20:
            raise KeyboardInterrupt
        return evaluate(design)

    monkeypatch.setattr(model, "evaluate", stopping)
    with pytest.raises(KeyboardInterrupt):
        search(model, 1, Checkpoint(path, "key"), print)
    said, before = [], len(calls)
    pd.testing.assert_frame_equal(search(model, 3, Checkpoint(path, "key"), said.append), whole, check_exact=True)
    assert len(calls) - before == len(whole) - 19
    assert "going on from 19 designs" in said[0] and f"generation 5 of 5, {len(whole)} designs tried" in said[-1]

    assert not Checkpoint(path, "other").results
    path.write_bytes(path.read_bytes()[:500])
    assert not Checkpoint(path, "key").results


def test_a_checkpoint_outlives_a_change_of_the_search_but_not_of_the_model(tmp_path):
    key = study(tmp_path).fingerprint()
    assert study(tmp_path, {"import_share": 0.1}, generations=50).fingerprint() == key
    assert study(tmp_path, {"target_year": 2015}).fingerprint() != key
    base = [plant("Base", "base", 200)]
    changes = [
        {},
        {"series": {"demand": 101}},
        {"settings": {"money": {"inflation": 0}}},
        {"outlook": "year,vehicles\n2015,9"},
    ]
    keys = [small(tmp_path, base, **change).fingerprint() for change in changes]
    assert len({*keys, small(tmp_path, [plant("Base", "base", 201)]).fingerprint()}) == 5


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({}, r"imports are 25.00% of generation in 2016, 21 points above `limits.import_share` \(4.00%\); no design"),
        (
            {"import_share": 1, "target_year": 2015, "target_share": 0.39},
            r"closest:\n  wind, solar and hydro give 30.00% in 2015, 9 points below `limits.target_share`",
        ),
    ],
)
def test_without_a_feasible_design_the_failing_limit_is_named_with_its_miss(tmp_path, limits, message):
    plants = [plant("Old", "base", 50, close_year=2016), plant("Base", "base", 50)]
    plants.append(plant("Wind", "wind", 0, first_year=2015, profile="wind"))
    variables = "variable,plant,parameter,low,high,step\nwind,Wind,capacity_mw,0,60,30\n"
    settings = {"limits": limits, "search": {"population": 8, "generations": 3}}
    model = small(tmp_path, plants, {"wind": 0.5}, 2, settings, variables=variables)
    with pytest.raises(SolverError, match=message):
        front(search_afresh(model), model.settings.limits)


def test_the_price_of_a_point_is_the_slope_between_round_shares():
    found = pd.DataFrame(
        {"res_share": [0.072, 0.079, 0.082, 0.085, 0.097], "npv_eur": np.array([1, 2, 4, 5, 10]) * 1e6}
    )
    assert price_of_points(found).each_further_point_meur.to_dict() == pytest.approx(
        {0: np.nan, 2: 3, 4: 4}, nan_ok=True
    )
