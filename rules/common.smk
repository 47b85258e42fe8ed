"""The checked config, and what the rules of every stage share."""

import sys
from pathlib import Path

from sitegrid.core.errors import InputError
from sitegrid.workflow.fingerprint import fingerprint
from sitegrid.workflow.hooks import Hooks
from sitegrid.workflow.interpreter import allow_spaces_in_interpreter_path
from sitegrid.workflow.messages import describe_error, say
from sitegrid.workflow.project import Project
from sitegrid.workflow.results import FORMAT_FILE
from sitegrid.workflow.scheduling import keep_one_timer

WORKFLOW_FOLDER = Path(workflow.snakefile).absolute().parents[1]


def stop(message):
    """End with a message, where an exception would bring a traceback."""
    say(message, "error: ")
    sys.exit(1)


try:
    project = Project(config, WORKFLOW_FOLDER)
    allow_spaces_in_interpreter_path()
except (InputError, OSError) as error:
    stop(describe_error(error))

# The settings and the files of the siting study. Both are None if the config has only companion models.
study = project.study
plan = project.plans.get("siting")
hooks = Hooks(project.results)

BUILD = Path("resources/build", project.name)
RESULTS = project.results
LOGS = RESULTS / "logs"
BENCHMARKS = RESULTS / "benchmarks"
RUNS = {run.name: run for run in study.runs()} if study else {}
OUTCOMES = {run: BUILD / f"outcomes/{run}.json" for run in RUNS}

# The files that more than one kind of study makes, each with its own rule.
CANDIDATES = RESULTS / "sites/candidates.csv"
ASSESSMENT = RESULTS / "sites/assessment.csv"
QUOTAS = BUILD / "candidates/quotas.csv"
PROFILES = BUILD / "profiles.nc"
DEMAND = BUILD / "demand.nc"
BUSES = BUILD / "buses.csv"
LINKS = BUILD / "links.csv"

# Sites are chosen under the study's own assumptions and, if a sweep asks for it, under the paper's. The files of the
# second choice lie in folders named paper/, which the wildcard `under` holds.
STUDY_UNDER = {"": study}
if any(run.paper_sites for run in RUNS.values()):
    STUDY_UNDER["paper/"] = study.under_paper()


wildcard_constraints:
    under="|".join(["(?:)", *filter(None, STUDY_UNDER)]),
    partitioning="partitioned|unpartitioned",


def code(script, modules=lambda wildcards: ()):
    """A param that changes with the behaviour of a script, of what it imports, and of the named modules."""
    return lambda wildcards: fingerprint(WORKFLOW_FOLDER / "scripts" / script, *modules(wildcards))


def settings(section, *keys):
    """Some settings of a section, or all, as a param. A rule runs again when its params change."""
    return section.model_dump(mode="json", include=set(keys) or None)


def study_of(wildcards):
    """The study under the assumptions of a job."""
    return STUDY_UNDER[wildcards.get("under", "")]


def assessment(wildcards):
    """The assessment of the sites, if they differ in costs or wakes."""
    return [ASSESSMENT] if study_of(wildcards).assesses_sites() else []


def selected_sites(siting, under=""):
    """The file of a selection such as PROD-partitioned."""
    return RESULTS / f"sites/{under}{siting}.csv"


def reports(wildcards):
    files = list(rules.write_report.output) if study else []
    for model in project.asked:
        files += getattr(rules, model).input
    return files


def siting_summary(wildcards):
    if not study:
        stop(project.why_missing("siting"))
    return rules.summarise_sitings.output
