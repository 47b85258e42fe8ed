"""A hash of the code that a script runs, which its rule takes as a param.

Snakemake's own trigger looks at the date of a script, and not at the modules that it imports. So it misses a change
in the library, and runs everything again after a reinstall. This hash follows the imports, and leaves out dates,
paths, comments, docstrings and layout.
"""

import ast
import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from sitegrid.workflow.home import PACKAGE


@dataclass(frozen=True)
class _Module:
    code_hash: str
    imports: frozenset[Path]


def _module_file(name: str) -> Path | None:
    """The file of one of sitegrid's modules, or None for any other name."""
    package, *parts = name.split(".")
    if package != PACKAGE.name or not parts:
        return None
    file = PACKAGE.joinpath(*parts).with_suffix(".py")
    return file if file.is_file() else None


def _is_docstring(statement: ast.AST) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


@cache
def _read(path: Path) -> _Module:
    tree = ast.parse(path.read_text(encoding="utf-8"))
    names = []
    # Only statements hold imports and docstrings, so expressions are not visited.
    waiting: list[ast.AST] = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        for block in ("body", "orelse", "finalbody", "handlers", "cases"):
            statements = getattr(node, block, [])
            statements[:] = [statement for statement in statements if not _is_docstring(statement)]
            waiting += statements
    code = ast.unparse(tree)
    for template in sorted([*path.parent.glob("*.j2"), *path.parent.glob("*.js")]):
        if template.name in code:
            code += template.read_text(encoding="utf-8")
    imports = frozenset(filter(None, map(_module_file, names)))
    return _Module(hashlib.sha256(code.encode()).hexdigest(), imports)


@cache
def fingerprint(script: Path, *modules: str) -> str:
    """Hash a script with all that it imports from sitegrid. ``modules`` are those that it imports by name."""
    found: set[Path] = set()
    waiting = {script, *filter(None, map(_module_file, modules))}
    while waiting:
        found |= waiting
        waiting = {imported for file in waiting for imported in _read(file).imports} - found
    hashes = sorted(_read(file).code_hash for file in found)
    return hashlib.sha256("".join(hashes).encode()).hexdigest()[:16]
