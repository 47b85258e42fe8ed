rule build_coverage:
    """Which candidate covers which time window (equation 7)."""
    input:
        profiles=rules.build_profiles.output.profiles,
        demand=rules.read_demand.output.demand,
        quotas=rules.set_quotas.output.quotas,
    output:
        coverage=BUILD / "coverage.nc",
    params:
        windows=SETTINGS["siting"]["windows"],
        step_hours=STUDY.time.step_hours,
        code=code("siting/build_coverage.py"),
    log:
        LOGS / "build_coverage.log",
    benchmark:
        BENCHMARKS / "build_coverage.tsv"
    threads: 1
    resources:
        **BUDGET.profiles(),
    script:
        "../scripts/siting/build_coverage.py"


rule select_sites:
    """Choose sites under one scheme."""
    input:
        profiles=rules.build_profiles.output.profiles,
        quotas=rules.set_quotas.output.quotas,
        coverage=lambda w: rules.build_coverage.output.coverage if w.scheme == "COMP" else [],
    output:
        sites=RESULTS / "sites/{scheme}-{partitioning}.csv",
        shapes=RESULTS / "sites/{scheme}-{partitioning}.geojson",
    params:
        search=lambda w: SETTINGS["siting"]["search"] if w.scheme == "COMP" else None,
        threshold_share=lambda w: STUDY.siting.threshold_share if w.scheme == "COMP" else None,
        data=STUDY.data_label(),
        code=code("siting/select_sites.py"),
    log:
        LOGS / "select_sites/{scheme}-{partitioning}.log",
    benchmark:
        BENCHMARKS / "select_sites/{scheme}-{partitioning}.tsv"
    wildcard_constraints:
        scheme="PROD|COMP",
        partitioning="partitioned|unpartitioned",
    threads: lambda w: min(STUDY.siting.search.runs or 8, 8) if w.scheme == "COMP" else 1
    resources:
        **BUDGET.search(STUDY.siting.search),
    script:
        "../scripts/siting/select_sites.py"


def sites_of(siting):
    scheme, partitioning = siting.split("-")
    return rules.select_sites.output.sites.format(scheme=scheme, partitioning=partitioning)


rule summarise_sitings:
    """Score every selection on both criteria."""
    input:
        selections=[sites_of(siting) for siting in SITINGS],
        profiles=rules.build_profiles.output.profiles,
        quotas=rules.set_quotas.output.quotas,
        coverage=rules.build_coverage.output.coverage,
        published=[PLAN.home / "resources/paper/sitings.csv"] * (3 in STUDY.report.published_tables),
    output:
        sitings=RESULTS / "sites/summary.csv",
    params:
        sitings=SITINGS,
        threshold_share=STUDY.siting.threshold_share,
        bound=STUDY.siting.bound,
        data=STUDY.data_label(),
        code=code("siting/summarise_sitings.py"),
    log:
        LOGS / "summarise_sitings.log",
    resources:
        **BUDGET.profiles(),
    script:
        "../scripts/siting/summarise_sitings.py"
