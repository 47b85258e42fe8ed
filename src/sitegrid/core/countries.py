"""The world's countries, by the codes and names of ISO 3166."""

import re
import unicodedata
from functools import cache

ALIASES = {"UK": "GB", "EL": "GR"}
# What data sets write where ISO has nothing, or has since changed its mind.
_OTHER_SPELLINGS = {
    "XK": ("XK", "XKX", "KOS", "Kosovo"),
    "GB": ("UK", "Great Britain"),
    "GR": ("EL",),
    "RU": ("Russia",),
    "TR": ("Turkey",),
}


def _plain(text: str) -> str:
    return re.sub(r"[\s_\u0300-\u036f]", "", unicodedata.normalize("NFD", text.upper()))


@cache
def _codes() -> dict[str, str]:
    import pycountry

    fields = ("alpha_2", "alpha_3", "name", "common_name", "official_name")
    codes = {_plain(getattr(entry, key, entry.name)): entry.alpha_2 for entry in pycountry.countries for key in fields}
    return codes | {_plain(name): code for code, names in _OTHER_SPELLINGS.items() for name in names}


def find_country(text: object) -> str | None:
    """The two-letter code for a code of two or three letters, or for an English name."""
    return _codes().get(_plain(text)) if isinstance(text, str) else None
