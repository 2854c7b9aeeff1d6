"""The choices of mode and gateway, in the base year or a scenario. `model.py` adds the tonnes."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self, cast

import numpy as np

from filiera.core.arrays import Array, ratio, shares
from filiera.freight.calibration.fitted import Calibration, log_km
from filiera.freight.foreign import ForeignChoice
from filiera.freight.gateways import Sizes
from filiera.freight.modes.mode_choice import ModeChoice, mode_choice
from filiera.freight.parameters import FreightParameters
from filiera.freight.ports import PublishedPorts, by_cargo, cargo_of
from filiera.freight.territories import Territories
from filiera.freight.transport_system import TransportSystem
from filiera.places.geography import nearest, on_sphere, straight_km
from filiera.routes.abroad import Abroad
from filiera.routes.counted import with_effects
from filiera.routes.lines import CARRIERS
from filiera.routes.service import Service
from filiera.routes.supply import Supply
from filiera_schemas.vocabulary import MODES

# Fields of `Calibration` that change no choice, and those that change only foreign trade's.
_ON_TONNES_ALONE = {
    *("origin", "destination", "pair", "inside", "zone_decay", "unsurveyed", "foreign", "quay"),
    *("outbound", "inbound", "curve", "between", "decay"),
}
_ON_GATEWAYS = {"tonnes", "gateway", "count_gateway", "port"}


class Shocked(NamedTuple):
    """What a scenario puts in place of its base model's transport."""

    base: "TransportChoices"
    supply: Supply
    abroad: Abroad | None


