FIGURES = {item.name: item for item in catalogue.figures(STUDY) if not item.lack}
TABLES = {item.name: item for item in catalogue.tables(STUDY) if not item.lack}


rule build_signals:
    """Offshore output and residual demand of each selection."""
    input:
        selections=rules.summarise_sitings.input.selections,
        profiles=rules.build_profiles.output.profiles,
        demand=rules.read_demand.output.demand,
    output:
        signals=BUILD / "signals.nc",
    params:
        sitings=SITINGS,
        step_hours=STUDY.time.step_hours,
        code=code("report/build_signals.py"),
    log:
        LOGS / "build_signals.log",
    threads: 1
    resources:
        **BUDGET.profiles(),
    script:
        "../scripts/report/build_signals.py"


MATERIAL = {
    "eez": [],
    **PLAN.files("land", "eez"),
    "candidates": rules.list_candidates.output.candidates,
    "quotas": rules.set_quotas.output.quotas,
    "survey": SURVEY,
    "profiles": rules.build_profiles.output.profiles,
    "selections": rules.summarise_sitings.input.selections,
    "signals": rules.build_signals.output.signals,
    "fleet": rules.build_fleet.output.fleet,
    "hydro": rules.build_hydro.output.hydro,
    "buses": rules.build_grid.output.buses,
    "links": rules.build_grid.output.links,
    "summary": rules.summarise_runs.output.summary,
    "costs": rules.summarise_runs.output.costs,
}


def published_table(wildcards):
    number = TABLES[wildcards.name].number
    return [PLAN.home / f"resources/paper/table{number}.csv"] * (number in STUDY.report.published_tables)


rule draw_figure:
    """One of the paper's figures, for this study."""
    input:
        unpack(lambda w: {name: MATERIAL[name] for name in FIGURES[w.name].needs}),
    output:
        pdf=RESULTS / "figures/{name}.pdf",
        png=RESULTS / "figures/{name}.png",
    params:
        data=STUDY.data_label(),
        code=code("report/draw_figure.py"),
    log:
        LOGS / "draw_figure/{name}.log",
    wildcard_constraints:
        name="|".join(FIGURES),
    localrule: True
    script:
        "../scripts/report/draw_figure.py"


rule write_table:
    """One of the paper's tables, for this study."""
    input:
        unpack(lambda w: {name: MATERIAL[name] for name in TABLES[w.name].needs}),
        published=published_table,
    output:
        csv=RESULTS / "tables/{name}.csv",
        tex=RESULTS / "tables/{name}.tex",
    params:
        caption=lambda w: TABLES[w.name].caption,
        data=STUDY.data_label(),
        code=code("report/write_table.py"),
    log:
        LOGS / "write_table/{name}.log",
    wildcard_constraints:
        name="|".join(TABLES),
    localrule: True
    script:
        "../scripts/report/write_table.py"


OUTSIDE_FILES = PLAN.outside_files()
OUTSIDE_FILES |= {path: path for path in PLAN.weather_files() if path not in OUTSIDE_FILES.values()}


rule record_checksums:
    """The SHA-256 of every input file."""
    input:
        files=list(OUTSIDE_FILES.values()),
    output:
        checksums=RESULTS / "checksums.csv",
    params:
        names=list(OUTSIDE_FILES),
        urls={name: pin.url for name, pin in PLAN.downloads.items()},
        code=code("report/record_checksums.py"),
    log:
        LOGS / "record_checksums.log",
    resources:
        **BUDGET.weather(),
    script:
        "../scripts/report/record_checksums.py"


rule write_report:
    """The report, and beside it the config that made it."""
    input:
        summary=rules.summarise_runs.output.summary,
        costs=rules.summarise_runs.output.costs,
        sitings=rules.summarise_sitings.output.sitings,
        quotas=rules.set_quotas.output.quotas,
        checksums=rules.record_checksums.output.checksums,
        value=rules.summarise_value.output if VALUE_SITINGS else [],
        figures=expand(rules.draw_figure.output.png, name=FIGURES),
        tables=expand(rules.write_table.output.csv, name=TABLES),
        for_articles=expand(rules.draw_figure.output.pdf, name=FIGURES) + expand(rules.write_table.output.tex, name=TABLES),
        notes=[BUILD / f"notes/{Path(PLAN.prepared(key)).name}.json" for key in PLAN.dataset_keys()] + [rules.read_demand.output.notes],
    output:
        report=RESULTS / "report.html",
        config=RESULTS / "config.yaml",
    params:
        config=SETTINGS,
        credits=PLAN.credits(),
        code=code("report/write_report.py"),
        templates=TEMPLATES,
    log:
        LOGS / "write_report.log",
    localrule: True
    script:
        "../scripts/report/write_report.py"
