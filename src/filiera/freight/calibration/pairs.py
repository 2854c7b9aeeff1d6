"""Tonnes scaled to the official road freight between top zones, such as countries."""

from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, to_array
from filiera.core.errors import InputError
from filiera.freight.calibration.fitted import labelled, labelled_pairs, log_km
from filiera.freight.goods import Goods, Leg
from filiera.freight.model import FreightModel
from filiera.routes.service import ROAD, SEA

# Assumptions. Of a figure: the most that should go to and from the ports, and the least that is
# left for trade between the zones if more does.
_FOR_PORTS, _LEAST_LEFT = 0.3, 0.25
_OVERLOOKED = 0.25  # the quantile of the figures below which a pair may have none
_ROUNDS = 5
_STEEPEST = 2  # the most that the power of distance is changed by


def given_pairs(model: FreightModel) -> Array:
    """NaN where there is no figure."""
    codes = model.places.zones.codes(model.places.zones.top)
    axes = {"origin": codes, "destination": codes}
    return to_array(model.inputs.road_pairs, axes, "tonnes", absent=np.nan)


def on_lorries(model: FreightModel, legs: list[Leg]) -> Array:
    """By pair of top zones. A lorry on a ship counts, as it does in the surveys."""
    inside = model.membership(model.places.zones.top)
    return inside @ model.on_points(legs)[[ROAD, SEA]].sum(0) @ inside.T


def to_pairs(model: FreightModel, goods: Goods) -> FreightModel:
    """All the modes of a pair are scaled alike."""
    if model.inputs.road_pairs.empty:
        return model
    given, codes = given_pairs(model), model.places.zones.codes(model.places.zones.top)
    if model.gateways:
        model = _with_ports_nearer_home(model, goods, given, codes)
    home, *foreign = model.legs(goods)
    left = given - on_lorries(model, foreign)
    target = np.maximum(left, _LEAST_LEFT * given)
    if model.settings.haul_inside_km:
        model = _with_haul(model, home, target.diagonal())
        home = model.domestic_leg(goods)
    ours = on_lorries(model, [home])
    ledger.record(
        "Road tonnes above those given, as the gateways alone take most of them",
        np.nan_to_num(target - left),
    )
    factors = _with_gaps_filled(ratio(target, ours), given, ours)
    return model.calibrated(replace(model.calibration, pair=labelled_pairs(codes, factors, 1)))


def _with_ports_nearer_home(
    model: FreightModel, goods: Goods, given: Array, codes: list[str]
) -> FreightModel:
    """Goods shun the ports of another top zone until their lorries fit within its figures."""
    room = _FOR_PORTS * np.nan_to_num(given + given.T, nan=2 * _unsurveyed(given))
    reluctance, other = np.zeros(given.shape), ~np.eye(len(given), dtype=bool)
    for _ in range(_ROUNDS):
        if model.settings.gateway_decay:
            model = _with_heavy_goods_at_the_ports(model, goods)
        out, into = (on_lorries(model, [leg]) for leg in model.foreign_legs(goods))
        used = out + into.T  # by the goods' zone and the port's
        excess = np.log(np.maximum(ratio(used + used.T, room, 1), 1)) * ratio(used, used + used.T)
        reluctance += other * excess / model.parameters.gateway_sensitivity
        shunning = labelled_pairs(codes, reluctance, 0)
        model = model.calibrated(replace(model.calibration, reluctance=shunning))
    return model


def _with_heavy_goods_at_the_ports(model: FreightModel, goods: Goods) -> FreightModel:
    """A zone's foreign trade weighs less the further it goes. Each top zone keeps its tonnes."""
    plain = model.calibrated(replace(model.calibration, foreign={}))
    out, into = (leg.tonnes.sum((0, 1)) for leg in plain.foreign_legs(goods))
    tonnes, top = out + into.T, model.tops[: len(model.zones)]
    whole = tonnes.sum(1)
    near = ratio(whole, (tonnes * np.exp(model.gateway_remoteness)).sum(1), 1)
    near *= ratio(np.bincount(top, whole), np.bincount(top, whole * near), 1)[top]
    return model.calibrated(replace(model.calibration, foreign=labelled(model.zones, near)))


def _with_haul(model: FreightModel, home: Leg, totals: Array) -> FreightModel:
    """One power of distance for all top zones, each counted at its total where that is known."""
    count, wanted = len(model.zones), model.settings.haul_inside_km
    top, km = model.tops[:count], model.service.km[ROAD, :count, :count]
    road = home.tonnes[:, ROAD].sum(0) * np.equal.outer(top, top)

    def haul(decay: float) -> float:
        tonnes = road * np.exp(-decay * log_km(model.km))
        sums, hauled = (np.bincount(top, cells.sum(1)) for cells in (tonnes, tonnes * km))
        return float(np.average(ratio(hauled, sums), weights=np.nan_to_num(totals)))

    shortest, longest = haul(_STEEPEST), haul(-_STEEPEST)
    if not (wanted and shortest < wanted < longest):
        raise InputError(
            f"freight.haul_inside_km is {wanted:g}, but these zones allow only {shortest:.0f} to "
            f"{longest:.0f} km.\nCorrect it, or take it out."
        )
    decay = brentq(lambda decay: haul(decay) - wanted, -_STEEPEST, _STEEPEST)
    return model.calibrated(replace(model.calibration, inside={"decay": decay}))


def _with_gaps_filled(factors: Array, given: Array, ours: Array) -> Array:
    """A zone with no figure is scaled like the others. A pair with none is too, but to no more than
    a survey would overlook."""
    known, inside = (given > 0) & (ours > 0), np.eye(len(given), dtype=bool)
    for kind in (inside, ~inside):
        usual = np.median(factors[known & kind]) if (known & kind).any() else 1
        factors[kind & ~known] = usual
    small = np.minimum(factors, ratio(_unsurveyed(given), ours, 1))
    factors = np.where(known | inside, factors, small)
    ledger.record("Road tonnes of pairs with no figure, estimated", (ours * factors)[~known])
    return factors


def _unsurveyed(given: Array) -> float:
    between = given[(given > 0) & ~np.eye(len(given), dtype=bool)]
    return float(np.quantile(between, _OVERLOOKED)) if len(between) else np.inf