@dataclass(frozen=True)
class TransportChoices(TransportSystem):
    calibration: Calibration = field(default_factory=Calibration)
    parameters: FreightParameters = FreightParameters()
    euro: float = 1e6  # in one unit of the study's money
    shocked: Shocked | None = None

    def calibrated(self, calibration: Calibration) -> Self:
        """With another calibration, on the same routes. Only counts change their mix."""
        model = replace(self, calibration=calibration)
        kept = ["km", "supply", "partners", "abroad", "territories"]
        changed = calibration.differences(self.calibration)
        if changed <= _ON_TONNES_ALONE | _ON_GATEWAYS:
            kept.append("split_and_cost")
        if changed <= _ON_TONNES_ALONE:
            kept.append("foreign_choices")
        vars(model).update({name: getattr(self, name) for name in kept})
        if calibration.count_effects != self.calibration.count_effects:
            vars(model)["supply"] = with_effects(self.supply, calibration.count_effects)
        return model

    def supplied(self, supply: Supply) -> Self:
        """With other routes and times at home, between the same points."""
        model = replace(self, shocked=self.shocked and self.shocked._replace(supply=supply))
        kept = {name: getattr(self, name) for name in ("km", "partners", "abroad")}
        vars(model).update(kept, supply=supply)
        return model

    @property
    def base(self) -> Self:
        """The base year's model."""
        return cast(Self, self.shocked.base) if self.shocked else self

    def as_scenario(self) -> Self:
        """Itself if it has shocks; otherwise a scenario on it that has changed nothing yet."""
        if self.shocked:
            return self
        return replace(self, shocked=Shocked(self, self.supply, self.abroad))

    # A scenario keeps the base year's distances, and brings its own routes.

    @cached_property
    def km(self) -> Array:
        return self.base.km if self.shocked else super().km

    @cached_property
    def supply(self) -> Supply:
        if self.shocked:
            return self.shocked.supply
        return with_effects(super().supply, self.calibration.count_effects)

    @cached_property
    def abroad(self) -> Abroad | None:
        return self.shocked.abroad if self.shocked else super().abroad

    @cached_property
    def territories(self) -> Territories:
        return Territories(self.places.zones, self.supply, self.abroad)

    # Choices.

    @cached_property
    def choice(self) -> ModeChoice:
        load = self.settings.tonnes_per_lorry
        return self.calibration.choice(
            mode_choice(self.settings.mode_choice, self.inputs.segments, load)
        )

    @cached_property
    def split_and_cost(self) -> tuple[Array, Array]:
        """Shares by class, mode and pair of points; and the logsums, as euro a tonne."""
        return self.choose_mode(self.service)

    def choose_mode(self, service: Service) -> tuple[Array, Array]:
        """Between the points, at any times and costs."""
        return self.choice.apply(service, self.across_borders, self._extra_cost)

    @cached_property
    def _extra_cost(self) -> Array | None:
        """What the calibration adds to the modes' costs. It depends on the places alone."""
        if self.shocked and len(self.gateways) == len(self.base.gateways):
            return self.base._extra_cost
        extra = self.territory_cost
        if len(self.inputs.port_statistics):
            extra = self._quayside_cost + (0 if extra is None else extra)
        return extra

    @property
    def _quayside_cost(self) -> Array:
        """Seaports gather whole loads for trains and barges. Euro a tonne, as below."""
        gathers = np.isin(range(len(MODES)), CARRIERS)[:, None, None] * self.supply.serves_a_seaport
        assert self.service.span is not None
        sensitivity = self.choice.sensitivity(self.service.span)[:, None]
        return -self.parameters.quayside_appeal * gathers / sensitivity

    @cached_property
    def territory_appeal(self) -> Array | None:
        """The constants of the territories that a trip passes, by mode and pair."""
        if not self.calibration.territory:
            return None
        return self.territories.appeal(self.calibration.territory_constants(self.territories.codes))

    @cached_property
    def territory_appeal_abroad(self) -> Array | None:
        """Likewise overland to the partners, by mode, zone and place."""
        if not (self.calibration.territory and self.borders.any()):
            return None
        usual = self.territories
        return usual.appeal_abroad(self.calibration.territory_constants(usual.codes))

    @property
    def territory_cost(self) -> Array | None:
        """The base year's appeal, as euro a tonne: by class, mode and pair. A new gateway has that
        of the nearest point."""
        if (appeal := self.base.territory_appeal) is None:
            return None
        if len(new := self.points[appeal.shape[1] :]):
            old = self.stands_for[-len(new) :]
            like = np.where(old >= 0, len(self.zones) + old, nearest(new, self.base.points))
            like = np.r_[np.arange(appeal.shape[1]), like]
            appeal = appeal[:, like][:, :, like]
        assert self.service.span is not None
        return -appeal / self.choice.sensitivity(self.service.span)[:, None]

    def _territory_cost_abroad(self, span: Array) -> Array | float:
        """Likewise overland to the partners in the base year, by class, mode, zone and place."""
        if (appeal := self.base.territory_appeal_abroad) is None:
            return 0
        return -appeal / self.choice.sensitivity(span)[:, None]

    @property
    def classes(self) -> Array:
        return self.choice.classes_of(self.inputs.commodities)

    @property
    def foreign_classes(self) -> Array:
        return self.choice.classes_of(self.inputs.commodities, abroad=True)

    @property
    def stands_for(self) -> Array:
        """By gateway: the position of the base year's of its kind at the same place, or -1."""
        sites = self.points[len(self.zones) :][["lon", "lat", "border"]].to_numpy(float)
        count = len(self.base.gateways)
        same = (sites[count:, None] == sites[:count]).all(2)
        return np.array([*range(count), *(row.argmax() if row.any() else -1 for row in same)], int)

    @property
    def sizes(self) -> Sizes:
        """Relative to the base year's mean. A new gateway where an old one is shares its fit."""
        usual = self.base.gateways
        scale = np.append(self.calibration.gateway_sizes(usual), 1)[self.stands_for]
        scale = scale / np.mean([gateway.size for gateway in usual.values()])
        now = [gateway.size for gateway in self.gateways.values()]
        then = [usual[name].size if name in usual else 0 for name in self.gateways]
        return Sizes(scale * now, scale * then)

    @cached_property
    def ports(self) -> PublishedPorts:
        return PublishedPorts(self.inputs.port_statistics, list(self.base.gateways))

    @cached_property
    def cargo_appeal(self) -> Array:
        """A factor on each gateway's size, by direction and cargo. A new one takes all alike."""
        factors = by_cargo(self.calibration.port, self.ports.gateways, 1)
        usual = self.ports.specialisation * factors
        return np.dstack([usual, np.ones(usual.shape[:2])])[..., self.stands_for]

    @property
    def cargo_of_classes(self) -> Array:
        """By class and cargo: the mean of its products' shares."""
        members = np.eye(self.foreign_classes.max() + 1)[:, self.foreign_classes]
        return shares(members, 1) @ cargo_of(self.inputs.commodities)

    @property
    def foreign_tonnes_per_value(self) -> Array:
        """By product."""
        usual = self.inputs.commodities["foreign_tonnes_per_value"].to_numpy()
        return usual * self.base.calibration.product_factors(self.products)

    @cached_property
    def foreign_choices(self) -> list[ForeignChoice]:
        """Of exports and then imports; none without gateways."""
        if not self.gateways:
            return []
        count = len(self.zones)
        onward = Service(*np.zeros((3, len(MODES), len(self.gateways), 1)))
        span = np.ones((count, 1))
        if self.abroad:
            onward = self.abroad.service
            span = straight_km(on_sphere(self.points[:count]), on_sphere(self.abroad.places))
        return [self._foreign_choice(imports, onward, span) for imports in (False, True)]

    @property
    def gateway_km(self) -> Array:
        """By zone and gateway, with the detour, and at least the zone's distance to itself."""
        count, spots = len(self.zones), on_sphere(self.points)
        km = self.detour * straight_km(spots[:count], spots[count:])
        return np.maximum(km, self.km.diagonal()[:, None])

    @property
    def gateway_remoteness(self) -> Array:
        """By zone and gateway: the logarithm of what `gateway_decay` divides tonnes by."""
        return self.settings.gateway_decay * log_km(self.gateway_km)

    def _foreign_choice(self, imports: bool, onward: Service, span: Array) -> ForeignChoice:
        count, (split, cost) = len(self.zones), self.split_and_cost
        base = self.base.foreign_choices[imports] if self.shocked else None
        remoteness = self.gateway_remoteness / self.parameters.gateway_sensitivity

        def by_zone_and_gateway(pairs: Array) -> Array:
            return (pairs.swapaxes(-1, -2) if imports else pairs)[..., :count, count:]

        return ForeignChoice(
            inland=Service.of(by_zone_and_gateway, self.service),
            inland_split=by_zone_and_gateway(split),
            inland_cost=by_zone_and_gateway(cost) + remoteness,
            onward=onward,
            span=span,
            territory_cost=base.territory_cost if base else self._territory_cost_abroad(span),
            borders=self.borders,
            sizes=self.sizes,
            appeal=self.cargo_of_classes @ self.cargo_appeal[int(imports)],
            choice=self.choice,
            classes=self.foreign_classes,
            euro_per_tonne=ratio(self.euro, self.foreign_tonnes_per_value),
            settings=self.settings,
            parameters=self.parameters,
            base=base,
        )
