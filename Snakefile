import os
import re
import sys
from pathlib import Path

from sitegrid.config.study import load_study
from sitegrid.errors import InputError
from sitegrid.files import sha256
from sitegrid.limits import check_config
from sitegrid.report import catalogue
from sitegrid.workflow.budget import Budget
from sitegrid.workflow.code import fingerprint
from sitegrid.workflow.configs import merged, read_config
from sitegrid.workflow.failures import UNCOLLECTED, collect_failures, describe_error
from sitegrid.workflow.partial import discard_partial, summarise_finished
from sitegrid.workflow.plan import DOWNLOADS, Plan
from sitegrid.workflow.results import FORMAT_FILE, check_format
from sitegrid.workflow.startup import release_killed_runs, shield_interpreter

HOME = Path(workflow.current_basedir.get_path_or_uri(secret_free=True))
IS_MODULE = HOME / "Snakefile" != Path(workflow.main_snakefile).absolute()

try:
    check_config(config)
    # A config with its own inputs is a whole study and inherits nothing. Any other only changes the demo.
    STUDY = load_study(config if "inputs" in config else merged(read_config(HOME / "config/config.yaml"), config))
    PLAN = Plan(STUDY, HOME)
    check_format(PLAN.results)
    shield_interpreter()
    if IS_MODULE:
        os.environ[UNCOLLECTED] = "1"
    elif workflow.is_main_process and release_killed_runs():
        print("The last run here was killed. Going on from what it finished.", file=sys.stderr)
except (InputError, OSError) as error:
    print(f"sitegrid: error: {describe_error(error)}", file=sys.stderr)
    sys.exit(1)

SETTINGS = STUDY.model_dump(mode="json")
SPAN = {"years": STUDY.time.years, "months": STUDY.time.months}
BUDGET = Budget(PLAN)
BUILD, RESULTS = PLAN.build, PLAN.results
LOGS, BENCHMARKS = RESULTS / "logs", RESULTS / "benchmarks"
RUNS = {run.name: run for run in STUDY.runs()}
SITINGS = list(dict.fromkeys(run.siting for run in RUNS.values()))

if workflow.is_main_process:
    print(PLAN.download_notice(), end="", file=sys.stderr)


def code(script):
    """A param that re-runs a rule when the library code behind its script changes."""
    return fingerprint(PLAN.home / "scripts" / script)


onstart:
    # Discards what a killed run left.
    collect_failures([LOGS, DOWNLOADS / "logs"])
    discard_partial(RESULTS)


onerror:
    dag = workflow.dag
    current = {job.output.outcome for job in dag.jobs if job.name == "size_system" and (dag.finished(job) or not dag.needrun(job))}
    outcomes = [path for path in expand(rules.size_system.output.outcome, run=RUNS) if path in current]
    print(collect_failures([LOGS, DOWNLOADS / "logs"]), file=sys.stderr)
    print(summarise_finished(outcomes, len(RUNS), RESULTS), end="", file=sys.stderr)


include: "rules/inputs.smk"
include: "rules/candidates.smk"
include: "rules/conversion.smk"
include: "rules/siting.smk"
include: "rules/sizing.smk"
include: "rules/value.smk"
include: "rules/report.smk"


rule all:
    """The whole study, to its report."""
    default_target: True
    input:
        rules.write_report.output,


rule siting:
    """Stage one only: the selected sites and their scores."""
    input:
        rules.summarise_sitings.output,
