"""Observed traffic, and the concordance between its groups and the products."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer, fold, unpadded
from filiera.freight.readers.commodities import by_product
from filiera.freight.readers.traffic_zones import TrafficZones
from filiera.places.given_matrices import ENDS
from filiera.reading.rows import Rows, each, read_rows
from filiera_schemas.study.table import Table
from filiera_schemas.study.traffic import TrafficSettings
from filiera_schemas.vocabulary import TRAFFIC_MODES

_TONNES = {"t": 1, "tonnes": 1, "kg": 1e-3, "kt": 1e3, "THS_T": 1e3, "Mt": 1e6}
_KIND = ["group", "mode"]


class Traffic(NamedTuple):
    inland: pd.DataFrame  # between the zones of the link's level; NaN where withheld
    border: pd.DataFrame  # with one end abroad


def read_concordance(settings: TrafficSettings, products: Classification) -> pd.DataFrame:
    """Each physical product's shares by group. They add up to 1, so tonnes are conserved."""
    codes = np.array(products.codes)
    physical = codes[products.table["physical"]]
    if settings.groups == "product" and not settings.concordance:
        return pd.DataFrame({"product": physical, "group": physical, "weight": 1.0})
    table = settings.concordance or _shipped("freight/concordance.csv", settings.groups)
    rows = read_rows(table, ["product", "group"], ["weight"], known=[products])
    if not table.shipped:  # whose rows are those of its finest classification
        rows.unique("product", "group")
    frame = by_product(
        rows,
        products,
        lambda kept: pd.DataFrame({"group": kept.text("group"), "weight": kept.numbers("weight")}),
    )
    frame = (
        frame[frame["product"].isin(physical)].groupby(["product", "group"], as_index=False).sum()
    )
    totals = frame.groupby("product")["weight"].transform("sum")
    if lacking := sorted(set(physical) - set(frame["product"][totals > 0])):
        raise InputError(
            f"{table.label} puts {listed(lacking)} in no group.\n"
            "Give traffic.concordance a table of `product`, `group` and `weight` that has them."
        )
    ledger.record(
        f"{table.label}: weights scaled to add up to 1",
        (frame["weight"] * (1 - 1 / totals)).round(9),
    )
    return frame.assign(weight=frame["weight"] / totals)


def known_groups(settings: TrafficSettings, concordance: pd.DataFrame) -> list[str]:
    """A standard's groups are all known, even those that no product of the study falls in."""
    groups = set(concordance["group"])
    if settings.groups != "product":
        standard = Table(shipped="freight/groups.csv", where={"classification": [settings.groups]})
        groups |= set(read_rows(standard, ["group"]).text("group"))
    return sorted(groups)


def _shipped(name: str, groups: str) -> Table:
    """A chapter is the first digit of an NST/R group."""
    if groups == "nstr-chapter":
        return Table(shipped=name, columns={"group": ["nstr"]}, strip={"group": ".$"})
    return Table(shipped=name, columns={"group": [groups]})


def read_traffic(settings: TrafficSettings, places: Gazetteer, groups: list[str]) -> Traffic:
    zones = TrafficZones(settings, places, settings.level or places.zones.top)
    parts = [_read_one(table, zones, groups) for table in settings.tables]
    for (one, first), (other, second) in combinations(zip(settings.tables, parts), 2):
        _refuse_overlap(one, other, first.inland, second.inland)
    inland, border = (pd.concat(frames, ignore_index=True) for frames in zip(*parts))
    if not (inland["tonnes"] > 0).any():
        raise InputError(
            f"{settings.table.label} has no tonnes between the study's zones.\n"
            "Check its codes, its `keep` and traffic.inside."
        )
    named = {*inland["origin"], *inland["destination"]}
    if absent := sorted(set(places.zones.codes(zones.level)) - named):
        label = settings.table.label
        ledger.state(f"{label} has no traffic for {listed(absent)}, which is not compared")
    return Traffic(inland, border.groupby(_KIND, as_index=False).sum())


