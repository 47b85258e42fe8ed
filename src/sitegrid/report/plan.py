"""The opening of the report: the plan in at most four plain sentences, and one table.

The plan is VALUE's choice, or else the cheapest scheme's, with quotas if the study has them.
"""

from collections.abc import Collection, Mapping

import pandas as pd

from sitegrid.config.study import Study
from sitegrid.config.sweeps import Run, years_of
from sitegrid.core.countries import NO_COUNTRY, name_of_country
from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.report.document import Table
from sitegrid.report.finding import TIE
from sitegrid.report.summary import base_runs
from sitegrid.report.wording import counted
from sitegrid.schemes.table import SCHEMES

Results = Mapping[str, pd.DataFrame]
_BUILT_GW = 0.005
_LEAST_SHOWN = 0.05
"""The least number that does not round to 0.0."""
_TECHNOLOGIES = {"offshore": "offshore wind", "ccgt": "gas plants", "ocgt": "peaking gas plants", "pv": "solar panels"}
_COST_ITEMS = {"capex": "cost of building", "fom": "upkeep of", "vom": "running cost of", "fuel": "price of fuel for"}


def plain_name(scheme: str) -> str:
    """Return words such as "the sites with the highest output"."""
    return SCHEMES[scheme].description.removeprefix("selects ")


def compared_runs(results: Results) -> pd.DataFrame:
    """Return the runs of the base case among which the plan is one. Designs that were operated come first."""
    summary = results["summary"]
    one_year, several_years = (base_runs(summary, several) for several in (False, True))
    groups = [one_year, several_years, summary.head(1)]
    if "operation" in results:
        base = pd.concat([several_years, one_year])
        operated = base[base.run.isin(results["operation"].run)]
        groups.insert(0, operated[operated.weather_year.isin(operated.weather_year.head(1))])
    return next(group for group in groups if len(group))


def chosen_runs(results: Results, siting_years: Collection[int]) -> pd.DataFrame:
    """Return the plan's runs: one design, or else a system for each year."""
    runs = _runs_to_choose_from(results)
    if (runs.scheme == "VALUE").any():
        return runs[runs.scheme == "VALUE"]
    cheapest = _deciding_costs(runs, siting_years).mean().idxmin()
    return runs[runs.scheme == cheapest]


def _runs_to_choose_from(results: Results) -> pd.DataFrame:
    runs = compared_runs(results)
    return runs[runs.partitioned == runs.partitioned.max()]


def _deciding_costs(runs: pd.DataFrame, siting_years: Collection[int]) -> pd.DataFrame:
    """Return the costs, by year and scheme, on which the cheapest scheme is picked.

    Years that were kept back count only if the schemes have no other year in common.
    """
    costs = runs.pivot(index="weather_year", columns="scheme", values="system_cost_meur")
    shared = costs.dropna()
    seen = shared.loc[[year for year in shared.index if set(years_of(year)) <= set(siting_years)]]
    return next(table for table in (seen, shared, costs) if len(table))


def _years_seen(study: Study, results: Results, runs: pd.DataFrame) -> set[int]:
    """Return the years that played a part in the plan: in its sites, in picking its scheme, or in its design."""
    is_value = runs.scheme.iloc[0] == "VALUE"
    years = study.value_years()[0] if is_value else study.siting_years()
    labels = list(runs.weather_year) if _were_operated(runs, results) else []
    deciding = _deciding_costs(_runs_to_choose_from(results), years)
    if not is_value and len(deciding.columns) > 1:
        labels += list(deciding.index)
    return set(years).union(*map(years_of, labels))


def _farms(results: Results, runs: pd.DataFrame) -> pd.DataFrame:
    """Return the plan's farms, with the mean of its runs. Their output is that of one year."""
    farms = results["farms"][results["farms"].run.isin(runs.run)]
    columns = ["built_gw", "existing_gw", "available_twh"]
    farms = farms.reindex(columns=["site", "country", *columns]).astype(dict.fromkeys(columns, float))
    years_per_run = len(years_of(runs.weather_year.iloc[0]))
    farms["available_twh"] /= years_per_run
    means = farms.groupby(["site", "country"], sort=False).mean().reset_index()
    return means.assign(new_gw=(means.built_gw - means.existing_gw).clip(lower=0))


