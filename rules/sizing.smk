rule build_grid:
    """Bus positions and link lengths."""
    input:
        **PLAN.files("buses", "links", "land"),
    output:
        buses=BUILD / "buses.csv",
        links=BUILD / "links.csv",
    params:
        countries=STUDY.countries,
        bounds=STUDY.bounds,
        hints=PLAN.hints("buses", "links"),
        code=code("sizing/build_grid.py"),
    log:
        LOGS / "build_grid.log",
    localrule: True
    script:
        "../scripts/sizing/build_grid.py"


# The inputs and params of every rule that sizes the system.
SYSTEM = {
    **PLAN.files("technologies"),
    "profiles": rules.build_profiles.output.profiles,
    "demand": rules.read_demand.output.demand,
    "onshore": national_series("onshore"),
    "pv": national_series("pv"),
    "hydro": rules.build_hydro.output.hydro,
    "fleet": rules.build_fleet.output.fleet,
    "buses": rules.build_grid.output.buses,
    "links": rules.build_grid.output.links,
}
SOLVING = {
    "step_hours": STUDY.time.step_hours,
    "solver": STUDY.solver,
    "solver_options": STUDY.solver_options,
    "hints": PLAN.hints("technologies"),
    "data": STUDY.data_label(),
}


def sizing_settings(wildcards):
    budget = RUNS[wildcards.run].co2_share
    return SETTINGS["sizing"] | ({} if budget is None else {"co2_share": budget})


rule size_system:
    """Size and run the power system around one selection of sites (equation 4)."""
    input:
        **SYSTEM,
        sites=lambda w: sites_of(RUNS[w.run].siting),
    output:
        network=RESULTS / "networks/{run}.nc",
        outcome=BUILD / "outcomes/{run}.json",
    params:
        **SOLVING,
        run=lambda w: RUNS[w.run].model_dump(mode="json"),
        settings=sizing_settings,
        code=code("sizing/size_system.py"),
    log:
        LOGS / "size_system/{run}.log",
    benchmark:
        BENCHMARKS / "size_system/{run}.tsv"
    threads: STUDY.solver_threads
    resources:
        **BUDGET.sizing(),
    script:
        "../scripts/sizing/size_system.py"


rule summarise_runs:
    """A row for each sizing run, and its costs by technology."""
    input:
        outcomes=expand(rules.size_system.output.outcome, run=RUNS),
        networks=expand(rules.size_system.output.network, run=RUNS),
    output:
        summary=RESULTS / "summary.csv",
        costs=RESULTS / "costs.csv",
    params:
        code=code("sizing/summarise_runs.py"),
    log:
        LOGS / "summarise_runs.log",
    localrule: True
    script:
        "../scripts/sizing/summarise_runs.py"
