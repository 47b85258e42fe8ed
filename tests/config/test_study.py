import pytest
import yaml
from support import ROOT

from sitegrid.companions.models import MODELS
from sitegrid.config.reference import reference
from sitegrid.config.study import load_study
from sitegrid.core.errors import InputError
from sitegrid.report import catalogue
from sitegrid.schemes.table import SCHEMES


def study(name="config", **changes):
    return load_study(yaml.safe_load((ROOT / f"config/{name}.yaml").read_text()) | changes, list(SCHEMES))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("sizing: {co2_shar: 0.2}", r"sizing.co2_shar: unknown key. Did you mean `co2_share`\?"),
        (
            "sweeps: [{costs: [{technology: ocgt, multipliers: 2, xyz: 1}]}]",
            "sweeps.0.costs.0.xyz: unknown key. Known here: tec",
        ),
        ("countries: [GB, NO]", 'countries.1: YAML reads NO as false; write "NO" in quotes'),
        ("siting: {quotas: {NO: 3}}", 'siting.quotas.*write "NO" in quotes'),
        ("countries: [GB, UK]", "countries: GB is listed twice"),
        ("sizing: {reserve_margin: off}", "sizing: `reserve_margin` is not a switch"),
        ("sizing: {co2_share: -1}", "sizing.co2_share: .* greater than or equal to 0"),
        ("sizing: {co2_share: .nan}", "sizing.co2_share: .* finite"),
        ("sweeps: [{years: 2014-2016}]", "`sweeps` asks for 2014, which `time.years` lacks"),
        ("sweeps: [{years: 2016-2015}]", "neither a year nor a range"),
        ("siting: {quotas: {ES: 1}}", "`siting.quotas` names ES"),
        ("time: {years: 2015, step_hours: 5}", "time.step_hours"),
        ("siting: {value: {priced_years: 2014}}", "`siting.value` names 2014, which `time.years` lacks"),
        ("siting: {value: {priced_years: 2015, kept_back_years: 2015}}", "both prices and keeps back 2015"),
        ("siting: {value: {kept_back_years: [2015, 2016]}}", "leaves no year to price on"),
        ("sweeps: [{schemes: prod}]", "'prod' is not a scheme. Choose from PROD, COMP, LCOE, VALUE"),
        ("bounds: [10, 50, 0, 60]", "bounds: must be"),
        ("solver: cplex", "solver: Input should be 'highs', 'gurobi' or 'staged'"),
        ("report: {published_tables: 3}", "compare only with ERA5 for all of 2010-2019"),
    ],
)
def test_a_wrong_setting_is_named(change, message):
    with pytest.raises(InputError, match=message):
        study(**yaml.safe_load(change))


def test_a_number_that_yaml_reads_as_text_is_still_a_number():
    assert study(**yaml.safe_load("sizing: {discount_rate: 1e-5}")).sizing.discount_rate == 1e-5


def test_values_from_the_command_line_are_text():
    changed = study(
        time={"years": "2015", "step_hours": "6"}, sizing={"co2_share": "null"}, sweeps={"partitioned": "false"}
    )
    assert (changed.time.step_hours, changed.sizing.co2_share, changed.sweeps[0].partitioned) == (6, None, [False])


@pytest.mark.parametrize(
    ("value", "priced", "kept_back", "composites"),
    [
        ({}, range(2010, 2017), [2017, 2018, 2019], 2),
        ({"priced_years": [2019, 2018]}, [2018, 2019], range(2010, 2018), 0),
        ({"kept_back_years": 2010, "most_years": 9}, range(2011, 2020), [2010], 0),
        ({"kept_back_years": [], "most_years": 1}, range(2010, 2020), [], 1),
    ],
)
def test_the_years_that_value_prices(value, priced, kept_back, composites):
    paper = study("paper", siting={"value": value})
    assert (paper.value_years(), paper.value_composites()) == ((list(priced), list(kept_back)), composites)


def test_the_paper_has_58_runs():
    paper = study("paper")
    runs = paper.runs()
    assert len(paper.countries) == 27
    assert sum(len(run.weather_year) == 4 and run.capex_multiplier == 1 for run in runs) == 40
    swept = [run for run in runs if run.capex_multiplier != 1]
    assert (len(swept), {(run.partitioned, run.weather_year) for run in swept}) == (
        16,
        {(True, "2010"), (True, "2014")},
    )
    assert [run.name for run in runs[56:]] == ["PROD-partitioned-2010-2019-capex1", "COMP-partitioned-2010-2019-capex1"]
    assert not [item for item in catalogue.figures(paper) + catalogue.tables(paper) if item.skip_reason]


def test_a_sweep_varies_other_costs_and_the_budget_without_repeating_the_base_case():
    base = {"schemes": "PROD", "partitioned": True, "years": 2015}
    costs = [{"technology": "ccgt", "item": "fuel", "multipliers": [1, 2]}]
    runs = study(sweeps=[base, base | {"costs": costs, "co2_shares": [0.1, 0]}]).runs()
    assert [run.variant for run in runs] == ["", "co2_share0", "ccgt_fuel2", "ccgt_fuel2-co2_share0"]


@pytest.mark.parametrize("name", ["config", "north-sea", "north-sea-planning", "paper"])
def test_the_saved_config_is_the_same_study(name):
    assert load_study(yaml.safe_load(yaml.safe_dump(study(name).model_dump(mode="json")))) == study(name)


def test_a_study_skips_only_what_it_lacks_the_runs_for():
    def skipped(config):
        return [
            item.name.split("-")[0] for item in catalogue.figures(config) + catalogue.tables(config) if item.skip_reason
        ]

    assert skipped(study()) == ["figure7", "table4"] and skipped(study("paper")) == []
    assert skipped(study("north-sea")) == ["table4", "table5", "table6"]
    assert skipped(study(sweeps={"partitioned": True})) == ["figure1", "figure2", "figure3", "figure7", "table4"]


def test_a_design_may_be_sized_on_years_that_do_not_follow_each_other_and_operated_in_others():
    sweep = {"schemes": "PROD", "partitioned": True, "years": ["2019+2015+2017", "2015+2016"], "operate_years": 2018}
    pairs = [(run.weather_year, year) for run, year in study("north-sea", sweeps=sweep).operations()]
    assert pairs == [("2015+2017+2019", 2018), ("2015-2016", 2018)]
    with pytest.raises(InputError, match="`operate_years` asks for 2020, which `time.years` lacks"):
        study("north-sea", sweeps=sweep | {"operate_years": 2020})


def test_the_reference_page_is_current():
    assert (ROOT / "docs/config.md").read_text() == reference(MODELS, list(SCHEMES)), "run: make reference"
    assert "|  |" not in reference(MODELS, list(SCHEMES)), "every key needs a docstring"


def test_a_config_that_the_first_release_saved_keeps_every_value():
    def part(now, then):
        if isinstance(then, dict):
            return {key: part(now[key], value) for key, value in then.items()}
        return list(map(part, now, then)) if isinstance(then, list) else now

    saved = yaml.safe_load((ROOT / "tests/config/saved-by-0.1.yaml").read_text(encoding="utf-8"))
    assert part(load_study(saved).model_dump(mode="json"), saved) == saved
