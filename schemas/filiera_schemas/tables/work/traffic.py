"""What goods weigh, and observed traffic."""

from pandera.pandas import Field

from filiera_schemas.tables.base import Model, finite
from filiera_schemas.vocabulary import TRAFFIC_MODES


class Commodities(Model):
    """Handling included."""

    product: str
    tonnes_per_value: float = finite(ge=0)
    distance_exponent: float = finite(ge=0)
    foreign_tonnes_per_value: float = finite(ge=0)
    perishable: bool
    chapter: int = Field(ge=0, le=9)
    foreign_chapter: int = Field(ge=0, le=9)
    pipeline_share: float = Field(ge=0, le=1)

    class Config:
        unique = ["product"]


class RoadTonnes(Model):
    """Loaded at an origin, or unloaded at a destination. `zone` may join several."""

    zone: str
    end: str = Field(isin=("origin", "destination"))
    tonnes: float = finite(ge=0)

    class Config:
        unique = ["zone", "end"]


class Traffic(Model):
    """NaN where withheld."""

    origin: str
    destination: str
    group: str
    mode: str = Field(isin=TRAFFIC_MODES)
    tonnes: float = finite(nullable=True)

    class Config:
        unique = ["origin", "destination", "group", "mode"]


class BorderTraffic(Model):
    """Tonnes with one end abroad, in both directions together."""

    group: str
    mode: str = Field(isin=TRAFFIC_MODES)
    tonnes: float = finite(ge=0)

    class Config:
        unique = ["group", "mode"]


class Concordance(Model):
    """A product's weights add up to 1."""

    product: str
    group: str
    weight: float = finite(ge=0)

    class Config:
        unique = ["product", "group"]
