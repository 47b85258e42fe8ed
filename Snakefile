"""Choose offshore wind sites, then size the power system around them. docs/extending.md draws the rule graph."""

from snakemake.utils import min_version

min_version("9.13.5")


# Checks the config and fills in its defaults. A config with `inputs` inherits nothing from the demo, so the demo's
# config/config.yaml is read there, and not by `configfile:`, which would lie under every study.
include: "rules/common.smk"
include: "rules/downloads.smk"


if study:

    include: "rules/inputs.smk"
    include: "rules/network.smk" if study.inputs.network else "rules/system.smk"

    if study.inputs.candidates_are_generators():

        include: "rules/generators.smk"

    else:

        include: "rules/candidates.smk"
        include: "rules/resource.smk"

    include: "rules/quotas.smk"
    include: "rules/sizing.smk"
    include: "rules/operation.smk"
    include: "rules/siting.smk"
    include: "rules/report.smk"


include: "rules/companions.smk"


rule all:
    """Everything that the config holds, to its reports."""
    default_target: True
    input:
        reports,


rule siting:
    """Stage one only: the selected sites and their scores."""
    input:
        siting_summary,


onstart:
    check_cds_key()
    hooks.on_start()
    keep_one_timer(workflow.scheduler)


onerror:
    hooks.on_error(log, OUTCOMES)
