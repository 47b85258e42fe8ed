"""The offline example through Snakemake, and the settings that it takes."""

import json

import pandas as pd
import pytest
import yaml
from support import ROOT, snakemake

from sitegrid.companions.hybrid.config import Hybrid
from sitegrid.config.validation import validated
from sitegrid.core.economics import annuity
from sitegrid.core.errors import InputError

EXAMPLE = (ROOT / "config/hybrid.yaml").read_text()


def test_the_example_runs_offline_and_its_files_agree(tmp_path, monkeypatch):
    monkeypatch.delenv("SITEGRID_MIRROR", raising=False)
    code, output = snakemake(tmp_path, EXAMPLE, "hybrid")
    assert code == 0, output
    results = tmp_path / "results/hybrid/hybrid"
    summary = json.loads((results / "summary.json").read_text())
    bill, flows, hourly, sweep = tables = [
        pd.read_csv(results / f"{name}.csv") for name in ("equipment", "cash_flow", "hourly", "sweep")
    ]
    assert {summary["data"], *pd.concat(table.data for table in tables)} == {"synthetic"}

    offer = pd.read_csv(ROOT / "resources/hybrid/catalogue.csv", comment="#")
    bought = bill[["name", "hub_height_m", "count"]].merge(offer)
    yearly = bought["count"] @ (
        bought.price * bought.life_years.map(lambda life: annuity(life, 0.06)) + bought.om_per_year
    )
    fuel_l = 0.27 * hourly.diesel_kw.sum()
    assert summary["lcoe_per_mwh"] == pytest.approx(1000 * (yearly + 1.6 * fuel_l) / hourly.load_kw.sum())
    assert summary["npv"] == pytest.approx(flows.discounted.sum()) and summary["co2_t"] == pytest.approx(
        fuel_l * 2.68e-3
    )
    assert summary["investment"] == bought["count"] @ bought.price <= 4e6 and bought["count"] @ bought.area_m2 <= 20_000
    assert (bill["count"] % 1 == 0).all() and bill.dc_voltage_v.nunique() == 1
    assert summary["unserved_mwh"] == 0 and summary["mip_gap"] <= 0.001 and len(hourly) == 8760
    by_price = sweep[sweep.discount_rate == 0.06]
    assert (
        len(by_price) > 1 and by_price.lcoe_per_mwh.is_monotonic_increasing and by_price.fuel_l.is_monotonic_decreasing
    )

    page = (results / "report.html").read_text()
    assert page.count("<img") == len(list(results.glob("figures/*.pdf"))) == 4
    assert page.index("Unserved energy") < page.index("The plant has") < page.index("Diesel alone costs")
    assert "The load is synthetic" in page and "is an assumption" in page


def settings(**changes):
    return validated(Hybrid, yaml.safe_load(EXAMPLE)["hybrid"] | changes, "hybrid")


def test_sweeps_give_each_pair_once_and_never_the_studys_own():
    sweeps = [{"fuel_prices_per_l": [1, 1.6]}, {"fuel_prices_per_l": 1, "discount_rates": [0.06, 0.1]}]
    assert [tuple(keys.values()) for keys in settings(sweeps=sweeps).swept()] == [(1, 0.06), (1, 0.1)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"economics": {"fuel_price_per_l": 1, "discount_rate": 6}}, "hybrid.economics.discount_rate: .* less than 1"),
        ({"reliability": {"calm_hours": [24, 48]}}, "one number of hours, or twelve"),
        ({"site": {"latitude": 55}}, "both `latitude` and `longitude`"),
        ({"inputs": {"load": "bundled", "weather": "bundled", "catalogue": "a.csv"}}, "Use synthetic or a file"),
    ],
)
def test_a_faulty_setting_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        settings(**changes)
