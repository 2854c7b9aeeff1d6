"""The national tables."""

from pandera.pandas import Field

from filiera_schemas.tables.base import Model, finite
from filiera_schemas.vocabulary import KINDS


class ProductList(Model):
    """The products, or the industries."""

    code: str
    name: str
    kind: str = Field(isin=KINDS)
    physical: bool
    sector: str
    nace: str
    pull: float = finite(nullable=True)

    class Config:
        unique = ["code"]


class National(Model):
    """See `filiera.core.national`."""

    country: str | None
    part: str
    product: str
    user: str
    value: float = finite()

    class Config:
        unique = ["country", "part", "product", "user"]
