"""The section on the national tables."""

from typing import Literal, Self

from pydantic import model_validator

from filiera_schemas.study.base import Positive, Section, Some
from filiera_schemas.study.table import Table


class TradeGrowth(Section):
    """Foreign trade in the tables' year and in the later one, from one source and in one currency.
    Only its growth by product is used, so it need not be valued as the tables are."""

    country: str
    """The country's label in both tables."""
    then: Table
    """`product`, `origin`, `destination`, `value`; or the OECD's `.mat` file."""
    now: Table
    """The same for the later year."""


class Update(Section):
    """Brings the national tables to a later year."""

    year: int
    """The later year."""
    totals: Table
    """`user`, `value`: that year's output by industry and, if known, its final uses and imports.
    Or with `product` too, a use table of any detail: its sums count, with its rows `output`,
    `value_added`, `pay` and `taxes`."""
    trade: TradeGrowth | None = None
    """Sets exports and imports by product, in place of those in `totals`."""
    prices: Table | None = None
    """`product`, `value` and maybe `foreign`, for goods that cross the border: price indices (the
    tables' year is 1), for the value per tonne. Other products get the later year's values."""


class ImportShares(Section):
    """Another year's tables, from which each cell's import share is borrowed."""

    use: Table
    """That year's use at basic prices."""
    imports: Table
    """That year's use of imports."""


class NationalSettings(Section):
    """The national input-output tables."""

    year: int
    """The year of the tables and their prices."""
    unit: str
    """The unit of money, such as `million euro`."""
    euro_per_unit: Positive | None = None
    """For freight: 90000 for `million krona` at 0.09 euro a krona. Known already for `euro` and for
    thousand, million and billion euro."""
    exchange_rate: Table | None = None
    """One `value`: how much of the tables' money buys one of `unit`, such as dollars a euro."""
    products: Table = Table(shipped="a64.csv")
    """`product`, `kind`, and maybe `name`, `physical`, `sector`, `nace` and `pull`."""
    industries: Table | None = None
    """`industry`, and maybe `name`, `sector` and `nace`, if they differ from the products."""
    merge: dict[str, Some[str]] = {}
    """New codes for groups of products and industries, which are added up."""
    supply: Table | None = None
    """`product`, `user`, `value`. Left out, `use` is a symmetric table."""
    use: Table
    """`product`, `user`, `value`."""
    use_is: Literal["total", "domestic", "purchasers", "by_origin"] = "total"
    """Domestic plus imported at basic prices, domestic alone, or total at purchasers' prices.
    Domestic use needs `imports`, or a row of that name by user. `by_origin` is a country's part of
    a symmetric table of many, such as FIGARO: it has an `origin` too, and no exports."""
    imports: Table | None = None
    """The use of imports, laid out like `use`."""
    use_at_purchasers_prices: Table | None = None
    """Revalued and used, with a warning, if `use` is `optional` and has no figures."""
    import_shares: ImportShares | None = None
    """For want of an import table. With neither, all users import the same share of a product."""
    rebalance: bool = False
    """Close gaps larger than rounding and estimate suppressed cells, instead of refusing them."""
    update: Update | None = None
    """See below."""

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        self._need_one("imports", "import_shares", or_none=True)
        if (self.use_is == "purchasers" or self.use_at_purchasers_prices) and not self.supply:
            raise ValueError("use at purchasers' prices needs a supply table with the margins")
        if self.use.optional and not self.use_at_purchasers_prices:
            raise ValueError("`use` can be optional only beside use_at_purchasers_prices")
        if self.imports and self.imports.optional and self.use_is == "domestic":
            raise ValueError("`imports` cannot be optional beside domestic use")
        if self.use_is == "by_origin" and (self.supply or self.imports or self.import_shares):
            raise ValueError("use by origin is whole; take out supply, imports and import_shares")
        if self.use_is == "by_origin" and not self.use.country:
            raise ValueError("use by origin needs the table's `country`, to tell its own output")
        if self.imports_by_user and self.import_shares:
            raise ValueError("import_shares apply to total use, not to domestic use")
        return self

    @property
    def imports_by_user(self) -> bool:
        """Whether the tables give each user's imports, but not their products."""
        return self.use_is == "domestic" and not self.imports

    @property
    def price_year(self) -> int:
        return self.update.year if self.update else self.year

    @property
    def euro(self) -> float | None:
        known = {"euro": 1, "thousand euro": 1e3, "million euro": 1e6, "billion euro": 1e9}
        return self.euro_per_unit or known.get(self.unit.lower())
