"""`assumptions` sets defaults, and nothing else."""

import pytest

from sitegrid import InputError
from sitegrid.config.assumptions import PLANNING
from sitegrid.config.study import load_study

BASE = {
    "name": "a",
    "countries": ["GB", "NO"],
    "time": {"years": [2015, 2016, 2017]},
    "inputs": dict.fromkeys(("sites", "site_series", "land", "demand", "buses"), "file.csv"),
    "siting": {"quotas": {"GB": 1}},
}


def study(**changes):
    return load_study(BASE | changes)


def test_each_planning_default_can_be_changed_alone_in_both_directions():
    paper, planning = (study(assumptions=name).model_dump(mode="json") for name in ("paper", "planning"))
    assert study().model_dump(mode="json") == paper
    for section, defaults in PLANNING.items():
        for key in defaults:
            assert paper[section][key] != planning[section][key]
            for start, other in ((paper, planning), (planning, paper)):
                change = {section: BASE.get(section, {}) | {key: other[section][key]}}
                changed = study(assumptions=start["assumptions"], **change).model_dump(mode="json")
                assert changed == start | {section: start[section] | {key: other[section][key]}}
    assert load_study(planning).model_dump(mode="json") == planning


def test_a_turbine_for_each_class_is_not_overruled_by_the_default_for_all_sites():
    assert study(assumptions="planning", offshore={"turbines": ["Vestas_V90_3MW"] * 4}).offshore.turbine is None


def test_under_the_paper_s_assumptions_only_the_hidden_years_remain():
    planning = study(assumptions="planning", offshore={"hub_height_m": 170}, sizing={"co2_share": 0.3})
    paper = study(siting=BASE["siting"] | {"hide_kept_back_years": True}, sizing={"co2_share": 0.3})
    assert planning.under_paper() == paper


@pytest.mark.parametrize(
    ("assumptions", "schemes", "value", "seen"),
    [
        ("paper", ["PROD", "VALUE"], {}, [2015, 2016, 2017]),
        ("planning", ["PROD", "VALUE"], {}, [2015, 2016]),
        ("planning", ["PROD"], {}, [2015, 2016, 2017]),
        ("planning", ["PROD"], {"kept_back_years": [2016]}, [2015, 2017]),
        ("planning", ["PROD"], {"priced_years": [2017]}, [2017]),
        ("planning", ["PROD"], {"priced_years": [1999]}, [2015, 2016, 2017]),
    ],
)
def test_the_years_that_schemes_see(assumptions, schemes, value, seen):
    siting = BASE["siting"] | {"value": value}
    assert study(assumptions=assumptions, siting=siting, sweeps={"schemes": schemes}).siting_years() == seen


def test_floors():
    assert study(sizing={"min_offshore_gw": 9}).sizing.min_offshore_gw == {"total": 9}
    assert study(sizing={"min_offshore_gw": {"UK": 5, "Total": 9}}).sizing.min_offshore_gw == {"GB": 5, "total": 9}
    with pytest.raises(InputError, match="`sizing.min_offshore_gw` names DK, which `countries` lacks"):
        study(sizing={"min_offshore_gw": {"DK": 5}})
    with pytest.raises(InputError, match="sizing.min_offshore_gw.GB: .* greater than or equal to 0"):
        study(sizing={"min_offshore_gw": {"GB": -5}})


def test_the_base_strength_of_a_sweep_is_the_base_case():
    sweep = {"schemes": "PROD", "partitioned": True, "years": 2015, "wake_strengths": [0, 0.65]}
    base = "PROD-partitioned-2015-capex1"
    assert [run.name for run in study(assumptions="planning", sweeps=sweep).runs()] == [f"{base}-wake_strength0", base]
    assert study(sweeps=sweep).uses_wakes() and not study().uses_wakes()
