"""The self-employed and the unemployed."""

from filiera_schemas.tables.base import Model, finite


class LabourFigures(Model):
    """For sets of zones and of industries. `source` counts the tables of one key from 0."""

    series: str
    source: int
    file: str
    zones: str
    items: str
    value: float = finite(ge=0)


class SelfEmployedEarnings(Model):
    """By workplace. A country whose self-employed are not given has no rows."""

    zone: str
    industry: str
    value: float = finite(ge=0)

    class Config:
        unique = ["zone", "industry"]
