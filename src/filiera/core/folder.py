"""A study's tables, in a results folder or in memory."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import MISSING, fields
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

import pandas as pd

from filiera.core.arrays import Array, to_array
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer
from filiera.core.national import National
from filiera.core.store import kind_of, read_about, read_rows_of_zones, read_table, validated
from filiera.core.zones import Zones

Tables = Iterator[tuple[str, pd.DataFrame]]
Group = TypeVar("Group")


class MissingTable(InputError):
    """A table that has not been built."""


class Folder:
    """Tables are named by their path without its ending, as in `trade/region`.

    A job sees `only` the tables that its rule names, so that it cannot use a stale one.
    """

    def __init__(self, path: Path, only: Collection[str] | None = None) -> None:
        self.path, self._only = path, only

    def __contains__(self, name: str) -> bool:
        allowed = self._only is None or name in self._only
        return allowed and (self.path / f"{name}.parquet").is_file()

    def __getitem__(self, name: str) -> pd.DataFrame:
        return read_table(self._file(name))

    def of_zones(self, name: str, zones: Collection[str]) -> pd.DataFrame:
        """A table's rows for some zones."""
        return read_rows_of_zones(self._file(name), zones)

    def _file(self, name: str) -> Path:
        if name not in self:
            public = [name for name in self.names("**/*") if not name.startswith("work/")]
            raise MissingTable(f'{self.path} has no table "{name}". It has {listed(public, 40)}.')
        return self.path / f"{name}.parquet"

    def get(self, name: str) -> pd.DataFrame | None:
        return self[name] if name in self else None  # noqa: SIM401

    def names(self, pattern: str) -> list[str]:
        found = (path for path in self.path.glob(f"{pattern}.parquet") if path.name[0] != ".")
        names = (path.relative_to(self.path).with_suffix("").as_posix() for path in found)
        return sorted(name for name in names if name in self)

    def load(self, group: type[Group]) -> Group:
        """A dataclass of tables, each under `work/` by its field's name.

        A field with a default may be absent, as in a folder from before it was added.
        """
        wanted = [
            field.name
            for field in fields(group)  # type: ignore[arg-type]
            if f"work/{field.name}" in self
            or (field.default is MISSING and field.default_factory is MISSING)
        ]
        return group(**{name: self[f"work/{name}"] for name in wanted})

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
        lists = self["work/product_list"], self["work/industry_list"]
        if (nations := self.get("work/nations")) is None:
            return National.from_frames(self["work/national"], *lists)
        each = nations.groupby("country", sort=False)
        return National.sum_of([National.from_frames(cells, *lists) for _, cells in each])

    @cached_property
    def product_list(self) -> Classification:
        return Classification(self["work/product_list"], "product")

    @cached_property
    def industry_list(self) -> Classification:
        return Classification(self["work/industry_list"], "industry")

    @property
    def products(self) -> list[str]:
        return self.product_list.codes

    @property
    def listed_levels(self) -> list[str]:
        return [level for level in self.zones.levels if f"trade/{level}" in self]

    @property
    def traded_levels(self) -> list[str]:
        """The listed ones, and one kept as factors."""
        factored = [level for level in self.zones.levels if self.names(f"trade/{level}/*")]
        return [*self.listed_levels, *factored]

    def flows(self, level: str) -> Array:
        return flows_of(self[f"trade/{level}"], self.products, self.zones.codes(level))


class Memory(Folder):
    """A folder that is never written. Its tables pass the same schemas."""

    def __init__(self, about: Mapping[str, Any]) -> None:
        super().__init__(Path("the model in memory"))
        self.about = dict(about)
        self._tables: dict[str, pd.DataFrame] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._tables

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self:
            raise MissingTable(f'There is no table "{name}", only {listed(self._tables, 40)}.')
        return self._tables[name].copy(deep=False)

    def of_zones(self, name: str, zones: Collection[str]) -> pd.DataFrame:
        table = self[name]
        return table[table["zone"].isin(zones)]

    def names(self, pattern: str) -> list[str]:
        whole = (PurePosixPath("/", name) for name in self._tables)
        return sorted(str(name)[1:] for name in whole if name.match(f"/{pattern}"))

    def add(self, tables: Iterable[tuple[str, pd.DataFrame]]) -> None:
        for name, frame in tables:
            self._tables[name] = validated(kind_of(name), frame)


def flows_of(trade: pd.DataFrame, products: list[str], zones: list[str]) -> Array:
    return to_array(trade, {"product": products, "origin": zones, "destination": zones})