def _country(code: str) -> str:
    return "the study's area" if code == NO_COUNTRY else name_of_country(code)


def table(study: Study, results: Results) -> Table:
    """Return what to build in each country."""
    runs = chosen_runs(results, study.siting_years())
    farms = _farms(results, runs)
    rows = []
    for country, sites in [*farms.groupby(farms.country.map(_country)), ("All", farms)]:
        built = sites[sites.new_gw > _BUILT_GW].sort_values("new_gw", ascending=False)
        rows.append(
            {
                "country": country,
                "sites_to_build": len(built),
                "new_gw": sites.new_gw.sum(),
                "existing_gw": sites.existing_gw.sum(),
                "output_twh": sites.available_twh.sum(),
                "largest_new_site": built.site.iloc[0] if len(built) else None,
            }
        )
    frame = pd.DataFrame(rows[:-1]).reindex(columns=list(rows[0])).sort_values("new_gw", ascending=False)
    span = _span(runs.hours.min() / len(years_of(runs.weather_year.iloc[0])))
    caption = f"Where to build offshore wind. The output of new and existing farms is in TWh {span}."
    if len(runs) > 1:
        caption += f" Capacities are the mean of {len(runs)} power systems, each sized for one year of weather."
    return Table(pd.DataFrame([*frame.to_dict("records"), rows[-1]]), caption)


def sentences(study: Study, results: Results) -> list[str]:
    """Return where to build, what that costs, what it saves, and what moves the cost most."""
    runs = chosen_runs(results, study.siting_years())
    costs = _costs_by_year(results)
    own_key = (runs.scheme.iloc[0], bool(runs.partitioned.iloc[0]))
    is_operated = _were_operated(runs, results)
    seen = _years_seen(study, results, runs)
    own = costs[own_key].dropna()
    unseen = own[[not seen.intersection(years_of(year)) for year in own.index]]
    tested = unseen if len(unseen) else own
    hours = results["operation"].hours.min() if is_operated else runs.hours.min()
    years_per_run = 1 if is_operated else len(years_of(runs.weather_year.iloc[0]))
    span = _span(hours / years_per_run)
    how = "sized once and then left unchanged" if is_operated else "sized for the weather that it meets"
    cost = (
        f"Extending and running the power system, {how}, then costs {tested.mean() / years_per_run:,.0f} million EUR "
        f"{span}, in the weather of {_years_in_words(tested.index)}{_shortfalls(runs, results, tested.index)}."
    )
    # A selection with quotas meets their total too, so it is a rival to one without.
    rivals = [key for key in costs if key[0] != own_key[0] and key[1] >= own_key[1]]
    saving = _saving(tested, costs.loc[tested.index, rivals].dropna(axis=1), is_kept_back=bool(len(unseen)))
    return [
        _where(_farms(results, runs), own_key[0]),
        cost,
        *saving,
        _largest_effect(study, results["summary"], own_key),
    ]


def _span(hours_per_year: float) -> str:
    if abs(hours_per_year / HOURS_PER_YEAR - 1) < 0.01:
        return "a year"
    return f"for the {hours_per_year / 24:,.0f} days of a year that were studied"


def _shortfalls(runs: pd.DataFrame, results: Results, years: pd.Index) -> str:
    """Return a clause on the demand that the plan's design leaves unserved and the CO2 beyond its budget, if any."""
    if not _were_operated(runs, results):
        return ""
    operation = results["operation"]
    own = operation[operation.run.isin(runs.run) & operation.weather_year.isin(years)]
    excess_mt = (own.co2_mt - own.co2_budget_mt).max()
    parts = []
    if own.unserved_gwh.max() >= _LEAST_SHOWN:
        parts.append(f"leaving up to {own.unserved_gwh.max():,.1f} GWh of demand unserved")
    if excess_mt >= _LEAST_SHOWN:
        parts.append(f"emitting up to {excess_mt:,.1f} million tonnes of CO2 above the limit")
    return f", with a charge for {' and for '.join(parts)}" if parts else ""


