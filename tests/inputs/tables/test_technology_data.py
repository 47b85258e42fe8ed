"""Costs in technology-data's layout."""

import pytest
from support import ROOT, table_file

from sitegrid import InputError
from sitegrid.config.site_costs import SiteCosts
from sitegrid.inputs.tables.system import read_technologies
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.technology_data import read_site_prices
from sitegrid.resource.costs import with_prices

ROWS = """technology,parameter,value,unit,source
offwind,investment,2000,"EUR/kW_e, 2020",x
offwind,FOM,2,%/year,x
offwind,lifetime,30,years,x
CCGT,investment,900000,EUR/MW,x
CCGT,efficiency,0.6,per unit,x
CCGT,VOM,0.005,EUR/kWh,x
gas,fuel,25,EUR/MWh_th,x
gas,CO2 intensity,0.2,tCO2/MWh_th,x
battery inverter,efficiency,0.81,per unit,x
battery storage,investment,120,EUR/kWh,x
HVDC submarine,investment,3000,EUR/MW/km,x
HVDC inverter pair,investment,600,EUR/kW,x
offwind-dc-station,investment,980,EUR/kWel,x
cement,investment,1,EUR/t,x
"""


def test_rows_become_our_technologies_in_our_units(tmp_path, caplog):
    table = read_technologies(table_file(tmp_path, ROWS))
    assert table.kind.to_dict() == {"offshore": "offshore", "ccgt": "thermal", "battery": "storage", "dc": "line"}
    assert table.loc["offshore", ["capex_meur_per_gw", "fom_meur_per_gw_year"]].tolist() == [2000, 40]
    gas = ["capex_meur_per_gw", "vom_eur_per_mwh", "fuel_eur_per_mwh_th", "co2_t_per_mwh_th", "efficiency"]
    assert table.loc["ccgt", gas].tolist() == pytest.approx([900, 5, 25, 0.2, 0.6])
    battery = ["efficiency", "charge_efficiency", "energy_capex_meur_per_gwh"]
    assert table.loc["battery", battery].tolist() == pytest.approx([0.9, 0.9, 120])
    assert table.loc["dc", ["capex_meur_per_gw", "terminal_capex_meur_per_gw"]].tolist() == [3, 600]
    assert not caplog.text


def test_the_file_prices_the_sites_unless_the_config_does(tmp_path):
    stated = SiteCosts(fixed={"capex_eur_per_kw": 1500})
    used = with_prices(stated, read_site_prices(table_file(tmp_path, ROWS)))
    assert (used.fixed.capex_eur_per_kw, used.fixed.upkeep_eur_per_kw_year) == (1500, 40)
    assert (used.export.dc_stations_eur_per_kw, used.export.ac_stations_eur_per_kw) == (980, 850)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("EUR/MW,x", "USD/MW,x", "line 5: the investment of ccgt is in 'USD/MW', but must be in a unit like EUR/kW"),
        ("EUR/MW/km", "EUR/MW", "the investment of hvdc_submarine is in 'EUR/MW'"),
        ("intensity,0.2", "intensity,n/a", "line 9: the co2_intensity of gas must be a number"),
        ("gas,fuel", "gas,price", "ccgt has no price for its fuel"),
        ("cement,investment,1,EUR/t", "offwind,lifetime,25,years", "line 15: offwind has several values of lifetime"),
        ("\noffwind,", "\nonwind,", "no row for the technology offwind"),
    ],
)
def test_doubtful_rows_are_refused(old, new, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_technologies(table_file(tmp_path, ROWS.replace(old, new)))


@pytest.mark.real_data
def test_the_published_file_for_2030_gives_the_planning_costs(mirror):
    file = TableFile(mirror / "PyPSA/technology-data/outputs/costs_2030.csv", "inputs.technologies")
    published, ours = (
        read_technologies(file),
        read_technologies(TableFile(ROOT / "resources/technologies-planning.csv")),
    )
    rows = ["onshore", "ocgt", "ccgt", "battery", "ac", "dc"]
    columns = ours.columns.drop(["kind", "efficiency"])
    expected = ours.loc[rows, columns].to_numpy(float)
    assert published.loc[rows, columns].to_numpy(float) == pytest.approx(expected, rel=0.005, nan_ok=True)
    for part, prices in read_site_prices(file).items():
        assert prices == pytest.approx({key: getattr(getattr(SiteCosts(), part), key) for key in prices}, rel=0.001)
