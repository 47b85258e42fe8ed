"""Imports run one way."""

import ast

from support import ROOT

LIBRARY = ROOT / "src/sitegrid"
# Each part may import only from the lines above its own.
LAYERS = [
    ["core"],
    ["config", "solvers"],
    ["inputs"],
    ["datasets"],
    ["resource"],
    ["siting", "sizing"],
    ["schemes"],
    ["report"],
    ["companions"],
    ["workflow"],
    ["__init__"],
]
RANK = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}


def imports():
    """Each part of the library, and a dotted name that it imports."""
    for path in LIBRARY.rglob("*.py"):
        part = path.relative_to(LIBRARY).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((part, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                yield from ((part, f"{node.module}.{alias.name}") for alias in node.names)


def test_each_part_imports_only_from_those_before_it():
    edges = {(part, name.split(".")[1]) for part, name in imports() if name.startswith("sitegrid.")}
    assert ("schemes", "sizing") in edges
    assert [(part, other) for part, other in edges if part != other and RANK[other] >= RANK[part]] == []


def test_the_library_never_imports_snakemake():
    assert [found for found in imports() if found[1].split(".")[0] == "snakemake"] == []
