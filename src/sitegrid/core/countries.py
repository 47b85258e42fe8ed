"""The world's countries, by the codes and names of ISO 3166."""

import re
import unicodedata
from functools import cache

ALIASES = {"UK": "GB", "EL": "GR"}
# Codes and names that data sets use, but that ISO 3166 does not have or has since replaced.
_OTHER_SPELLINGS = {
    "XK": ("XK", "XKX", "KOS", "Kosovo"),
    "GB": ("UK", "Great Britain"),
    "GR": ("EL",),
    "RU": ("Russia",),
    "TR": ("Turkey",),
}


def _plain(text: str) -> str:
    """Return the text in capitals, without spaces and accents."""
    return re.sub(r"[\s_\u0300-\u036f]", "", unicodedata.normalize("NFD", text.upper()))


@cache
def _codes() -> dict[str, str]:
    """Return the two-letter code for every known spelling of every country."""
    # Imported here, because most commands never look a country up.
    import pycountry

    codes = {}
    for country in pycountry.countries:
        for field in ("alpha_2", "alpha_3", "name", "common_name", "official_name"):
            codes[_plain(getattr(country, field, country.name))] = country.alpha_2
    for code, names in _OTHER_SPELLINGS.items():
        codes |= {_plain(name): code for name in names}
    return codes


def find_country(text: object) -> str | None:
    """Return the two-letter code for a code of two or three letters or an English name, or None if it is neither."""
    return _codes().get(_plain(text)) if isinstance(text, str) else None
