"""The link from trade to observed traffic (Zhang 2015, 2.5), and forecasts that pivot on it."""

import numpy as np
import pandas as pd
from scipy import sparse

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_array, to_frame, wape
from filiera.core.zones import Zones
from filiera.freight.calibration.observed import ObservedTraffic, by_source_mode_and_zone
from filiera.freight.calibration.poisson import effect, poisson_regression
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel
from filiera.freight.tables import Freight

_RIDGE = 0.1  # in mean cells: enough to settle zones and groups with no traffic
_THIN = 0.1  # a cell of this share of the mean is trusted half; an assumption
FOLDS = 5


def structural(tonnes: Array, trade: Array, km: Array, used: Array) -> Array:
    """Poisson regression of tonnes on trade, distance and the effects of origin and destination.

    `tonnes` and `used` are by group, mode, origin and destination; `trade` lacks the mode.
    """
    trade = np.broadcast_to(trade[:, None], tonnes.shape)
    group, mode, origin, destination = at = np.nonzero(trade > 0)
    expected, fitted = np.zeros(tonnes.shape), used[at]
    if not (tonnes[at] * fitted).any():
        return expected
    unit, modes, size = tonnes[at][fitted].mean(), tonnes.shape[1], len(km)
    log_trade, log_km = (
        np.log(trade[at] / trade[at].mean()),
        np.log(km / km.mean())[origin, destination],
    )

    design = sparse.hstack(
        [
            effect(mode, modes),
            effect(mode, modes, log_km),
            effect(mode, modes, (origin == destination) * 1.0),
            effect(0 * mode, 1, log_trade),
            effect(group * modes + mode, len(trade) * modes),
            effect(mode * size + origin, modes * size),
            effect(mode * size + destination, modes * size),
        ],
        format="csr",
    )
    ridge = np.where(np.arange(design.shape[1]) < modes, 1e-6, _RIDGE)
    seen = tonnes[at][fitted] / unit
    effects = poisson_regression(design[fitted], seen, log_trade[fitted], ridge)
    expected[at] = unit * np.exp(design @ effects + log_trade)
    return expected


def folds_of_pairs(count: int) -> Array:
    """A pair's two directions are in one fold."""
    upper, fold = np.triu_indices(count), np.zeros((count, count), int)
    fold[upper] = np.random.default_rng(0).permutation(len(upper[0])) % FOLDS
    return np.maximum(fold, fold.T)


def held_out(tonnes: Array, trade: Array, km: Array, used: Array) -> Array:
    """Each pair predicted without its own traffic, in either direction."""
    fold = folds_of_pairs(len(km))
    parts = [structural(tonnes, trade, km, used & (fold != k)) * (fold == k) for k in range(FOLDS)]
    return np.sum(parts, 0)


def skill(tonnes: Array, value: Array, trade: Array, km: Array, used: Array) -> pd.DataFrame:
    """WAPE between different zones. The link's own fit, perfect by construction, is not given."""
    scored = used & ~np.eye(len(km), dtype=bool)
    value = value[:, None] * scored
    factor = ratio(*(part.sum((2, 3), keepdims=True) for part in (tonnes * scored, value)))
    estimates = {
        "one national factor": value * factor,
        "structural model, in sample": structural(tonnes, trade, km, used),
        "structural model, pairs held out": held_out(tonnes, trade, km, used),
    }
    errors = [wape(estimate[scored], tonnes[scored]) for estimate in estimates.values()]
    return pd.DataFrame({"estimate": list(estimates), "wape": errors})


