"""The figures, the text and the tables of the report of a plan."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from sitegrid.companions.regional import charts
from sitegrid.companions.regional.backtest import SIGNIFICANCE_LEVEL, back_test, back_test_warnings
from sitegrid.companions.regional.flow_map import flow_map
from sitegrid.companions.regional.geography import Geography
from sitegrid.companions.regional.plan import COST_KINDS, BuildPlan
from sitegrid.core.errors import listing
from sitegrid.report.document import Document, Picture, Section, Table
from sitegrid.report.wording import counted

_REFERENCE_NAMES = {"history": "History", "comparison": "Comparison"}
_PRINTED_WARNING = (
    "This is the paper's model as printed, for study and not for planning. It allows no fossil power, so the target "
    "has no effect. It pays for every plant again each year, and lets plants vanish."
)
_ASSUMPTIONS = (
    "Only yearly energy is balanced. Nothing is said about peaks, storage or the hours in which a source runs.",
    "Links have no limit and no losses. Their cost is proportional to energy and distance.",
    "One share for each region divides both demand and the budget. Money that is not spent does not carry over.",
)
_ASSUMPTIONS_IF_CORRECTED = (
    "Fossil output is placed in proportion to the regions' shares, so the flows are those of renewable energy.",
    "A plant is paid for in equal parts over its construction time, which ends in its first year of output. No plant "
    "retires, and none has a value beyond the last year, so the late years favour sources that are cheap to build.",
)


def figures(
    plan: BuildPlan, geography: Geography, pairs: Mapping[str, pd.DataFrame], currency: str
) -> dict[str, Callable[[], Figure]]:
    """Return the function that draws each figure, by name.

    ``pairs`` has a table from ``backtest.pair_with_plan`` for `history` and for `comparison`, if they are given.
    """
    return {
        "capacity": partial(charts.capacity_by_year, plan.capacity),
        "regions": partial(charts.capacity_by_region, plan.capacity),
        "flows": partial(flow_map, geography, plan.flows, plan.roles),
        "prices": partial(charts.shadow_prices, plan.years, currency),
        **{key: partial(charts.plan_and_reference, table, _REFERENCE_NAMES[key]) for key, table in pairs.items()},
    }


def document(
    plan: BuildPlan,
    pairs: Mapping[str, pd.DataFrame],
    pictures: Mapping[str, str | Path],
    formulation: str,
    currency: str,
    alerts: Sequence[str] = (),
    data_notes: Sequence[str] = (),
) -> Document:
    """Return the report. ``pictures`` has the path of the PNG file of each of the ``figures``."""
    assumptions = list(_ASSUMPTIONS)
    if formulation == "printed":
        alerts = [_PRINTED_WARNING, *alerts]
    else:
        assumptions += _ASSUMPTIONS_IF_CORRECTED
    years, sources = plan.years.year, plan.capacity.source.nunique()
    sections = {
        "Capacity": _capacity_section(plan, pictures),
        "Flows": _flow_section(plan, pictures),
        "Costs": _cost_section(plan, currency),
        "Shadow prices": _price_section(plan, pictures, currency),
    }
    if "history" in pairs:
        sections["Back-test"] = _back_test_section(pairs["history"], pictures)
    if "comparison" in pairs:
        sections["Comparison"] = _comparison_section(pairs["comparison"], pictures)
    return Document(
        title="Regional plan",
        subtitle=(
            f"{counted(len(plan.roles), 'region')}, {counted(sources, 'source')}, {years.min()} to {years.max()}, "
            f"in the {formulation} formulation"
        ),
        findings=[_plan_finding(plan, currency), _budget_finding(plan.years, currency)],
        sections=sections,
        alerts=alerts,
        data_notes=data_notes,
        assumptions=assumptions,
        method="The linear program follows Taghizadeh-Yazdi and Mohammadi-Balani (2020). HiGHS found its optimum.",
        packages=["linopy", "highspy"],
    )


def _money_scale(amount: float, currency: str) -> tuple[float, str]:
    """Return the divisor that makes this amount easy to read, and the unit that results, such as "million USD"."""
    for divisor, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if amount >= 10 * divisor:
            return divisor, f"{word} {currency}"
    return 1, currency


def _plan_finding(plan: BuildPlan, currency: str) -> str:
    """Say what the plan has built by its last year, and what it costs."""
    last = plan.years.iloc[-1]
    by_source = charts.capacity_by(plan.capacity, "year").iloc[-1].sort_values(ascending=False)
    mix = listing(f"{source} {mw:,.0f} MW" for source, mw in by_source[by_source > 0].items())
    share = last.renewable_mwh / last.demand_mwh if last.demand_mwh else 0
    divisor, unit = _money_scale(plan.total_cost, currency)
    discounted = " in present value" if (plan.costs.total != plan.costs.present_value).any() else ""
    fossil = ", with fossil energy" if plan.costs.fossil.any() else ""
    capacity = f"{by_source.sum():,.0f} MW of renewables in {last.year:.0f}"
    if mix:
        capacity += f" ({mix})"
    return (
        f"The cheapest plan has {capacity}, which meet {share:.1%} of demand. "
        f"It costs {plan.total_cost / divisor:,.1f} {unit}{discounted}{fossil}."
    )


def _budget_finding(years: pd.DataFrame, currency: str) -> str:
    """Say in which years the budget binds, and in which one more money would save the most."""
    if years.budget.isna().all():
        return "No year has a budget."
    binding = years[years.budget_price > 0]
    if binding.empty:
        return "A larger budget would save nothing."
    best = binding.loc[binding.budget_price.idxmax()]
    when = "every year" if len(binding) == len(years) > 1 else listing(binding.year, 12)
    money_is_left = (binding.spent < binding.budget * (1 - 1e-6)).all()
    subject = "Money is left nationally, but some region's share of the budget" if money_is_left else "The budget"
    return (
        f"{subject} binds in {when}. One more {currency} of national budget is worth most in {best.year:.0f}, where "
        f"it saves {best.budget_price:.3g} {currency}."
    )


def _capacity_frame(table: pd.DataFrame) -> pd.DataFrame:
    """Prepare capacity by year and source for display. Years become text, so that they get no thousands separator."""
    return table.add_suffix("_mw").rename(index=str).reset_index()


def _capacity_section(plan: BuildPlan, pictures: Mapping[str, str | Path]) -> Section:
    national = charts.capacity_by(plan.capacity, "year")
    return [
        Picture(pictures["capacity"], "National capacity by source and year."),
        Table(_capacity_frame(national.assign(all_sources=national.sum(axis=1))), "Installed capacity."),
        Picture(pictures["regions"], "Where it stands in the last year. capacity.csv has every year."),
    ]


def _flow_section(plan: BuildPlan, pictures: Mapping[str, str | Path]) -> Section:
    energy = {f"{name}_gwh": plan.roles[f"{name}_mwh"] / 1000 for name in ("demand", "renewable", "sent", "received")}
    return [
        Picture(pictures["flows"], "Energy sent between neighbours, summed over the horizon."),
        Table(
            plan.roles[["region", "role"]].assign(**energy),
            "Over the horizon, an exporter only sends, an importer only receives, and a hub does both.",
        ),
    ]


def _cost_section(plan: BuildPlan, currency: str) -> Section:
    divisor, unit = _money_scale(plan.costs.total.max(), currency)
    amounts = plan.costs[[*COST_KINDS, "total", "present_value"]] / divisor
    amounts.loc[len(amounts)] = amounts.sum()
    labels = ["Not by year" if pd.isna(year) else f"{year:.0f}" for year in plan.costs.year]
    amounts.insert(0, "year", [*labels, "Sum"])
    decimals = 1 if divisor > 1 else 0
    return [Table(amounts, f"Costs in {unit}.", dict.fromkeys(amounts, decimals))]


def _price_section(plan: BuildPlan, pictures: Mapping[str, str | Path], currency: str) -> Section:
    years = plan.years
    divisor, unit = _money_scale(years.spent.max(), currency)
    table = pd.DataFrame(
        {
            "year": years.year.astype(str),
            "target_percent": 100 * years.target_mwh / years.demand_mwh,
            "reached_percent": 100 * years.renewable_mwh / years.demand_mwh,
            "target_price": years.target_price_per_mwh,
            "budget": years.budget / divisor,
            "spent": years.spent / divisor,
            "budget_price": years.budget_price,
        }
    )
    money_decimals = 1 if divisor > 1 else 0
    decimals = {"target_price": 2, "budget_price": 3, "budget": money_decimals, "spent": money_decimals}
    return [
        "The price of the target is the rise in total cost if one more MWh must be renewable in that year. The price "
        "of the budget is the fall in total cost with one more unit of money, which is divided among the regions by "
        "their shares. So the budget can bind while part of it is unspent. Both prices are present values, and hold "
        "for small changes. In an early year, a higher target only brings a plant forward, which costs little. In the "
        "last year it adds a plant, whose whole cost then counts.",
        Picture(pictures["prices"], "Shadow prices of the target and the budget."),
        Table(table, f"Budget and spending are in {unit}, and the target's price in {currency} per MWh.", decimals),
    ]


def _back_test_section(pairs: pd.DataFrame, pictures: Mapping[str, str | Path]) -> Section:
    test = back_test(pairs)
    rejected = listing(test.source[test.p_value < SIGNIFICANCE_LEVEL])
    return [
        f"At the level {SIGNIFICANCE_LEVEL:g}, the plan lies systematically above or below history for "
        f"{rejected or 'no source'}. A larger p does not show that the two agree. The test assumes that the years are "
        "independent, which is not true of installed capacity.",
        *(f"Warning: {warning}" for warning in back_test_warnings(test)),
        Picture(pictures["history"], "National capacity, planned and built."),
        Table(
            test,
            "Plan minus history, with the exact two-sided Wilcoxon signed-rank test.",
            {"positive_rank_sum": 1, "p_value": 5},
        ),
    ]


def _comparison_section(pairs: pd.DataFrame, pictures: Mapping[str, str | Path]) -> Section:
    given = pairs.pivot_table("given_mw", "year", "source", sort=False).sort_index()
    return [
        "These figures are shown for comparison only. They do not enter the model, and nothing is tested against them.",
        Picture(pictures["comparison"], "National capacity in this plan and in the comparison."),
        Table(
            _capacity_frame(given), "Installed capacity in the comparison.", dict.fromkeys(given.add_suffix("_mw"), 2)
        ),
    ]
