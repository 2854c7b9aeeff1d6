"""A zone's principal products, places and partners (Zhang 2015, 2.4)."""

import pandas as pd

from filiera.report.view import View

FIRST = 5
_MEASURES = {
    "Output": "flow == 'output'",
    "Intermediate use, domestic": "flow == 'intermediate' and source == 'domestic'",
    "Intermediate use, foreign": "flow == 'intermediate' and source == 'foreign'",
    "Households, domestic": "flow == 'households' and source == 'domestic'",
    "Households, foreign": "flow == 'households' and source == 'foreign'",
    "Exports abroad": "flow == 'exports' and source == 'domestic'",
    "Imports from abroad": "source == 'foreign'",
}
_WAYS = {
    "Sales to other zones": ("origin", "destination"),
    "Purchases from other zones": ("destination", "origin"),
}


def _ranked(values: pd.Series, measure: str, most: int | None = FIRST) -> pd.DataFrame:
    table = values.sort_values(ascending=False, kind="stable").rename("value").reset_index()
    table.insert(0, "rank", table.index + 1)
    table.insert(0, "measure", measure)
    return table.assign(percent=100 * table["value"] / (values.sum() or 1)).iloc[:most]


def _goods_of(view: View, level: str) -> pd.DataFrame:
    accounts = view[f"accounts/{level}"]
    inside = accounts["zone"].isin(view.within(view.focus, level))
    return accounts[inside & accounts["product"].isin(view.goods)]


def _trade(view: View, here: str, there: str) -> pd.DataFrame:
    trade = view[f"trade/{view.top}"]
    ours = (trade[here] == view.focus) & (trade[there] != view.focus)
    return trade[ours & trade["product"].isin(view.goods)].rename(columns={there: "zone"})


def products(view: View) -> pd.DataFrame:
    accounts = _goods_of(view, view.top)
    parts = {name: accounts.query(rule) for name, rule in _MEASURES.items()}
    parts |= {name: _trade(view, *ends) for name, ends in _WAYS.items()}
    return pd.concat(
        _ranked(rows.groupby("product")["value"].sum(), name) for name, rows in parts.items()
    )


def places(view: View, level: str) -> pd.DataFrame:
    """For each principal product, the places of a level that have most of it."""
    accounts, first = _goods_of(view, level), products(view)
    parts = [
        _ranked(rows[rows["product"] == product].groupby(["product", "zone"])["value"].sum(), name)
        for name, rows in ((name, accounts.query(rule)) for name, rule in _MEASURES.items())
        for product in first["product"][first["measure"] == name]
    ]
    return pd.concat(parts)


def partners(view: View) -> pd.DataFrame:
    return pd.concat(
        _ranked(_trade(view, *ends).groupby("zone")["value"].sum(), name, None)
        for name, ends in _WAYS.items()
    )


def freight(view: View) -> pd.DataFrame:
    """What starts or ends in the focus region, by product, movement and mode."""
    flows = view["freight"]
    starts, ends = (flows[end].map(view.top_of) == view.focus for end in ("origin", "destination"))
    inland = (
        pd.Series("inbound", flows.index).mask(starts, "outbound").mask(starts & ends, "internal")
    )
    flows = flows.assign(movement=inland.where(flows["scope"] == "domestic", flows["scope"]))
    groups = flows[starts | ends].groupby(["product", "movement", "mode"], as_index=False)
    return groups[["tonnes", "tonne_km", "lorries"]].sum()
