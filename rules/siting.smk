"""Stage one: the selection of sites, under each scheme of sitegrid.schemes.table.

These rules have priority over sizing runs, since VALUE is the longest job and its own runs wait for it.
"""

from sitegrid.schemes.table import SCHEMES, starts_of

SITINGS = list(dict.fromkeys(run.siting for run in RUNS.values() if not run.paper_sites))


rule build_coverage:
    """Which candidate covers which time window (equation 7)."""
    input:
        profiles=BUILD / "{under}profiles.nc",
        demand=DEMAND,
        quotas=rules.set_quotas.output.quotas,
    output:
        coverage=BUILD / "{under}coverage.nc",
    params:
        windows=settings(study.siting.windows),
        siting_years=study.siting_years(),
        step_hours=study.time.step_hours,
        code=code("siting/build_coverage.py"),
    log:
        LOGS / "{under}build_coverage.log",
    benchmark:
        BENCHMARKS / "{under}build_coverage.tsv"
    priority: 1
    threads: 1
    resources:
        **estimates.profiles(),
    script:
        "../scripts/siting/build_coverage.py"


def scheme_names(sizes_system):
    return "|".join(name for name, scheme in SCHEMES.items() if scheme.sizes_system == sizes_system)


def scheme_starts(wildcards):
    return starts_of(wildcards.scheme, study_of(wildcards))


def scheme_inputs(wildcards):
    scheme = SCHEMES[wildcards.scheme]
    return {
        "quotas": rules.set_quotas.output.quotas,
        "coverage": BUILD / f"{wildcards.under}coverage.nc" if scheme.needs_coverage else [],
        "starts": [selected_sites(f"{name}-{wildcards.partitioning}", wildcards.under) for name in scheme_starts(wildcards)],
    }


# The params of every rule that selects sites.
SITING_PARAMS = {
    "starts": scheme_starts,
    "siting_years": study.siting_years(),
    "floors_gw": study.sizing.min_offshore_gw,
    "choices": SITE_CHOICES,
}


def scheme_settings(wildcards):
    return study.siting.model_dump(mode="json", include=set(SCHEMES[wildcards.scheme].settings))


def scheme_module(wildcards):
    return [SCHEMES[wildcards.scheme].module]


def search_threads(wildcards):
    if "search" not in SCHEMES[wildcards.scheme].settings:
        return 1
    search = study.siting.search
    periods = estimates.periods_per_year * len(study.siting_years())
    # So short a search would leave cores idle for longer, in waiting for all of them, than it could gain by them.
    if periods * search.effort < 500 and not search.algorithm_1() and search.start == "PROD":
        return 1
    return min(search.runs or 8, 8)


rule select_sites:
    """Choose sites under a scheme that does not size the system, such as PROD, COMP and LCOE."""
    input:
        unpack(scheme_inputs),
        profiles=BUILD / "{under}profiles.nc",
        assessment=lambda w: assessment(w) if SCHEMES[w.scheme].needs_costs else [],
        other_farms=OTHER_FARMS,
    output:
        sites=selected_sites("{scheme}-{partitioning}", "{under}"),
        shapes=RESULTS / "sites/{under}{scheme}-{partitioning}.geojson",
    params:
        **SITING_PARAMS,
        siting=scheme_settings,
        data=study.data_label(),
        code=code("siting/select_sites.py", scheme_module),
    log:
        LOGS / "select_sites/{under}{scheme}-{partitioning}.log",
    benchmark:
        BENCHMARKS / "select_sites/{under}{scheme}-{partitioning}.tsv"
    wildcard_constraints:
        scheme=scheme_names(sizes_system=False),
    priority: 1
    threads: search_threads
    resources:
        **estimates.selection(),
    script:
        "../scripts/siting/select_sites.py"


def technologies(look_up, wildcards):
    """What ``plan.files`` or ``plan.tables`` holds for the technologies under a job's assumptions."""
    key = "paper.technologies" if wildcards.under else "technologies"
    return look_up(key)[key]


rule select_by_value:
    """Choose sites under a scheme that sizes the system, such as VALUE."""
    input:
        unpack(scheme_inputs),
        **SIZING_INPUTS,
        technologies=lambda w: technologies(plan.files, w),
        profiles=BUILD / "{under}profiles.nc",
    output:
        sites=selected_sites("{scheme}-{partitioning}", "{under}"),
        shapes=RESULTS / "sites/{under}{scheme}-{partitioning}.geojson",
        costs=BUILD / "value/{under}{scheme}-{partitioning}.csv",
        worth=BUILD / "value/{under}{scheme}-{partitioning}-sites.csv",
    params:
        **SIZING_PARAMS,
        **SITING_PARAMS,
        siting=scheme_settings,
        sizing=lambda w: settings(study_of(w).sizing),
        wake_strength=lambda w: study_of(w).offshore.wake_strength,
        tables=lambda w: {"technologies": technologies(plan.tables, w)} | EMISSIONS_TABLE,
        years=lambda w: study.value_years()[0],
        composites=lambda w: study.value_composites(),
        code=code("siting/select_by_value.py", scheme_module),
    log:
        LOGS / "select_by_value/{under}{scheme}-{partitioning}.log",
    benchmark:
        BENCHMARKS / "select_by_value/{under}{scheme}-{partitioning}.tsv"
    wildcard_constraints:
        scheme=scheme_names(sizes_system=True),
    priority: 1
    threads: study.solver_threads
    resources:
        **estimates.value(),
    script:
        "../scripts/siting/select_by_value.py"


rule summarise_sitings:
    """Score every selection by its mean capacity factor and by the windows that it covers."""
    input:
        selections=[selected_sites(siting) for siting in SITINGS],
        profiles=PROFILES,
        quotas=rules.set_quotas.output.quotas,
        coverage=BUILD / "coverage.nc",
        published=[plan.bundled_file("resources/paper/sitings.csv")] if 3 in study.report.published_tables else [],
    output:
        sitings=RESULTS / "sites/summary.csv",
    params:
        sitings=SITINGS,
        threshold_share=study.siting.threshold_share,
        bound=study.siting.bound,
        data=study.data_label(),
        code=code("siting/summarise_sitings.py"),
    log:
        LOGS / "summarise_sitings.log",
    resources:
        **estimates.profiles(),
    script:
        "../scripts/siting/summarise_sitings.py"
