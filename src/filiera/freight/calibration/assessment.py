"""The calibrated freight model beside each of its targets, and its error on what it did not see."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, wape
from filiera.freight.calibration.fit import to_tonnes
from filiera.freight.calibration.fitted import Calibration, mean_km
from filiera.freight.calibration.mode_constants import contested, wanted_shares
from filiera.freight.calibration.observed import Observed
from filiera.freight.calibration.pairs import given_pairs, on_lorries
from filiera.freight.calibration.road_survey import (
    ENDS,
    Survey,
    end_factors,
    to_road_tonnes,
    unscaled_road,
)
from filiera.freight.goods import Goods
from filiera.freight.link import FOLDS, folds_of_pairs
from filiera.freight.model import FreightModel
from filiera.freight.summaries import gateway_tonnes, overland_tonnes
from filiera.routes.service import ROAD
from filiera_schemas.vocabulary import MODES

_LOADED = dict(zip(ENDS, ("road tonnes loaded", "road tonnes unloaded")))


class Figure(NamedTuple):
    target: str
    item: str
    observed: float
    result: float
    fitted: bool


def calibration_table(model: FreightModel, goods: Goods, observed: Observed | None) -> pd.DataFrame:
    """Each target beside the result, and beside what the model gave before."""
    table = pd.DataFrame(_figures(model, goods, observed), columns=list(Figure._fields))
    if model.calibration == Calibration():
        return table.assign(before=table["result"])
    before = [f.result for f in _figures(model.calibrated(Calibration()), goods, observed)]
    table = table.assign(before=before)
    gaps = (table["result"] - table["observed"]).round()
    for target in _LOADED.values():
        rows = (table["target"] == target) & (table["item"] != "all")
        ledger.record(f"Calibration: {target} that still differ from those given", gaps[rows])
    moved = (table["result"] - table["before"])[table["target"] == "domestic tonnes"]
    ledger.record("Calibration: domestic tonnes changed, by mode", moved.round())
    return table


def _figures(model: FreightModel, goods: Goods, observed: Observed | None) -> Iterator[Figure]:
    home, count = model.domestic_leg(goods).tonnes.sum(0), len(model.zones)
    by_mode, wanted = home.sum((1, 2)), wanted_shares(model)
    tonne_km = (home * model.service.km[:, :count, :count]).sum((1, 2))
    for target, values in (("domestic tonnes", by_mode), ("domestic tonne-km", tonne_km)):
        yield from (Figure(target, m, np.nan, value, False) for m, value in zip(MODES, values))
    for mode, share in wanted.items():
        yield Figure("domestic share", mode, share, shares(by_mode)[MODES.index(mode)], True)
    yield from _survey_figures(model, home[ROAD])
    yield from _pair_figures(model, goods)
    if observed and observed.road_haul_km:
        haul, fitted = tonne_km[ROAD] / by_mode[ROAD], "pattern" in model.settings.calibrate
        yield Figure("mean haul in km", "road", observed.road_haul_km, haul, fitted)
    if observed:
        yield from _traffic_figures(model, goods, observed)
        yield from _border_figures(model, goods, observed)
    if any(gateway.tonnes for gateway in model.gateways.values()):
        for (name, gateway), ours in zip(model.gateways.items(), gateway_tonnes(model, goods)):
            yield Figure("throughput", name, gateway.tonnes or np.nan, ours, bool(gateway.tonnes))


def _survey_figures(model: FreightModel, road: Array) -> Iterator[Figure]:
    for end, figures in model.inputs.road_tonnes.groupby("end"):
        survey, target = Survey.of(figures, str(end), model.zones), _LOADED[str(end)]
        ours = survey.covers @ road.sum(1 if end == "origin" else 0)
        yield Figure(target, "all", survey.tonnes.sum(), ours.sum(), True)
        for zone, given, result in zip(figures["zone"], survey.tonnes, ours):
            yield Figure(target, zone, given, result, True)


def _pair_figures(model: FreightModel, goods: Goods) -> Iterator[Figure]:
    if model.inputs.road_pairs.empty:
        return
    given, ours = given_pairs(model), on_lorries(model, model.legs(goods))
    codes = model.places.zones.codes(model.places.zones.top)
    for start, end in np.argwhere(given > 0):
        inside = start == end
        yield Figure(
            f"road tonnes {'inside a zone' if inside else 'between zones'}",
            codes[start] if inside else f"{codes[start]} to {codes[end]}",
            given[start, end],
            ours[start, end],
            True,
        )


def _traffic_figures(model: FreightModel, goods: Goods, observed: Observed) -> Iterator[Figure]:
    asked = set(model.settings.calibrate)
    both = np.array([observed.tonnes, observed.by_group_of(model, goods)]) * observed.compared
    surveyed, by_mode = not model.inputs.road_tonnes.empty, both.sum((1, 3, 4))
    split = bool(asked & {"constants", "parameters"}) & (observed.counted_as @ contested(model) > 0)
    for mode, (seen, ours), fitted in zip(observed.modes, by_mode.T, split):
        fitted = fitted and mode != "road" if surveyed else "tonnes" in asked
        yield Figure("traffic: tonnes by mode", mode, seen, ours, fitted)
    for mode, (seen, ours), fitted in zip(observed.modes, shares(by_mode, 1).T, split):
        yield Figure("traffic: share by mode", mode, seen, ours, fitted and not surveyed)
    for group, (seen, ours) in zip(observed.groups, shares(both.sum((2, 3, 4)), 1).T):
        fitted = "pattern" in asked or "tonnes" in asked
        yield Figure("traffic: share by group", group, seen, ours, fitted)
    km = mean_km(model.places.zones, observed.level, model.level, model.km)
    between = both.sum(2) * ~np.eye(len(km), dtype=bool)
    hauls = ratio((between * km).sum((2, 3)), between.sum((2, 3)))
    for group, (seen, ours) in zip(observed.groups, hauls.T):
        yield Figure("traffic: mean km between zones", group, seen, ours, "pattern" in asked)


def _border_figures(model: FreightModel, goods: Goods, observed: Observed) -> Iterator[Figure]:
    if observed.border is None or not model.gateways:
        return
    ours = observed.counted_as @ overland_tonnes(model, goods).sum(0)
    fitted = bool({"constants", "parameters"} & set(model.settings.calibrate))
    for mode, seen, tonnes in zip(observed.modes, observed.border, ours):
        yield Figure("land borders: tonnes by mode", mode, seen, tonnes, False)
    for mode, seen, share in zip(observed.modes, shares(observed.border), shares(ours)):
        yield Figure("land borders: share by mode", mode, seen, share, fitted and share > 0)


def skill_table(model: FreightModel, goods: Goods, observed: Observed | None) -> pd.DataFrame:
    """The errors of the tonnes that the results show."""
    rows = [
        *_survey_errors(model, goods),
        *(_pair_errors(model, goods, observed) if observed else ()),
    ]
    return pd.DataFrame(rows, columns=["quantity", "test", "wape"])


def _survey_errors(model: FreightModel, goods: Goods) -> Iterator[tuple[str, str, float]]:
    """A fold's zones are left out of their own end's figures."""
    if (figures := model.inputs.road_tonnes).empty:
        return
    road = unscaled_road(model, goods)
    before = model.calibrated(Calibration()).domestic_leg(goods).tonnes[:, ROAD].sum(0)
    surveys = [Survey.of(figures, end, model.zones) for end in ENDS]

    def estimate(end: int, known: Array) -> Array:
        part = Survey(surveys[end].covers[known], surveys[end].tonnes[known])
        given = [part if other == end else survey for other, survey in enumerate(surveys)]
        factors = end_factors(road, given, model.km, model.settings.survey_error)
        return surveys[end].covers @ (road.sum(0) * np.outer(*factors)).sum(1 - end)

    for end, survey in enumerate(surveys):
        if not len(survey.tonnes):
            continue
        quantity, seen = f"{_LOADED[ENDS[end]]}, by zone", survey.tonnes
        fold = np.random.default_rng(0).permutation(len(seen)) % FOLDS
        yield (
            quantity,
            "before calibration, scaled",
            _scaled(survey.covers @ before.sum(1 - end), seen),
        )
        yield quantity, "as shown, fitted", wape(estimate(end, fold >= 0), seen)
        if len(seen) >= FOLDS:
            left_out = np.sum([estimate(end, fold != k) * (fold == k) for k in range(FOLDS)], 0)
            yield quantity, "zones left out", wape(left_out, seen)


def _pair_errors(
    model: FreightModel, goods: Goods, observed: Observed
) -> Iterator[tuple[str, str, float]]:
    """Between different zones: the road's tonnes if the traffic has them, else all of them."""
    scored = observed.compared & ~np.eye(len(observed.zones), dtype=bool)
    by_road = "road" in observed.modes
    chosen = scored & (np.equal(observed.modes, "road")[:, None, None] | (not by_road))
    quantity, seen = (
        "road " * by_road + "tonnes between zones",
        (observed.tonnes * chosen).sum((0, 1)),
    )
    if not seen.any():
        return

    def by_pair(candidate: FreightModel) -> Array:
        return (observed.by_group_of(candidate, goods) * chosen).sum((0, 1))

    if model.calibration != Calibration():
        before = by_pair(model.calibrated(Calibration()))
        yield quantity, "before calibration, scaled", _scaled(before, seen)
    yield quantity, "as shown", wape(by_pair(model), seen)
    yield quantity, "as shown, scaled", _scaled(by_pair(model), seen)
    fold, held_out = folds_of_pairs(len(seen)), np.zeros(seen.shape)
    if {"pattern", "tonnes"} & set(model.settings.calibrate) and len(set(fold[seen > 0])) > 1:
        for k in range(FOLDS):
            ours, known = by_pair(fitted_without(model, goods, observed, fold == k)), fold != k
            held_out += ours * ~known * ratio(seen[known].sum(), ours[known].sum())
        yield quantity, "pairs held out, scaled", wape(held_out, seen)
    if len(observed.groups) * len(observed.modes) > 1:
        cells = observed.by_group_of(model, goods) * scored, observed.tonnes * scored
        yield "tonnes between zones, by group and mode", "as shown, scaled", _scaled(*cells)


def fitted_without(
    model: FreightModel, goods: Goods, observed: Observed, pairs: Array
) -> FreightModel:
    """Tonnes fitted afresh without some pairs. The constants by mode are kept."""
    start = replace(model.calibration.without_pattern(), tonnes={})
    rest = replace(observed, covered=observed.covered & ~pairs)
    return to_road_tonnes(to_tonnes(model.calibrated(start), goods, rest), goods)


def _scaled(ours: Array, seen: Array) -> float:
    return wape(ours * ratio(seen.sum(), ours.sum()), seen)
