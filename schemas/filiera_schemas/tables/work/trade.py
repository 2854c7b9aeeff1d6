"""Trade and its evidence."""

from pandera.pandas import Field

from filiera_schemas.tables.base import Model, finite


class Decay(Model):
    """How trade was estimated, and the kernel of its finer levels."""

    form: str = Field(isin=("power", "exponential"))
    value: float = finite(ge=0)
    detour: float = finite(ge=0)
    method: str
    level: float = finite()
    spacing_km: float = finite(ge=0)
    anchor: str


class ObservedFlows(Model):
    """Flows that calibrate the decay; NaN where unknown."""

    product: str
    origin: str
    destination: str
    value: float = finite(nullable=True)

    class Config:
        unique = ["product", "origin", "destination"]


class KnownFlows(Model):
    """Evidence. A hard figure has no weight."""

    label: str
    level: str
    products: str
    origins: str
    destinations: str
    measure: str
    target: float = finite(ge=0)
    weight: float = finite(nullable=True)
    both_ways: bool

    class Config:
        unique = ["label", "measure"]


class Surveys(Model):
    """A withheld cell has no value."""

    survey: int
    year: int
    sample_size: float = finite(ge=0)
    level: str
    leg: str
    product: str
    origin: str
    destination: str
    value: float = finite(nullable=True)
    tonnes: float = finite(nullable=True)

    class Config:
        unique = ["survey", "leg", "product", "origin", "destination"]


class Partners(Model):
    """Foreign trade by partner."""

    product: str
    partner: str
    direction: str
    value: float = finite(ge=0)
    lon: float = finite(nullable=True)
    lat: float = finite(nullable=True)

    class Config:
        unique = ["product", "partner", "direction"]


class UnitWeights(Model):
    """Surveyed tonnes for a unit of value, over the product's mean."""

    product: str
    origin: str
    destination: str
    relative: float = finite(ge=0)

    class Config:
        unique = ["product", "origin", "destination"]


class Bilateral(Model):
    """The trade of a study's countries as it was given, for sets of products. One end may be a
    partner outside the study."""

    products: str
    origin: str
    destination: str
    value: float = finite(ge=0)

    class Config:
        unique = ["products", "origin", "destination"]


class GivenTrade(Model):
    """Trade that is settled before a level is fitted."""

    product: str
    origin: str
    destination: str
    value: float = finite()

    class Config:
        unique = ["product", "origin", "destination"]
