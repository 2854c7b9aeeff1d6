"""Each product's tonnes for a euro, fitted to the observed traffic's groups of goods."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from filiera.core.arrays import ratio, shares
from filiera.freight.calibration.fitted import labelled
from filiera.freight.calibration.observation import Figure, Observation
from filiera.freight.calibration.observed import ObservedTraffic
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel


@dataclass(frozen=True, eq=False)
class GroupTonnes(Observation):
    """Fitted by `calibrate: tonnes`."""

    traffic: ObservedTraffic
    sets_tonnes = True

    def adjust(self, model: FreightModel, goods: Goods) -> FreightModel:
        """Richardson-Lucy scaling of the products until each group's tonnes are met."""
        traffic, products = self.traffic, model.products
        # With a road survey's factors, it and the traffic could outbid each other without end.
        plain = replace(model.calibration, origin={}, destination={}, pair={}, inside={})
        ours = traffic.modelled(model.calibrated(plain), goods)
        counted = np.einsum("pmij,gmij->gp", ours, traffic.covered) * traffic.weights(products)
        target = (traffic.tonnes * traffic.compared).sum((1, 2, 3))
        scale = np.ones(len(products))
        for _ in range(2000):
            scale *= ratio(ratio(target, counted @ scale) @ counted, counted.sum(0), 1)
        tonnes = labelled(products, plain.product_factors(products) * scale)
        return model.calibrated(replace(model.calibration, tonnes=tonnes))

    def compare(self, model: FreightModel, goods: Goods) -> Iterator[Figure]:
        by_group = shares(self.traffic.beside(model, goods).sum((2, 3, 4)), 1)
        fitted = self.fitted or "pattern" in model.settings.calibrate
        for group, seen, ours in zip(self.traffic.groups, *by_group):
            yield Figure("traffic: share by group", group, seen, ours, fitted)

    def scaled(self, factor: float) -> Self:
        return replace(self, traffic=replace(self.traffic, tonnes=self.traffic.tonnes * factor))
