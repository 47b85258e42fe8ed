"""The companion models, by the name of their section and target."""

from sitegrid.config.companion import Companion
from sitegrid.config.hybrid import Hybrid
from sitegrid.config.pathways import Pathways
from sitegrid.config.regional import Regional

MODELS: dict[str, type[Companion]] = {"hybrid": Hybrid, "pathways": Pathways, "regional": Regional}
