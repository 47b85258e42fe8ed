"""Stage two: the sizing of the power system around each selection."""


def hub_cables(wildcards):
    return [rules.assess_sites.output.cables] if study_of(wildcards).inputs.hubs else []


def sites_have_buses(wildcards):
    """Without site costs, sizing takes each site to the nearest bus."""
    return study_of(wildcards).site_costs.enabled or study.inputs.candidates_are_generators()


# The inputs and params of every rule that sizes the system.
SIZING_INPUTS = {**SYSTEM_INPUTS, "buses": BUSES, "other_farms": OTHER_FARMS, "assessment": assessment, "cables": hub_cables}
SIZING_PARAMS = {**SOLVING_PARAMS, **SYSTEM_PARAMS, "sites_have_buses": sites_have_buses, "abroad": study.connections.abroad}
EMISSIONS_TABLE = plan.tables("buses") if study.inputs.network else {}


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
        **SIZING_INPUTS,
        **plan.files("technologies"),
        profiles=PROFILES,
        sites=sites_of_run,
    output:
        network=RESULTS / "networks/{run}.nc",
        outcome=BUILD / "outcomes/{run}.json",
    params:
        **SIZING_PARAMS,
        run=lambda w: RUNS[w.run].model_dump(mode="json"),
        sizing=sizing_settings,
        wake_strength=wake_strength,
        tables=plan.tables("technologies") | EMISSIONS_TABLE,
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
    """A row for each sizing run, its costs by technology, its farms and its lines."""
    input:
        outcomes=expand(rules.size_system.output.outcome, run=RUNS),
        networks=expand(rules.size_system.output.network, run=RUNS),
    output:
        summary=RESULTS / "summary.csv",
        costs=RESULTS / "costs.csv",
        farms=RESULTS / "farms.csv",
        lines=RESULTS / "lines.csv",
    params:
        code=code("sizing/summarise_runs.py"),
    log:
        LOGS / "summarise_runs.log",
    localrule: True
    script:
        "../scripts/sizing/summarise_runs.py"
