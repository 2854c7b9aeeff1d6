"""Zones and their accounts."""

from pandera.pandas import Field

from filiera_schemas.tables.base import Model, finite
from filiera_schemas.vocabulary import (
    HOW,
    KINDS,
    USES,
)


class Zones(Model):
    """Every level, from the top down."""

    zone: str
    level: str
    parent: str = Field(nullable=True)
    name: str
    population: float = finite(ge=0)
    lon: float = finite()
    lat: float = finite()
    area_km2: float = finite(nullable=True)
    island: str

    class Config:
        unique = ["zone"]


class Products(Model):
    """`broad_sector` marks a product that is located only by its broad sector."""

    product: str
    name: str
    kind: str = Field(isin=KINDS)
    physical: bool
    broad_sector: bool

    class Config:
        unique = ["product"]


class Accounts(Model):
    """Table 2-8 of Zhang (2015). A cell that is zero has no row."""

    zone: str
    product: str
    flow: str = Field(isin=("output", *USES))
    source: str = Field(isin=("domestic", "foreign"))
    value: float = finite()

    class Config:
        unique = ["zone", "product", "flow", "source"]


class Industries(Model):
    """`how` says how the employment was got. `pay` is the labour cost, and empty if not known."""

    zone: str
    industry: str
    employment: float = finite(ge=0)
    output: float = finite()
    value_added: float = finite()
    pay: float = finite(nullable=True)
    how: str = Field(isin=HOW)

    class Config:
        unique = ["zone", "industry"]


class Commuting(Model):
    """From home to work, between the finest zones. What arrives in a zone is its jobs."""

    origin: str
    destination: str
    workers: float = finite(ge=0)

    class Config:
        unique = ["origin", "destination"]
