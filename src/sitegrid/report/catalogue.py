"""The paper's figures and tables, what each is made from, and why a study may lack one."""

from collections.abc import Sequence
from dataclasses import dataclass

from sitegrid.config.study import Study
from sitegrid.config.sweeps import Run

DATA_REMARKS = {
    "synthetic": "SYNTHETIC DATA: not a result about any real system",
    "public data with stand-ins": "Public data with stand-ins and assumptions, listed in report.html",
    "data with assumptions": "Rests on assumptions, listed in report.html",
}


@dataclass(frozen=True)
class Item:
    name: str
    caption: str
    needs: tuple[str, ...]
    """The results that it is made from."""
    lack: str = ""
    """Why this study cannot make it, or empty."""

    @property
    def number(self) -> int:
        return int(self.name.split("-")[0].removeprefix("figure").removeprefix("table"))


def base_multiplier(multipliers: Sequence[float]) -> float:
    """The offshore CAPEX at which schemes are compared: the reference cost, or the nearest that was run."""
    return min(multipliers, key=lambda multiplier: (abs(multiplier - 1), multiplier))


def _unless(possible: object, reason: str) -> str:
    return "" if possible else reason


def _plain_runs(study: Study) -> list[Run]:
    return [run for run in study.runs() if not run.variant]


def _no_single_year(study: Study) -> str:
    single = [run for run in _plain_runs(study) if "-" not in run.weather_year]
    return _unless(single, "The sweeps have no one-year run that varies only the offshore CAPEX.")


def figures(study: Study) -> list[Item]:
    runs = study.runs()
    free = _unless(any(not run.partitioned for run in runs), "The sweeps have no run without quotas.")
    bound = _unless(any(run.partitioned for run in runs), "The sweeps have no run with quotas.")
    cases = {(run.scheme, run.partitioned, run.weather_year, run.capex_multiplier) for run in _plain_runs(study)}
    paired = [case[1:3] for case in cases if case[0] == "COMP" and ("PROD", *case[1:]) in cases]
    swept = _unless(
        len(paired) > len(set(paired)),
        "The sweeps do not run PROD and COMP at two or more offshore CAPEX multipliers.",
    )
    maps = ("land", "eez", "candidates")
    boxes = "Boxes span the quartiles, and whiskers the full range."
    return [
        Item(
            "figure1-sites-unpartitioned",
            "Selected sites without country quotas.",
            (*maps, "selections"),
            free,
        ),
        Item(
            "figure2-signals",
            "Mean offshore capacity factor and residual demand without quotas, with every selected site built to its "
            "potential. The two weeks are those in which the first two schemes' factors differ most in each direction "
            "(for a single scheme, its calmest and its windiest).",
            ("signals",),
            free,
        ),
        Item(
            "figure3-residual-demand",
            f"Residual demand without quotas, and its spread (maximum less minimum) within disjoint intervals. {boxes}",
            ("signals",),
            free,
        ),
        Item("figure4-sites-partitioned", "Selected sites with country quotas.", (*maps, "selections"), bound),
        Item(
            "figure5-residual-by-country",
            f"Residual demand with quotas, in total and in the countries with the most sites. {boxes}",
            ("signals", "quotas"),
            bound,
        ),
        Item(
            "figure6-cost-by-year",
            "System cost by weather year, and the difference between the schemes.",
            ("summary",),
            _no_single_year(study),
        ),
        Item(
            "figure7-capex-sensitivity",
            "Cost of COMP relative to PROD, by offshore CAPEX. Above zero, COMP is dearer.",
            ("summary",),
            swept,
        ),
        Item(
            "figure8-candidates",
            "Candidate sites and their mean capacity factors.",
            ("land", "eez", "profiles"),
        ),
        Item("figure9-network", "Buses and existing interconnectors.", ("land", "eez", "buses", "links")),
    ]


def tables(study: Study) -> list[Item]:
    inputs = study.inputs
    several = [run for run in _plain_runs(study) if "-" in run.weather_year]
    no_plants = _unless(inputs.plants, "The study has no plants.")
    return [
        Item("table1-candidates", "Targets, candidates, legacy sites and quotas by country.", ("survey",)),
        Item(
            "table3-system-design",
            "Capacities, output and system cost of the one-year runs.",
            ("summary", "costs"),
            _no_single_year(study),
        ),
        Item(
            "table4-multi-year",
            "Capacities, output and costs of the runs over several years, summed over those years.",
            ("summary", "costs"),
            _unless(several, "The sweeps have no run over a range of years."),
        ),
        Item(
            "table5-flood-thresholds",
            "Flood thresholds and mean capacity factors of run-of-river plants.",
            ("hydro",),
            no_plants
            or _unless(inputs.weather and not inputs.ror_series, "Run of river is not derived from runoff here."),
        ),
        Item(
            "table6-flow-multipliers",
            "Flow multipliers of reservoirs.",
            ("hydro",),
            no_plants
            or _unless(inputs.weather and not inputs.inflow_series, "Inflow is not derived from runoff here."),
        ),
        Item("table7-pumped-storage", "Pumped-hydro power and storage.", ("fleet",), no_plants),
    ]
