"""The study's observations, and the one routine that fits the freight model to them.

A new kind is a subclass of `Observation`, an entry in `observations_of`, and a place in the order.
"""

from collections.abc import Iterator, Sequence

from filiera.freight.calibration.group_tonnes import GroupTonnes
from filiera.freight.calibration.mode_constants import BorderModes, ModeShares, TrafficModes
from filiera.freight.calibration.observation import Observation
from filiera.freight.calibration.observed import ObservedTraffic
from filiera.freight.calibration.pairs import PairTonnes
from filiera.freight.calibration.pattern import MeanHaul, TrafficPattern
from filiera.freight.calibration.road_survey import ZoneTonnes
from filiera.freight.calibration.screenlines import Screenlines
from filiera.freight.calibration.throughputs import Throughputs
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel

# The order of precedence: where two kinds cannot both be met, the one that is fitted later wins.
# Tonnes and shares depend on each other, so these are fitted in turn for some rounds,
_IN_TURN = (GroupTonnes, ZoneTonnes, TrafficPattern, MeanHaul, TrafficModes, ModeShares, PairTonnes)
# and then these once, which gives the official road surveys the last word.
_AT_THE_END = (ZoneTonnes, BorderModes, Throughputs, PairTonnes)


def observations_of(model: FreightModel, traffic: ObservedTraffic | None) -> list[Observation]:
    """All that the study gives, fitted or not, in the order of the table of the calibration."""
    settings, inputs = model.settings, model.inputs
    found: list[Observation] = []
    if settings.mode_shares:
        found.append(ModeShares(settings.mode_shares))
    if len(inputs.road_tonnes):
        found.append(ZoneTonnes(inputs.road_tonnes))
    if len(inputs.road_pairs):
        found.append(PairTonnes.of(inputs.road_pairs, model.places.zones))
    if traffic:
        found += _in_traffic(model, traffic)
    if any(gateway.tonnes for gateway in model.gateways.values()):
        found.append(Throughputs())
    if settings.network and len(inputs.counts) and (inputs.counts["screenline"] != "").any():
        found.append(Screenlines(fitted=settings.network.fit_to_screenlines))
    return found


def _in_traffic(model: FreightModel, traffic: ObservedTraffic) -> Iterator[Observation]:
    asked = model.settings.calibrate
    fit_modes = "constants" in asked or "parameters" in asked
    road_is_surveyed = bool(len(model.inputs.road_tonnes) or len(model.inputs.road_pairs))
    if traffic.road_haul_km:
        yield MeanHaul(traffic, traffic.road_haul_km, fitted="pattern" in asked)
    yield TrafficModes(traffic, road_is_surveyed, fitted=fit_modes)
    yield GroupTonnes(traffic, fitted="tonnes" in asked)
    yield TrafficPattern(traffic, fitted="pattern" in asked)
    if traffic.border is not None and model.gateways:
        yield BorderModes(traffic, traffic.border, fitted=fit_modes)


def calibrate(
    model: FreightModel, goods: Goods, observations: Sequence[Observation], rounds: int = 4
) -> FreightModel:
    in_turn, at_the_end = (
        [one for kind in kinds for one in observations if one.fitted and isinstance(one, kind)]
        for kinds in (_IN_TURN, _AT_THE_END)
    )
    if len(in_turn) == 1:  # nothing disturbs it, so it is fitted once
        rounds = 0 if in_turn[0] in at_the_end else 1
    for observation in in_turn * rounds + at_the_end:
        model = observation.adjust(model, goods)
    return model


def refit_tonnes(
    model: FreightModel, goods: Goods, observations: Sequence[Observation]
) -> FreightModel:
    """One more round for a calibrated model, whose choices of mode stay as they are."""
    return calibrate(model, goods, [one for one in observations if one.sets_tonnes], rounds=1)
