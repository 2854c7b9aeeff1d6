"""The sections on zones, national tables, employment and accounts."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from filiera_schemas.study.base import Name, Positive, Section, Share, Some
from filiera_schemas.study.table import Table


class ZoneSettings(Section):
    """The places."""

    levels: Annotated[Some[Name], Field(min_length=1)]
    """The names of the levels, from the top down."""
    table: Table
    """One row a zone (`zone`, `level`, `parent`), or one row a finest zone with a column for each
    level. Also `name`, `population`, `lon`, `lat`, `area_km2` and `island`."""
    details: Some[Table] = []
    """More tables of `zone` and any of those last six columns."""
    crs: str | None = None
    """The projection of `lon` and `lat`, such as `EPSG:32632`, if they are not degrees."""
    crosswalk: Some[Table] = []
    """`code`, `zone`: other codes that the inputs use. A code may have several rows."""
    groups: dict[str, Some[str]] = {}
    """Names for sets of zones, usable wherever a zone is."""
    outside: Some[str] = []
    """Codes of territories outside every zone. Their rows are set aside and counted."""


class Update(Section):
    """Brings the national tables to a later year."""

    year: int
    """The later year."""
    totals: Table
    """`user`, `value`: that year's output by industry and, if known, its final uses and imports."""
    prices: Table | None = None
    """`product`, `value`: price indices (the tables' year is 1), for the value per tonne."""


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
    use_is: Literal["total", "domestic", "purchasers"] = "total"
    """Domestic plus imported at basic prices, domestic alone, or total at purchasers' prices."""
    imports: Table | None = None
    """The use of imports, laid out like `use`."""
    import_shares: ImportShares | None = None
    """For want of an import table. With neither, all users import the same share of a product."""
    rebalance: bool = False
    """Close gaps larger than rounding and estimate suppressed cells, instead of refusing them."""
    update: Update | None = None
    """See below."""

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        self._need_one("imports", "import_shares", or_none=True)
        if self.use_is == "purchasers" and not self.supply:
            raise ValueError("use at purchasers' prices needs a supply table with the margins")
        if self.use_is == "domestic" and not self.imports:
            raise ValueError("a table of domestic use needs the table of imports too")
        return self

    @property
    def price_year(self) -> int:
        return self.update.year if self.update else self.year

    @property
    def euro(self) -> float | None:
        known = {"euro": 1, "thousand euro": 1e3, "million euro": 1e6, "billion euro": 1e9}
        return self.euro_per_unit or known.get(self.unit.lower())


class EmploymentSource(Table):
    """A table of `zone`, `industry` and `value`, at any detail. It takes every key of an input."""

    lacks: Some[str] = []
    """Industries that this source leaves out or covers only in part."""
    total_between: tuple[float, float] | None = None
    """For a complete count: refuses it unless it has every parent zone and such a total."""


class EmploymentSettings(Section):
    """Where each industry's jobs are."""

    sources: Annotated[Some[EmploymentSource], Field(min_length=1)]
    """Fitted in turn: where two disagree, the later wins."""
    census: EmploymentSource | None = None
    """A complete count, fitted after all the sources."""
    by_population: dict[str, str] = {}
    """Industries that follow population, each with the level inside which it does, or `nation`."""


Rule = Literal["population", "economy", "product_output", "public_employment", "industries"]


def _key_kind(given: Any) -> str:
    return "rule" if isinstance(given, str) and "." not in given else "table"


Key = Annotated[
    Annotated[Rule, Tag("rule")] | Annotated[Table, Tag("table")], Discriminator(_key_kind)
]


class AccountSettings(Section):
    """How the national tables are shared out. A key is a rule or a table of `zone`, `value`."""

    method: Literal["default", "thesis"] = "default"
    """Sets the keys that are left out."""
    households: Key | None = None
    """By default `economy`: 0.6 by population and 0.4 by output. Give income here."""
    government: Key | None = None
    """By default `public_employment`."""
    investment: Key | None = None
    """By default `industries`, the ones that invest. Give regional investment here."""
    pull: Share | None = None
    """Scales the fitted pull of demand towards supply: by default 1, and 0 for the thesis."""
    value_added: Table | None = None
    """`zone`, `value`: official value added or GDP, whose shares the accounts will meet."""
    output: Table | None = None
    """`zone`, `product`, `value`: observed output of zones of the top level."""
    exports: Table | None = None
    """Likewise for exports abroad."""
    imports: Table | None = None
    """Likewise for imports from abroad."""
