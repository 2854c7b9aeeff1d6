"""Mode choice fitted to observed shares."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from filiera.core.arrays import Array, shares
from filiera.core.errors import InputError
from filiera.freight.calibration.fitted import SCALES, labelled, listed_as
from filiera.freight.calibration.observed import Observed
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel
from filiera.freight.summaries import overland_tonnes
from filiera_schemas.vocabulary import MODES

_RIDGE = 1e-5  # holds parameters on which the data are silent at their published values
_LARGEST = 15  # a constant of this size all but removes a mode, or its rivals
_CLOSE = 1e-3


def domestic_shares(model: FreightModel, goods: Goods) -> Array:
    return shares(model.domestic_leg(goods).tonnes.sum((0, 2, 3)))


def contested(model: FreightModel) -> Array:
    """By mode: whether it ever has a rival. If not, no constant changes its share."""
    offered = np.isfinite(model.service.hours)
    return (offered & (offered.sum(0) > 1)).any((1, 2))


def to_traffic(model: FreightModel, goods: Goods, observed: Observed) -> FreightModel:
    """Constants that give the traffic's shares by mode. Where a survey gives the road's tonnes,
    the traffic's own figure for the road is overruled, and the other modes' tonnes are met."""
    _need_two_modes(observed)
    target = (observed.tonnes * observed.compared).sum((0, 2, 3))
    surveyed = np.equal(observed.modes, "road") & (not model.inputs.road_tonnes.empty)
    for _ in range(20):
        ours = (observed.by_group_of(model, goods) * observed.compared).sum((0, 2, 3))
        step = _step(observed, np.where(surveyed, ours, target), ours) * contested(model)
        before = listed_as(model.calibration.constant, MODES, 0)
        after = (before + step).clip(-_LARGEST, _LARGEST)
        model = _with_constants(model, MODES[1:], after[1:])
        if np.abs(after - before).max() < _CLOSE:
            break
    return model


def to_border(model: FreightModel, goods: Goods, observed: Observed) -> FreightModel:
    """Foreign constants that give the traffic's shares by mode at the land borders."""
    if observed.border is None:
        return model
    for _ in range(10):
        ours = observed.counted_as @ overland_tonnes(model, goods).sum(0)
        before = listed_as(model.calibration.foreign_constant, MODES, 0)
        after = (before + _step(observed, observed.border, ours)).clip(-_LARGEST, _LARGEST)
        if np.abs(after - before).max() < 10 * _CLOSE:
            break
        constants = labelled(MODES[1:], after[1:])
        model = model.calibrated(replace(model.calibration, foreign_constant=constants))
    return model


def _step(observed: Observed, target: Array, ours: Array) -> Array:
    """By our modes: the logarithm of each one's shortfall, less that of the traffic's main mode."""
    if not (both := target * ours).any():
        return np.zeros(len(MODES))
    main = observed.modes.index("road") if "road" in observed.modes else both.argmax()
    gaps = np.log(np.maximum(target, 1e-9) / np.maximum(ours, 1e-9))
    return np.where(ours > 0, gaps - gaps[main], 0) @ observed.counted_as


def to_every_cell(model: FreightModel, goods: Goods, observed: Observed) -> FreightModel:
    """Constants and scales that bring the shares of each group and pair nearest the traffic's."""
    _need_two_modes(observed)
    seen, free = observed.tonnes * observed.compared, len(MODES) - 1
    weight = np.sqrt(seen.sum(1, keepdims=True) / seen.sum())

    def trial(x: Array) -> FreightModel:
        scaled = replace(model.calibration, scale=labelled(SCALES, np.exp(x[free:])))
        return _with_constants(model.calibrated(scaled), MODES[1:], x[:free])

    def gaps(x: Array) -> Array:
        ours = observed.by_group_of(trial(x), goods) * observed.compared
        return weight * (np.sqrt(shares(ours, 1)) - np.sqrt(shares(seen, 1)))

    constants = listed_as(model.calibration.constant, MODES[1:], 0)
    scales = listed_as(model.calibration.scale, SCALES, 1)
    return trial(_least(gaps, np.concatenate([constants, np.log(scales)])))


def wanted_shares(model: FreightModel) -> dict[str, float]:
    """The study's, as fractions: they may be per cent, or tonnes of all the modes."""
    given = {str(mode): share for mode, share in model.settings.mode_shares.items()}
    total = sum(given.values())
    whole = total > 1 or set(given) >= {"road", "rail", "combined", "sea"}
    return {mode: share / total if whole else share for mode, share in given.items()}


def to_shares(model: FreightModel, goods: Goods) -> FreightModel:
    wanted = wanted_shares(model)
    named, free = [MODES.index(mode) for mode in wanted], [m for m in wanted if m != "road"]
    free = free or list(MODES[1:])

    def gaps(x: Array) -> Array:
        ours = domestic_shares(_with_constants(model, free, x), goods)[named]
        return np.log(np.maximum(ours, 1e-12) / list(wanted.values()))

    best = _least(gaps, listed_as(model.calibration.constant, free, 0))
    if (np.abs(gaps(best)) > _CLOSE).any():
        ranges = "; ".join(
            "{} is asked {:.1%} and may have from {:.1%} to {:.1%}".format(
                mode, share, *_feasible(model, goods, mode, free)
            )
            for mode, share in wanted.items()
        )
        raise InputError(
            f"freight.mode_shares cannot all be met: {ranges}.\nA mode cannot have more than the "
            "pairs that it serves, nor less than those that it alone serves. Change the shares."
        )
    return _with_constants(model, free, best)


def _feasible(model: FreightModel, goods: Goods, mode: str, free: list[str]) -> list[float]:
    """A mode's share with every free constant against it, and with every one in its favour."""
    favour = np.where(np.equal(free, mode), _LARGEST, -_LARGEST)
    ends = (_with_constants(model, free, sign * favour) for sign in (-1, 1))
    return [domestic_shares(end, goods)[MODES.index(mode)] for end in ends]


def _with_constants(model: FreightModel, modes: Sequence[str], values: Array) -> FreightModel:
    constants = {**model.calibration.constant, **labelled(modes, values)}
    return model.calibrated(replace(model.calibration, constant=constants))


def _least(gaps: Callable[[Array], Array], start: Array) -> Array:
    return least_squares(
        lambda x: np.concatenate([gaps(x).ravel(), _RIDGE * x]),
        start.clip(-_LARGEST, _LARGEST),
        bounds=(-_LARGEST, _LARGEST),
        gtol=1e-12,
        max_nfev=60,
    ).x


def _need_two_modes(observed: Observed) -> None:
    if np.isin(observed.modes, MODES).sum() < 2:
        raise InputError(
            "freight.calibrate: mode choice needs traffic with at least two modes.\n"
            "Add them, or give national shares in freight.mode_shares."
        )
