import re
import sys
from pathlib import Path

from sitegrid.config.study import load_study
from sitegrid.errors import InputError
from sitegrid.files import sha256
from sitegrid.report import catalogue
from sitegrid.workflow.budget import Budget
from sitegrid.workflow.code import fingerprint
from sitegrid.workflow.failures import collect_failures
from sitegrid.workflow.plan import DOWNLOADS, Plan

# A config with its own inputs is a whole study and inherits nothing. Any other only changes the demo.
if "inputs" not in config:

    configfile: Path(workflow.basedir) / "config/config.yaml"


try:
    STUDY = load_study(config)
    PLAN = Plan(STUDY, workflow.basedir)
except InputError as error:
    print(f"sitegrid: error: {error}", file=sys.stderr)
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


onerror:
    print(collect_failures([LOGS, DOWNLOADS / "logs"]), file=sys.stderr)


include: "rules/inputs.smk"
include: "rules/candidates.smk"
include: "rules/conversion.smk"
include: "rules/siting.smk"
include: "rules/sizing.smk"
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
