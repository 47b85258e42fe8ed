"""Where sites land, and what the cables of a hub cost."""

import numpy as np
import pandas as pd
import pytest
from support import boxes

from sitegrid import InputError, site_costs
from sitegrid.config.site_costs import SiteCosts
from sitegrid.resource.connection import Routes
from sitegrid.resource.costs import hub_cable_costs, hub_site_costs
from sitegrid.resource.hubs import allowed_at_hubs, with_hub_data
from sitegrid.resource.landing import allowed_buses, cheapest_buses, nearest_buses

# The site lies at 0, 0. AA's coast is 2 degrees to the east, and BB's 1 degree to the west.
LAND = boxes(AA=(2, -6, 9, 6), BB=(-4, -2, -1, 2))
BUSES = pd.DataFrame({"country": ["AA", "AA", "BB"], "lon": [6, 2.2, -3], "lat": [0, 4.5, 0]}, ["East", "North", "BB"])
NO_LANDFALLS = pd.DataFrame(columns=["country", "bus", "lon", "lat"])


def site(**columns):
    row = {"country": "AA", "lon": 0.0, "lat": 0.0, "depth_m": 30.0, "legacy": False, "legacy_gw": 0.0}
    return pd.DataFrame(row | columns, ["A"])


def landing(sites, abroad=False, landfalls=NO_LANDFALLS):
    allowed = allowed_buses(sites, BUSES, abroad)
    return cheapest_buses(sites, allowed, Routes(LAND, landfalls, BUSES, 3000), SiteCosts(), 0.07).item()


def test_a_site_lands_where_its_connection_is_cheapest_or_where_its_row_says():
    # North is nearer to the site, but East is nearer to the landfall.
    assert landing(site()) == "East"
    assert nearest_buses(site(), BUSES, allowed_buses(site(), BUSES, False)).item() == "North"
    far_landfall = pd.DataFrame({"country": ["AA"], "bus": "East", "lon": 2, "lat": -5})
    assert landing(site(), landfalls=far_landfall) == "North"
    assert landing(site(bus="north")) == "North" and landing(site(bus="BB")) == "BB"
    with pytest.raises(InputError, match="The site A names the bus 'West', .* Choose from East, North, BB"):
        landing(site(bus="West"))


def test_a_new_site_lands_abroad_only_if_it_may():
    assert landing(site(), abroad=True) == "BB"
    assert landing(site(legacy=True), abroad=True) == "East"


def test_a_hub_with_one_full_cable_costs_as_much_as_a_radial_dc_connection():
    places = pd.DataFrame({"depth_m": [40, 120], "sea_km": [120, 220], "inland_km": [50, 400]})
    radial = site_costs(places)
    hub, cable = hub_site_costs(radial, SiteCosts(), 0.07), hub_cable_costs(places, SiteCosts(), 0.07)
    for cost in ("annuity_eur_per_kw", "upkeep_eur_per_kw"):
        assert (hub[f"hub_{cost}"] + cable[cost]).tolist() == pytest.approx(radial[cost].tolist())
    assert cable.loss.tolist() == radial.export_loss.tolist()
    # Half the stations, 150 km at sea and 25 km on land, over 40 years at 7 %.
    assert cable.annuity_eur_per_kw[0] == pytest.approx((535 + 150 * 3.22 + 25 * 4.07) * 0.0750091, rel=1e-6)


def test_a_hub_s_radial_connection_is_a_cable_at_home_and_carries_what_exists():
    blank = dict.fromkeys(["capacity_gw", "max_gw", "sea_km", "inland_km"], np.nan)
    hubs = pd.DataFrame({"site": "A", "bus": ["BB", "North"], **blank})
    allowed = allowed_at_hubs(allowed_buses(site(), BUSES, False), hubs)
    assert allowed.loc["A"].tolist() == [False, True, False]
    cables = with_hub_data(hubs, site(legacy=True, legacy_gw=2.0, bus="North", sea_km=70.0, inland_km=5.0))
    assert cables.capacity_gw.tolist() == [0, 2] and cables.is_radial.tolist() == [False, True]
    assert cables.sea_km.fillna(0).tolist() == [0, 70]


def test_without_zones_a_column_of_leasing_zones_is_passed_over(caplog):
    assert allowed_buses(site(country="BB", bus="Round 3"), BUSES[2:], False).BB.item()
    assert "is not used, since `inputs.buses` has no zones" in caplog.text
