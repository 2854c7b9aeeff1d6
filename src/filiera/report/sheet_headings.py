"""The headings of the workbooks' columns: in words, and with their units."""

import pandas as pd

from filiera.core.words import capital
from filiera.report.brief.words import WITHOUT
from filiera.report.view import View

# By column, where its name alone would not say what it holds.
_HEADINGS = {
    "tonnes": "Tonnes a year",
    "tonne_km": "Tonne-km a year",
    "lorry_km": "Lorry-km a year",
    "lorries": "Loaded lorry trips a year",
    "empty_lorries": "Empty lorry trips a year",
    "lorries_a_day": "Lorries a working day, loaded and empty",
    "co2_tonnes": "CO2 (tonnes a year)",
    "km": "Length (km)",
    "band_km": "Distance (km)",
    "low": "Low end of the 80% interval",
    "high": "High end of the 80% interval",
    "base": WITHOUT,
    "how": "Source of the unemployed",
    "wape": "Absolute errors, as a share of the source's tonnes",
    "unemployment_percent": "Unemployment rate (%)",
    "consumer_prices_percent": "Consumer prices (%)",
    "wages_percent": "Wages (%)",
    "real_income_percent": "Real income (%)",
    "unemployment_points": "Unemployment rate (points)",
    "labour_force": "Labour force (persons)",
    "employed": "Employed (persons)",
    "unemployed": "Unemployed (persons)",
    "residents_jobs": "Residents' jobs",
    "residents_jobs_percent": "Residents' jobs (%)",
    "migrants": "Of whom moved in (persons)",
}
_OF_A_LINK_LAST = [
    *("road_class", "other_roads", "link", "origin", "destination"),
    *("origin_lon", "origin_lat", "destination_lon", "destination_lat"),
]


def heading_of(column: str) -> str:
    words = column.replace("_", " ").replace("co2", "CO2").replace("npish", "non-profit bodies")
    return _HEADINGS.get(column) or capital(words).replace(" percent", " (%)")


def headed(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(columns=lambda column: heading_of(str(column)))


def readable(view: View, table: pd.DataFrame) -> pd.DataFrame:
    """With names beside the codes, and headings in words."""
    return headed(view.named(table) if "zones" in view else table)


def in_unit(table: pd.DataFrame, unit: str, *columns: str) -> pd.DataFrame:
    """With a unit in the headings of some columns."""
    headings = {name: f"{heading_of(name)} ({unit})" for name in columns if name != unit}
    return table.rename(columns=headings)


def by_name_of_link(table: pd.DataFrame) -> pd.DataFrame:
    """Names come first, then the figures, and then codes and coordinates."""
    first = [name for name in ("name", "road") if name in table]
    last = [name for name in _OF_A_LINK_LAST if name in table]
    table = table[[*first, *table.columns.drop([*first, *last]), *last]]
    # Its ends are nodes, which may share a zone's code.
    return table.rename(columns={"origin": "From node", "destination": "To node"})


def money_of_the_study(view: View) -> str:
    return f"Money is in {view.unit} a year, at the basic prices of {view.about['price_year']}."


def about_abroad(view: View) -> str:
    """A sentence to add to a note, since a reader takes these words to be about one country."""
    if not view.of_countries:
        return ""
    return (
        f" The study's {view.zones.sizes[view.top]} countries count as one area: trade among them "
        "is domestic, and only the rest of the world is foreign. Exports and imports are trade "
        "with it."
    )


def about_movements(view: View) -> str:
    return (
        "Internal freight stays in the zone. Outbound and inbound freight goes to or comes from "
        f"the study's other zones.{about_abroad(view)}"
    )


def about_scopes(view: View) -> str:
    return (
        "Only the way inside the study area is counted. Combined freight goes by road and rail."
        f"{about_abroad(view)}"
    )
