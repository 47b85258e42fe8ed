"""VALUE and the staged solver through the workflow, on a study small enough to size by hand."""

import pandas as pd
import pytest
from support import own_study, snakemake

from sitegrid.core.store import load_table
from sitegrid.report.value import value_findings


def test_a_choice_that_fails_in_the_year_kept_back_is_reported_as_a_loss(tmp_path):
    config = own_study(tmp_path)
    # Calm is the best site in February 2015, and a poor one in 2016.
    for name, changes in (("series.csv", {"Calm": 0.5}), ("demand.csv", {})):
        later = pd.read_csv(tmp_path / name, index_col=0, parse_dates=True)
        earlier = later[: 28 * 24].shift(-365, "D").assign(**changes)
        pd.concat([earlier, later]).to_csv(tmp_path / name)
    config["time"]["years"] = [2015, 2016]
    config |= {"solver": "staged", "sweeps": [{"schemes": ["COMP", "VALUE"], "partitioned": True}]}
    code, output = snakemake(tmp_path, config, "results/own/value/savings.csv")
    assert code == 0, output

    results = tmp_path / "results/own"
    assert pd.read_csv(results / "sites/VALUE-partitioned.csv").site.tolist() == ["Calm"]
    summary = pd.read_csv(results / "summary.csv")
    assert set(summary.solver) == {"staged"} and summary.gap.max() <= 1e-5

    # In 2015 a flat 1 GW takes 2.5 GW of Steady or 2 of Calm. In 2016 Calm is not worth building, and gas serves all.
    offshore, gas = 1881.08 / 25 + 49.11, 1005.27 / 25 + 7.58 + 8.76 * (7.6 + (26.5 + 41.85 * 0.225) / 0.58)
    bounds = pd.read_csv(results / "value/bounds.csv", index_col="scheme")
    assert bounds.cost_meur[["COMP", "VALUE"]].tolist() == pytest.approx([gw * offshore * 28 / 365 for gw in (2.5, 2)])
    assert bounds.most_to_save_percent[["COMP", "VALUE"]].tolist() == pytest.approx([20, 0], abs=1e-3)
    saved = pd.read_csv(results / "value/savings.csv").query("weather_year == 'sum'").set_index("years").saving_percent
    loss = 100 * (gas / (2.5 * offshore) - 1)
    assert saved[["priced", "kept back"]].tolist() == pytest.approx([20, -loss], rel=1e-5)
    sentence = f"In the years kept back (2016), VALUE with quotas costs {loss:.2f} % more than COMP with quotas"
    tables = (load_table(results / f"value/{name}.csv") for name in ("bounds", "savings"))
    assert value_findings(*tables)[0].startswith(sentence)
