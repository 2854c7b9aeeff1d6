"""The countries that the pinned files cover, by Eurostat's codes."""

from typing import NamedTuple


class Country(NamedTuple):
    iso3: str
    name: str  # as Eurostat spells it


COUNTRIES = {
    "AT": Country("AUT", "Austria"),
    "BE": Country("BEL", "Belgium"),
    "BG": Country("BGR", "Bulgaria"),
    "CY": Country("CYP", "Cyprus"),
    "CZ": Country("CZE", "Czechia"),
    "DE": Country("DEU", "Germany"),
    "DK": Country("DNK", "Denmark"),
    "EE": Country("EST", "Estonia"),
    "EL": Country("GRC", "Greece"),
    "ES": Country("ESP", "Spain"),
    "FI": Country("FIN", "Finland"),
    "FR": Country("FRA", "France"),
    "HR": Country("HRV", "Croatia"),
    "HU": Country("HUN", "Hungary"),
    "IE": Country("IRL", "Ireland"),
    "IT": Country("ITA", "Italy"),
    "LT": Country("LTU", "Lithuania"),
    "LU": Country("LUX", "Luxembourg"),
    "LV": Country("LVA", "Latvia"),
    "MT": Country("MLT", "Malta"),
    "NL": Country("NLD", "Netherlands"),
    "PL": Country("POL", "Poland"),
    "PT": Country("PRT", "Portugal"),
    "RO": Country("ROU", "Romania"),
    "SE": Country("SWE", "Sweden"),
    "SI": Country("SVN", "Slovenia"),
    "SK": Country("SVK", "Slovakia"),
    "CH": Country("CHE", "Switzerland"),
    "NO": Country("NOR", "Norway"),
    "UK": Country("GBR", "United Kingdom"),
}
EU = tuple(code for code in COUNTRIES if code not in ("CH", "NO", "UK"))
# WIOD's pinned tables lack these two.
OECD_COUNTRIES = COUNTRIES | {"IS": Country("ISL", "Iceland"), "TR": Country("TUR", "Türkiye")}


def country_of(code: str) -> Country:
    """Eurostat has a few more countries, which go by their codes."""
    return OECD_COUNTRIES.get(code, Country(code, code))
