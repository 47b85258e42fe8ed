"""The companion models. Each has a file of rules in companions/, and a target of its name."""

from sitegrid.companions.models import MODELS
from sitegrid.workflow.estimates import job_resources
from sitegrid.workflow.results import FORMAT_FILE


rule record_provenance:
    """The config and the checksums behind a companion model's results."""
    input:
        files=lambda w: project.plans[w.model].outside_files().values(),
    output:
        provenance=BUILD / "{model}/provenance.json",
        config=RESULTS / "{model}/config.yaml",
        checksums=RESULTS / "{model}/checksums.csv",
        format=RESULTS / "{model}" / FORMAT_FILE,
    params:
        config=lambda w: {"name": project.name, w.model: settings(project.companions[w.model])},
        data=lambda w: project.companions[w.model].data_label(),
        names=lambda w: list(project.plans[w.model].outside_files()),
        urls=lambda w: project.plans[w.model].urls(),
        credits=lambda w: project.plans[w.model].credits(),
        code=code("companions/record_provenance.py"),
    log:
        LOGS / "{model}/record_provenance.log",
    wildcard_constraints:
        model="|".join(MODELS),
    localrule: True
    script:
        "../scripts/companions/record_provenance.py"


for model in MODELS:
    if model in project.companions:

        include: f"companions/{model}.smk"

    else:

        rule:
            """Not in this config."""
            name:
                model
            input:
                lambda w, model=model: stop(project.why_missing(model)),
