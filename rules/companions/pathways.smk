"""Long-term pathways: a search over designs, each simulated hour by hour."""

from sitegrid.companions.pathways import catalogue as pathways_catalogue

pathways_settings = project.companions["pathways"]
pathways_files = project.plans["pathways"]
PATHWAYS_SERIES = pathways_settings.inputs.series.dataset
# The tables that decide a design's results. `designs` only adds to the report.
PATHWAYS_SYSTEM = ("series", "plants", "technologies", "variables", "outlook")


def pathways_search_estimate(*_):
    """MB and minutes, at 3 ms for each year of a design."""
    horizon, search = pathways_settings.horizon, pathways_settings.search
    designs, years = search.population * search.generations, horizon.last_year - horizon.first_year + 1
    return designs / 200, designs * years / 20_000


if PATHWAYS_SERIES:

    rule pathways_series:
        """Write the built-in hourly series, in the format that users supply."""
        input:
            files=pathways_files.require("series", pathways_catalogue.FILES[PATHWAYS_SERIES]),
        output:
            series=pathways_files.prepared("series"),
        params:
            dataset=PATHWAYS_SERIES,
            code=code("companions/pathways/series.py"),
        log:
            pathways_files.logs / "series.log",
        localrule: True
        script:
            "../../scripts/companions/pathways/series.py"


rule pathways_search:
    """Search the designs, and write the front."""
    input:
        **pathways_files.files(*PATHWAYS_SYSTEM),
    output:
        front=pathways_files.results / "front.csv",
    params:
        tables=pathways_files.tables(*PATHWAYS_SYSTEM),
        settings=settings(pathways_settings, "inputs", "horizon", "money", "limits", "vehicles"),
        search=pathways_settings.search.model_dump(exclude={"threads"}),
        data=pathways_settings.data_label(),
        # Not an output, which Snakemake would delete when the job is stopped.
        checkpoint=str(pathways_files.build / "checkpoint.npz"),
        code=code("companions/pathways/search.py"),
    log:
        pathways_files.logs / "search.log",
    benchmark:
        pathways_files.benchmarks / "search.tsv"
    threads: pathways_settings.search.threads
    resources:
        **job_resources(pathways_search_estimate),
    script:
        "../../scripts/companions/pathways/search.py"


rule pathways_describe:
    """Run the chosen and the listed designs in detail, and under each way of charging."""
    input:
        **pathways_files.files(*pathways_files.sources),
        front=rules.pathways_search.output.front,
    output:
        **{name: pathways_files.results / f"{name}.csv" for name in pathways_catalogue.TABLES},
    params:
        tables=pathways_files.tables(*pathways_files.sources),
        settings=rules.pathways_search.params.settings,
        data=pathways_settings.data_label(),
        code=code("companions/pathways/describe.py"),
    log:
        pathways_files.logs / "describe.log",
    threads: 2
    resources:
        **job_resources(lambda *_: (0, 0)),
    script:
        "../../scripts/companions/pathways/describe.py"


rule pathways_report:
    """The figures and the report."""
    input:
        **rules.pathways_describe.output,
        front=rules.pathways_search.output.front,
        provenance=pathways_files.build / "provenance.json",
    output:
        report=pathways_files.results / "report.html",
        pdf=[pathways_files.results / f"figures/{name}.pdf" for name in pathways_catalogue.FIGURES],
        png=[pathways_files.results / f"figures/{name}.png" for name in pathways_catalogue.FIGURES],
    params:
        settings=settings(pathways_settings),
        code=code("companions/pathways/report.py"),
    log:
        pathways_files.logs / "report.log",
    resources:
        **job_resources(lambda *_: (0, 0)),
    script:
        "../../scripts/companions/pathways/report.py"


rule pathways:
    """The trade-off between cost and the share of wind and solar, to its report."""
    input:
        rules.pathways_report.output.report,
