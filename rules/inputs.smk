"""Built-in data sets and the weather, each brought to one checked form."""

from sitegrid.datasets.catalogue import find_adapter
from sitegrid.workflow.estimates import Estimates

estimates = Estimates(study)
WEATHER = study.inputs.weather
SPAN = settings(study.time, "years", "months")
# In a user's network, its snapshots say which hours are needed.
SNAPSHOTS = [BUILD / "snapshots.csv"] if study.inputs.network else []
SOLVING_PARAMS = {"solver": study.solver, "solver_options": study.solver_options, "data": study.data_label()}


def dataset_scope(wildcards):
    """The settings that a built-in input depends on, beyond its files."""
    if wildcards.key in ("land", "farms"):
        return {}
    if wildcards.key in ("eez", "depth"):
        return {"bounds": study.bounds}
    if wildcards.key in ("sites", "plants", "buses", "links", "hubs"):
        return {"countries": study.countries}
    return {"countries": study.countries, "years": study.time.years}


def adapter_module(wildcards):
    return [find_adapter(plan.built_in()[wildcards.key], wildcards.key).module_name]


rule prepare_dataset:
    """Write one input from a built-in data set, in the format that users supply."""
    input:
        files=lambda w: plan.origins[w.key].values(),
    output:
        file=BUILD / "inputs/{key}.{suffix}",
        notes=BUILD / "notes/{key}.{suffix}.json",
    params:
        dataset=lambda w: plan.built_in()[w.key],
        names=lambda w: list(plan.origins[w.key]),
        scope=dataset_scope,
        code=code("inputs/prepare_dataset.py", adapter_module),
    log:
        LOGS / "prepare_dataset/{key}.{suffix}.log",
    resources:
        **estimates.tables(),
    script:
        "../scripts/inputs/prepare_dataset.py"


if WEATHER:

    rule generate_weather:
        """A year of made-up weather."""
        output:
            cutout=BUILD / "weather/synthetic-{year}.nc",
        params:
            months=study.time.months,
            bounds=study.bounds,
            resolution_deg=WEATHER.resolution_deg,
            seed=WEATHER.synthetic_seed,
            code=code("inputs/generate_weather.py"),
        log:
            LOGS / "generate_weather/{year}.log",
        benchmark:
            BENCHMARKS / "generate_weather/{year}.tsv"
        threads: 1
        resources:
            **estimates.weather(years=1),
        script:
            "../scripts/inputs/generate_weather.py"

    if WEATHER.synthetic_seed is None:
        CUTOUTS = plan.files("weather.files").get("weather.files", [])
        CUTOUTS += expand(rules.retrieve_weather.output.link, year=WEATHER.cds_years)
    else:
        CUTOUTS = expand(rules.generate_weather.output.cutout, year=study.time.years)

    rule check_weather:
        """Check that the files share a grid and hold every hour, and unpack zip and GRIB. Later rules read this index."""
        input:
            cutouts=CUTOUTS,
            snapshots=SNAPSHOTS,
        output:
            weather=BUILD / "weather.json",
            unpacked=directory(BUILD / "weather-unpacked"),
        params:
            span=SPAN,
            code=code("inputs/check_weather.py"),
        log:
            LOGS / "check_weather.log",
        localrule: True
        script:
            "../scripts/inputs/check_weather.py"


# The cutouts are listed too: their content can change while the index stays the same.
WEATHER_INPUTS = dict(rules.check_weather.output.items(), cutouts=CUTOUTS) if WEATHER else {}
