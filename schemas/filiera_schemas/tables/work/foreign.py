"""Places' foreign trade on its way into the accounts."""

from pandera.pandas import Field

from filiera_schemas.tables.base import Model, finite


class ForeignFigures(Model):
    """Observed, for sets of zones and of products."""

    direction: str = Field(isin=("export", "import"))
    file: str
    customs: bool
    zones: str
    items: str
    partner: str
    value: float = finite(ge=0)


class FinestExports(Model):
    """Of own output and of imports. A top zone's product with no row follows its output."""

    zone: str
    product: str
    source: str = Field(isin=("domestic", "foreign"))
    value: float = finite()
