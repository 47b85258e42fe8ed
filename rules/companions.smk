COMPANIONS = PROJECT.companions


rule record_provenance:
    """The config and the checksums behind a companion model's results."""
    input:
        files=lambda w: COMPANIONS[w.model].outside_files().values(),
    output:
        provenance=Path("resources/build") / PROJECT.name / "{model}/provenance.json",
        config=RESULTS / "{model}/config.yaml",
        checksums=RESULTS / "{model}/checksums.csv",
        format=RESULTS / "{model}" / FORMAT_FILE,
    params:
        config=lambda w: {"name": PROJECT.name, w.model: COMPANIONS[w.model].section()},
        data=lambda w: COMPANIONS[w.model].settings.data_label(),
        names=lambda w: list(COMPANIONS[w.model].outside_files()),
        urls=lambda w: {name: pin.url for name, pin in COMPANIONS[w.model].downloads.items()},
        credits=lambda w: COMPANIONS[w.model].credits(),
        templates=TEMPLATES,
        code=code("companions/record_provenance.py"),
    log:
        LOGS / "{model}/record_provenance.log",
    wildcard_constraints:
        model="|".join(MODELS),
    localrule: True
    script:
        "../scripts/companions/record_provenance.py"


for model in COMPANIONS:

    include: f"companions/{model}.smk"
