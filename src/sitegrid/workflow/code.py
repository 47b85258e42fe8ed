"""The library code behind a script. Snakemake watches the script, but not what it imports."""

import ast
import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


@cache
def _imports(path: Path) -> frozenset[Path]:
    names = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    inside = (name.split(".")[1:] for name in names if name.startswith(f"{PACKAGE.name}."))
    return frozenset(file for parts in inside if (file := PACKAGE.joinpath(*parts).with_suffix(".py")).is_file())


def imported_files(script: Path) -> list[Path]:
    found: set[Path] = set()
    waiting = set(_imports(script))
    while waiting:
        found |= waiting
        waiting = {module for file in waiting for module in _imports(file)} - found
    return sorted(found)


def fingerprint(script: Path) -> str:
    """Changes when any module that the script imports, directly or not, changes."""
    return hashlib.sha256(b"".join(file.read_bytes() for file in imported_files(script))).hexdigest()[:16]
