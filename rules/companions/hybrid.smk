from sitegrid.companions.hybrid.config import Plant

HYBRID = COMPANIONS["hybrid"]
HYBRID_DESIGN = {"settings": HYBRID.section(*Plant.model_fields), "solver_options": HYBRID.settings.solver_options}
HYBRID_SWEEP = HYBRID.settings.swept()


rule hybrid_prepare:
    """Write one built-in input, in the format that users supply."""
    output:
        table=HYBRID.prepared("{key}"),
    params:
        code=code("companions/hybrid/prepare.py"),
    log:
        HYBRID.logs / "prepare-{key}.log",
    wildcard_constraints:
        key="load|weather",
    localrule: True
    script:
        "../../scripts/companions/hybrid/prepare.py"


rule hybrid_read:
    """Check the catalogue, and convert the weather to the output of each turbine and panel."""
    input:
        **HYBRID.files(),
    output:
        site=HYBRID.build / "site.nc",
        notes=HYBRID.build / "notes.json",
    params:
        tables=HYBRID.tables(),
        settings=HYBRID.section("site", "time", "pv", "columns"),
        cut_in_m_s=HYBRID.settings.reliability.cut_in_m_s,
        busbar_voltage_v=HYBRID.settings.choice.busbar_voltage_v,
        currency=HYBRID.settings.economics.currency,
        built_in=[key for key in HYBRID.sources if HYBRID.is_built_in(key)],
        code=code("companions/hybrid/read.py"),
    log:
        HYBRID.logs / "read.log",
    localrule: True
    script:
        "../../scripts/companions/hybrid/read.py"


rule hybrid_design:
    """Choose the plant, and replay it hour by hour."""
    input:
        site=rules.hybrid_read.output.site,
    output:
        summary=HYBRID.results / "summary.json",
        equipment=HYBRID.results / "equipment.csv",
        cash_flow=HYBRID.results / "cash_flow.csv",
        hourly=HYBRID.results / "hourly.csv",
        row=HYBRID.build / "design.json",
    params:
        **HYBRID_DESIGN,
        data=HYBRID.settings.data_label(),
        code=code("companions/hybrid/design.py"),
    log:
        HYBRID.logs / "design.log",
    benchmark:
        HYBRID.benchmarks / "design.tsv"
    resources:
        mem_mb=2000,
        runtime=60,
    script:
        "../../scripts/companions/hybrid/design.py"


rule hybrid_sweep:
    """The same at other fuel prices and discount rates. In one job, each search starts from what the others learnt."""
    input:
        site=rules.hybrid_read.output.site,
    output:
        rows=HYBRID.build / "sweep.json",
    params:
        **HYBRID_DESIGN,
        changes=HYBRID_SWEEP,
        code=code("companions/hybrid/sweep.py"),
    log:
        HYBRID.logs / "sweep.log",
    benchmark:
        HYBRID.benchmarks / "sweep.tsv"
    resources:
        mem_mb=2000,
        runtime=60 + 10 * len(HYBRID_SWEEP),
    script:
        "../../scripts/companions/hybrid/sweep.py"


rule hybrid_report:
    """The figures and the page."""
    input:
        **rules.hybrid_design.output,
        swept=rules.hybrid_sweep.output if HYBRID_SWEEP else [],
        notes=rules.hybrid_read.output.notes,
        provenance=HYBRID.provenance,
    output:
        report=HYBRID.results / "report.html",
        sweep=HYBRID.results / "sweep.csv",
        figures=directory(HYBRID.results / "figures"),
    params:
        settings=HYBRID_DESIGN["settings"],
        templates=TEMPLATES,
        code=code("companions/hybrid/report.py"),
    log:
        HYBRID.logs / "report.log",
    localrule: True
    script:
        "../../scripts/companions/hybrid/report.py"


rule hybrid:
    """An off-grid plant: its equipment, cost and payback, and an hourly replay."""
    input:
        rules.hybrid_report.output,
        rules.hybrid_design.output,
