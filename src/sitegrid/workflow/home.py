"""Where the workflow's own files are."""

from pathlib import Path

from sitegrid.workflow.code import PACKAGE


def snakefile() -> Path:
    """The workflow's Snakefile, for a `module` statement or for ``snakemake --snakefile``."""
    # A wheel carries the workflow inside the package. A checkout has it at its root.
    bundle = PACKAGE / "bundle"
    return (bundle if bundle.is_dir() else PACKAGE.parents[1]) / "Snakefile"
