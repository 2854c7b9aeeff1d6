"""Observed traffic as arrays, and the model's freight laid out to compare with it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, to_array
from filiera.core.build import Build
from filiera.core.zones import Zones
from filiera.freight.goods import Goods, Leg
from filiera.freight.inputs import TrafficInputs
from filiera.freight.model import FreightModel
from filiera_schemas.study.traffic import TrafficSettings
from filiera_schemas.vocabulary import MODES


@dataclass(frozen=True)
class ObservedTraffic:
    level: str
    zones: list[str]
    groups: list[str]
    modes: list[str]
    tonnes: Array  # group, mode, origin, destination
    covered: Array  # likewise: whether the source speaks for the cell
    present: Array  # by zone: whether the source has it at all
    concordance: pd.DataFrame
    foreign: bool = False
    border: Array | None = None  # tonnes with one end abroad, by mode
    road_haul_km: float | None = None

    @classmethod
    def of(
        cls, inputs: TrafficInputs, zones: Zones, settings: TrafficSettings
    ) -> "ObservedTraffic":
        traffic, concordance = inputs.traffic, inputs.concordance
        level, modes = settings.level or zones.top, sorted(set(traffic["mode"]))
        if set(traffic["group"]) == {"all"}:
            concordance = concordance.assign(group="all")
        codes, groups = zones.codes(level), sorted({*traffic["group"], *concordance["group"]})
        axes = {"group": groups, "mode": modes, "origin": codes, "destination": codes}
        tonnes = to_array(traffic, axes, "tonnes")
        present = np.isin(codes, [*traffic["origin"].unique(), *traffic["destination"].unique()])
        pairs = np.outer(present, present) & (
            settings.short_trips | ~np.eye(len(codes), dtype=bool)
        )
        listed = np.isin(groups, traffic["group"].unique())[:, None, None, None]
        border = None
        if len(crossing := inputs.border_traffic):
            border = to_array(crossing[crossing["mode"].isin(modes)], {"mode": modes}, "tonnes")
        covered = pairs & listed & ~np.isnan(tonnes)
        cells = np.nan_to_num(tonnes), covered, present
        return cls(
            level,
            codes,
            groups,
            modes,
            *cells,
            concordance,
            settings.foreign,
            border,
            settings.road_haul_km,
        )

    @cached_property
    def counted_as(self) -> Array:
        return _counted_as(self.modes)

    @property
    def compared(self) -> Array:
        """The covered cells of the modes that the model has."""
        return self.covered & (self.counted_as.sum(1) > 0)[:, None, None]

    def weights(self, products: list[str]) -> Array:
        """By group and product."""
        return to_array(self.concordance, {"group": self.groups, "product": products}, "weight")

    def modelled(self, model: FreightModel, goods: Goods) -> Array:
        """The model's tonnes of the source's scopes and modes, by product, mode and pair."""
        legs = model.legs(goods) if self.foreign else [model.domestic_leg(goods)]
        return by_source_mode_and_zone(model, legs, self.level, self.modes)

    def by_group(self, values: Array, products: list[str]) -> Array:
        return np.tensordot(self.weights(products), values, 1)

    def by_group_of(self, model: FreightModel, goods: Goods) -> Array:
        """The model's tonnes, laid out like the source's."""
        return self.by_group(self.modelled(model, goods), model.products)

    def beside(self, model: FreightModel, goods: Goods) -> Array:
        """The source's tonnes and then the model's, in the cells that are compared."""
        return np.array([self.tonnes, self.by_group_of(model, goods)]) * self.compared


def observed_traffic(build: Build) -> ObservedTraffic | None:
    if not (settings := build.study.traffic):
        return None
    return ObservedTraffic.of(build.tables.load(TrafficInputs), build.zones, settings)


def _counted_as(modes: list[str]) -> Array:
    """By a source's mode and ours. One that lacks combined transport counts it as rail."""
    names = [mode if mode != "combined" or mode in modes else "rail" for mode in MODES]
    return np.array([[mode in (name, "all") for name in names] for mode in modes], float)


def by_source_mode_and_zone(
    model: FreightModel, legs: list[Leg], level: str, modes: list[str]
) -> Array:
    """Tonnes by product, a source's mode, and pair of the zones of its level."""
    inside = model.membership(level)
    tonnes = np.zeros((len(model.products), len(MODES), len(inside), len(inside)))
    for leg in legs:
        tonnes += inside[:, leg.origins] @ leg.tonnes @ inside[:, leg.destinations].T
    return np.einsum("om,pmij->poij", _counted_as(modes), tonnes)
