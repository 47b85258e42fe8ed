from sitegrid.companions.pathways import catalogue as pathways_files

PATHWAYS = COMPANIONS["pathways"]
PATHWAYS_SERIES = PATHWAYS.settings.inputs.series.dataset
# The tables that decide a design's results. `designs` only adds to the report.
PATHWAYS_SYSTEM = ("series", "plants", "technologies", "variables", "outlook")


def pathways_search_budget(*_):
    """MB and minutes, at 3 ms for each year of a design."""
    horizon, search = PATHWAYS.settings.horizon, PATHWAYS.settings.search
    designs, years = search.population * search.generations, horizon.last_year - horizon.first_year + 1
    return designs / 200, designs * years / 20_000


if PATHWAYS_SERIES:

    rule pathways_series:
        """Write the built-in hourly series, in the format that users supply."""
        input:
            files=PATHWAYS.pinned("series", pathways_files.FILES[PATHWAYS_SERIES]),
        output:
            series=PATHWAYS.prepared("series"),
        params:
            dataset=PATHWAYS_SERIES,
            code=code("companions/pathways/series.py"),
        log:
            PATHWAYS.logs / "series.log",
        localrule: True
        script:
            "../../scripts/companions/pathways/series.py"


rule pathways_search:
    """Search the designs, and write the front."""
    input:
        **PATHWAYS.files(*PATHWAYS_SYSTEM),
    output:
        front=PATHWAYS.results / "front.csv",
    params:
        tables=PATHWAYS.tables(*PATHWAYS_SYSTEM),
        settings=PATHWAYS.section("inputs", "horizon", "money", "limits", "vehicles"),
        search=PATHWAYS.settings.search.model_dump(exclude={"threads"}),
        data=PATHWAYS.settings.data_label(),
        # Not an output, which Snakemake would delete when the job is stopped.
        checkpoint=str(PATHWAYS.build / "checkpoint.npz"),
        code=code("companions/pathways/search.py"),
    log:
        PATHWAYS.logs / "search.log",
    benchmark:
        PATHWAYS.benchmarks / "search.tsv"
    threads: PATHWAYS.settings.search.threads
    resources:
        **resources(pathways_search_budget),
    script:
        "../../scripts/companions/pathways/search.py"


rule pathways_describe:
    """Run the chosen and the listed designs in detail, and under each way of charging."""
    input:
        **PATHWAYS.files(),
        front=rules.pathways_search.output.front,
    output:
        **{name: PATHWAYS.results / f"{name}.csv" for name in pathways_files.TABLES},
    params:
        tables=PATHWAYS.tables(),
        settings=rules.pathways_search.params.settings,
        data=PATHWAYS.settings.data_label(),
        code=code("companions/pathways/describe.py"),
    log:
        PATHWAYS.logs / "describe.log",
    threads: 2
    resources:
        **resources(lambda *_: (0, 0)),
    script:
        "../../scripts/companions/pathways/describe.py"


rule pathways_report:
    """The figures and the report."""
    input:
        **rules.pathways_describe.output,
        front=rules.pathways_search.output.front,
        provenance=PATHWAYS.provenance,
    output:
        report=PATHWAYS.results / "report.html",
        pdf=[PATHWAYS.results / f"figures/{name}.pdf" for name in pathways_files.FIGURES],
        png=[PATHWAYS.results / f"figures/{name}.png" for name in pathways_files.FIGURES],
    params:
        settings=PATHWAYS.section(),
        code=code("companions/pathways/report.py"),
    log:
        PATHWAYS.logs / "report.log",
    resources:
        **resources(lambda *_: (0, 0)),
    script:
        "../../scripts/companions/pathways/report.py"


rule pathways:
    """The trade-off between cost and the share of wind and solar, to its report."""
    input:
        rules.pathways_report.output.report,
