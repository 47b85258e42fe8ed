"""Each design in other years of weather, with its capacities fixed."""

OPERATIONS = [BUILD / f"operation/{run.name}/{year}.json" for run, year in study.operations()]


rule operate_design:
    """Run one sized system in one year."""
    input:
        **SIZING_INPUTS,
        **plan.files("technologies"),
        profiles=PROFILES,
        sites=sites_of_run,
        design=rules.size_system.output.network,
    output:
        outcome=BUILD / r"operation/{run}/{year,\d+}.json",
    params:
        **SIZING_PARAMS,
        run=lambda w: RUNS[w.run].model_dump(mode="json"),
        sizing=sizing_settings,
        wake_strength=wake_strength,
        tables=plan.tables("technologies"),
        code=code("sizing/operate_design.py"),
    log:
        LOGS / "operate_design/{run}-in-{year}.log",
    benchmark:
        BENCHMARKS / "operate_design/{run}-in-{year}.tsv"
    threads: study.solver_threads
    resources:
        **estimates.operation(),
    script:
        "../scripts/sizing/operate_design.py"


rule summarise_operation:
    """A row for each design and year, and the figure of the plan's worst week."""
    input:
        outcomes=OPERATIONS,
        summary=rules.summarise_runs.output.summary,
    output:
        operation=RESULTS / "operation.csv",
        pdf=RESULTS / "figures/worst-week.pdf",
        png=RESULTS / "figures/worst-week.png",
    params:
        data=study.data_label(),
        siting_years=study.siting_years(),
        code=code("sizing/summarise_operation.py"),
    log:
        LOGS / "summarise_operation.log",
    localrule: True
    script:
        "../scripts/sizing/summarise_operation.py"
