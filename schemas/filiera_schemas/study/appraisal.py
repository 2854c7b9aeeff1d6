"""A scenario's cost-benefit analysis."""

from typing import Annotated

from pydantic import Field

from filiera_schemas.study.base import NonNegative, Positive, Section
from filiera_schemas.study.freight import Mode

Rate = Annotated[float, Field(gt=-50, le=100)]


class Appraisal(Section):
    """Freight's benefits beside a project's costs. Every default is an assumption."""

    investment: NonNegative = 0
    """In the study's unit and prices, spread evenly over the years before the opening."""
    building_years: Annotated[int, Field(ge=1, le=50)] = 3
    """How many those are."""
    opening_year: Annotated[int, Field(le=2300)] | None = None
    """The first year of benefits. By default, building starts in the study's year."""
    years: Annotated[int, Field(ge=1, le=200)] = 30
    """Of operation that are counted."""
    upkeep: NonNegative = 0
    """A year, in the study's unit."""
    life: Positive = 50
    """In years. The investment is made again each time that it runs out, and what is left of it at
    the end gives that share back."""
    discount_percent: Rate = 3
    """The real discount rate: 3.5 for 3.5 %. Present values are of the study's year."""
    growth_percent: Rate = 0
    """A year, of all benefits, from the opening on."""
    small_rate: bool = False
    """Says that a discount rate under 0.2 % or growth under 0.1 % is meant, and is not a fraction
    written for a percentage."""
    co2_euro_per_tonne: NonNegative = 100
    """The cost of a tonne of CO2."""
    tax_euro_per_lorry_km: NonNegative = 0.15
    """Fuel duty, which is part of what users pay and is a transfer to the state."""
    air_pollution: dict[Mode, NonNegative] = {}
    """Euro for 1,000 tonne-km, by mode: road 8, rail and combined 2, sea 4, waterway 13."""
    accidents: dict[Mode, NonNegative] = {}
    """Likewise: road 12, rail, combined and waterway 0.7, and sea 0."""
    noise: dict[Mode, NonNegative] = {}
    """Likewise: road, rail and combined 5, and ships 0."""

    def external_cost(self, item: str) -> dict[str, float]:
        return _EXTERNAL_COSTS[item] | getattr(self, item)


_EXTERNAL_COSTS: dict[str, dict[str, float]] = {
    "air_pollution": {"road": 8, "rail": 2, "combined": 2, "sea": 4, "waterway": 13},
    "accidents": {"road": 12, "rail": 0.7, "combined": 0.7, "sea": 0, "waterway": 0.7},
    "noise": {"road": 5, "rail": 5, "combined": 5, "sea": 0, "waterway": 0},
}
