"""The base year as one draw has it: the study's own tables, with other trade and other tonnes."""

from dataclasses import dataclass, replace
from functools import cached_property

from filiera.core import ledger
from filiera.core.build import Build
from filiera.economy.transport import Transport
from filiera.freight.calibration.fitted import Calibration, labelled
from filiera.freight.calibration.observed import ObservedTraffic, observed_traffic
from filiera.freight.congestion import congestion_of, settled
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel
from filiera.freight.tables import Freight
from filiera.scenarios.base_year import BaseYear
from filiera.uncertainty.deviates import Draw
from filiera.uncertainty.tonnes import centred, refitted
from filiera.uncertainty.trade import LOCAL_TRADE, TradeErrors
from filiera_schemas.study.uncertainty import Spreads

VALUE_PER_TONNE, OBSERVED_TONNES = "Value per tonne", "Observed tonnes"


@dataclass(frozen=True)
class Sampler:
    """What all the draws of a study share."""

    estimate: BaseYear
    trade_errors: bool
    spreads: Spreads

    def year(self, draw: Draw) -> BaseYear:
        build = self.estimate.build
        flows = self._errors.drawn(draw) if self.trade_errors else {}
        year = BaseYear(Build(build.study, build.tables.with_flows(flows)))
        if usual := self.estimate.transport:
            goods = Transport(usual.model, usual.products, year.listed).goods
            model = self._refitted(self._with_drawn_weights(usual.model, draw), goods, draw)
            if congestion_of(model):  # from empty roads, as the estimate's delays were found
                empty = model.supplied(model.supply.free_flowing)
                model = settled(empty, lambda slowed: Freight(slowed, slowed.legs(goods)))
            # Given its transport, the year does not look for the same routes again.
            vars(year)["transport"] = Transport(model, usual.products, year.listed)
        return year

    @property
    def assumptions(self) -> list[str]:
        """Those of the base year that have one deviate for the whole country."""
        transport, spreads = self.estimate.transport, self.spreads
        drawn = {
            LOCAL_TRADE: self.trade_errors,
            VALUE_PER_TONNE: transport and spreads.value_per_tonne > 1,
            OBSERVED_TONNES: self._has_observed_tonnes and spreads.observed_tonnes > 1,
        }
        return [name for name, is_drawn in drawn.items() if is_drawn]

    @cached_property
    def _errors(self) -> TradeErrors:
        return TradeErrors.of(self.estimate.build)

    @cached_property
    def _traffic(self) -> ObservedTraffic | None:
        return observed_traffic(self.estimate.build)

    @property
    def _has_observed_tonnes(self) -> bool:
        if not self.estimate.transport:
            return False
        model = self.estimate.transport.model
        surveyed = len(model.inputs.road_tonnes) or len(model.inputs.road_pairs)
        return "tonnes" in model.settings.calibrate or bool(surveyed)

    def _with_drawn_weights(self, model: FreightModel, draw: Draw) -> FreightModel:
        products, spreads = model.products, self.spreads
        dearer = draw.factor(VALUE_PER_TONNE, spreads.value_per_tonne) * draw.factors(
            "value per tonne by product", spreads.value_per_tonne_by_product, len(products)
        )
        tonnes = labelled(products, model.calibration.product_factors(products) / dearer)
        return model.calibrated(replace(model.calibration, tonnes=tonnes))

    def _refitted(self, model: FreightModel, goods: Goods, draw: Draw) -> FreightModel:
        """Tonnes that were counted bind every draw, as they do the estimate."""
        factor = draw.factor(OBSERVED_TONNES, self.spreads.observed_tonnes)
        assert self.estimate.transport
        usual = self.estimate.transport.model.calibration
        drawn = refitted(model, goods, self._traffic, factor)
        return model.calibrated(centred(drawn, self._undrawn, usual))

    @cached_property
    def _undrawn(self) -> Calibration:
        """What the draws' own fit makes of the estimate, with nothing drawn."""
        usual = self.estimate.transport
        assert usual
        with ledger.collecting():  # it is no draw
            return refitted(usual.model, usual.goods, self._traffic, 1)
