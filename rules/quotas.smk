"""How many sites each country gets."""

SITE_SIZE = study.candidates.model_dump(include={"density_mw_per_km2", "reference_area_km2", "usable_share"})
SITE_SIZE_GRID = WEATHER_INPUTS.get("weather", []) if study.candidates.reference_area_km2 is None else []
SITE_CHOICES = settings(study.siting, "force_in", "rule_out")


rule set_quotas:
    """Sites to select in each country (equations 5 and 6)."""
    input:
        **plan.files("targets"),
        weather=SITE_SIZE_GRID,
        candidates=CANDIDATES,
    output:
        quotas=QUOTAS,
    params:
        countries=study.countries,
        site_size=SITE_SIZE,
        stated=study.siting.quotas,
        must_select=True,
        choices=SITE_CHOICES,
        by_country=bool(study.siting.force_in) and any(run.partitioned for run in RUNS.values()),
        tables=plan.tables("targets"),
        code=code("candidates/set_quotas.py"),
    log:
        LOGS / "set_quotas.log",
    localrule: True
    script:
        "../scripts/candidates/set_quotas.py"


# Table 1 counts grid cells wherever the study can, even if it then uses its own sites.
SURVEY = rules.set_quotas.output.quotas
if study.inputs.sites and SCREENS_CELLS:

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

    SURVEY = rules.survey_cells.output.quotas
