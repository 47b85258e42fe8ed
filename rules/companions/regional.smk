from sitegrid.companions.regional.config import Policy

REGIONAL = COMPANIONS["regional"]
REGIONAL.suffixes["shapes"] = ".gpkg"
REGIONAL_TABLES = ("regions", "sources", "years", "potentials", "costs", "trajectories")
REGIONAL_BESIDE = [key for key in ("history", "comparison") if key in REGIONAL.sources]
REGIONAL_FIGURES = ["capacity", "regions", "flows", "prices", *REGIONAL_BESIDE]
REGIONAL_DATA = REGIONAL.settings.data_label()
REGIONAL_RESOURCES = resources(lambda _, input: (min(500 + 200 * input.size_mb, 8000), 10))
REGIONAL_FROM_CENSUS = [key for key in REGIONAL.sources if REGIONAL.is_built_in(key)]


if REGIONAL_FROM_CENSUS:
    IRAN_CENSUS = "jalilian/iran2016census/iran2016census.csv"
    IRAN_COUNTIES = [f"jalilian/iran2016census/shapefile/iran2016census.{part}" for part in ("shp", "shx", "dbf", "prj")]

    rule regional_census:
        """Iran's 16 regions from its census, in the formats that users supply."""
        input:
            census=REGIONAL.pinned(REGIONAL_FROM_CENSUS[0], [IRAN_CENSUS]),
            counties=REGIONAL.pinned(REGIONAL_FROM_CENSUS[0], IRAN_COUNTIES),
            provinces=HOME / "resources/regional/iran/provinces.csv",
        output:
            regions=REGIONAL.prepared("regions"),
            shapes=REGIONAL.prepared("shapes"),
        params:
            code=code("companions/regional/census.py"),
        log:
            REGIONAL.logs / "census.log",
        resources:
            **REGIONAL_RESOURCES,
        script:
            "../../scripts/companions/regional/census.py"


rule regional_geography:
    """Which regions are neighbours, and how far apart."""
    input:
        **REGIONAL.files("regions", "shapes", "links"),
    output:
        links=REGIONAL.results / "links.csv",
        centres=REGIONAL.build / "centres.csv",
        **({"shapes": REGIONAL.build / "shapes.gpkg"} if "shapes" in REGIONAL.sources else {}),
    params:
        tables=REGIONAL.tables("regions", "shapes", "links"),
        data=REGIONAL_DATA,
        code=code("companions/regional/geography.py"),
    log:
        REGIONAL.logs / "geography.log",
    resources:
        **REGIONAL_RESOURCES,
    script:
        "../../scripts/companions/regional/geography.py"


rule regional_plan:
    """The cheapest plan, or why there is none."""
    input:
        **REGIONAL.files(*REGIONAL_TABLES),
        links=rules.regional_geography.output.links,
    output:
        **{
            name: REGIONAL.results / f"{name}.csv"
            for name in ("capacity", "build", "flows", "costs", "roles", "balance", "years")
        },
        warnings=REGIONAL.build / "warnings.json",
    params:
        tables=REGIONAL.tables(*REGIONAL_TABLES),
        policy=REGIONAL.section(*Policy.model_fields),
        solver_options=REGIONAL.settings.solver_options,
        data=REGIONAL_DATA,
        code=code("companions/regional/plan.py"),
    log:
        REGIONAL.logs / "plan.log",
    benchmark:
        REGIONAL.benchmarks / "plan.tsv"
    threads: 1
    resources:
        **REGIONAL_RESOURCES,
    script:
        "../../scripts/companions/regional/plan.py"


rule regional_report:
    """The back-test, the figures and the page."""
    input:
        **REGIONAL.files(*REGIONAL_BESIDE) if REGIONAL_BESIDE else {},
        **dict(rules.regional_geography.output.items()),
        **dict(rules.regional_plan.output.items()),
        provenance=REGIONAL.provenance,
    output:
        report=REGIONAL.results / "report.html",
        png=[REGIONAL.results / f"figures/{name}.png" for name in REGIONAL_FIGURES],
        pdf=[REGIONAL.results / f"figures/{name}.pdf" for name in REGIONAL_FIGURES],
        **({"backtest": REGIONAL.results / "backtest.csv"} if "history" in REGIONAL_BESIDE else {}),
    params:
        tables=REGIONAL.tables(*REGIONAL_BESIDE) if REGIONAL_BESIDE else {},
        figures=REGIONAL_FIGURES,
        formulation=REGIONAL.settings.formulation,
        currency=REGIONAL.settings.currency,
        from_census=REGIONAL_FROM_CENSUS,
        code=code("companions/regional/report.py"),
    log:
        REGIONAL.logs / "report.log",
    resources:
        **REGIONAL_RESOURCES,
    script:
        "../../scripts/companions/regional/report.py"


rule regional:
    """A regional plan, to its report."""
    input:
        rules.regional_report.output,
