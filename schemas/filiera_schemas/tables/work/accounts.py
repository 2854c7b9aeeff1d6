"""Jobs and accounts."""

from pandera.pandas import Field

from filiera_schemas.tables.base import Model, finite
from filiera_schemas.vocabulary import HOW


class Figures(Model):
    """Figures for sets of zones and of products or industries."""

    series: str
    file: str
    zones: str
    items: str
    value: float = finite(nullable=True)

    class Config:
        unique = ["series", "zones", "items"]


class Employment(Model):
    """At every level."""

    level: str
    zone: str
    industry: str
    employment: float = finite(ge=0)
    how: str = Field(isin=HOW)

    class Config:
        unique = ["zone", "industry"]


class Economy(Model):
    """See `filiera.accounts.economy`."""

    part: str
    zone: str
    product: str
    user: str
    value: float = finite()

    class Config:
        unique = ["part", "zone", "product", "user"]


class Weights(Model):
    """Each finest zone's share of its top zone."""

    zone: str
    user: str
    value: float = finite(ge=0)

    class Config:
        unique = ["zone", "user"]


class Business(Model):
    """Business accounts for sets of zones and of industries. `source` numbers their tables."""

    source: int
    zones: str
    items: str
    jobs: float = finite(ge=0)
    value_added: float = finite(nullable=True)
    turnover: float = finite(ge=0, nullable=True)
    pay: float = finite(ge=0, nullable=True)

    class Config:
        unique = ["source", "zones", "items"]


class Pay(Model):
    """Labour cost by finest zone."""

    zone: str
    industry: str
    value: float = finite()

    class Config:
        unique = ["zone", "industry"]


class Margins(Model):
    """Supply to the home market and demand on it."""

    zone: str
    product: str
    supply: float = finite()
    demand: float = finite()
    exports: float = finite()
    imports: float = finite()

    class Config:
        unique = ["zone", "product"]


class Visitors(Model):
    """The part of households' spending that visitors make, by finest zone, at basic prices."""

    zone: str
    product: str
    origin: str = Field(isin=("foreign", "home"))
    value: float = finite(ge=0)

    class Config:
        unique = ["zone", "product", "origin"]


class Commuters(Model):
    """As the study gives them, between the finest zones."""

    origin: str
    destination: str
    workers: float = finite(ge=0)


class IndustrySizes(Model):
    """The nation's jobs or hours."""

    industry: str
    value: float = finite(ge=0)


class Indicators(Model):
    """What the small-area model goes by: figures for sets of zones, with `all` as their items."""

    series: str = Field(
        isin=("inbound", "local", "jobs", "beds", "spread_by", "spread_by_industry")
    )
    file: str
    zones: str
    items: str
    value: float = finite(ge=0)
