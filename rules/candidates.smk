"""The candidate sites: the user's own, or cells of the weather's grid."""

SCREENS_CELLS = bool(study.inputs.eez and study.inputs.depth)
# A user's network has its own existing farms, so there they make no legacy cells.
LEGACY_FARMS = [] if study.inputs.network else ["farms"]


rule screen_cells:
    """The grid cells that may hold a farm."""
    input:
        **plan.files("eez", "land", "depth", *LEGACY_FARMS, "targets"),
        weather=WEATHER_INPUTS.get("weather", []),
    output:
        candidates=BUILD / "candidates/cells.csv",
        notes=BUILD / "notes/cells.json",
    params:
        settings=study.candidates.model_dump(exclude={"reference_area_km2"}),
        countries=study.countries,
        with_quota=sorted(study.siting.quotas),
        bounds=study.bounds,
        tables=plan.tables(*LEGACY_FARMS, "targets"),
        code=code("candidates/screen_cells.py"),
    log:
        LOGS / "screen_cells.log",
    benchmark:
        BENCHMARKS / "screen_cells.tsv"
    threads: 1
    resources:
        **estimates.screening(),
    script:
        "../scripts/candidates/screen_cells.py"


rule list_candidates:
    """The study's candidates: its own sites if it has any, or else the screened cells, less the exclusion zones."""
    input:
        **(plan.files("sites") or {"cells": rules.screen_cells.output.candidates}),
        **plan.files("exclusions"),
        weather=WEATHER_INPUTS.get("weather", []) if study.inputs.exclusions and not study.inputs.sites else [],
        other_farms=OTHER_FARMS,
    output:
        candidates=CANDIDATES,
        # Every target needs the candidates, so the format is recorded with them.
        format=RESULTS / FORMAT_FILE,
    params:
        exclusions=plan.tables("exclusions").get("exclusions", []),
        countries=study.countries,
        legacy_min_mw=study.candidates.legacy_min_mw,
        for_costs=study.site_costs.enabled,
        for_wakes=study.uses_wakes(),
        tables=plan.tables("sites"),
        data=study.data_label(),
        code=code("candidates/list_candidates.py"),
    log:
        LOGS / "list_candidates.log",
    localrule: True
    script:
        "../scripts/candidates/list_candidates.py"
