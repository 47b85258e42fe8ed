"""The output of offshore sites, of onshore wind and PV, and of hydro."""

from sitegrid.config.base import family


def own_turbine(wildcards):
    """The key of the user's power curve, if the job uses one."""
    return ["power_curve"] if study_of(wildcards).inputs.power_curve else []


def offshore_settings(wildcards):
    """Without wakes, the user's own series need no turbine."""
    offshore = study_of(wildcards).offshore
    if study.inputs.site_series and not study_of(wildcards).uses_wakes():
        return settings(offshore, "min_factor", "availability")
    return offshore.model_dump(mode="json", exclude={"wake_strength"})


rule build_profiles:
    """Capacity factors of every candidate, from the study's own series or else from the weather."""
    input:
        unpack(lambda w: plan.files(*own_turbine(w))),
        **(plan.files("site_series") or WEATHER_INPUTS),
        candidates=rules.list_candidates.output.candidates,
    output:
        profiles=BUILD / "{under}profiles.nc",
        notes=BUILD / "notes/{under}profiles.json",
    params:
        settings=offshore_settings,
        for_wakes=lambda w: study_of(w).uses_wakes(),
        span=SPAN,
        siting_years=study.siting_years(),
        step_hours=study.time.step_hours,
        tables=lambda w: plan.tables("site_series", *own_turbine(w)),
        code=code("resource/build_profiles.py"),
    log:
        LOGS / "{under}build_profiles.log",
    benchmark:
        BENCHMARKS / "{under}build_profiles.tsv"
    threads: 1
    resources:
        **(estimates.tables() if study.inputs.site_series else estimates.weather()),
    script:
        "../scripts/resource/build_profiles.py"


PROFILES = BUILD / "profiles.nc"
ASSESSED_INPUTS = ["sites", "technologies"]
if study.site_costs.enabled:
    ASSESSED_INPUTS += ["land", "depth", "landfalls"]
if study.uses_wakes():
    ASSESSED_INPUTS += ["farms"]


rule assess_sites:
    """Each candidate's depth, distances and costs, the wakes around it, and its cost per MWh."""
    input:
        **plan.files(*ASSESSED_INPUTS),
        profiles=PROFILES,
        buses=BUILD / "buses.csv" if study.site_costs.enabled else [],
    output:
        assessment=RESULTS / "sites/assessment.csv",
        notes=BUILD / "notes/assessment.json",
    params:
        for_costs=study.site_costs.enabled,
        for_wakes=study.uses_wakes(),
        site_costs=settings(study.site_costs),
        discount_rate=study.sizing.discount_rate,
        wake_strength=study.offshore.wake_strength,
        density_mw_per_km2=study.candidates.density_mw_per_km2,
        countries=study.countries,
        siting_years=study.siting_years(),
        tables=plan.tables("sites", "technologies", "landfalls", "farms"),
        data=study.data_label(),
        code=code("resource/assess_sites.py"),
    log:
        LOGS / "assess_sites.log",
    benchmark:
        BENCHMARKS / "assess_sites.tsv"
    threads: 1
    resources:
        **estimates.profiles(),
    script:
        "../scripts/resource/assess_sites.py"


def assessment(wildcards):
    """The assessment of the sites, if they differ in costs or wakes."""
    return [rules.assess_sites.output.assessment] if study_of(wildcards).assesses_sites() else []


rule build_fleet:
    """Existing plants by country and technology, with pumped storage sized."""
    input:
        **plan.files("plants", "hydro"),
    output:
        fleet=BUILD / "fleet.csv",
        notes=BUILD / "notes/fleet.json",
    params:
        year=max(study.time.years),
        countries=study.countries,
        phs_hours=study.hydro.phs_hours,
        tables=plan.tables("plants", "hydro"),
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
        **plan.files("land", "plants"),
    output:
        series=BUILD / "national/{kind,onshore|pv|runoff}-from-weather.nc",
        notes=BUILD / "notes/{kind,onshore|pv|runoff}-from-weather.json",
    params:
        settings=lambda w: None if w.kind == "runoff" else settings(getattr(study, w.kind)),
        everywhere=lambda w: may_build(w.kind),
        families=lambda w: FROM_RUNOFF if w.kind == "runoff" else [w.kind],
        tables=plan.tables("plants"),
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
    """Onshore wind or PV by country, from the study's own series."""
    input:
        unpack(lambda w: plan.files(f"{w.kind}_series")),
    output:
        series=BUILD / "national/{kind,onshore|pv}-from-table.nc",
        notes=BUILD / "notes/{kind,onshore|pv}-from-table.json",
    params:
        countries=study.countries,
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


# What was left out or assumed in reading the zones and the weather, for the report.
CONVERTED_KINDS = [kind for kind in ("onshore", "pv") if converts_weather(kind)] + (["runoff"] if NEEDS_RUNOFF else [])
WEATHER_NOTES = [
    *([rules.screen_cells.output.notes] if SCREENS_CELLS else []),
    *expand(rules.build_profiles.output.notes, under=""),
    *([rules.assess_sites.output.notes] if study.assesses_sites() else []),
    *expand(rules.convert_national.output.notes, kind=CONVERTED_KINDS),
]


def table_notes():
    """The files in which the rules above list what their readers warned of, for the tables that the study gives."""
    notes = {
        "plants": [rules.build_fleet.output.notes],
        "onshore_series": expand(rules.read_national.output.notes, kind="onshore"),
        "pv_series": expand(rules.read_national.output.notes, kind="pv"),
        "ror_series": [rules.build_hydro.output.notes],
        "inflow_series": [rules.build_hydro.output.notes],
    }
    own_tables = [key for key in notes if key in plan.sources and key not in plan.built_in()]
    return list(dict.fromkeys(path for key in own_tables for path in notes[key]))
