"""The companion models, by the name of their section and target."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from sitegrid.config.companion import Companion

MODELS: dict[str, type[Companion]] = {
    name: getattr(import_module(f"sitegrid.config.{name}"), name.title())
    for name in ("hybrid", "pathways", "regional")
    if find_spec(f"sitegrid.config.{name}") and (Path(__file__).parents[3] / f"rules/{name}.smk").exists()
}
