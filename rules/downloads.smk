"""Files from outside the study's folder.

The outputs of `download` and `retrieve_weather` are links into resources/downloads/, so Snakemake never deletes a
finished download. Neither rule has the param `code`: a new version of sitegrid does not change what was fetched.
"""

from sitegrid.core.files import sha256

for notice in project.download_notices():
    say(notice)


rule download:
    """Fetch one file, or take it from SITEGRID_MIRROR, unless it is already stored."""
    output:
        link=BUILD / "downloads/{name}",
    params:
        url=lambda w: project.downloads()[w.name].url,
        sha256=lambda w: project.downloads()[w.name].sha256,
    log:
        LOGS / "download/{name}.log",
    localrule: True
    script:
        "../scripts/downloads/download.py"


rule copy_bundled:
    """Copy one of the workflow's own tables, so that no rule has an input inside the install."""
    output:
        file=BUILD / "bundled/{name}",
    params:
        sha256=lambda w: sha256(WORKFLOW_FOLDER / w.name),
    log:
        LOGS / "copy_bundled/{name}.log",
    localrule: True
    script:
        "../scripts/downloads/copy_bundled.py"


# The years of ERA5 that the targets of this run need. Snakemake fills this in as it works out the jobs.
NEEDED_CDS_YEARS = set()


def file_with_grid(wildcards):
    """The weather file whose grid a retrieved year must share, if there is one."""
    NEEDED_CDS_YEARS.add(int(wildcards.year))
    return [ancient(path) for path in plan.files("weather.files").get("weather.files", [])[:1]]


def check_cds_key():
    """Stop before any job if a year must be retrieved, and the key for the Climate Data Store is missing or wrong."""
    if NEEDED_CDS_YEARS and NEEDED_CDS_YEARS.intersection(project.missing_cds_years()):
        # Imported here, since most runs retrieve nothing.
        from sitegrid.inputs.remote.cds_client import check_key

        try:
            check_key()
        except InputError as error:
            stop(describe_error(error))


if study and study.inputs.weather:

    rule retrieve_weather:
        """A year of ERA5 from the Climate Data Store, on the grid of the study's other cutouts if it has any."""
        input:
            like=file_with_grid,
        output:
            link=BUILD / "weather/era5-{year}.nc",
        params:
            months=study.time.months,
            area=None if study.inputs.weather.files else [study.bounds, study.inputs.weather.resolution_deg],
        log:
            LOGS / "retrieve_weather/{year}.log",
        localrule: True
        script:
            "../scripts/downloads/retrieve_weather.py"
