"""The power system of a study that has the user's own PyPSA network."""

NETWORK_PARAMS = {
    "countries": study.countries,
    "carriers": study.siting.carriers,
    "candidates_are_generators": study.inputs.candidates_are_generators(),
}


rule read_network:
    """The network's load, buses, lines and snapshots."""
    input:
        **plan.files("network"),
    output:
        demand=DEMAND,
        buses=BUSES,
        links=LINKS,
        snapshots=BUILD / "snapshots.csv",
        other_farms=BUILD / "other-farms.csv",
        notes=BUILD / "notes/network.json",
    params:
        **NETWORK_PARAMS,
        site_costs=study.site_costs.enabled,
        code=code("network/read_network.py"),
    log:
        LOGS / "read_network.log",
    resources:
        **estimates.tables(),
    script:
        "../scripts/network/read_network.py"


rule solve_as_given:
    """The cost of the network unchanged. Sizing waits for it, so that an infeasible network gives one message."""
    input:
        **plan.files("network"),
        # Sites that are forced in or ruled out are checked with the quotas, which must come before any solve.
        checked=ancient(QUOTAS) if study.siting.force_in or study.siting.rule_out else [],
    output:
        as_given=RESULTS / "as-given.csv",
    params:
        **SOLVING_PARAMS,
        carriers=study.siting.carriers,
        code=code("network/solve_as_given.py"),
    log:
        LOGS / "solve_as_given.log",
    benchmark:
        BENCHMARKS / "solve_as_given.tsv"
    priority: 2
    threads: study.solver_threads
    resources:
        **estimates.network(),
    script:
        "../scripts/network/solve_as_given.py"


# What the rules of later stages read of the system, as in system.smk.
OTHER_FARMS = [rules.read_network.output.other_farms]
SYSTEM_INPUTS = {**plan.files("network"), "emissions": plan.files("buses").get("buses", []), "as_given": rules.solve_as_given.output.as_given}
SYSTEM_PARAMS = NETWORK_PARAMS
SYSTEM_NOTES = [rules.read_network.output.notes]
