"""The labour force."""

from pandera.pandas import Field

from filiera_schemas.tables.base import Model, finite


class Labour(Model):
    """By residence. A zone whose unemployed are not known has no row."""

    zone: str
    jobs_held: float = finite(ge=0)
    employed: float = finite(ge=0)
    unemployed: float = finite(ge=0)
    labour_force: float = finite(ge=0)
    unemployment_percent: float = finite(ge=0)
    how: str = Field(isin=("counted", "fitted", "shared", "assumed"))

    class Config:
        unique = ["zone"]
