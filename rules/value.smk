VALUE_SITINGS = [siting.split("-")[1] for siting in SITINGS if siting.startswith("VALUE")]


rule select_by_value:
    """Choose the sites that lower the cost of the system most, starting from PROD's and COMP's."""
    input:
        **SYSTEM,
        quotas=rules.set_quotas.output.quotas,
        PROD=sites_of("PROD-{partitioning}"),
        COMP=sites_of("COMP-{partitioning}"),
    output:
        sites=sites_of("VALUE-{partitioning}"),
        shapes=RESULTS / "sites/VALUE-{partitioning}.geojson",
        costs=BUILD / "value/{partitioning}.csv",
    params:
        **SOLVING,
        settings=SETTINGS["sizing"],
        years=lambda w: STUDY.value_years()[0],
        composites=lambda w: STUDY.value_composites(),
        rounds=STUDY.siting.value.rounds,
        code=code("siting/select_by_value.py"),
    log:
        LOGS / "select_by_value/{partitioning}.log",
    benchmark:
        BENCHMARKS / "select_by_value/{partitioning}.tsv"
    wildcard_constraints:
        partitioning="partitioned|unpartitioned",
    threads: STUDY.solver_threads
    resources:
        **BUDGET.value(),
    script:
        "../scripts/siting/select_by_value.py"


rule summarise_value:
    """How far each scheme is from the bound on the periods priced, and what VALUE saves in the study's runs."""
    input:
        priced=expand(rules.select_by_value.output.costs, partitioning=VALUE_SITINGS),
        summary=rules.summarise_runs.output.summary,
    output:
        bounds=RESULTS / "value/bounds.csv",
        savings=RESULTS / "value/savings.csv",
    params:
        years=lambda w: STUDY.value_years(),
        data=STUDY.data_label(),
        code=code("report/summarise_value.py"),
    log:
        LOGS / "summarise_value.log",
    localrule: True
    script:
        "../scripts/report/summarise_value.py"
