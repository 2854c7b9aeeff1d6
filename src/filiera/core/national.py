"""The national supply and use tables, balanced and at basic prices.

A study has a list of countries. Where there are several, they are its top zones; where there is
one, its code is empty, and its tables need no column `country`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from filiera.core.arrays import Array, ratio, to_array, to_frame
from filiera.core.classification import Classification
from filiera_schemas.vocabulary import FINAL_USES

_BLOCKS = ("make", "domestic", "imported")
_LINES = ("taxes", "pay", "investing", "contributions")
_COLUMNS = ("margins", "product_taxes")
OWN_RATES = ("contributions", "pay_spent")  # keys of `model` in which countries may differ
_ONLY_COUNTRY = ""


def _not_given() -> Array:
    return np.zeros(0)


@dataclass(frozen=True)
class National:
    """Users are the industries and then the final uses, of which exports come last."""

    products: Classification
    industries: Classification
    make: Array  # product, industry
    domestic: Array  # product, user
    imported: Array  # product, user
    taxes: Array  # on products, less subsidies, by user
    pay: Array  # by industry; zero if the tables do not have it
    investing: Array  # gross fixed capital formation by industry; likewise
    # These three are zero where they are not given.
    contributions: Array = field(default_factory=_not_given)  # employers', in pay, by industry
    margins: Array = field(default_factory=_not_given)  # by product; negative for the traders' own
    product_taxes: Array = field(default_factory=_not_given)  # less subsidies, by product
    non_residents: float = 0.0  # their purchases, which are in households'; zero if not given
    own_rates: Mapping[str, float] = field(default_factory=dict)  # any of OWN_RATES
    summed: Mapping[str, "National"] = field(default_factory=dict)  # see `sum_of`

    def __post_init__(self) -> None:
        products, industries = self.make.shape
        sizes = {"contributions": industries, "margins": products, "product_taxes": products}
        for name, size in sizes.items():
            if not getattr(self, name).size:
                object.__setattr__(self, name, np.zeros(size))

    @property
    def users(self) -> list[str]:
        return [*self.industries.codes, *FINAL_USES]

    @property
    def output(self) -> Array:
        """By industry."""
        return self.make.sum(0)

    @property
    def value_added(self) -> Array:
        costs = (self.domestic + self.imported).sum(0) + self.taxes
        return self.output - costs[: len(self.output)]

    @property
    def countries(self) -> Mapping[str, "National"]:
        """Each country's own tables, by its code."""
        return self.summed or {_ONLY_COUNTRY: self}

    def country_of(self, top: Array) -> Array:
        """The position in `countries` of the zones whose top zones are given."""
        return top if self.summed else np.zeros_like(top)

    def in_each(self, figure: Callable[["National"], Array], top: Array | None = None) -> Array:
        """A figure of each country's tables, for the top zones or for the zones whose top zones
        are given. One country's is the same in every zone, and is left to broadcast."""
        if not self.summed:
            return figure(self)
        figures = np.array([figure(country) for country in self.summed.values()])
        return figures if top is None else figures[top]

    @property
    def tax_rates(self) -> Array:
        """By industry: taxes on its inputs, for a unit of output."""
        return ratio(self.taxes[: len(self.output)], self.output)

    @property
    def pay_rates(self) -> Array:
        return ratio(self.pay, self.output)

    @classmethod
    def sum_of(cls, countries: Mapping[str, "National"]) -> "National":
        """In their tables, `domestic` is whatever any of them made."""
        first, *others = tables = list(countries.values())
        if not others:
            return first
        names = (*_BLOCKS, *_LINES, *_COLUMNS)
        sums = {name: np.sum([getattr(one, name) for one in tables], axis=0) for name in names}
        return cls(first.products, first.industries, **sums, summed=countries)

    def to_frame(self) -> pd.DataFrame:
        if self.summed:
            return pd.concat(one.to_frame().assign(country=c) for c, one in self.summed.items())
        parts = []
        for name in (*_BLOCKS, *_LINES):
            values = np.atleast_2d(getattr(self, name))
            axes = {
                "part": [name],
                "product": self.products.codes if name in _BLOCKS else ["all"],
                "user": self.users[: values.shape[1]],
            }
            parts.append(to_frame(axes, value=values))
        for name in _COLUMNS:
            axes = {"part": [name], "product": self.products.codes, "user": ["all"]}
            parts.append(to_frame(axes, value=getattr(self, name)[:, None]))
        axes = {"part": ["non_residents"], "product": ["all"], "user": ["households"]}
        parts.append(to_frame(axes, zeros=False, value=np.array([self.non_residents])))
        for key, rate in self.own_rates.items():
            axes = {"part": ["own_rates"], "product": ["all"], "user": [key]}
            parts.append(to_frame(axes, value=np.array([rate])))
        return pd.concat(parts)

    @classmethod
    def from_frames(
        cls, cells: pd.DataFrame, product_list: pd.DataFrame, industry_list: pd.DataFrame
    ) -> "National":
        products = Classification(product_list, "product")
        industries = Classification(industry_list, "industry")
        each = with_country(cells).groupby("country", sort=False)
        return cls.sum_of({str(c): cls._from_cells(rows, products, industries) for c, rows in each})

    @classmethod
    def _from_cells(
        cls, cells: pd.DataFrame, products: Classification, industries: Classification
    ) -> "National":
        arrays = {}
        for name in (*_BLOCKS, *_LINES):
            finals = FINAL_USES if name in ("domestic", "imported", "taxes") else ()
            rows = {"product": products.codes} if name in _BLOCKS else {}
            axes = rows | {"user": [*industries.codes, *finals]}
            arrays[name] = to_array(cells[cells["part"] == name], axes)
        for name in _COLUMNS:
            arrays[name] = to_array(cells[cells["part"] == name], {"product": products.codes})
        visitors = float(cells["value"][cells["part"] == "non_residents"].sum())
        rates = cells[cells["part"] == "own_rates"].set_index("user")["value"].to_dict()
        return cls(
            products, industries, **arrays, non_residents=visitors, own_rates=rates, summed={}
        )


def with_country(table: pd.DataFrame) -> pd.DataFrame:
    """A table of national figures, with the column `country` even if there is only one."""
    return table if "country" in table else table.assign(country=_ONLY_COUNTRY)
