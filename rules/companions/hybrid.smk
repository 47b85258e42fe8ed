"""The hybrid plant: an off-grid mix of turbines, panels, diesel sets and batteries."""

from sitegrid.companions.hybrid.config import Plant

hybrid_settings = project.companions["hybrid"]
hybrid_files = project.plans["hybrid"]
HYBRID_DESIGN = {"settings": settings(hybrid_settings, *Plant.model_fields), "solver_options": hybrid_settings.solver_options}
HYBRID_SWEEP = hybrid_settings.swept()


rule hybrid_prepare:
    """Write one built-in input, in the format that users supply."""
    output:
        table=hybrid_files.prepared("{key}"),
    params:
        code=code("companions/hybrid/prepare.py"),
    log:
        hybrid_files.logs / "prepare-{key}.log",
    wildcard_constraints:
        key="load|weather",
    localrule: True
    script:
        "../../scripts/companions/hybrid/prepare.py"


rule hybrid_read:
    """Check the catalogue, and convert the weather to the output of each turbine and panel."""
    input:
        **hybrid_files.files(*hybrid_files.sources),
    output:
        site=hybrid_files.build / "site.nc",
        notes=hybrid_files.build / "notes.json",
    params:
        tables=hybrid_files.tables(*hybrid_files.sources),
        settings=settings(hybrid_settings, "site", "time", "pv", "columns"),
        cut_in_m_s=hybrid_settings.reliability.cut_in_m_s,
        busbar_voltage_v=hybrid_settings.choice.busbar_voltage_v,
        currency=hybrid_settings.economics.currency,
        built_in=list(hybrid_files.built_in()),
        code=code("companions/hybrid/read.py"),
    log:
        hybrid_files.logs / "read.log",
    localrule: True
    script:
        "../../scripts/companions/hybrid/read.py"


rule hybrid_design:
    """Choose the plant, and replay it hour by hour."""
    input:
        site=rules.hybrid_read.output.site,
    output:
        summary=hybrid_files.results / "summary.json",
        equipment=hybrid_files.results / "equipment.csv",
        cash_flow=hybrid_files.results / "cash_flow.csv",
        hourly=hybrid_files.results / "hourly.csv",
        row=hybrid_files.build / "design.json",
    params:
        **HYBRID_DESIGN,
        data=hybrid_settings.data_label(),
        code=code("companions/hybrid/design.py"),
    log:
        hybrid_files.logs / "design.log",
    benchmark:
        hybrid_files.benchmarks / "design.tsv"
    resources:
        mem_mb=2000,
        runtime=60,
    script:
        "../../scripts/companions/hybrid/design.py"


rule hybrid_sweep:
    """Choose the plant at other fuel prices and discount rates. One job does all, so that the searches share their cuts."""
    input:
        site=rules.hybrid_read.output.site,
    output:
        rows=hybrid_files.build / "sweep.json",
    params:
        **HYBRID_DESIGN,
        changes=HYBRID_SWEEP,
        code=code("companions/hybrid/sweep.py"),
    log:
        hybrid_files.logs / "sweep.log",
    benchmark:
        hybrid_files.benchmarks / "sweep.tsv"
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
        provenance=hybrid_files.build / "provenance.json",
    output:
        report=hybrid_files.results / "report.html",
        sweep=hybrid_files.results / "sweep.csv",
        figures=directory(hybrid_files.results / "figures"),
    params:
        settings=HYBRID_DESIGN["settings"],
        code=code("companions/hybrid/report.py"),
    log:
        hybrid_files.logs / "report.log",
    localrule: True
    script:
        "../../scripts/companions/hybrid/report.py"


rule hybrid:
    """An off-grid plant: its equipment, cost and payback, and an hourly replay."""
    input:
        rules.hybrid_report.output,
        rules.hybrid_design.output,
