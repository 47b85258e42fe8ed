"""The world's countries, by the codes and names of ISO 3166."""

import re
import unicodedata
from difflib import get_close_matches
from functools import cache

NO_COUNTRY = "ZZ"
"""Stands for the country of a bus that states none. ISO 3166 leaves this code to its users."""
ALIASES = {"UK": "GB", "EL": "GR"}
# Codes and names that data sets use, but that ISO 3166 does not have or has since replaced.
_OTHER_SPELLINGS = {
    "XK": ("XK", "XKX", "KOS", "Kosovo"),
    "GB": ("UK", "Great Britain"),
    "GR": ("EL",),
    "RU": ("Russia",),
    "TR": ("Turkey",),
    "AE": ("UAE",),
    "BA": ("Bosnia-Herzegovina", "Bosnia"),
    "BN": ("Brunei",),
    "CD": ("Democratic Republic of the Congo", "DR Congo"),
    "CI": ("Ivory Coast",),
    "CV": ("Cape Verde",),
    "IE": ("Republic of Ireland",),
    "KR": ("Republic of Korea",),
    "MK": ("Macedonia",),
    "PS": ("Palestine",),
    "SZ": ("Swaziland",),
}


def _plain(text: str) -> str:
    """Return the text in capitals, without spaces, accents and a leading "the"."""
    text = text.upper().strip().removeprefix("THE ").replace("&", "AND").replace("’", "'")
    return re.sub(r"[\s_\u0300-\u036f]", "", unicodedata.normalize("NFD", text))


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


def code_of_country(text: object) -> str:
    """Return the two-letter code for a country's code or English name. Any two letters pass, for made-up countries."""
    code = str(text).strip().upper()
    if re.fullmatch("[A-Z]{2}", code):
        return ALIASES.get(code, code)
    found = find_country(code)
    if found is None:
        similar = get_close_matches(_plain(code), _codes(), n=1, cutoff=0.8)
        hint = f". Did you mean {_codes()[similar[0]]}?" if similar else ""
        raise ValueError(f"{text!r} is not a country's code of two or three letters, or its English name{hint}")
    return found


def name_of_country(code: str) -> str:
    """Return a country's usual name in English, or else the code itself."""
    import pycountry

    country = pycountry.countries.get(alpha_2=code)
    return str(getattr(country, "common_name", country.name)) if country else code
