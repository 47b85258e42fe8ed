import os
import re
import sys
from pathlib import Path

from sitegrid.companions.models import MODELS
from sitegrid.core.errors import InputError
from sitegrid.core.files import sha256
from sitegrid.core.limits import check_config
from sitegrid.report import catalogue
from sitegrid.workflow.budget import Budget
from sitegrid.workflow.budget import resources
from sitegrid.workflow.code import fingerprint
from sitegrid.workflow.failures import UNCOLLECTED
from sitegrid.workflow.failures import collect_failures
from sitegrid.workflow.failures import describe_error
from sitegrid.workflow.origins import DOWNLOADS
from sitegrid.workflow.partial import discard_partial
from sitegrid.workflow.partial import summarise_finished
from sitegrid.workflow.project import Project
from sitegrid.workflow.results import FORMAT_FILE
from sitegrid.workflow.startup import release_killed_runs
from sitegrid.workflow.startup import shield_interpreter

HOME = Path(workflow.current_basedir.get_path_or_uri(secret_free=True))
IS_MODULE = HOME / "Snakefile" != Path(workflow.main_snakefile).absolute()


def refuse(message):
    print(f"sitegrid: error: {message}", file=sys.stderr)
    sys.exit(1)


try:
    check_config(config)
    PROJECT = Project(config, HOME)
    shield_interpreter()
    if IS_MODULE:
        os.environ[UNCOLLECTED] = "1"
    elif workflow.is_main_process and release_killed_runs():
        print("The last run here was killed. Going on from what it finished.", file=sys.stderr)
except (InputError, OSError) as error:
    refuse(describe_error(error))

PLAN, RESULTS = PROJECT.plan, PROJECT.results
LOGS, BENCHMARKS = RESULTS / "logs", RESULTS / "benchmarks"
TEMPLATES = [sha256(path) for path in sorted(Path(catalogue.__file__).parent.glob("*.j2"))]


def code(script):
    """A param that re-runs a rule when the library code behind its script changes."""
    return fingerprint(HOME / "scripts" / script)


onstart:
    # Discards what a killed run left.
    collect_failures([LOGS, DOWNLOADS / "logs"])
    if PLAN:
        discard_partial(RESULTS)


onerror:
    print(collect_failures([LOGS, DOWNLOADS / "logs"]), file=sys.stderr)
    if PLAN:
        dag = workflow.dag
        current = {job.output.outcome for job in dag.jobs if job.name == "size_system" and (dag.finished(job) or not dag.needrun(job))}
        outcomes = [path for path in expand(rules.size_system.output.outcome, run=RUNS) if path in current]
        print(summarise_finished(outcomes, len(RUNS), RESULTS), end="", file=sys.stderr)


if PLAN:
    STUDY, BUILD, BUDGET = PLAN.study, PLAN.build, Budget(PLAN)
    SETTINGS = STUDY.model_dump(mode="json")
    SPAN = {"years": STUDY.time.years, "months": STUDY.time.months}
    RUNS = {run.name: run for run in STUDY.runs()}
    SITINGS = list(dict.fromkeys(run.siting for run in RUNS.values()))

    include: "rules/inputs.smk"
    include: "rules/candidates.smk"
    include: "rules/resource.smk"
    include: "rules/siting.smk"
    include: "rules/sizing.smk"
    include: "rules/value.smk"
    include: "rules/report.smk"

    rule siting:
        """Stage one only: the selected sites and their scores."""
        input:
            rules.summarise_sitings.output,


include: "rules/companions.smk"
# Last, since the rules above may add to what is fetched.
include: "rules/downloads.smk"


if workflow.is_main_process:
    print(PROJECT.download_notice(), end="", file=sys.stderr)


rule all:
    """The whole study, to its reports."""
    default_target: True
    input:
        rules.write_report.output if PLAN else [],
        [getattr(rules, model).input for model in PROJECT.asked],


for target in ["siting"] * (not PLAN) + [model for model in MODELS if model not in COMPANIONS]:

    rule:
        """Not in this config."""
        name:
            target
        input:
            lambda w, target=target: refuse(PROJECT.lack(target)),
