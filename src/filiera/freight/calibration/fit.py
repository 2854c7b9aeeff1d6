"""The freight model fitted to what is observed. Official tonnes by zone have the last word."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import root

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.freight.calibration import mode_constants
from filiera.freight.calibration.fitted import labelled
from filiera.freight.calibration.observed import Observed
from filiera.freight.calibration.pairs import to_pairs
from filiera.freight.calibration.pattern import to_pattern
from filiera.freight.calibration.road_survey import to_road_tonnes
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel
from filiera.freight.summaries import gateway_tonnes

_ROUNDS = 4


def calibrated(model: FreightModel, goods: Goods, observed: Observed | None) -> FreightModel:
    """Tonnes and shares depend on each other a little, so the steps are taken in turn."""
    asked, wanted = set(model.settings.calibrate), model.settings.mode_shares
    steps = len(asked) + bool(wanted) + (not model.inputs.road_tonnes.empty)
    for _ in range(_ROUNDS if steps > 1 else 1):
        model = to_tonnes(model, goods, observed)
        if observed and "parameters" in asked:
            model = mode_constants.to_every_cell(model, goods, observed)
        elif observed and "constants" in asked:
            model = mode_constants.to_traffic(model, goods, observed)
        if wanted:
            model = mode_constants.to_shares(model, goods)
    model = to_road_tonnes(model, goods)
    if observed and asked & {"constants", "parameters"}:
        model = mode_constants.to_border(model, goods, observed)
    return to_pairs(_to_throughput(model, goods), goods)


def to_tonnes(model: FreightModel, goods: Goods, observed: Observed | None) -> FreightModel:
    """The steps that change how much is carried, and between which zones."""
    if observed and "tonnes" in model.settings.calibrate:
        model = _to_groups(model, goods, observed)
    model = to_road_tonnes(model, goods)
    if observed and "pattern" in model.settings.calibrate:
        model = to_pattern(model, goods, observed)
    return model


def _to_groups(model: FreightModel, goods: Goods, observed: Observed) -> FreightModel:
    """Richardson-Lucy scaling of the products until each group's tonnes are met."""
    # Were the zones' factors kept, a survey and the traffic could outbid each other without end.
    plain = replace(model.calibration, origin={}, destination={})
    like = observed.modelled(model.calibrated(plain), goods)
    counted = np.einsum("pmij,gmij->gp", like, observed.covered) * observed.weights(model.products)
    target = (observed.tonnes * observed.compared).sum((1, 2, 3))
    scale = np.ones(len(like))
    for _ in range(2000):
        scale *= ratio(ratio(target, counted @ scale) @ counted, counted.sum(0), 1)
    tonnes = labelled(model.products, plain.abroad(model.products) * scale)
    return model.calibrated(replace(plain, tonnes=tonnes))


def _to_throughput(model: FreightModel, goods: Goods) -> FreightModel:
    known = np.array([gateway.tonnes or np.nan for gateway in model.gateways.values()])
    if not (given := ~np.isnan(known)).any():
        return model
    through = gateway_tonnes(model, goods)
    target = _throughput_targets(known, through, model.borders)

    def sized(logarithms: Array) -> FreightModel:
        scale = np.ones(len(known))
        scale[given] = np.exp(logarithms.clip(-30, 30))
        return model.calibrated(model.calibration.with_gateway_sizes(model.gateways, scale))

    def gaps(logarithms: Array) -> Array:
        return np.log(target / gateway_tonnes(sized(logarithms), goods).clip(1e-9))[given]

    options: Any = {"fatol": 1e-7, "maxiter": 100, "line_search": None, "jac_options": {"alpha": 1}}
    found = root(gaps, np.zeros(given.sum()), method="anderson", options=options)
    if not found.success:
        worst = np.array(list(model.gateways))[given][np.nan_to_num(abs(found.fun)).argmax()]
        raise InputError(
            f"freight.gateways: no sizes give these throughputs, and {worst} is furthest off.\n"
            "A gateway cannot have more than it can reach, nor less than it alone can. Change them."
        )
    return sized(found.x)


def _throughput_targets(known: Array, through: Array, borders: Array) -> Array:
    """Sizes share the tonnes among the ports, and among the border crossings, but add none."""
    target = known.copy()
    for name, kind in (("ports", ~borders), ("border crossings", borders)):
        asked, weight = np.nansum(known[kind]), through[kind].sum()
        if weight and not np.isnan(known[kind]).any():
            target[kind] *= weight / asked
        elif asked and asked >= weight:
            raise InputError(
                f"freight.gateways: throughputs of {asked:,.0f} tonnes cannot be met. They "
                f"may be from 0 to {weight:,.0f} together, which is all that the {name} carry.\n"
                "Leave out transit, pipelines and domestic cargo."
            )
    ledger.record(
        "Throughputs scaled to the tonnes of foreign trade", np.nan_to_num(target - known)
    )
    return target
