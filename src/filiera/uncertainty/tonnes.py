"""A draw's freight, calibrated to the tonnes that were counted."""

from dataclasses import fields, replace

from filiera.core import ledger
from filiera.freight.calibration.fit import to_tonnes
from filiera.freight.calibration.fitted import Calibration
from filiera.freight.calibration.observed import Observed
from filiera.freight.calibration.pairs import to_pairs
from filiera.freight.calibration.pattern import HaulOutOfReach
from filiera.freight.calibration.road_survey import to_road_tonnes
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel

# The parts of a calibration that multiply tonnes. The others are added to something.
_FACTORS = ("tonnes", "origin", "destination", "pair", "foreign", "outbound", "inbound", "between")


def refitted(
    model: FreightModel, goods: Goods, traffic: Observed | None, factor: float
) -> Calibration:
    """Every count of tonnes is taken `factor` times. The choice of mode stays as it is."""
    traffic = traffic and replace(traffic, tonnes=traffic.tonnes * factor)
    by_zone, by_pair = (
        table.assign(tonnes=table["tonnes"] * factor)
        for table in (model.inputs.road_tonnes, model.inputs.road_pairs)
    )
    counted = replace(model, inputs=replace(model.inputs, road_tonnes=by_zone, road_pairs=by_pair))
    # The routes that were found are kept.
    vars(counted).update({k: v for k, v in vars(model).items() if k not in vars(counted)})
    counted = to_road_tonnes(_to_tonnes_within_reach(counted, goods, traffic), goods)
    if len(by_pair):
        afresh = replace(counted.calibration, pair={}, inside={}, reluctance={}, foreign={})
        counted = to_pairs(counted.calibrated(afresh), goods)
    return counted.calibration


def centred(drawn: Calibration, undrawn: Calibration, estimate: Calibration) -> Calibration:
    """The estimate's calibration, moved by as much as the draw moves the fit.

    The estimate's steps were taken in turn with those of the modes, so fitting its tonnes once more
    would move them a little even with nothing drawn.
    """
    parts = {}
    for name in (part.name for part in fields(Calibration)):
        now, then, usual = (getattr(one, name) for one in (drawn, undrawn, estimate))
        none = 1.0 if name in _FACTORS else 0.0
        parts[name] = dict(usual)
        for label in now | then:
            new, old, own = (figures.get(label, none) for figures in (now, then, usual))
            if new != old and name in _FACTORS:
                parts[name][label] = own * new / old if old else new
            elif new != old:
                parts[name][label] = own + new - old
    return Calibration(**parts)


def _to_tonnes_within_reach(
    model: FreightModel, goods: Goods, traffic: Observed | None
) -> FreightModel:
    """A draw of very distant trade may allow no haul as short as the official one."""
    try:
        return to_tonnes(model, goods, traffic)
    except HaulOutOfReach:
        ledger.record("Draws that cannot meet the mean haul, and keep their own", 1, warning=True)
        return to_tonnes(model, goods, traffic and replace(traffic, road_haul_km=None))
