"""The figures, the tables and the page."""

from sitegrid.report import catalogue

FIGURES = {item.name: item for item in catalogue.figures(study) if not item.skip_reason}
TABLES = {item.name: item for item in catalogue.tables(study) if not item.skip_reason}
VALUE_SITINGS = [siting for siting in SITINGS if siting.startswith("VALUE-")]


rule summarise_value:
    """How far each scheme is from the bound on the periods priced, and what VALUE saves in the study's runs."""
    input:
        priced=[BUILD / f"value/{siting}.csv" for siting in VALUE_SITINGS],
        summary=rules.summarise_runs.output.summary,
        worth=[BUILD / f"value/{siting}-sites.csv" for siting in VALUE_SITINGS],
        outcomes=[OUTCOMES[name] for name, run in RUNS.items() if run.scheme == "VALUE"],
    output:
        sites=RESULTS / "value/sites.csv",
        bounds=RESULTS / "value/bounds.csv",
        savings=RESULTS / "value/savings.csv",
    params:
        years=lambda w: study.value_years(),
        data=study.data_label(),
        code=code("report/summarise_value.py"),
    log:
        LOGS / "summarise_value.log",
    localrule: True
    script:
        "../scripts/report/summarise_value.py"


rule build_signals:
    """Offshore output and residual demand of each selection."""
    input:
        selections=rules.summarise_sitings.input.selections,
        profiles=PROFILES,
        demand=DEMAND,
    output:
        signals=BUILD / "signals.nc",
    params:
        sitings=SITINGS,
        step_hours=study.time.step_hours,
        code=code("report/build_signals.py"),
    log:
        LOGS / "build_signals.log",
    threads: 1
    resources:
        **estimates.profiles(),
    script:
        "../scripts/report/build_signals.py"


# What figures and tables are made from, by the names that the catalogue uses.
RESULT_FILES = {
    "eez": [],
    **plan.files("land", "eez"),
    "quotas": rules.set_quotas.output.quotas,
    "survey": SURVEY,
    "profiles": PROFILES,
    "assessment": ASSESSMENT,
    "selections": rules.summarise_sitings.input.selections,
    "signals": rules.build_signals.output.signals,
    "fleet": SYSTEM_INPUTS.get("fleet"),
    "hydro": SYSTEM_INPUTS.get("hydro"),
    "buses": BUSES,
    "links": LINKS,
    "farms": rules.summarise_runs.output.farms,
    "lines": rules.summarise_runs.output.lines,
    "summary": rules.summarise_runs.output.summary,
    "costs": rules.summarise_runs.output.costs,
}


def needed_by(items):
    return {name: RESULT_FILES[name] for item in items for name in item.needs}


# Two jobs, so that the maps are drawn even if a sizing run fails.
COST_FIGURES = [name for name, item in FIGURES.items() if "summary" in item.needs]
SITE_FIGURES = [name for name in FIGURES if name not in COST_FIGURES]


rule draw_figures:
    """The paper's figures of sites, signals and the network, for this study."""
    input:
        **needed_by(FIGURES[name] for name in SITE_FIGURES),
    output:
        pdf=expand(RESULTS / "figures/{name}.pdf", name=SITE_FIGURES),
        png=expand(RESULTS / "figures/{name}.png", name=SITE_FIGURES),
    params:
        data=study.data_label(),
        code=code("report/draw_figures.py"),
    log:
        LOGS / "draw_figures.log",
    localrule: True
    script:
        "../scripts/report/draw_figures.py"


use rule draw_figures as draw_cost_figures with:
    input:
        **needed_by(FIGURES[name] for name in COST_FIGURES),
    output:
        pdf=expand(RESULTS / "figures/{name}.pdf", name=COST_FIGURES),
        png=expand(RESULTS / "figures/{name}.png", name=COST_FIGURES),
    log:
        LOGS / "draw_cost_figures.log",


# The paper's own values, for the tables in which they stand beside the study's.
PUBLISHED = {
    name: plan.bundled_file(f"resources/paper/table{item.number}.csv")
    for name, item in TABLES.items()
    if item.number in study.report.published_tables
}


rule write_tables:
    """The paper's tables, for this study."""
    input:
        **needed_by(TABLES.values()),
        published=list(PUBLISHED.values()),
    output:
        csv=expand(RESULTS / "tables/{name}.csv", name=TABLES),
        tex=expand(RESULTS / "tables/{name}.tex", name=TABLES),
    params:
        captions={name: item.caption for name, item in TABLES.items()},
        published=list(PUBLISHED),
        data=study.data_label(),
        code=code("report/write_tables.py"),
    log:
        LOGS / "write_tables.log",
    localrule: True
    script:
        "../scripts/report/write_tables.py"


OUTSIDE_FILES = plan.outside_files()
if WEATHER:
    OUTSIDE_FILES |= {path: path for path in CUTOUTS if path not in OUTSIDE_FILES.values()}


rule record_checksums:
    """The SHA-256 of every input file."""
    input:
        files=list(OUTSIDE_FILES.values()),
    output:
        checksums=RESULTS / "checksums.csv",
    params:
        names=list(OUTSIDE_FILES),
        urls=plan.urls(),
        code=code("report/record_checksums.py"),
    log:
        LOGS / "record_checksums.log",
    resources:
        **estimates.weather(),
    script:
        "../scripts/report/record_checksums.py"


DATASET_NOTES = [BUILD / f"notes/{Path(plan.prepared(key)).name}.json" for key in plan.built_in()]


rule write_report:
    """The report, and beside it the config that made it and the candidates for a GIS."""
    input:
        summary=rules.summarise_runs.output.summary,
        costs=rules.summarise_runs.output.costs,
        sitings=rules.summarise_sitings.output.sitings,
        quotas=rules.set_quotas.output.quotas,
        checksums=rules.record_checksums.output.checksums,
        farms=rules.summarise_runs.output.farms,
        assessment=[ASSESSMENT] if study.assesses_sites() else [],
        candidates=CANDIDATES,
        selections=rules.summarise_sitings.input.selections,
        weather=[] if study.inputs.sites else WEATHER_INPUTS.get("weather", []),
        land=plan.files("land")["land"],
        operation=rules.summarise_operation.output if OPERATIONS else [],
        lines=rules.summarise_runs.output.lines,
        as_given=SYSTEM_INPUTS.get("as_given", []),
        prices=rules.assess_sites.output.prices if study.site_costs.enabled else [],
        value=rules.summarise_value.output if VALUE_SITINGS else [],
        figures=[*rules.draw_figures.output.png, *rules.draw_cost_figures.output.png],
        tables=rules.write_tables.output.csv,
        # The page does not read these, but they belong to its results.
        for_articles=[*rules.draw_figures.output.pdf, *rules.draw_cost_figures.output.pdf, *rules.write_tables.output.tex],
        notes=[*SITE_NOTES, *DATASET_NOTES, *SYSTEM_NOTES],
    output:
        report=RESULTS / "report.html",
        config=RESULTS / "config.yaml",
        candidates=RESULTS / "sites/candidates.gpkg",
    params:
        config=settings(study),
        credits=plan.credits(),
        code=code("report/write_report.py"),
    log:
        LOGS / "write_report.log",
    localrule: True
    script:
        "../scripts/report/write_report.py"
