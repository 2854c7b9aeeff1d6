"""The trade of a study's countries, with each other and with their partners outside it."""

import io
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import joined
from filiera.places.given_matrices import ENDS
from filiera.reading.grids import read_bytes
from filiera.reading.icio import icio_trade
from filiera.reading.rows import read_rows
from filiera_schemas.study.table import Table


def read_bilateral(
    table: Table,
    countries: Sequence[str],
    products: Classification,
    given: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """A row may be for several products, as where a source's sectors are wider than the study's."""
    if table.label.endswith((".rds", ".mat")):
        given = _wiod_rows(table) if table.label.endswith(".rds") else icio_trade(table)
    rows = read_rows(table, ["product", *ENDS], ["value"], known=[products], given=given)
    rows = rows.unique("product", *ENDS)
    origin, destination = (rows.text(end) for end in ENDS)
    sold, bought = origin.isin(countries), destination.isin(countries)
    abroad = origin != destination
    ledger.record(
        f"{table.label}: passed over, as trade at home or between other countries",
        rows.numbers("value")[~(abroad & (sold | bought))],
    )
    rows = rows.only(abroad & (sold | bought))
    for end, codes_given in zip(ENDS, (origin, destination), strict=True):
        if absent := set(countries) - set(codes_given[abroad & sold & bought]):
            raise InputError(
                f"{table.label} has no trade with the {end} {listed(sorted(absent))}.\n"
                "Spell the countries as the study does, or translate them with `recode`."
            )
    labels, codes = rows.text("product"), np.array(products.codes)
    sets = {label: _products(label, products, table) for label in labels.unique()}
    claimed = np.bincount([at for members in set(sets.values()) for at in members])
    if (claimed > 1).any():
        raise InputError(
            f"{table.label} has {listed(codes[np.flatnonzero(claimed > 1)])} under two labels, so "
            "it would count twice.\nLeave one out with the table's `keep`."
        )
    names = labels.map({label: joined(codes[list(members)]) for label, members in sets.items()})
    ends = {end: rows.text(end) for end in ENDS}
    frame = pd.DataFrame({"products": names, **ends, "value": rows.numbers("value")})
    return frame.groupby(["products", *ENDS], as_index=False).sum()


def _products(label: str, products: Classification, table: Table) -> tuple[int, ...]:
    """A label may join several with `+`."""
    found: set[int] = set()
    for part in [label] if products.knows(label) else label.split("+"):
        if not (members := products.find(part)[0]):
            raise InputError(f"{table.label}: {products.unknown(part)}")
        found |= set(members)
    return tuple(sorted(found))


def _wiod_rows(table: Table) -> pd.DataFrame:
    """WIOD as the Kiel Institute's trade model stores it: shares of spending, tariffs included."""
    import rdata  # slow to load

    try:
        with warnings.catch_warnings(action="ignore"):  # of R classes that are read as plain frames
            parts = rdata.read_rds(io.BytesIO(read_bytes(table)))
        keys = [*ENDS, "sector"]
        share, tariff = (parts[name].set_index(keys)["value"] for name in ("trade_share", "tariff"))
        spending = parts["expenditure"].rename(columns={"country": "destination"})
        trade = (share / tariff).reset_index(name="share").merge(spending)
    except (KeyError, ValueError, TypeError, NotImplementedError, EOFError, OSError) as error:
        raise InputError(
            f"{table.label} cannot be read as WIOD's trade by sector ({error}).\n"
            "Give a table of `product`, `origin`, `destination` and `value`."
        ) from None
    trade = trade.assign(product=trade["sector"], value=trade["share"] * trade["value"])
    return trade[["product", *ENDS, "value"]]
