"""What the report of a plan says."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from sitegrid.companions.regional import charts
from sitegrid.companions.regional.backtest import LEVEL, back_test, warnings_of
from sitegrid.companions.regional.flow_map import flow_map
from sitegrid.companions.regional.geography import Geography
from sitegrid.companions.regional.plan import COST_KINDS, BuildPlan
from sitegrid.core.errors import listing
from sitegrid.report.document import Document, Picture, Table

Part = str | Picture | Table

_NAMES = {"history": "History", "comparison": "Comparison"}
_PRINTED = (
    "This is the paper's model as printed, for study and not for planning. It allows no fossil power, so the target "
    "has no effect. It pays for every plant again each year, and lets plants vanish."
)
_ALWAYS = (
    "Only yearly energy is balanced. Nothing is said about peaks, storage or the hours in which a source runs.",
    "Links have no limit and no losses. Their cost is proportional to energy and distance.",
    "One share for each region divides both demand and the budget. Money that is not spent does not carry over.",
)
_CORRECTED = (
    "Fossil output is placed in proportion to the regions' shares, so the flows are those of renewable energy.",
    "A plant is paid for in equal parts over its construction time, which ends in its first year of output. No plant "
    "retires, and none has a value beyond the last year, so the late years favour sources that are cheap to build.",
)


def figures(
    plan: BuildPlan, geography: Geography, pairs: Mapping[str, pd.DataFrame], currency: str
) -> dict[str, Callable[[], Figure]]:
    """``pairs`` holds the plan beside `history` and `comparison`, where those are given."""
    return {
        "capacity": partial(charts.capacity_by_year, plan.capacity),
        "regions": partial(charts.capacity_by_region, plan.capacity),
        "flows": partial(flow_map, geography, plan.flows, plan.roles),
        "prices": partial(charts.shadow_prices, plan.years, currency),
        **{key: partial(charts.plan_beside, table, _NAMES[key]) for key, table in pairs.items()},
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
    printed = formulation == "printed"
    years, sources = plan.years.year, plan.capacity.source.nunique()
    sections = {
        "Capacity": _capacity(plan, pictures),
        "Flows": _flows(plan, pictures),
        "Costs": _costs(plan, currency),
        "Shadow prices": _prices(plan, pictures, currency),
    }
    if "history" in pairs:
        sections["Back-test"] = _back_test(pairs["history"], pictures)
    if "comparison" in pairs:
        sections["Comparison"] = _comparison(pairs["comparison"], pictures)
    return Document(
        title="Regional plan",
        subtitle=(
            f"{_count(len(plan.roles), 'region')}, {_count(sources, 'source')}, {years.min()} to {years.max()}, "
            f"in the {formulation} formulation"
        ),
        findings=_findings(plan, currency),
        sections=sections,
        alerts=[*[_PRINTED] * printed, *alerts],
        data_notes=data_notes,
        assumptions=[*_ALWAYS, *(() if printed else _CORRECTED)],
        method="The linear program follows Taghizadeh-Yazdi and Mohammadi-Balani (2020). HiGHS found its optimum.",
        packages=["linopy", "highspy"],
    )


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _money_scale(amount: float, currency: str) -> tuple[float, str]:
    """The divisor that leaves a readable number, and the unit that results."""
    for divisor, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if amount >= 10 * divisor:
            return divisor, f"{word} {currency}"
    return 1, currency


def _findings(plan: BuildPlan, currency: str) -> list[str]:
    last = plan.years.iloc[-1]
    by_source = charts.capacity_by(plan.capacity, "year").iloc[-1].sort_values(ascending=False)
    mix = listing(f"{source} {mw:,.0f} MW" for source, mw in by_source[by_source > 0].items())
    share = last.renewable_mwh / last.demand_mwh if last.demand_mwh else 0
    divisor, unit = _money_scale(plan.total_cost, currency)
    discounted = " in present value" if (plan.costs.total != plan.costs.present_value).any() else ""
    fossil = ", with fossil energy" if plan.costs.fossil.any() else ""
    if plan.years.budget.isna().all():
        budget = "No year has a budget."
    elif len(tight := plan.years[plan.years.budget_price > 0]):
        best = tight.loc[tight.budget_price.idxmax()]
        when = "every year" if len(tight) == len(plan.years) > 1 else listing(tight.year, 12)
        unspent = (tight.spent < tight.budget * (1 - 1e-6)).all()
        what = "Money is left nationally, but some region's share of the budget" if unspent else "The budget"
        budget = (
            f"{what} binds in {when}. One more {currency} of national budget is worth most in {best.year:.0f}, where "
            f"it saves {best.budget_price:.3g} {currency}."
        )
    else:
        budget = "A larger budget would save nothing."
    return [
        f"The cheapest plan has {by_source.sum():,.0f} MW of renewables in {last.year:.0f}{f' ({mix})' if mix else ''}"
        f", which meet {share:.1%} of demand. It costs {plan.total_cost / divisor:,.1f} {unit}{discounted}{fossil}.",
        budget,
    ]


def _by_source(table: pd.DataFrame) -> pd.DataFrame:
    """Years as text, which gets no thousands mark, and a column in MW for each source."""
    return table.add_suffix("_mw").rename(index=str).reset_index()


def _capacity(plan: BuildPlan, pictures: Mapping[str, str | Path]) -> list[Part]:
    national = charts.capacity_by(plan.capacity, "year")
    return [
        Picture(pictures["capacity"], "National capacity by source and year."),
        Table(_by_source(national.assign(all_sources=national.sum(axis=1))), "Installed capacity."),
        Picture(pictures["regions"], "Where it stands in the last year. capacity.csv has every year."),
    ]


def _flows(plan: BuildPlan, pictures: Mapping[str, str | Path]) -> list[Part]:
    energy = {f"{name}_gwh": plan.roles[f"{name}_mwh"] / 1000 for name in ("demand", "renewable", "sent", "received")}
    return [
        Picture(pictures["flows"], "Energy sent between neighbours, summed over the horizon."),
        Table(
            plan.roles[["region", "role"]].assign(**energy),
            "Over the horizon, an exporter only sends, an importer only receives, and a hub does both.",
        ),
    ]


def _costs(plan: BuildPlan, currency: str) -> list[Part]:
    divisor, unit = _money_scale(plan.costs.total.max(), currency)
    amounts = plan.costs[[*COST_KINDS, "total", "present_value"]] / divisor
    amounts.loc[len(amounts)] = amounts.sum()
    labels = ["Not by year" if pd.isna(year) else f"{year:.0f}" for year in plan.costs.year]
    amounts.insert(0, "year", [*labels, "Sum"])
    return [Table(amounts, f"Costs in {unit}.", dict.fromkeys(amounts, int(divisor > 1)))]


def _prices(plan: BuildPlan, pictures: Mapping[str, str | Path], currency: str) -> list[Part]:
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
    places = {"target_price": 2, "budget_price": 3} | dict.fromkeys(("budget", "spent"), int(divisor > 1))
    return [
        "The target's price is what the plan's total cost rises by if one more MWh must be renewable in that year. The "
        "budget's is what it falls by with one more unit of money, divided among the regions by their shares. So the "
        "budget can bind while part of it is unspent. Both are present values, and hold for small changes. A "
        "plant that is brought forward costs little more, but one added for the last year is charged to it in full.",
        Picture(pictures["prices"], "Shadow prices of the target and the budget."),
        Table(table, f"Budget and spending are in {unit}, and the target's price in {currency} per MWh.", places),
    ]


def _back_test(pairs: pd.DataFrame, pictures: Mapping[str, str | Path]) -> list[Part]:
    test = back_test(pairs)
    rejected = listing(test.source[test.p_value < LEVEL])
    return [
        f"At the level {LEVEL:g}, the plan lies systematically above or below history for {rejected or 'no source'}. "
        "A larger p does not show that the two agree. The test takes years as independent, which a stock's are not.",
        *(f"Warning: {warning}" for warning in warnings_of(test)),
        Picture(pictures["history"], "National capacity, planned and built."),
        Table(
            test,
            "Plan minus history, with the exact two-sided Wilcoxon signed-rank test.",
            {"positive_rank_sum": 1, "p_value": 5},
        ),
    ]


def _comparison(pairs: pd.DataFrame, pictures: Mapping[str, str | Path]) -> list[Part]:
    given = pairs.pivot_table("given_mw", "year", "source", sort=False).sort_index()
    return [
        "These figures are shown for comparison only. They do not enter the model, and nothing is tested against them.",
        Picture(pictures["comparison"], "National capacity in this plan and in the comparison."),
        Table(_by_source(given), "Installed capacity in the comparison.", dict.fromkeys(given.add_suffix("_mw"), 2)),
    ]
