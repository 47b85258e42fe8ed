"""Stage two: the sizing of the power system around each selection."""


rule build_grid:
    """Bus positions and link lengths."""
    input:
        **plan.files("buses", "links", "land"),
    output:
        buses=BUILD / "buses.csv",
        links=BUILD / "links.csv",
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


# The inputs and params of every rule that sizes the system.
SYSTEM_INPUTS = {
    "assessment": assessment,
    "demand": rules.read_demand.output.demand,
    "onshore": national_series("onshore"),
    "pv": national_series("pv"),
    "hydro": rules.build_hydro.output.hydro,
    "fleet": rules.build_fleet.output.fleet,
    "buses": rules.build_grid.output.buses,
    "links": rules.build_grid.output.links,
}
SOLVING_PARAMS = {
    "step_hours": study.time.step_hours,
    "solver": study.solver,
    "solver_options": study.solver_options,
    "data": study.data_label(),
}


def wake_strength(wildcards):
    strength = RUNS[wildcards.run].wake_strength
    return study.offshore.wake_strength if strength is None else strength


def sites_of_run(wildcards):
    run = RUNS[wildcards.run]
    return selected_sites(run.siting, "paper/" if run.paper_sites else "")


def sizing_settings(wildcards):
    """The section `sizing`, with the run's own CO2 budget if a sweep gives it one."""
    sizing = settings(study.sizing)
    if RUNS[wildcards.run].co2_share is not None:
        sizing["co2_share"] = RUNS[wildcards.run].co2_share
    return sizing


rule size_system:
    """Size and run the power system around one selection of sites (equation 4)."""
    input:
        **SYSTEM_INPUTS,
        **plan.files("technologies"),
        profiles=PROFILES,
        sites=sites_of_run,
    output:
        network=RESULTS / "networks/{run}.nc",
        outcome=BUILD / "outcomes/{run}.json",
    params:
        **SOLVING_PARAMS,
        run=lambda w: RUNS[w.run].model_dump(mode="json"),
        sizing=sizing_settings,
        wake_strength=wake_strength,
        tables=plan.tables("technologies"),
        code=code("sizing/size_system.py"),
    log:
        LOGS / "size_system/{run}.log",
    benchmark:
        BENCHMARKS / "size_system/{run}.tsv"
    threads: study.solver_threads
    resources:
        **estimates.sizing(),
    script:
        "../scripts/sizing/size_system.py"


rule summarise_runs:
    """A row for each sizing run, its costs by technology, and its farms."""
    input:
        outcomes=expand(rules.size_system.output.outcome, run=RUNS),
        networks=expand(rules.size_system.output.network, run=RUNS),
    output:
        summary=RESULTS / "summary.csv",
        costs=RESULTS / "costs.csv",
        farms=RESULTS / "farms.csv",
    params:
        code=code("sizing/summarise_runs.py"),
    log:
        LOGS / "summarise_runs.log",
    localrule: True
    script:
        "../scripts/sizing/summarise_runs.py"
