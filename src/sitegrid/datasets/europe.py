"""The paper's 27 countries, as the public data sets spell them."""

_NAMES = {
    "AT": ("AUT", "Austria"),
    "BE": ("BEL", "Belgium"),
    "BG": ("BGR", "Bulgaria"),
    "CH": ("CHE", "Switzerland"),
    "CZ": ("CZE", "Czechia"),
    "DE": ("DEU", "Germany"),
    "DK": ("DNK", "Denmark"),
    "EE": ("EST", "Estonia"),
    "ES": ("ESP", "Spain"),
    "FI": ("FIN", "Finland"),
    "FR": ("FRA", "France"),
    "GB": ("GBR", "United Kingdom", "UK"),
    "GR": ("GRC", "Greece", "EL"),
    "HR": ("HRV", "Croatia"),
    "HU": ("HUN", "Hungary"),
    "IE": ("IRL", "Ireland"),
    "IT": ("ITA", "Italy"),
    "LT": ("LTU", "Lithuania"),
    "LV": ("LVA", "Latvia"),
    "NL": ("NLD", "Netherlands"),
    "NO": ("NOR", "Norway"),
    "PL": ("POL", "Poland"),
    "PT": ("PRT", "Portugal"),
    "RO": ("ROU", "Romania"),
    "SE": ("SWE", "Sweden"),
    "SI": ("SVN", "Slovenia"),
    "SK": ("SVK", "Slovakia"),
}
CODES = {name: code for code, names in _NAMES.items() for name in (code, *names)}
"""The two-letter code for each spelling."""

BUS_POSITIONS = {
    "NO": (10.25, 60.24),
    "SE": (15.21, 59.34),
    "DK": (9.02, 56.20),
    "GB": (-1.28, 52.71),
    "HR": (15.89, 45.74),
    "GR": (21.57, 40.19),
    "FI": (24.82, 61.06),
}
"""The buses that the paper's authors put away from the country's centroid."""

DC_BORDERS = {
    "BE": ("GB",),
    "DE": ("GB", "NO", "SE"),
    "DK": ("GB", "NL", "NO", "PL", "SE"),
    "EE": ("FI",),
    "ES": ("FR",),
    "FR": ("GB", "IE"),
    "GB": ("IE", "NL", "NO"),
    "GR": ("IT",),
    "LT": ("SE",),
    "NL": ("NO",),
    "PL": ("SE",),
}
"""The borders that DC links cross. Each is listed under the country that comes first in the alphabet."""
