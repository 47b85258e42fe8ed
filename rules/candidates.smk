SCREENS_CELLS = bool(STUDY.inputs.eez and STUDY.inputs.depth)
SITE_MW = STUDY.candidates.density_mw_per_km2 * STUDY.candidates.reference_area_km2 * STUDY.candidates.usable_share


rule screen_cells:
    """The grid cells that may hold a farm."""
    input:
        **PLAN.files("eez", "land", "depth", "farms", "targets"),
        weather=GRIDDED.get("weather", []),
        code=code("screen_cells.py"),
    output:
        candidates=BUILD / "candidates/cells.csv",
    params:
        settings=STUDY.candidates.model_dump(exclude={"reference_area_km2"}),
        countries=STUDY.countries,
        with_quota=sorted(STUDY.siting.quotas),
        bounds=STUDY.bounds,
        hints=PLAN.hints("farms", "targets"),
    log:
        LOGS / "screen_cells.log",
    benchmark:
        BENCHMARKS / "screen_cells.tsv"
    threads: 1
    resources:
        **BUDGET.grid(),
    script:
        "../scripts/screen_cells.py"


rule list_candidates:
    """The study's candidates: its own sites if it has any, or else the screened cells."""
    input:
        **(PLAN.files("sites") or {"cells": rules.screen_cells.output.candidates}),
        code=code("list_candidates.py"),
    output:
        candidates=RESULTS / "sites/candidates.csv",
    params:
        countries=STUDY.countries,
        legacy_min_mw=STUDY.candidates.legacy_min_mw,
        hints=PLAN.hints("sites"),
        data=STUDY.data_label(),
    log:
        LOGS / "list_candidates.log",
    localrule: True
    script:
        "../scripts/list_candidates.py"


rule set_quotas:
    """Sites to select in each country (equations 5 and 6)."""
    input:
        **PLAN.files("targets"),
        candidates=rules.list_candidates.output.candidates,
        code=code("set_quotas.py"),
    output:
        quotas=BUILD / "candidates/quotas.csv",
    params:
        countries=STUDY.countries,
        site_mw=SITE_MW,
        stated=STUDY.siting.quotas,
        hints=PLAN.hints("targets"),
    log:
        LOGS / "set_quotas.log",
    localrule: True
    script:
        "../scripts/set_quotas.py"


use rule set_quotas as survey_cells with:
    input:
        **PLAN.files("targets"),
        candidates=rules.screen_cells.output.candidates,
        code=code("set_quotas.py"),
    output:
        quotas=BUILD / "candidates/survey.csv",
    params:
        countries=STUDY.candidates.countries or STUDY.countries,
        site_mw=SITE_MW,
        stated={},
        hints=PLAN.hints("targets"),
    log:
        LOGS / "survey_cells.log",


# Table 1 counts grid cells wherever the study can, even if it then uses its own sites.
SURVEY = (rules.survey_cells if SCREENS_CELLS and STUDY.inputs.sites else rules.set_quotas).output.quotas
