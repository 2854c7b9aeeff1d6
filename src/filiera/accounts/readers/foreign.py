"""Places' observed exports and imports, with the world or with one partner."""

from functools import partial

import numpy as np
import pandas as pd

from filiera.accounts.readers.figures import inside
from filiera.core.classification import Classification
from filiera.core.names import Gazetteer, fold, joined, parted
from filiera.places.observed_zones import zone_sets
from filiera.reading.absence import unless_absent
from filiera.reading.every_fault import attempt
from filiera.reading.rows import each, read_rows
from filiera_schemas.study.economy import AccountSettings, ForeignTable

WORLD, REST = "all", "other"  # as partners
_SPELLINGS = {"": WORLD, "all": WORLD, "world": WORLD, "other": REST, "row": REST}
_KEYS = ["zones", "items", "partner"]


def read_foreign(
    settings: AccountSettings, places: Gazetteer, products: Classification
) -> pd.DataFrame:
    given = [("export", table) for table in settings.exports]
    given += [("import", table) for table in settings.imports]
    found = attempt(
        partial(unless_absent, table, partial(_read, table, places, products), "it is left out")
        for _, table in given
    )
    parts = [
        rows.assign(direction=direction, file=table.label, customs=table.customs)
        for (direction, table), rows in zip(given, found)
        if rows is not None
    ]
    columns = [*_KEYS, "value", "direction", "file", "customs"]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=columns)


def _read(table: ForeignTable, places: Gazetteer, products: Classification) -> pd.DataFrame:
    keys = ["zone", "product", "partner"]
    rows = read_rows(table, keys, ["value"], optional=["partner"], known=[places, products])
    rows = rows.unique(*keys).with_figures("value").in_known_zones(places, "zone")
    partners = each(rows.text("partner"), lambda label: _SPELLINGS.get(fold(label), label))
    rows.resolved("partner", [fold(partner) for partner in partners])
    items = rows.item_sets("product", products)
    cells = {"zones": zone_sets(rows, "zone", places), "items": items, "partner": partners}
    figures = inside(pd.DataFrame(cells | {"value": rows.numbers("value")}), table.label)
    figures = pd.concat([figures, _sums_over_partners(figures)])
    figures = figures.groupby(_KEYS, as_index=False)[["value"]].sum()
    return pd.concat([figures, *_unlisted_zones(figures, places)]) if table.complete else figures


def _sums_over_partners(figures: pd.DataFrame) -> pd.DataFrame:
    """Partners that include the rest of the world add up to the world, unless that is given."""

    def has(partner: str) -> pd.Series:
        named = figures["partner"] == partner
        return named.groupby([figures["zones"], figures["items"]]).transform("any")

    return figures[has(REST) & ~has(WORLD)].assign(partner=WORLD)


def _unlisted_zones(figures: pd.DataFrame, places: Gazetteer) -> list[pd.DataFrame]:
    """For each product and partner, one row of zero for all the zones that have none."""
    finest, found = places.zones.codes(places.zones.finest), []
    for _, rows in figures.groupby(["items", "partner"]):
        covered = places.leaves(zone for names in rows["zones"] for zone in parted(names))
        if len(unlisted := np.delete(finest, covered)):
            found.append(rows.iloc[:1].assign(zones=joined(unlisted), value=0.0))
    return found
