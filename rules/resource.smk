"""The output, costs and connections of the offshore sites."""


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
        candidates=CANDIDATES,
        snapshots=SNAPSHOTS,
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


ASSESSED_INPUTS = ["sites", "technologies"]
if study.site_costs.enabled:
    ASSESSED_INPUTS += ["land", "depth", "landfalls", "hubs"]
if study.uses_wakes():
    ASSESSED_INPUTS += ["farms"]


rule assess_sites:
    """Each candidate's zone, depth, distances and costs, the wakes around it, and its cost per MWh."""
    input:
        **plan.files(*ASSESSED_INPUTS),
        profiles=PROFILES,
        buses=BUSES if study.site_costs.enabled else [],
        snapshots=SNAPSHOTS,
    output:
        assessment=ASSESSMENT,
        cables=BUILD / "cables.csv",
        prices=BUILD / "site-costs.json",
        notes=BUILD / "notes/assessment.json",
    params:
        for_costs=study.site_costs.enabled,
        for_wakes=study.uses_wakes(),
        site_costs=settings(study.site_costs),
        abroad=study.connections.abroad,
        discount_rate=study.sizing.discount_rate,
        wake_strength=study.offshore.wake_strength,
        density_mw_per_km2=study.candidates.density_mw_per_km2,
        countries=study.countries,
        siting_years=study.siting_years(),
        tables=plan.tables("sites", "technologies", "landfalls", "farms", "hubs"),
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


# What was left out or assumed in reading the zones, the weather and the sites, for the report.
SITE_NOTES = [
    *([rules.screen_cells.output.notes] if SCREENS_CELLS else []),
    *expand(rules.build_profiles.output.notes, under=""),
    *([rules.assess_sites.output.notes] if study.assesses_sites() else []),
]
