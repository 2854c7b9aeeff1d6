"""The link from trade to observed traffic (Zhang 2015, 2.5), and forecasts that pivot on it."""

import numpy as np
import pandas as pd
from scipy import sparse

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_array, to_frame, wape
from filiera.core.errors import NotConverged
from filiera.core.zones import Zones
from filiera.freight.model import FreightModel, Leg
from filiera.freight.observed import Observed

_RIDGE = 0.1  # in mean cells: enough to settle zones and groups with no traffic
_THIN = 0.1  # a cell of this share of the mean is trusted half; an assumption
_FOLDS = 5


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

    def effect(index: Array, levels: int, slope: Array | float = 1.0) -> sparse.csr_array:
        values = np.broadcast_to(slope, len(index))
        return sparse.csr_array((values, (np.arange(len(index)), index)), (len(index), levels))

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
    known, seen = design[fitted], tonnes[at][fitted] / unit
    ridge = np.where(np.arange(design.shape[1]) < modes, 1e-6, _RIDGE)
    effects = np.zeros(design.shape[1])
    for _ in range(300):
        mean = np.exp(known @ effects + log_trade[fitted])
        curvature = (known.T @ known.multiply(mean[:, None])).toarray() + np.diag(ridge)
        step = np.linalg.solve(curvature, known.T @ (seen - mean) - ridge * effects)
        effects += step / max(1, np.abs(known @ step).max() / 2)
        if np.abs(step).max() < 1e-7:
            expected[at] = unit * np.exp(design @ effects + log_trade)
            return expected
    raise NotConverged("The traffic link did not converge.\nSet traffic.shrink to false.")


def held_out(tonnes: Array, trade: Array, km: Array, used: Array) -> Array:
    """Each pair predicted without its own traffic, in either direction."""
    upper = np.triu_indices(len(km))
    fold = np.zeros(km.shape, int)
    fold[upper] = np.random.default_rng(0).permutation(len(upper[0])) % _FOLDS
    fold = np.maximum(fold, fold.T)
    return sum(
        (structural(tonnes, trade, km, used & (fold != k)) * (fold == k) for k in range(_FOLDS)),
        np.zeros(tonnes.shape),
    )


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
    observed: Observed, value: Array, trade: Array, km: Array, modelled: Array | None, shrink: bool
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
    observed: Observed,
    flows: Array,
    products: list[str],
    km: Array,
    freight: tuple[FreightModel, list[Leg]] | None,
    shrink: bool,
) -> dict[str, pd.DataFrame]:
    """With a freight model, trade is weighed in tonnes before it explains the traffic."""
    value = trade = observed.by_group(flows, products)
    modelled = None
    if freight:
        model, legs = freight
        inside = model.membership(observed.level)[:, : len(model.zones)]
        trade = observed.by_group(inside @ legs[0].tonnes.sum(1) @ inside.T, model.products)
        modelled = observed.by_group(observed.like(model, legs), model.products)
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
) -> pd.DataFrame:
    """Tonnes after a change in trade, given by product and pair of zones of some level."""
    linked = zones.level_of(link["origin"].iloc[0])
    change, codes = zones.add_up_flows(change, linked, level), zones.codes(linked)
    groups = sorted(set(link["group"]))
    concordance = concordance.assign(group="all") if groups == ["all"] else concordance
    weights = to_array(concordance, {"group": groups, "product": products}, "weight")
    axes = {"group": groups, "origin": codes, "destination": codes}
    moved = link.merge(to_frame(axes, moved=np.tensordot(weights, change, 1)), how="left")
    tonnes = moved["base_tonnes"] + moved["moved"] * moved["marginal_tonnes_per_value"]
    ledger.record("Forecast tonnes below zero, set to zero", tonnes.clip(upper=0))
    return moved[["origin", "destination", "group", "mode", "base_tonnes"]].assign(
        tonnes=tonnes.clip(lower=0)
    )
