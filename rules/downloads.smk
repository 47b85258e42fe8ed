PINS = PROJECT.downloads()


rule download:
    """Fetch one file, or take it from SITEGRID_MIRROR, and verify it."""
    output:
        file=DOWNLOADS / "{name}",
    params:
        url=lambda w: PINS[w.name].url,
        sha256=lambda w: PINS[w.name].sha256,
    log:
        DOWNLOADS / "logs/{name}.log",
    wildcard_constraints:
        name="|".join(map(re.escape, PINS)) or "(?!)",
    localrule: True
    script:
        "../scripts/downloads/download.py"
