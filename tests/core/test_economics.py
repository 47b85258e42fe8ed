import pytest
from support import ROOT

from sitegrid.config.stages import Sizing
from sitegrid.core.economics import annuity
from sitegrid.inputs.tables.sheets import TableFile
from sitegrid.inputs.tables.system import read_technologies
from sitegrid.sizing.costs import model_costs, scale_costs

TECHNOLOGIES = read_technologies(TableFile(ROOT / "resources/technologies.csv"))


@pytest.mark.parametrize(
    ("technology", "column", "quantities", "expected_bn_eur", "published_bn_eur", "digits"),
    [
        ("offshore", "capital_cost", (336.6, 345.2), (418.8, 429.5), (420.6, 431.4), 1),
        ("ocgt", "capital_cost", (291.3, 288.4), (106.63, 105.57), (106.6, 105.6), 2),
        ("ccgt", "capital_cost", (36.4, 36.6), (17.41, 17.50), (17.4, 17.5), 2),
        ("ocgt", "marginal_cost", (88_000, 80_400), (8.18, 7.47), (8.2, 7.5), 2),
        ("ccgt", "marginal_cost", (590_600, 696_300), (41.06, 48.41), (41.1, 48.4), 2),
    ],
)
def test_the_papers_table_4(technology, column, quantities, expected_bn_eur, published_bn_eur, digits):
    unit_cost = model_costs(TECHNOLOGIES, Sizing(), hours=87_648).loc[technology, column]
    found = tuple(round(quantity * unit_cost / 1000, digits) for quantity in quantities)
    assert found == expected_bn_eur
    assert found == pytest.approx(published_bn_eur, rel=0.005)


def test_annuity():
    assert annuity(25, 0) == 0.04
    assert annuity(20, 0.05) == pytest.approx(0.0802426, abs=1e-7)


def test_connection_cost_and_multiplier_scale_capex_but_not_fom():
    scaled = scale_costs(TECHNOLOGIES, [("offshore", "capex", 0.5), ("ccgt", "fuel", 2), ("battery", "capex", 0.5)])
    costs = model_costs(scaled, Sizing(connection_share=0.2), hours=8760)
    assert costs.capital_cost["offshore"] == pytest.approx(1881.08 * 0.5 * 1.2 / 25 + 49.11)
    assert costs.capital_cost["ocgt"] == pytest.approx(838.87 / 25 + 3.03)
    assert costs.energy_capital_cost["battery"] == pytest.approx(4.7)
    assert costs.marginal_cost["ccgt"] == pytest.approx((7.6 + (53 + 41.85 * 0.225) / 0.58) / 1000)
