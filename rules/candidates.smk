"""The candidate sites, and how many of them each country gets."""

from sitegrid.workflow.results import FORMAT_FILE

SCREENS_CELLS = bool(study.inputs.eez and study.inputs.depth)
SITE_SIZE = study.candidates.model_dump(include={"density_mw_per_km2", "reference_area_km2", "usable_share"})
SITE_SIZE_GRID = WEATHER_INPUTS.get("weather", []) if study.candidates.reference_area_km2 is None else []


rule screen_cells:
    """The grid cells that may hold a farm."""
    input:
        **plan.files("eez", "land", "depth", "farms", "targets"),
        weather=WEATHER_INPUTS.get("weather", []),
    output:
        candidates=BUILD / "candidates/cells.csv",
        notes=BUILD / "notes/cells.json",
    params:
        settings=study.candidates.model_dump(exclude={"reference_area_km2"}),
        countries=study.countries,
        with_quota=sorted(study.siting.quotas),
        bounds=study.bounds,
        tables=plan.tables("farms", "targets"),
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
    output:
        candidates=RESULTS / "sites/candidates.csv",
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


rule set_quotas:
    """Sites to select in each country (equations 5 and 6)."""
    input:
        **plan.files("targets"),
        weather=SITE_SIZE_GRID,
        candidates=rules.list_candidates.output.candidates,
    output:
        quotas=BUILD / "candidates/quotas.csv",
    params:
        countries=study.countries,
        site_size=SITE_SIZE,
        stated=study.siting.quotas,
        must_select=True,
        tables=plan.tables("targets"),
        code=code("candidates/set_quotas.py"),
    log:
        LOGS / "set_quotas.log",
    localrule: True
    script:
        "../scripts/candidates/set_quotas.py"


use rule set_quotas as survey_cells with:
    input:
        **plan.files("targets"),
        weather=SITE_SIZE_GRID,
        candidates=rules.screen_cells.output.candidates,
    output:
        quotas=BUILD / "candidates/survey.csv",
    params:
        countries=study.candidates.countries or study.countries,
        site_size=SITE_SIZE,
        stated={},
        must_select=False,
        tables=plan.tables("targets"),
        code=code("candidates/set_quotas.py"),
    log:
        LOGS / "survey_cells.log",


# Table 1 counts grid cells wherever the study can, even if it then uses its own sites.
SURVEY = (rules.survey_cells if SCREENS_CELLS and study.inputs.sites else rules.set_quotas).output.quotas
