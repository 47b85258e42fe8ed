"""Prints docs/config.md for the companion models and the schemes that there are: ``make reference``."""

from sitegrid.companions.models import MODELS
from sitegrid.config.reference import reference
from sitegrid.schemes.table import SCHEMES

if __name__ == "__main__":
    print(reference(MODELS, list(SCHEMES)), end="")
