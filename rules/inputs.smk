WEATHER = STUDY.inputs.weather


rule prepare_dataset:
    """Write one input from a built-in data set, in the format that users supply."""
    input:
        files=lambda w: PLAN.origins[w.key].values(),
    output:
        file=BUILD / "inputs/{key}.{suffix}",
        notes=BUILD / "notes/{key}.{suffix}.json",
    params:
        dataset=lambda w: PLAN.sources[w.key].dataset,
        names=lambda w: list(PLAN.origins[w.key]),
        scope=lambda w: PLAN.dataset_scope(w.key),
        code=code("inputs/prepare_dataset.py"),
    log:
        LOGS / "prepare_dataset/{key}.{suffix}.log",
    resources:
        **BUDGET.light(),
    script:
        "../scripts/inputs/prepare_dataset.py"


if WEATHER:

    rule generate_weather:
        """A year of made-up weather."""
        output:
            cutout=BUILD / "weather/synthetic-{year}.nc",
        params:
            months=STUDY.time.months,
            bounds=STUDY.bounds,
            resolution_deg=WEATHER.resolution_deg,
            seed=WEATHER.synthetic_seed,
            code=code("inputs/generate_weather.py"),
        log:
            LOGS / "generate_weather/{year}.log",
        benchmark:
            BENCHMARKS / "generate_weather/{year}.tsv"
        threads: 1
        resources:
            **BUDGET.weather(years=1),
        script:
            "../scripts/inputs/generate_weather.py"

    rule retrieve_weather:
        """A year of ERA5 from the Climate Data Store, on the grid of the study's other cutouts if it has any."""
        input:
            like=ancient(list(PLAN.origins["weather"].values())[:1]),
        output:
            cutout=PLAN.cds_file("{year}"),
        params:
            months=STUDY.time.months,
            area=None if WEATHER.files else [STUDY.bounds, WEATHER.resolution_deg],
        log:
            LOGS / "retrieve_weather/{year}.log",
        retries: 2
        localrule: True
        script:
            "../scripts/downloads/retrieve_weather.py"

    rule check_weather:
        """Check that the files share a grid and hold every hour, and unpack zip and GRIB. Later rules read this index."""
        input:
            cutouts=PLAN.weather_files(),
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
GRIDDED = dict(rules.check_weather.output.items(), cutouts=PLAN.weather_files()) if WEATHER else {}


rule read_demand:
    """Load by country and period."""
    input:
        **PLAN.files("demand"),
    output:
        demand=BUILD / "demand.nc",
        notes=BUILD / "notes/demand-gaps.json",
    params:
        countries=STUDY.countries,
        span=SPAN,
        step_hours=STUDY.time.step_hours,
        max_gap_hours=STUDY.time.max_demand_gap_hours,
        hints=PLAN.hints("demand"),
        code=code("inputs/read_demand.py"),
    log:
        LOGS / "read_demand.log",
    benchmark:
        BENCHMARKS / "read_demand.tsv"
    resources:
        **BUDGET.light(),
    script:
        "../scripts/inputs/read_demand.py"
