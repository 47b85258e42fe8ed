"""The companion models, by the name of their section and target."""

from sitegrid.companions.config import Companion
from sitegrid.companions.hybrid.config import Hybrid
from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.regional.config import Regional

MODELS: dict[str, type[Companion]] = {"hybrid": Hybrid, "pathways": Pathways, "regional": Regional}
