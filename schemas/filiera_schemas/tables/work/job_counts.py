"""Jobs as their sources give them."""

from filiera_schemas.tables.base import Model, finite


class EmploymentCounts(Model):
    """Figures for sets of zones and of industries. Each series is one source."""

    series: str
    file: str
    zones: str
    items: str
    value: float = finite(nullable=True)
    published: float | None = finite(nullable=True)  # where a part is withheld: the other parts
    withheld: float | None = finite(nullable=True)  # and a first guess at that part
    within: str | None  # the source's `shares_within`

    class Config:
        unique = ["series", "zones", "items"]
