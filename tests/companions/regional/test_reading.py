import pandas as pd
import pytest
from companions.regional.cases import COSTS, LINKS, POTENTIALS, YEARS, problem, written

from sitegrid import InputError
from sitegrid.companions.regional.config import Regional
from sitegrid.companions.regional.reading import read_national_capacity, read_regions, read_years
from sitegrid.config.validation import validated
from sitegrid.inputs.tables.table_file import TableFile

DATED = "source,year,construction_cost_per_mw,operating_cost_per_mwh\n"
BOUNDS = "source,year,min_mw,max_mw\n"
FAULTS = [
    ("regions", "region,share\nA,0.5\nB,0.4\n", r"sum to 0.9, but must sum to 1: A 0.5 \(line 2\), B 0.4 \(line 3\)"),
    ("regions", "region,share\nA,0.5\na,0.5\n", "line 3: a appears twice"),
    ("regions", "region,share\nA,50\nB,50\n", "line 2: `share` is 50, but must be at most 1"),
    ("regions", "region,share,lon,lat\nA,0.5,1,2\nB,0.5,3,\n", "line 3: give both"),
    ("regions", "region,share\nA,50%\nB,0.5\n", "line 3: `share` is '0.5', but this column needs cells from 0% to"),
    ("regions", "region,share\nA,50%\nB,\n", "line 3: `share` is empty"),
    ("regions", "region,share\n", "has no rows"),
    ("sources", "source,construction_years\nsolar,1.5\n", "line 2: `construction_years` is 1.5, but must be a whole"),
    ("sources", "source,construction_years\nsolar,0\n", "line 2: `construction_years` is 0, but must be at least 1"),
    ("years", YEARS + "2020,1,0,\n2022,1,0,\n", "line 3: 2022 follows 2020, so there is no row for 2021"),
    ("years", YEARS + "2020,1,0,\n2020,1,0,\n", "line 3: 2020 appears twice"),
    ("years", YEARS + "2020,1,0,\n,1,0,\n", "line 3: `year` is empty"),
    ("years", YEARS + "2020,1,0,#N/A\n", "line 2: `budget` is '#N/A'"),
    ("years", "year,demand_mwh,renewable_share,budget_musd\n2020,1,0,5\n", "'budget_musd' is not known"),
    ("years", YEARS + ",(MWh),,(million USD)\n2020,1,0,5\n", "Give money in single units"),
    ("years", "year,demand_mwh,Renewable share (%)\n2020,1,0.7\n", "marked as percent, but no value is above 1"),
    ("potentials", POTENTIALS + "A,solar,1\nC,solar,1\n", "line 3: 'C' is not in `regional.inputs.regions`"),
    ("potentials", POTENTIALS + "A,sollar,1\n", "line 2: 'sollar' is not in .* Did you mean 'solar'"),
    ("potentials", POTENTIALS + "A,solar,1\nA,Solar,2\n", "line 3: A, solar appears twice"),
    ("potentials", "region,source,potential_mw,existing_mw\nA,solar,1,2\n", "line 2: `existing_mw` is above"),
    ("potentials", "region,source,potential_mw,existing_capacity_mw\nA,solar,3,2\n", "Did you mean `existing_mw`"),
    ("costs", COSTS + "solar,A,1,1\n", "there is potential but no row for solar in B"),
    ("costs", COSTS + "solar,Z,1,1\n", "line 2: 'Z'"),
    ("costs", DATED + "solar,2015,1,1\nsolar,2021,1,1\n", "line 3: solar has costs for 2021, but no row for 2020"),
    ("costs", DATED + "solar,2020,1,1\nsolar,,1,1\n", "line 3: solar has rows with a year, and this one without"),
    ("links", LINKS + "A,Z,1\n", "line 2: 'Z'"),
    ("links", LINKS + "A,A,1\n", "line 2: the link starts and ends in the same region"),
    ("links", LINKS + "A,B,1\nB,A,2\n", "line 3: this link appears twice with different distances"),
    ("links", LINKS + "A,B,\n", "line 2: `distance_km` is empty"),
    ("trajectories", BOUNDS + "solar,2021,1,2\n", "line 2: the year 2021 is missing from `regional.inputs.years`"),
    ("trajectories", BOUNDS + "solar,2020,2,1\n", "line 2: `min_mw` is above `max_mw`"),
    ("trajectories", "source,year,capacity_mw\nsolar,2020,2\n", "no row has a bound"),
]


