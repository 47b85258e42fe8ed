SCREENS_CELLS = bool(STUDY.inputs.eez and STUDY.inputs.depth)
SITE_SIZE = STUDY.candidates.model_dump(include={"density_mw_per_km2", "reference_area_km2", "usable_share"})
SITE_GRID = GRIDDED.get("weather", []) if STUDY.candidates.reference_area_km2 is None else []


rule screen_cells:
    """The grid cells that may hold a farm."""
    input:
        **PLAN.files("eez", "land", "depth", "farms", "targets"),
        weather=GRIDDED.get("weather", []),
    output:
        candidates=BUILD / "candidates/cells.csv",
    params:
        settings=STUDY.candidates.model_dump(exclude={"reference_area_km2"}),
        countries=STUDY.countries,
        with_quota=sorted(STUDY.siting.quotas),
        bounds=STUDY.bounds,
        hints=PLAN.hints("farms", "targets"),
        code=code("candidates/screen_cells.py"),
    log:
        LOGS / "screen_cells.log",
    benchmark:
        BENCHMARKS / "screen_cells.tsv"
    threads: 1
    resources:
        **BUDGET.grid(),
    script:
        "../scripts/candidates/screen_cells.py"


rule list_candidates:
    """The study's candidates: its own sites if it has any, or else the screened cells, less the exclusion zones."""
    input:
        **(PLAN.files("sites") or {"cells": rules.screen_cells.output.candidates}),
        exclusions=list(PLAN.origins["exclusions"].values()),
        weather=GRIDDED.get("weather", []) if PLAN.exclusions and not STUDY.inputs.sites else [],
    output:
        candidates=RESULTS / "sites/candidates.csv",
        # With the first result of any target.
        format=RESULTS / FORMAT_FILE,
    params:
        exclusions=PLAN.exclusions,
        countries=STUDY.countries,
        legacy_min_mw=STUDY.candidates.legacy_min_mw,
        hints=PLAN.hints("sites"),
        data=STUDY.data_label(),
        code=code("candidates/list_candidates.py"),
    log:
        LOGS / "list_candidates.log",
    localrule: True
    script:
        "../scripts/candidates/list_candidates.py"


rule set_quotas:
    """Sites to select in each country (equations 5 and 6)."""
    input:
        **PLAN.files("targets"),
        weather=SITE_GRID,
        candidates=rules.list_candidates.output.candidates,
    output:
        quotas=BUILD / "candidates/quotas.csv",
    params:
        countries=STUDY.countries,
        site_size=SITE_SIZE,
        stated=STUDY.siting.quotas,
        must_select=True,
        hints=PLAN.hints("targets"),
        code=code("candidates/set_quotas.py"),
    log:
        LOGS / "set_quotas.log",
    localrule: True
    script:
        "../scripts/candidates/set_quotas.py"


use rule set_quotas as survey_cells with:
    input:
        **PLAN.files("targets"),
        weather=SITE_GRID,
        candidates=rules.screen_cells.output.candidates,
    output:
        quotas=BUILD / "candidates/survey.csv",
    params:
        countries=STUDY.candidates.countries or STUDY.countries,
        site_size=SITE_SIZE,
        stated={},
        must_select=False,
        hints=PLAN.hints("targets"),
        code=code("candidates/set_quotas.py"),
    log:
        LOGS / "survey_cells.log",


# Table 1 counts grid cells wherever the study can, even if it then uses its own sites.
SURVEY = (rules.survey_cells if SCREENS_CELLS and STUDY.inputs.sites else rules.set_quotas).output.quotas
