"""The candidates of a study that sites its network's own generators. They replace candidates.smk and resource.smk."""


rule list_generators:
    """The candidates, with their own series and costs."""
    input:
        **plan.files("network"),
    output:
        candidates=CANDIDATES,
        profiles=PROFILES,
        assessment=ASSESSMENT,
        format=RESULTS / FORMAT_FILE,
        notes=BUILD / "notes/generators.json",
    params:
        carriers=study.siting.carriers,
        data=study.data_label(),
        code=code("network/list_generators.py"),
    log:
        LOGS / "list_generators.log",
    resources:
        **estimates.tables(),
    script:
        "../scripts/network/list_generators.py"


SITE_NOTES = [rules.list_generators.output.notes]
