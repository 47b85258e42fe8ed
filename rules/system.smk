"""The power system of a study that has tables: its grid, load and plants, and the series of these."""

from sitegrid.config.base import family


rule build_grid:
    """Bus positions and link lengths."""
    input:
        **plan.files("buses", "links", "land"),
    output:
        buses=BUSES,
        links=LINKS,
        notes=BUILD / "notes/grid.json",
    params:
        countries=study.countries,
        bounds=study.bounds,
        tables=plan.tables("buses", "links"),
        code=code("sizing/build_grid.py"),
    log:
        LOGS / "build_grid.log",
    localrule: True
    script:
        "../scripts/sizing/build_grid.py"


rule read_demand:
    """Load by period, for each country and each zone."""
    input:
        **plan.files("demand"),
        buses=BUSES,
    output:
        demand=DEMAND,
        notes=BUILD / "notes/demand-gaps.json",
    params:
        span=SPAN,
        step_hours=study.time.step_hours,
        yearly_twh=study.demand.yearly_twh,
        max_gap_hours=study.time.max_demand_gap_hours,
        tables=plan.tables("demand"),
        code=code("inputs/read_demand.py"),
    log:
        LOGS / "read_demand.log",
    benchmark:
        BENCHMARKS / "read_demand.tsv"
    resources:
        **estimates.tables(),
    script:
        "../scripts/inputs/read_demand.py"


rule build_fleet:
    """Existing plants by zone and technology, with pumped storage sized."""
    input:
        **plan.files("plants", "hydro", "buses"),
    output:
        fleet=BUILD / "fleet.csv",
        notes=BUILD / "notes/fleet.json",
    params:
        year=max(study.time.years),
        countries=study.countries,
        phs_hours=study.hydro.phs_hours,
        tables=plan.tables("plants", "hydro", "buses"),
        code=code("resource/build_fleet.py"),
    log:
        LOGS / "build_fleet.log",
    localrule: True
    script:
        "../scripts/resource/build_fleet.py"


# The kinds of hydro plant whose water is derived from runoff, since the study has no series for it.
MEASURED_WATER = {"ror": study.inputs.ror_series, "reservoir": study.inputs.inflow_series}
FROM_RUNOFF = [kind for kind, series in MEASURED_WATER.items() if not series]
NEEDS_RUNOFF = WEATHER and study.inputs.plants and FROM_RUNOFF


def may_build(kind):
    return any(family(name) == kind for name in study.sizing.extendable)


rule convert_national:
    """Onshore wind, PV or runoff from the weather, for the countries that have or may build such plants."""
    input:
        **WEATHER_INPUTS,
        **plan.files("land"),
        fleet=rules.build_fleet.output.fleet,
    output:
        series=BUILD / "national/{kind,onshore|pv|runoff}-from-weather.nc",
        notes=BUILD / "notes/{kind,onshore|pv|runoff}-from-weather.json",
    params:
        settings=lambda w: None if w.kind == "runoff" else settings(getattr(study, w.kind)),
        everywhere=lambda w: may_build(w.kind),
        families=lambda w: FROM_RUNOFF if w.kind == "runoff" else [w.kind],
        step_hours=lambda w: 1 if w.kind == "runoff" else study.time.step_hours,
        countries=study.countries,
        bounds=study.bounds,
        span=SPAN,
        code=code("resource/convert_national.py"),
    log:
        LOGS / "convert_national/{kind}.log",
    benchmark:
        BENCHMARKS / "convert_national/{kind}.tsv"
    threads: 1
    resources:
        **estimates.weather(),
    script:
        "../scripts/resource/convert_national.py"


rule read_national:
    """Onshore wind or PV by country or zone, from the study's own series."""
    input:
        unpack(lambda w: plan.files(f"{w.kind}_series")),
        buses=BUSES,
    output:
        series=BUILD / "national/{kind,onshore|pv}-from-table.nc",
        notes=BUILD / "notes/{kind,onshore|pv}-from-table.json",
    params:
        span=SPAN,
        step_hours=study.time.step_hours,
        tables=lambda w: plan.tables(f"{w.kind}_series"),
        code=code("resource/read_national.py"),
    log:
        LOGS / "read_national/{kind}.log",
    resources:
        **estimates.tables(),
    script:
        "../scripts/resource/read_national.py"


def converts_weather(kind):
    """Whether onshore wind or PV comes from the weather: it has no series, and the study has or may build it."""
    return WEATHER and f"{kind}_series" not in plan.sources and (study.inputs.plants or may_build(kind))


def national_series(kind):
    """The file for onshore wind or PV, if the study has the data for it, and has or may build such plants."""
    if f"{kind}_series" in plan.sources:
        return expand(rules.read_national.output.series, kind=kind)
    return expand(rules.convert_national.output.series, kind=kind) if converts_weather(kind) else []


rule build_hydro:
    """Run-of-river factors and reservoir inflow, each measured or from runoff (equations 8 and 9)."""
    input:
        **plan.files("hydro", "ror_series", "inflow_series"),
        runoff=expand(rules.convert_national.output.series, kind="runoff") if NEEDS_RUNOFF else [],
        fleet=rules.build_fleet.output.fleet,
    output:
        hydro=BUILD / "hydro.nc",
        notes=BUILD / "notes/hydro.json",
    params:
        flood_quantile=study.hydro.flood_quantile if NEEDS_RUNOFF else None,
        span=SPAN,
        step_hours=study.time.step_hours,
        tables=plan.tables("hydro", "ror_series", "inflow_series"),
        code=code("resource/build_hydro.py"),
    log:
        LOGS / "build_hydro.log",
    benchmark:
        BENCHMARKS / "build_hydro.tsv"
    resources:
        **estimates.tables(),
    script:
        "../scripts/resource/build_hydro.py"


def table_notes():
    """The files in which the rules above list what their readers warned of, for the tables that the study gives."""
    notes = {
        "buses": [rules.build_grid.output.notes],
        "plants": [rules.build_fleet.output.notes],
        "onshore_series": expand(rules.read_national.output.notes, kind="onshore"),
        "pv_series": expand(rules.read_national.output.notes, kind="pv"),
        "ror_series": [rules.build_hydro.output.notes],
        "inflow_series": [rules.build_hydro.output.notes],
    }
    own_tables = [key for key in notes if key in plan.sources and key not in plan.built_in()]
    return list(dict.fromkeys(path for key in own_tables for path in notes[key]))


CONVERTED_KINDS = [kind for kind in ("onshore", "pv") if converts_weather(kind)] + (["runoff"] if NEEDS_RUNOFF else [])

# What the rules of later stages read of the system, as in network.smk.
OTHER_FARMS = []
SYSTEM_INPUTS = {
    "demand": DEMAND,
    "onshore": national_series("onshore"),
    "pv": national_series("pv"),
    "hydro": rules.build_hydro.output.hydro,
    "fleet": rules.build_fleet.output.fleet,
    "links": LINKS,
}
SYSTEM_PARAMS = {"step_hours": study.time.step_hours}
SYSTEM_NOTES = [
    *expand(rules.convert_national.output.notes, kind=CONVERTED_KINDS),
    rules.read_demand.output.notes,
    *table_notes(),
]