@pytest.mark.parametrize(("key", "table", "message"), FAULTS)
def test_a_fault_names_its_file_and_row(tmp_path, key, table, message):
    with pytest.raises(InputError, match=rf"{key}\.csv \(regional\.inputs\.{key}\).*({message})"):
        problem(tmp_path, **{key: table})


def test_tables_as_people_write_them(tmp_path):
    case = problem(
        tmp_path,
        regions="Regions of the plan\n\nRegion;Share (%)\n07;33,3\nNA;33,3\nSør;33,3\n",
        years="Year,Demand (TWh),Renewable share (%),Budget ($)\n2021,2,12.5,\n2020,1.5,0.5,1e6\n",
        potentials="Region,Technology,Potential (GW),CF (%)\n7,Solar,1,25\nna,SOLAR,2,\n",
        costs="Source,Region,Construction cost ($/MW),Operating cost ($/MWh)\nsolar,SØR,5,6\nsolar,,3,4\n",
        links=LINKS + "07,NA,10\nNA,07,10\nNA,Sør,20\n",
    )
    assert case.share.to_series().to_dict() == pytest.approx(dict.fromkeys(["07", "NA", "Sør"], 1 / 3), abs=1e-15)
    assert case.target_mwh.to_series().to_dict() == pytest.approx({2020: 7500, 2021: 250_000})
    assert list(case.budget) == [1e6, float("inf")]
    assert case.potential_mw.values.ravel().tolist() == [1000, 2000, 0]
    assert case.capacity_factor.values.ravel().tolist() == [0.25, 1, 1]
    assert case.construction_cost_per_mw.sel(year=2021).values.ravel().tolist() == [3, 3, 5]
    assert case.links.to_numpy().tolist() == [["07", "NA", 10], ["NA", "Sør", 20]]


def test_one_workbook_serves_several_inputs(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "plan.xlsx") as book:
        pd.DataFrame({"region": ["A", "B"], "share": [0.25, 0.75]}).to_excel(book, sheet_name="regions", index=False)
        pd.DataFrame({"year": [2030], "demand_gwh": 2, "renewable_share": 0.5}).to_excel(book, sheet_name="years")
    assert read_regions(TableFile(path)).share.to_dict() == {"A": 0.25, "B": 0.75}
    assert read_years(TableFile(path)).demand_mwh.to_dict() == {2030: 2000}


def test_two_sheets_with_the_same_columns_are_not_taken_for_each_other(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "plan.xlsx") as book:
        for sheet in ("history", "comparison"):
            pd.DataFrame({"source": ["solar"], "year": 2020, "capacity_mw": len(sheet)}).to_excel(
                book, sheet_name=sheet
            )
    with pytest.raises(InputError, match="2 sheets have the columns .*capacity_mw"):
        read_national_capacity(TableFile(path), pd.Index(["solar"], name="source"), pd.Index([2020]))


def test_cells_with_percent_signs(tmp_path):
    potentials = "region;source;potential_mw;capacity_factor\nA;solar;10;0,5 %\nB;solar;10;\n"
    case = problem(tmp_path, regions="region,share\nA,12.5%\nB,87.5%\n", potentials=potentials)
    assert list(case.share) == [0.125, 0.875]
    assert case.capacity_factor.values.ravel().tolist() == [0.005, 1]


def test_history_must_overlap_the_plan(tmp_path):
    file = written(tmp_path, "history", "source,year,capacity_mw\nSolar,2019,1\nSolar,2020,2\n")
    sources = pd.Index(["solar"], name="source")
    assert read_national_capacity(file, sources, pd.Index([2020, 2021])).to_numpy().tolist() == [["solar", 2020, 2]]
    with pytest.raises(InputError, match="none of its years is in the plan, which runs from 2021 to 2022"):
        read_national_capacity(file, sources, pd.Index([2021, 2022]))


def test_only_regions_and_shapes_are_built_in():
    inputs = dict.fromkeys(["regions", "sources", "years", "potentials", "costs"], "iran-census")
    with pytest.raises(InputError, match="`sources` cannot come from the data set iran-census"):
        validated(Regional, {"inputs": inputs, "transmission_cost_per_mwh_km": 0}, "regional")
