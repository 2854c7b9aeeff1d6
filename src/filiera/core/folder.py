"""A results folder, read table by table."""

from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from filiera.core.arrays import Array, to_array
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer
from filiera.core.national import National
from filiera.core.store import read_about, read_table
from filiera.core.zones import Zones


class Folder:
    """Tables are named by their path without its ending, as in `trade/region`."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def __contains__(self, name: str) -> bool:
        return (self.path / f"{name}.parquet").is_file()

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self:
            public = [name for name in self.names("**/*") if not name.startswith("work/")]
            raise InputError(f'{self.path} has no table "{name}". It has {listed(public, 40)}.')
        return read_table(self.path / f"{name}.parquet")

    def names(self, pattern: str) -> list[str]:
        found = (path for path in self.path.glob(f"{pattern}.parquet") if path.name[0] != ".")
        return sorted(path.relative_to(self.path).with_suffix("").as_posix() for path in found)

    @cached_property
    def about(self) -> dict[str, Any]:
        """The unit, the price year, and whether the data are synthetic."""
        name = "work/national" if "work/national" in self else "checks"
        return read_about(self.path / f"{name}.parquet")

    @cached_property
    def places(self) -> Gazetteer:
        return Gazetteer.from_frames(self["zones"], self["work/crosswalk"])

    @property
    def zones(self) -> Zones:
        return self.places.zones

    @cached_property
    def national(self) -> National:
        return National.from_frames(
            self["work/national"], self["work/product_list"], self["work/industry_list"]
        )

    @cached_property
    def product_list(self) -> Classification:
        return Classification(self["work/product_list"], "product")

    @property
    def products(self) -> list[str]:
        return self.product_list.codes

    @property
    def listed_levels(self) -> list[str]:
        return [level for level in self.zones.levels if f"trade/{level}" in self]

    def flows(self, level: str) -> Array:
        return flows_of(self[f"trade/{level}"], self.products, self.zones.codes(level))


def flows_of(trade: pd.DataFrame, products: list[str], zones: list[str]) -> Array:
    return to_array(trade, {"product": products, "origin": zones, "destination": zones})