def traffic_link(
    observed: ObservedTraffic,
    value: Array,
    trade: Array,
    km: Array,
    modelled: Array | None,
    shrink: bool,
) -> pd.DataFrame:
    """`value` is trade by group and pair in money; `trade` the same in tonnes, where known."""
    tonnes, covered, by_mode = observed.tonnes, observed.covered, np.maximum(value, 0)[:, None]
    expected = structural(tonnes, trade, km, covered)
    if not covered.diagonal(0, 2, 3).any():
        # Trips between zones say little of those inside one: the fitted decay overshoots widely.
        seen = [(part * covered).sum(3, keepdims=True) for part in (tonnes, trade[:, None])]
        local = trade[:, None] * ratio(*seen) if modelled is None else modelled
        expected = np.where(np.eye(len(km), dtype=bool), np.maximum(local, 0), expected)
    explained = tonnes * (by_mode > 0)
    if shrink:
        thin = _THIN * expected.mean((2, 3), keepdims=True)
        explained = np.where(covered, expected * ratio(tonnes + thin, expected + thin), expected)
    ledger.record(
        "Tonnes of traffic with no trade, carried along unchanged", tonnes * (by_mode == 0)
    )
    ledger.record("Trade with no observed traffic", by_mode[:, 0] * ~tonnes.any(1))
    axes = {"group": observed.groups, "mode": observed.modes}
    return to_frame(
        axes | dict.fromkeys(("origin", "destination"), observed.zones),
        trade_value=value[:, None],
        observed_tonnes=tonnes,
        tonnes_per_value=ratio(tonnes, by_mode, np.nan),
        covered=covered,
        base_tonnes=np.where(covered | (not shrink), tonnes, np.maximum(expected, tonnes)),
        marginal_tonnes_per_value=ratio(explained, by_mode),
        modelled_tonnes=np.array(np.nan) if modelled is None else modelled,
    )


def link_tables(
    observed: ObservedTraffic,
    flows: Array,
    products: list[str],
    km: Array,
    freight: tuple[FreightModel, Goods] | None,
    shrink: bool,
) -> dict[str, pd.DataFrame]:
    """With a freight model, trade is weighed in tonnes before it explains the traffic."""
    value = trade = observed.by_group(flows, products)
    modelled = None
    if freight:
        model, goods = freight
        inside = model.membership(observed.level)[:, : len(model.zones)]
        home = model.domestic_leg(goods).tonnes.sum(1)
        trade = observed.by_group(inside @ home @ inside.T, model.products)
        modelled = observed.by_group_of(model, goods)
    return {
        "traffic_link": traffic_link(observed, value, trade, km, modelled, shrink),
        "traffic_skill": skill(observed.tonnes, value, trade, km, observed.covered),
    }


def forecast(
    link: pd.DataFrame,
    concordance: pd.DataFrame,
    change: Array,
    products: list[str],
    zones: Zones,
    level: str,
    foreign: tuple[Freight, Freight] | None = None,
) -> pd.DataFrame:
    """Tonnes after a change in trade, given by product and pair of zones of some level.

    `foreign` is the freight before and after, for traffic that has the inland legs of foreign
    trade. Those follow the model, and only the rest of a cell follows trade at home.
    """
    linked = zones.level_of(link["origin"].iloc[0])
    change, codes = zones.add_up_flows(change, linked, level), zones.codes(linked)
    groups, modes = sorted(set(link["group"])), sorted(set(link["mode"]))
    concordance = concordance.assign(group="all") if groups == ["all"] else concordance
    axes = {"group": groups, "mode": modes, "origin": codes, "destination": codes}

    def by_group(values: Array, listed: list[str]) -> Array:
        weights = to_array(concordance, {"group": groups, "product": listed}, "weight")
        return np.tensordot(weights, values, 1)

    before = after = np.zeros(())
    if foreign:
        before, after = (
            by_group(by_source_mode_and_zone(f.model, f.legs[1:], linked, modes), f.model.products)
            for f in foreign
        )
    traded = by_group(change, products)[:, None]
    cells = link.merge(to_frame(axes, traded=traded, before=before, after=after), how="left")
    at_home = (1 - ratio(cells["before"], cells["base_tonnes"])).clip(0, 1)
    moved = at_home * cells["traded"] * cells["marginal_tonnes_per_value"]
    tonnes = cells["base_tonnes"] + moved + cells["after"] - cells["before"]
    ledger.record("Forecast tonnes below zero, set to zero", tonnes.clip(upper=0))
    return cells[["origin", "destination", "group", "mode", "base_tonnes"]].assign(
        tonnes=tonnes.clip(lower=0)
    )