def _were_operated(runs: pd.DataFrame, results: Results) -> bool:
    return "operation" in results and bool(runs.run.isin(results["operation"].run).any())


def _costs_by_year(results: Results) -> pd.DataFrame:
    """Return the cost in each year, with a column for each scheme and rule on quotas."""
    runs = compared_runs(results)
    if _were_operated(runs, results):
        runs = results["operation"][results["operation"].run.isin(runs.run)]
    return runs.pivot(index="weather_year", columns=["scheme", "partitioned"], values="system_cost_meur")


def _years_in_words(labels: pd.Index) -> str:
    years = sorted({year for label in labels for year in years_of(label)})
    if len(years) > 3 and len(years) == years[-1] - years[0] + 1:
        return f"{years[0]} to {years[-1]}"
    return " and ".join(filter(None, [", ".join(map(str, years[:-1])), str(years[-1])]))


def _where(farms: pd.DataFrame, scheme: str) -> str:
    built = farms[farms.new_gw > _BUILT_GW]
    if built.empty:
        return f"Build no new offshore wind: it does not pay at {plain_name(scheme)}."
    by_country = built.groupby("country").new_gw.sum()
    country = _country(by_country.idxmax())
    where = f"in the {country}" if country.startswith(("United ", "Netherlands", "Philippines")) else f"in {country}"
    if len(by_country) > 1:
        where = f"({by_country.max():,.1f} GW of it {where})"
    return (
        f"Build {built.new_gw.sum():,.1f} GW of new offshore wind at {counted(len(built), 'site')} {where}, choosing "
        f"{plain_name(scheme)}."
    )


def _saving(own: pd.Series, rivals: pd.DataFrame, is_kept_back: bool) -> list[str]:
    if rivals.empty:
        return []
    best = rivals.mean().idxmin()
    share = 1 - own.mean() / rivals[best].mean() if rivals[best].mean() else 0
    difference = (
        "the same as" if abs(share) <= TIE else f"{100 * abs(share):.2f} % {'less' if share > 0 else 'more'} than"
    )
    comparison = f"{difference} with the best other way of choosing, which takes {plain_name(best[0])}."
    if is_kept_back:
        return [f"That weather played no part in the choice, and in it the system costs {comparison}"]
    return [f"No weather was kept back to test the choice, and in the same weather the system costs {comparison}"]


def _change_in_words(run: Run, base_wake_strength: float) -> str | None:
    """Say what a run varies, if that is exactly one assumption."""
    changes = [
        f"the {_COST_ITEMS[item]} {_TECHNOLOGIES.get(technology, technology)} at {100 * factor:g} % of the assumed"
        for technology, item, factor in run.cost_changes
        if factor != 1
    ]
    if run.co2_share is not None:
        changes.append(f"a limit on CO2 of {100 * run.co2_share:.3g} % of the emissions of 1990")
    if run.wake_strength is not None:
        more_or_less = "more" if run.wake_strength > base_wake_strength else "less"
        changes.append(f"turbines taking {more_or_less} wind from each other")
    return changes[0] if len(changes) == 1 and not (run.paper_sites or run.radial) else None


def _largest_effect(study: Study, summary: pd.DataFrame, key: tuple[str, bool]) -> str:
    costs = summary.set_index("run").system_cost_meur
    effects = []
    for run in study.runs():
        base = Run(scheme=run.scheme, partitioned=run.partitioned, weather_year=run.weather_year).name
        change = _change_in_words(run, study.offshore.wake_strength)
        if (run.scheme, run.partitioned) == key and change and costs.get(base) and run.name in costs:
            effects.append((change, costs[run.name] / costs[base] - 1))
    if not effects:
        return "The study varies no assumption for this plan, so it cannot say which matters most."
    means = pd.DataFrame(effects, columns=["change", "share"]).groupby("change").share.mean()
    change = means.abs().idxmax()
    verb = "raises" if means[change] > 0 else "lowers"
    percent = 100 * abs(means[change])
    return f"Of the assumptions varied, {change} moves the cost most, and {verb} it by {percent:.1f} %."
