"""Comparing headers and names that people spell in different ways."""

import re
import unicodedata


def tidy(text: str) -> str:
    """Return one spelling for text that looks the same: with composed accents and single plain spaces."""
    composed = unicodedata.normalize("NFC", text)
    return " ".join(composed.replace("\u200b", "").split())


def keyword(text: str) -> str:
    """Return the text in lower case with underscores, so that "Capacity (GW)" becomes capacity_gw."""
    composed = unicodedata.normalize("NFC", text)
    return re.sub(r"[\W_]+", "_", composed.lower()).strip("_")


def name_key(name: object) -> str:
    """Return a key that is equal for two spellings of one name.

    Case is ignored. So is the form of a number, because spreadsheets and shapefiles turn the code 07 into 7 or 7.0.
    """
    return re.sub(r"^0*(\d+?)(\.0)?$", r"\1", tidy(str(name)).casefold())
