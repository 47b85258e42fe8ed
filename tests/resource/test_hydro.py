import numpy as np
import pandas as pd
import pytest
from support import boxes, cutout

from sitegrid.core.errors import InputError
from sitegrid.inputs.weather.reader import Weather
from sitegrid.resource.hydro import reservoir_inflow_gw, run_of_river_factors, size_pumped_storage
from sitegrid.resource.national import runoff_totals

DAY = pd.date_range("2016-01-01", periods=24, freq="h")


def test_one_cell_of_runoff_by_hand(tmp_path):
    # The cell at 55 N is 15.998 km by 27.831 km, or 445.25 km2. 1 mm an hour on it is 445,250 m3 an hour.
    # Falling 1 m, that gives 445,250 x 1000 x 9.81 J an hour, or 1.2133 MW.
    path = cutout(tmp_path / "w.nc", DAY, [10, 10.25], [55, 55.25], runoff=0.001, height=[[900, 0], [0, 0]])
    depth, flow = runoff_totals(Weather.check([path], DAY), boxes(DK=(9.9, 54.9, 10.1, 55.1)), DAY)
    assert depth.DK.to_numpy() == pytest.approx(0.001)
    assert flow.DK.to_numpy() == pytest.approx(445_250, rel=1e-4)

    # 2.628 TWh a year is 0.3 GW, of which run of river gives 0.1.
    inflow, multiplier = reservoir_inflow_gw(flow, pd.Series({"DK": 2.628}), pd.DataFrame({"DK": 0.1}, DAY))
    assert inflow.DK.to_numpy() == pytest.approx(0.2)
    assert multiplier["DK"] == pytest.approx(200 / 1.2133, rel=1e-4)


def test_a_country_smaller_than_a_cell_takes_the_cell_that_it_lies_in(tmp_path):
    path = cutout(tmp_path / "w.nc", DAY, [10, 10.25], [55, 55.25], runoff=[[1e-3, 2e-3], [3e-3, 4e-3]])
    depth, _ = runoff_totals(
        Weather.check([path], DAY), boxes(LI=(10.2, 55.02, 10.22, 55.04), DK=(9.9, 54.9, 10.1, 55.3)), DAY
    )
    assert depth.iloc[0].to_dict() == pytest.approx({"LI": 2e-3, "DK": 4e-3})


def test_run_of_river_is_clipped_and_then_rescaled():
    factors = run_of_river_factors(pd.DataFrame({"AT": [1.0, 2, 3, 4, 100]}), pd.Series({"AT": 0.75}))
    assert factors.AT.tolist() == [0.25, 0.5, 0.75, 1, 1]


def test_inflow_keeps_the_shape_of_runoff_and_a_negative_target_becomes_zero():
    flow = pd.DataFrame({"AT": [1e6, 3e6], "IE": [1e6, 3e6]})
    inflow, _ = reservoir_inflow_gw(flow, pd.Series({"AT": 17.52, "IE": 0.876}), pd.DataFrame({"IE": [0.2, 0.2]}))
    assert inflow.to_numpy() == pytest.approx(np.array([[1, 0], [3, 0]]))


def test_missing_output_or_runoff_names_the_country():
    with pytest.raises(InputError, match="`output_twh` for AT"):
        reservoir_inflow_gw(pd.DataFrame({"AT": [1.0]}), pd.Series(dtype=float), pd.DataFrame())
    with pytest.raises(InputError, match="no runoff in AT"):
        run_of_river_factors(pd.DataFrame({"AT": [0.0, 0.0]}), pd.Series({"AT": 0.9}))


def test_pumped_storage_takes_its_own_size_then_its_countrys_then_the_default():
    plants = pd.DataFrame({"country": ["AT", "AT", "PL", "PL"], "technology": ["phs", "phs", "phs", "pv"]})
    plants = plants.assign(capacity_gw=2.0, storage_gwh=[5, np.nan, np.nan, np.nan])
    sized = size_pumped_storage(plants, pd.Series({"AT": 30.0}), 6)
    assert sized.storage_gwh.fillna(-1).tolist() == [5, 60, 12, -1]
