"""Mode choice fitted to observed shares."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from filiera.core.arrays import Array, shares
from filiera.core.errors import InputError
from filiera.freight.calibration.fitted import SCALES, in_order, labelled
from filiera.freight.calibration.observation import Figure, Observation
from filiera.freight.calibration.observed import ObservedTraffic
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel
from filiera.freight.summaries import overland_tonnes
from filiera_schemas.study.freight import Mode
from filiera_schemas.vocabulary import MODES

_RIDGE = 1e-5  # holds parameters on which the data are silent at their published values
_LARGEST = 15  # a constant of this size all but removes a mode, or its rivals
_CLOSE = 1e-3


@dataclass(frozen=True, eq=False)
class TrafficModes(Observation):
    """The observed traffic by mode, fitted by `calibrate: constants` or `parameters`."""

    traffic: ObservedTraffic
    road_is_surveyed: bool  # another observation gives the road's tonnes

    def adjust(self, model: FreightModel, goods: Goods) -> FreightModel:
        if np.isin(self.traffic.modes, MODES).sum() < 2:
            raise InputError(
                "freight.calibrate: mode choice needs traffic with at least two modes.\n"
                "Add them, or give national shares in freight.mode_shares."
            )
        if "parameters" in model.settings.calibrate:
            return self._to_every_cell(model, goods)
        return self._to_totals(model, goods)

    def _to_totals(self, model: FreightModel, goods: Goods) -> FreightModel:
        """Constants that give the traffic's shares by mode. If the road is surveyed, the
        traffic's own figure for it is overruled, and the other modes' tonnes are met."""
        target = (self.traffic.tonnes * self.traffic.compared).sum((0, 2, 3))
        surveyed = np.equal(self.traffic.modes, "road") & self.road_is_surveyed
        for _ in range(20):
            ours = (self.traffic.by_group_of(model, goods) * self.traffic.compared).sum((0, 2, 3))
            step = _step(self.traffic, np.where(surveyed, ours, target), ours) * has_a_rival(model)
            before = in_order(model.calibration.constant, MODES, 0)
            after = (before + step).clip(-_LARGEST, _LARGEST)
            model = _with_constants(model, MODES[1:], after[1:])
            if np.abs(after - before).max() < _CLOSE:
                break
        return model

    def _to_every_cell(self, model: FreightModel, goods: Goods) -> FreightModel:
        """Constants and scales that come nearest to the shares of each group and pair."""
        seen, free = self.traffic.tonnes * self.traffic.compared, len(MODES) - 1
        weight = np.sqrt(seen.sum(1, keepdims=True) / seen.sum())

        def trial(x: Array) -> FreightModel:
            scaled = replace(model.calibration, scale=labelled(SCALES, np.exp(x[free:])))
            return _with_constants(model.calibrated(scaled), MODES[1:], x[:free])

        def gaps(x: Array) -> Array:
            ours = self.traffic.by_group_of(trial(x), goods) * self.traffic.compared
            return weight * (np.sqrt(shares(ours, 1)) - np.sqrt(shares(seen, 1)))

        constants = in_order(model.calibration.constant, MODES[1:], 0)
        scales = in_order(model.calibration.scale, SCALES, 1)
        return trial(_least_squares(gaps, np.concatenate([constants, np.log(scales)])))

    def compare(self, model: FreightModel, goods: Goods) -> Iterator[Figure]:
        modes, tonnes = self.traffic.modes, self.traffic.beside(model, goods).sum((1, 3, 4))
        has_constant = self.fitted & (self.traffic.counted_as @ has_a_rival(model) > 0)
        if self.road_is_surveyed:
            tonnes_fitted = has_constant & np.not_equal(modes, "road")
        else:
            tonnes_fitted = np.full(len(modes), "tonnes" in model.settings.calibrate)
        for mode, seen, ours, fitted in zip(modes, *tonnes, tonnes_fitted):
            yield Figure("traffic: tonnes by mode", mode, seen, ours, fitted)
        shares_fitted = has_constant & (not self.road_is_surveyed)
        for mode, seen, ours, fitted in zip(modes, *shares(tonnes, 1), shares_fitted):
            yield Figure("traffic: share by mode", mode, seen, ours, fitted)


@dataclass(frozen=True, eq=False)
class BorderModes(Observation):
    """The observed traffic over the land borders, whose shares set the foreign constants."""

    traffic: ObservedTraffic
    tonnes: Array  # by its modes

    def adjust(self, model: FreightModel, goods: Goods) -> FreightModel:
        for _ in range(10):
            ours = self.traffic.counted_as @ overland_tonnes(model, goods).sum(0)
            before = in_order(model.calibration.foreign_constant, MODES, 0)
            after = (before + _step(self.traffic, self.tonnes, ours)).clip(-_LARGEST, _LARGEST)
            if np.abs(after - before).max() < 10 * _CLOSE:
                break
            constants = labelled(MODES[1:], after[1:])
            model = model.calibrated(replace(model.calibration, foreign_constant=constants))
        return model

    def compare(self, model: FreightModel, goods: Goods) -> Iterator[Figure]:
        modes = self.traffic.modes
        ours = self.traffic.counted_as @ overland_tonnes(model, goods).sum(0)
        for mode, seen, tonnes in zip(modes, self.tonnes, ours):
            yield Figure("land borders: tonnes by mode", mode, seen, tonnes, False)
        for mode, seen, share in zip(modes, shares(self.tonnes), shares(ours)):
            fitted = self.fitted and share > 0
            yield Figure("land borders: share by mode", mode, seen, share, fitted)


@dataclass(frozen=True, eq=False)
class ModeShares(Observation):
    """`freight.mode_shares`: fractions, per cent, or the tonnes of all the modes."""

    given: dict[Mode, float]

    @property
    def fractions(self) -> dict[str, float]:
        total = sum(self.given.values())
        whole = total > 1 or set(self.given) >= {"road", "rail", "combined", "sea"}
        return {mode: share / total if whole else share for mode, share in self.given.items()}

    def adjust(self, model: FreightModel, goods: Goods) -> FreightModel:
        wanted = self.fractions
        named = [MODES.index(mode) for mode in wanted]
        free = [mode for mode in wanted if mode != "road"] or list(MODES[1:])

        def gaps(x: Array) -> Array:
            ours = domestic_shares(_with_constants(model, free, x), goods)[named]
            return np.log(np.maximum(ours, 1e-12) / list(wanted.values()))

        best = _least_squares(gaps, in_order(model.calibration.constant, free, 0))
        if (np.abs(gaps(best)) > _CLOSE).any():
            ranges = "; ".join(
                "{} is asked {:.1%} and may have from {:.1%} to {:.1%}".format(
                    mode, share, *_feasible(model, goods, mode, free)
                )
                for mode, share in wanted.items()
            )
            raise InputError(
                f"freight.mode_shares cannot all be met: {ranges}.\n"
                "A mode cannot have more than the pairs that it serves, nor less than those that "
                "it alone serves. Change the shares."
            )
        return _with_constants(model, free, best)

    def compare(self, model: FreightModel, goods: Goods) -> Iterator[Figure]:
        ours = domestic_shares(model, goods)
        for mode, share in self.fractions.items():
            yield Figure("domestic share", mode, share, ours[MODES.index(mode)], True)


def domestic_shares(model: FreightModel, goods: Goods) -> Array:
    return shares(model.domestic_leg(goods).tonnes.sum((0, 2, 3)))


def has_a_rival(model: FreightModel) -> Array:
    """By mode: whether it ever has a rival. If not, no constant changes its share."""
    offered = np.isfinite(model.service.hours)
    return (offered & (offered.sum(0) > 1)).any((1, 2))


def _step(observed: ObservedTraffic, target: Array, ours: Array) -> Array:
    """By our modes: the logarithm of each one's shortfall, less that of the traffic's main mode."""
    if not (both := target * ours).any():
        return np.zeros(len(MODES))
    main = observed.modes.index("road") if "road" in observed.modes else both.argmax()
    gaps = np.log(np.maximum(target, 1e-9) / np.maximum(ours, 1e-9))
    return np.where(ours > 0, gaps - gaps[main], 0) @ observed.counted_as


def _feasible(model: FreightModel, goods: Goods, mode: str, free: list[str]) -> list[float]:
    """A mode's share with every free constant against it, and with every one in its favour."""
    favour = np.where(np.equal(free, mode), _LARGEST, -_LARGEST)
    ends = (_with_constants(model, free, sign * favour) for sign in (-1, 1))
    return [domestic_shares(end, goods)[MODES.index(mode)] for end in ends]


def _with_constants(model: FreightModel, modes: Sequence[str], values: Array) -> FreightModel:
    constants = {**model.calibration.constant, **labelled(modes, values)}
    return model.calibrated(replace(model.calibration, constant=constants))


def _least_squares(gaps: Callable[[Array], Array], start: Array) -> Array:
    return least_squares(
        lambda x: np.concatenate([gaps(x).ravel(), _RIDGE * x]),
        start.clip(-_LARGEST, _LARGEST),
        bounds=(-_LARGEST, _LARGEST),
        gtol=1e-12,
        max_nfev=60,
    ).x