def _read_one(table: Table, zones: TrafficZones, groups: list[str]) -> Traffic:
    keys = [*ENDS, *_KIND]
    optional, known = [*_KIND, "unit"], [zones.places]
    rows = read_rows(table, [*keys, "unit"], ["tonnes"], optional=optional, known=known).unique(
        *keys
    )
    rows = zones.known(rows, *ENDS)
    flows, rows = _flows(rows, zones.settings, groups), zones.coded(rows, *ENDS)
    flows = flows.assign(**{end: rows.text(end) for end in ENDS})
    ends_inside = np.sum([zones.inside(rows, end) for end in ENDS], 0)
    ledger.record(f"{table.label}: tonnes with both ends abroad", flows["tonnes"][ends_inside == 0])
    border = flows[ends_inside == 1].groupby(_KIND, as_index=False)[["tonnes"]].sum()
    rows, flows = rows.only(ends_inside == 2), flows[ends_inside == 2]
    shares = {end: zones.shares(rows, end) for end in ENDS}
    placed = np.all([flows[end].isin(shares[end]["label"]) for end in ENDS], 0)
    ledger.record(
        f"{table.label}: tonnes outside every zone",
        flows["tonnes"][~placed].fillna(0),
        warning=True,
    )
    for end in ENDS:
        flows = flows.rename(columns={end: "label"}).merge(shares[end]).drop(columns="label")
        flows["tonnes"] *= flows.pop("share")
        flows = flows.rename(columns={"zone": end})
    inland = flows.groupby(keys)["tonnes"].sum(skipna=False).reset_index()
    if not zones.settings.short_trips:
        inland = pd.concat([inland, _unseen(inland, shares["origin"])]).drop_duplicates(keys)
    return Traffic(inland, border)


def _flows(rows: Rows, settings: TrafficSettings, groups: list[str]) -> pd.DataFrame:
    """In tonnes, by known group and mode."""
    tonnes = rows.numbers("tonnes", unknown=True)
    tonnes *= rows.choice("unit", list(_TONNES), "t").map(_TONNES).to_numpy(float)
    known = {unpadded(fold(group)): group for group in (*groups, "all")}
    group = pd.Series(each(rows.text("group", "all"), lambda text: known.get(unpadded(fold(text)))))
    rows.refuse(
        group.isna(),
        'group "{group}" is not known.',
        f"Use one of {listed(groups)}, or set traffic.groups or traffic.concordance.",
    )
    rows.resolved("group", group)
    mode = rows.choice("mode", TRAFFIC_MODES, settings.mode or "all")
    for name, labels in (("group", group), ("mode", mode)):
        rows.refuse(
            (labels == "all") & (labels != "all").any(),
            f"this row has no {name}, but others have.",
            "Fill it in, or remove the row if it is a total.",
        )
    return pd.DataFrame({"group": group.astype("str"), "mode": mode, "tonnes": tonnes})


def _unseen(inland: pd.DataFrame, shares: pd.DataFrame) -> pd.DataFrame:
    """Pairs inside one zone of a source that lacks short trips: it does not speak for them."""
    pairs = shares.merge(shares, on="label").query("zone_x != zone_y")[["zone_x", "zone_y"]]
    pairs = pairs.set_axis(list(ENDS), axis=1)
    return pairs.merge(inland[_KIND].drop_duplicates(), how="cross").assign(tonnes=np.nan)


def _refuse_overlap(one: Table, other: Table, first: pd.DataFrame, second: pd.DataFrame) -> None:
    by_kind = [{*first[kind], *second[kind]} for kind in _KIND]
    if len(first.merge(second, on=[*ENDS, *_KIND])) or any(
        "all" in k and len(k) > 1 for k in by_kind
    ):
        raise InputError(
            f"{one.label} and {other.label} cover some of the same traffic, which would count "
            "twice.\nGive each its own mode or groups, as in `constants: {mode: rail}`."
        )
