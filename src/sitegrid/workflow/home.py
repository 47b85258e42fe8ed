"""Where the workflow's own files are."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def snakefile() -> Path:
    """Find sitegrid's Snakefile, for a ``module`` statement or for ``snakemake --snakefile``.

    Returns
    -------
    pathlib.Path
        The absolute path of the Snakefile. The rules, scripts and example configs lie beside it.

    Examples
    --------
    >>> import sitegrid
    >>> (sitegrid.snakefile().parent / "config/north-sea.yaml").is_file()
    True
    """
    # A wheel carries the workflow inside the package. A checkout has it at its root.
    bundle = PACKAGE / "bundle"
    folder = bundle if bundle.is_dir() else PACKAGE.parents[1]
    return folder / "Snakefile"
