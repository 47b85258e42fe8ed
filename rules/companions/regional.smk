"""Regional plans: which renewable to build in which region and year."""

from sitegrid.companions.regional.config import Policy

regional_settings = project.companions["regional"]
regional_files = project.plans["regional"]
REGIONAL_TABLES = ("regions", "sources", "years", "potentials", "costs", "trajectories")
REGIONAL_COMPARED = [key for key in ("history", "comparison") if key in regional_files.sources]
REGIONAL_FIGURES = ["capacity", "regions", "flows", "prices", *REGIONAL_COMPARED]
REGIONAL_DATA = regional_settings.data_label()
REGIONAL_RESOURCES = job_resources(lambda _, input: (min(500 + 200 * input.size_mb, 8000), 10))
REGIONAL_FROM_CENSUS = list(regional_files.built_in())


if REGIONAL_FROM_CENSUS:
    IRAN_CENSUS = "jalilian/iran2016census/iran2016census.csv"
    IRAN_COUNTIES = [f"jalilian/iran2016census/shapefile/iran2016census.{part}" for part in ("shp", "shx", "dbf", "prj")]

    rule regional_census:
        """Iran's 16 regions from its census, in the formats that users supply."""
        input:
            census=regional_files.require(REGIONAL_FROM_CENSUS[0], [IRAN_CENSUS]),
            counties=regional_files.require(REGIONAL_FROM_CENSUS[0], IRAN_COUNTIES),
            provinces=regional_files.bundled_file("resources/regional/iran/provinces.csv"),
        output:
            regions=regional_files.prepared("regions"),
            shapes=regional_files.prepared("shapes"),
        params:
            code=code("companions/regional/census.py"),
        log:
            regional_files.logs / "census.log",
        resources:
            **REGIONAL_RESOURCES,
        script:
            "../../scripts/companions/regional/census.py"


rule regional_geography:
    """Which regions are neighbours, and how far apart."""
    input:
        **regional_files.files("regions", "shapes", "links"),
    output:
        links=regional_files.results / "links.csv",
        centres=regional_files.build / "centres.csv",
        **({"shapes": regional_files.build / "shapes.gpkg"} if "shapes" in regional_files.sources else {}),
    params:
        tables=regional_files.tables("regions", "shapes", "links"),
        data=REGIONAL_DATA,
        code=code("companions/regional/geography.py"),
    log:
        regional_files.logs / "geography.log",
    resources:
        **REGIONAL_RESOURCES,
    script:
        "../../scripts/companions/regional/geography.py"


rule regional_plan:
    """The cheapest plan, or why there is none."""
    input:
        **regional_files.files(*REGIONAL_TABLES),
        links=rules.regional_geography.output.links,
    output:
        **{
            name: regional_files.results / f"{name}.csv"
            for name in ("capacity", "build", "flows", "costs", "roles", "balance", "years")
        },
        warnings=regional_files.build / "warnings.json",
    params:
        tables=regional_files.tables(*REGIONAL_TABLES),
        policy=settings(regional_settings, *Policy.model_fields),
        solver_options=regional_settings.solver_options,
        data=REGIONAL_DATA,
        code=code("companions/regional/plan.py"),
    log:
        regional_files.logs / "plan.log",
    benchmark:
        regional_files.benchmarks / "plan.tsv"
    threads: 1
    resources:
        **REGIONAL_RESOURCES,
    script:
        "../../scripts/companions/regional/plan.py"


rule regional_report:
    """The back-test, the figures and the page."""
    input:
        **regional_files.files(*REGIONAL_COMPARED),
        **dict(rules.regional_geography.output.items()),
        **dict(rules.regional_plan.output.items()),
        provenance=regional_files.build / "provenance.json",
    output:
        report=regional_files.results / "report.html",
        png=[regional_files.results / f"figures/{name}.png" for name in REGIONAL_FIGURES],
        pdf=[regional_files.results / f"figures/{name}.pdf" for name in REGIONAL_FIGURES],
        **({"backtest": regional_files.results / "backtest.csv"} if "history" in REGIONAL_COMPARED else {}),
    params:
        tables=regional_files.tables(*REGIONAL_COMPARED),
        figures=REGIONAL_FIGURES,
        formulation=regional_settings.formulation,
        currency=regional_settings.currency,
        from_census=REGIONAL_FROM_CENSUS,
        code=code("companions/regional/report.py"),
    log:
        regional_files.logs / "report.log",
    resources:
        **REGIONAL_RESOURCES,
    script:
        "../../scripts/companions/regional/report.py"


rule regional:
    """A regional plan, to its report."""
    input:
        rules.regional_report.output,
