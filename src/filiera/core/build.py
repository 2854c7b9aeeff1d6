"""A study on its way from inputs to base year.

A job, `open_results` and a run in memory all see a study through this one class, and differ only
in where its tables are kept.
"""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from filiera.core.arrays import Array, to_array
from filiera.core.classification import Classification
from filiera.core.folder import Folder
from filiera.core.names import Gazetteer
from filiera.core.national import National, with_country
from filiera.core.zones import Zones
from filiera_schemas.study import Study


@dataclass(frozen=True)
class Build:
    """The study's settings, and the tables that are built so far."""

    study: Study
    tables: Folder

    @property
    def places(self) -> Gazetteer:
        return self.tables.places

    @property
    def zones(self) -> Zones:
        return self.tables.zones

    @property
    def national(self) -> National:
        return self.tables.national

    @property
    def product_list(self) -> Classification:
        return self.tables.product_list

    @property
    def industry_list(self) -> Classification:
        return self.tables.industry_list

    @property
    def products(self) -> list[str]:
        return self.tables.products

    @cached_property
    def commodities(self) -> pd.DataFrame | None:
        """What goods weigh. Only a study with freight has it."""
        return self.tables.get("work/commodities")

    @cached_property
    def extensions(self) -> pd.DataFrame:
        """National totals by country, industry and measure."""
        return with_country(self.tables["work/extensions"])

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """Technical coefficients observed by zone."""
        return self.tables["work/coefficients"]

    def margins(self, level: str, *sides: str) -> list[Array]:
        """Any of `supply`, `demand`, `exports` and `imports`, each by zone and product."""
        table = self.tables[f"work/margins/{level}"]
        axes = {"zone": self.zones.codes(level), "product": self.products}
        return [to_array(table, axes, side) for side in sides]
