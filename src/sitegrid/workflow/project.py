"""Which models a config asks for, and the plan of each."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sitegrid.companions.models import MODELS
from sitegrid.config.study import Named, load_study, validated
from sitegrid.core.errors import InputError, listing
from sitegrid.datasets.catalogue import Pin
from sitegrid.workflow.companion import CompanionPlan
from sitegrid.workflow.configs import is_whole, merged, read_config
from sitegrid.workflow.origins import Origins
from sitegrid.workflow.plan import Plan
from sitegrid.workflow.results import check_format


class Project:
    """A config or a section with its own `inputs` is whole and inherits nothing. Any other changes the example."""

    def __init__(self, config: Mapping[str, Any], home: Path) -> None:
        self.asked = [model for model in MODELS if model in config]
        """The companion models that the default target runs."""
        rest = {key: value for key, value in config.items() if key not in MODELS}
        self.plan: Plan | None = None
        if "inputs" in rest or not self.asked:
            study = load_study(rest if "inputs" in rest else merged(read_config(home / "config/config.yaml"), rest))
            self.plan, self.name = Plan(study, home), study.name
        elif strangers := [f"`{key}`" for key in rest if key != "name"]:
            raise InputError(
                f"The config is not valid. Beside `{self.asked[0]}` it takes only `name`, not {listing(strangers)}. "
                "Check the indentation, or add `inputs` for a siting study too."
            )
        else:
            self.name = validated(Named, rest if is_whole(config) else {"name": "demo"} | rest).name
        self.results = Path("results") / self.name
        self.companions: dict[str, CompanionPlan] = {}
        for model in self.asked or (() if "inputs" in rest else MODELS):
            section = config.get(model) or {}
            if isinstance(section, Mapping) and "inputs" not in section:
                section = merged(read_config(home / f"config/{model}.yaml")[model], section)
            self.companions[model] = CompanionPlan(self.name, model, validated(MODELS[model], section, model), home)
        for folder in (self.results, *(plan.results for plan in self.companions.values())):
            check_format(folder)

    def _plans(self) -> list[Origins]:
        return [plan for plan in (self.plan, *self.companions.values()) if plan]

    def downloads(self) -> dict[str, Pin]:
        return {name: pin for plan in self._plans() for name, pin in plan.downloads.items()}

    def download_notice(self) -> str:
        """Empty if nothing is still to be fetched."""
        return "".join(f"{self.name} has yet to fetch {line}\n" for plan in self._plans() for line in plan.unfetched())

    def lack(self, target: str) -> str:
        """Why the config cannot make a target."""
        if target not in MODELS:
            return f"The config has no `inputs`, so it has no target `{target}`."
        return f"The config has no `{target}` section. For the example, give --configfile config/{target}.yaml."
