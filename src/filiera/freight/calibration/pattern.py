"""Tonnes between zones fitted to the traffic's mix of goods, its decay and its zones' openness.

Their total comes from an official mean haul, or stays the model's own. So a source whose level is
in doubt can lend its pattern.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.freight.calibration.fitted import Calibration, labelled, log_km, mean_km
from filiera.freight.calibration.observed import Observed
from filiera.freight.calibration.poisson import effect, poisson_regression
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel
from filiera.routes.service import ROAD

# Ridges, as shares of all tonnes: on a group's own decay (an assumption), and on a zone's factors
# (that of a zone of mean size; chosen with the error on Italian pairs held out in view).
_GROUP_RIDGE, _ZONE_RIDGE = 0.0015, 1.0
# The decay goes no further than this share of the traffic does: the few longer flows say little.
_WITHIN_REACH = 0.95


class HaulOutOfReach(InputError):
    """No level of the tonnes between zones gives the official mean haul."""


def to_pattern(model: FreightModel, goods: Goods, observed: Observed) -> FreightModel:
    products, plain = model.products, model.calibration.without_pattern()
    used = observed.compared & ~np.eye(len(observed.zones), dtype=bool)
    like, weights = observed.modelled(model.calibrated(plain), goods), observed.weights(products)
    km = mean_km(model.places.zones, observed.level, model.level, model.km)

    def by_group(tonnes: Array) -> Array:
        return (np.tensordot(weights, tonnes, 1) * used).sum(1)

    seen = (observed.tonnes * used).sum(1)
    found = _with_shape(plain, observed, products, seen, by_group(like), km)
    shaped = like * found.pattern(products, observed.zones, km)[:, None]
    # Each group's tonnes are shared among its products as the model's are.
    ours = by_group(shaped).sum((1, 2))
    between = ratio(seen.sum((1, 2)), ours) @ weights
    between += (1 - (ours > 0) @ weights) * seen.sum() / ours.sum()
    reached = found.reached(observed.zones)
    between *= (like * reached).sum() / np.einsum("p,pmij->", between, shaped * reached)
    model = model.calibrated(replace(found, between=labelled(products, between)))
    if observed.road_haul_km:
        between *= _level_for_haul(model, goods, observed, observed.road_haul_km)
    return model.calibrated(replace(found, between=labelled(products, between)))


def _with_shape(
    plain: Calibration, observed: Observed, products: list[str], seen: Array, ours: Array, km: Array
) -> Calibration:
    """A Poisson regression of the traffic on the model's tonnes, both by group and pair."""
    group, origin, destination = at = np.nonzero(ours > 0)
    if not seen[at].any():
        raise InputError(
            "freight.calibrate: `pattern` needs traffic between different zones that trade.\n"
            "Add it, give traffic.level a finer level, or leave `pattern` out."
        )
    km, groups, zones = km[origin, destination], len(ours), len(km)
    reach = float(np.quantile(km, _WITHIN_REACH, weights=seen[at], method="inverted_cdf"))
    distance = log_km(np.minimum(km, reach))
    terms = [
        (effect(group, groups), 1e-9),
        (effect(group, groups, -distance), _GROUP_RIDGE),
        (effect(0 * group, 1, -distance), 1e-6),
        (effect(0 * group, 1, -(distance**2)), 1e-4),
        (effect(origin, zones), _ZONE_RIDGE / zones),
        (effect(destination, zones), _ZONE_RIDGE / zones),
    ]
    widths = [columns.shape[1] for columns, _ in terms]
    effects = poisson_regression(
        sparse.hstack([columns for columns, _ in terms], format="csr"),
        seen[at] / seen[at].sum(),
        np.log(ours[at] / ours[at].sum()),
        np.repeat([ridge for _, ridge in terms], widths),
    )
    _, own, shared, bend, outbound, inbound = np.split(effects, np.cumsum(widths)[:-1])
    present = np.array(observed.zones)[observed.present].tolist()
    return replace(
        plain,
        decay=labelled(products, (own + shared) @ observed.weights(products)),
        curve={"bend": float(bend[0]), "reach km": reach},
        outbound=labelled(present, np.exp(outbound[observed.present])),
        inbound=labelled(present, np.exp(inbound[observed.present])),
    )


def _level_for_haul(model: FreightModel, goods: Goods, observed: Observed, haul: float) -> float:
    """The factor on tonnes between the traffic's zones that gives the road its mean haul."""
    road = model.domestic_leg(goods).tonnes[:, ROAD].sum(0)
    km = model.service.km[ROAD, : len(road), : len(road)]
    above = model.places.zones.ancestors(observed.level, model.level)
    reached = model.calibration.reached(observed.zones)[above][:, above]
    tonnes = np.array([road[~reached].sum(), road[reached].sum()])
    short, long = ratio([(road * km)[~reached].sum(), (road * km)[reached].sum()], tonnes)
    if not short < haul < long:
        raise HaulOutOfReach(
            f"traffic.road_haul_km is {haul:g}, and may be from {short:.0f} to {long:.0f}: the "
            "mean hauls inside the traffic's zones and between them.\nCorrect it."
        )
    return float(tonnes[0] * (haul - short) / (tonnes[1] * (long - haul)))
