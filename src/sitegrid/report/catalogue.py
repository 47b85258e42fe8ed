"""The list of the paper's figures and tables: what each is made from, and why a study may have to skip it.

Snakemake imports this module at every start, so it must not import pandas or matplotlib.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from sitegrid.config.study import Study
from sitegrid.config.sweeps import Run

# What a figure or a table says about the data behind it, by the study's data label.
DATA_REMARKS = {
    "synthetic": "SYNTHETIC DATA: not a result about any real system",
    "public data with stand-ins": "Public data with stand-ins and assumptions, listed in report.html",
    "data with assumptions": "Rests on assumptions, listed in report.html",
}


@dataclass(frozen=True)
class Item:
    """A figure or a table of the paper."""

    name: str
    """The name of its files, without the suffix."""
    caption: str
    needs: tuple[str, ...]
    """The results that it is made from."""
    skip_reason: str = ""
    """The reason why this study cannot make it, or an empty string."""

    @property
    def number(self) -> int:
        """Its number in the paper."""
        return number_in_paper(self.name)


def number_in_paper(name: str) -> int:
    """Return the number in a name such as ``figure2-signals``."""
    return int(name.split("-")[0].removeprefix("figure").removeprefix("table"))


def base_multiplier(multipliers: Sequence[float]) -> float:
    """Return the multiplier on offshore CAPEX at which schemes are compared: 1, or the nearest that was run."""
    return min(multipliers, key=lambda multiplier: (abs(multiplier - 1), multiplier))


def _plain_runs(study: Study) -> list[Run]:
    """Return the runs that vary nothing but the offshore CAPEX."""
    return [run for run in study.runs() if not run.variant]


# Each of the next functions returns the reason why a study lacks something, or an empty string if it does not.


def _lacks_runs(study: Study, partitioned: bool) -> str:
    if any(run.partitioned == partitioned and not run.paper_sites for run in study.runs()):
        return ""
    return f"The sweeps have no run {'with' if partitioned else 'without'} quotas."


def _lacks_one_year_run(study: Study) -> str:
    if any(run.weather_year.isdigit() for run in _plain_runs(study)):
        return ""
    return "The sweeps have no one-year run that varies only the offshore CAPEX."


def _lacks_multi_year_run(study: Study) -> str:
    if any(not run.weather_year.isdigit() for run in _plain_runs(study)):
        return ""
    return "The sweeps have no run over a range of years."


def _lacks_capex_sweep(study: Study) -> str:
    multipliers = defaultdict(set)
    for run in _plain_runs(study):
        multipliers[run.scheme, run.partitioned, run.weather_year].add(run.capex_multiplier)
    for run in _plain_runs(study):
        case = (run.partitioned, run.weather_year)
        if len(multipliers["PROD", *case] & multipliers["COMP", *case]) > 1:
            return ""
    return "The sweeps do not run PROD and COMP at two or more offshore CAPEX multipliers."


def _lacks_positions(study: Study) -> str:
    return "" if study.bounds or not study.inputs.network else "The network's buses have no positions in degrees."


def _lacks_equal_steps(study: Study) -> str:
    return "" if study.time.step_hours else "The network's snapshots are not equal steps of whole hours."


def _lacks_lines(study: Study) -> str:
    inputs = study.inputs
    return "" if inputs.network or inputs.links or inputs.hubs else "The study has no lines."


def _lacks_tables(study: Study) -> str:
    return "The study has the user's own network. costs.csv lists its carriers." if study.inputs.network else ""


def _lacks_plants(study: Study) -> str:
    return _lacks_tables(study) or ("" if study.inputs.plants else "The study has no plants.")


def _lacks_runoff(study: Study, quantity: str, has_own_series: bool) -> str:
    if study.inputs.weather and not has_own_series:
        return ""
    return f"{quantity} is not derived from runoff here."


def figures(study: Study) -> list[Item]:
    """Return all figures of the paper, including those that this study must skip, and then any of our own."""
    maps = ("land", "eez", "profiles")
    boxes = "Boxes span the quartiles, and whiskers the full range."
    before_wakes = " Output is before wakes." if study.uses_wakes() else ""
    own_figures = []
    if study.site_costs.enabled:
        caption = "Each candidate's depth, CAPEX, and cost per MWh if it is built in full and stands alone."
        own_figures.append(Item("figure10-site-costs", caption, (*maps, "assessment")))
    caption = (
        "The cheapest scheme in the first year of the base case: its farms, and its lines and cables with what was "
        "added to them. Arrows show the net flow over the run."
    )
    needs = ("land", "eez", "buses", "profiles", "summary", "farms", "lines")
    own_figures.append(Item("figure11-grid-built", caption, needs, _lacks_positions(study) or _lacks_lines(study)))
    return [
        Item(
            "figure1-sites-unpartitioned",
            "Selected sites without country quotas.",
            (*maps, "selections"),
            _lacks_runs(study, partitioned=False) or _lacks_positions(study),
        ),
        Item(
            "figure2-signals",
            "Mean offshore capacity factor and residual demand without quotas, with every selected site built to its "
            "potential. The two weeks are those in which the first two schemes' factors differ most in each direction "
            f"(for a single scheme, its calmest and its windiest).{before_wakes}",
            ("signals",),
            _lacks_runs(study, partitioned=False) or _lacks_equal_steps(study),
        ),
        Item(
            "figure3-residual-demand",
            f"Residual demand without quotas, and its spread (maximum less minimum) within disjoint intervals. {boxes}"
            + before_wakes,
            ("signals",),
            _lacks_runs(study, partitioned=False) or _lacks_equal_steps(study),
        ),
        Item(
            "figure4-sites-partitioned",
            "Selected sites with country quotas.",
            (*maps, "selections"),
            _lacks_runs(study, partitioned=True) or _lacks_positions(study),
        ),
        Item(
            "figure5-residual-by-country",
            f"Residual demand with quotas, in total and in the countries with the most sites. {boxes}{before_wakes}",
            ("signals", "quotas"),
            _lacks_runs(study, partitioned=True) or _lacks_equal_steps(study),
        ),
        Item(
            "figure6-cost-by-year",
            "System cost by weather year, and the difference between the schemes.",
            ("summary",),
            _lacks_one_year_run(study),
        ),
        Item(
            "figure7-capex-sensitivity",
            "Cost of COMP relative to PROD, by offshore CAPEX. Above zero, COMP is dearer.",
            ("summary",),
            _lacks_capex_sweep(study),
        ),
        Item(
            "figure8-candidates",
            "Candidate sites and their mean capacity factors." + before_wakes,
            maps,
            _lacks_positions(study),
        ),
        Item(
            "figure9-network",
            "Buses and existing interconnectors.",
            ("land", "eez", "buses", "links"),
            _lacks_positions(study),
        ),
        *own_figures,
    ]


def tables(study: Study) -> list[Item]:
    """Return all tables of the paper's results, including those that this study must skip."""
    return [
        Item("table1-candidates", "Targets, candidates, legacy sites and quotas by country.", ("survey",)),
        Item(
            "table3-system-design",
            "Capacities, output and system cost of the one-year runs.",
            ("summary", "costs"),
            _lacks_tables(study) or _lacks_one_year_run(study),
        ),
        Item(
            "table4-multi-year",
            "Capacities, output and costs of the runs over several years, summed over those years.",
            ("summary", "costs"),
            _lacks_multi_year_run(study),
        ),
        Item(
            "table5-flood-thresholds",
            "Flood thresholds and mean capacity factors of run-of-river plants.",
            ("hydro",),
            _lacks_plants(study) or _lacks_runoff(study, "Run of river", bool(study.inputs.ror_series)),
        ),
        Item(
            "table6-flow-multipliers",
            "Flow multipliers of reservoirs.",
            ("hydro",),
            _lacks_plants(study) or _lacks_runoff(study, "Inflow", bool(study.inputs.inflow_series)),
        ),
        Item("table7-pumped-storage", "Pumped-hydro power and storage.", ("fleet",), _lacks_plants(study)),
    ]
