from sitegrid.config.base import family


rule build_profiles:
    """Capacity factors of every candidate, from the study's own series or else from the weather."""
    input:
        **(PLAN.files("site_series") or GRIDDED),
        candidates=rules.list_candidates.output.candidates,
    output:
        profiles=BUILD / "profiles.nc",
    params:
        settings=STUDY.offshore.model_dump(include={"min_factor"} if STUDY.inputs.site_series else None),
        span=SPAN,
        step_hours=STUDY.time.step_hours,
        hints=PLAN.hints("site_series"),
        code=code("resource/build_profiles.py"),
    log:
        LOGS / "build_profiles.log",
    benchmark:
        BENCHMARKS / "build_profiles.tsv"
    threads: 1
    resources:
        **(BUDGET.light() if STUDY.inputs.site_series else BUDGET.weather()),
    script:
        "../scripts/resource/build_profiles.py"


rule build_fleet:
    """Existing plants by country and technology, with pumped storage sized."""
    input:
        **PLAN.files("plants", "hydro"),
    output:
        fleet=BUILD / "fleet.csv",
    params:
        countries=STUDY.countries,
        phs_hours=STUDY.hydro.phs_hours,
        hints=PLAN.hints("plants", "hydro"),
        code=code("resource/build_fleet.py"),
    log:
        LOGS / "build_fleet.log",
    localrule: True
    script:
        "../scripts/resource/build_fleet.py"


FROM_RUNOFF = [name for name, key in (("ror", "ror_series"), ("reservoir", "inflow_series")) if key not in PLAN.sources]
NEEDS_RUNOFF = WEATHER and STUDY.inputs.plants and FROM_RUNOFF


def may_build(kind):
    return any(family(name) == kind for name in STUDY.sizing.extendable)


rule convert_national:
    """Onshore wind, PV or runoff from the weather, for the countries that have or may build such plants."""
    input:
        **GRIDDED,
        **PLAN.files("land", "plants"),
    output:
        series=BUILD / "national/{kind,onshore|pv|runoff}-from-weather.nc",
    params:
        settings=lambda w: SETTINGS.get(w.kind),
        everywhere=lambda w: may_build(w.kind),
        families=lambda w: FROM_RUNOFF if w.kind == "runoff" else [w.kind],
        hints=PLAN.hints("plants"),
        step_hours=lambda w: 1 if w.kind == "runoff" else STUDY.time.step_hours,
        countries=STUDY.countries,
        bounds=STUDY.bounds,
        span=SPAN,
        code=code("resource/convert_national.py"),
    log:
        LOGS / "convert_national/{kind}.log",
    benchmark:
        BENCHMARKS / "convert_national/{kind}.tsv"
    threads: 1
    resources:
        **BUDGET.weather(),
    script:
        "../scripts/resource/convert_national.py"


rule read_national:
    """Onshore wind or PV by country, from the study's own series."""
    input:
        unpack(lambda w: PLAN.files(f"{w.kind}_series")),
    output:
        series=BUILD / "national/{kind,onshore|pv}-from-table.nc",
    params:
        countries=STUDY.countries,
        span=SPAN,
        step_hours=STUDY.time.step_hours,
        hints=lambda w: PLAN.hints(f"{w.kind}_series"),
        code=code("resource/read_national.py"),
    log:
        LOGS / "read_national/{kind}.log",
    resources:
        **BUDGET.light(),
    script:
        "../scripts/resource/read_national.py"


def national_series(kind):
    """The file for onshore wind or PV, if the study has a way to it and could use it."""
    if f"{kind}_series" in PLAN.sources:
        return expand(rules.read_national.output.series, kind=kind)
    could_use = STUDY.inputs.plants or may_build(kind)
    return expand(rules.convert_national.output.series, kind=kind) if WEATHER and could_use else []


rule build_hydro:
    """Run-of-river factors and reservoir inflow, each measured or from runoff (equations 8 and 9)."""
    input:
        **PLAN.files("hydro", "ror_series", "inflow_series"),
        runoff=expand(rules.convert_national.output.series, kind="runoff") if NEEDS_RUNOFF else [],
        fleet=rules.build_fleet.output.fleet,
    output:
        hydro=BUILD / "hydro.nc",
    params:
        flood_quantile=STUDY.hydro.flood_quantile if NEEDS_RUNOFF else None,
        span=SPAN,
        step_hours=STUDY.time.step_hours,
        hints=PLAN.hints("hydro", "ror_series", "inflow_series"),
        code=code("resource/build_hydro.py"),
    log:
        LOGS / "build_hydro.log",
    benchmark:
        BENCHMARKS / "build_hydro.tsv"
    resources:
        **BUDGET.light(),
    script:
        "../scripts/resource/build_hydro.py"
