"""The tables under `work/`, whose layout is not promised."""

from pandera.pandas import Field

from filiera_schemas.tables.base import Model, finite
from filiera_schemas.vocabulary import HOW, KINDS, MODES, SCOPES, TRAFFIC_MODES


class Crosswalk(Model):
    """A code with no zone lies outside the country's zones."""

    code: str
    zone: str = Field(nullable=True)

    class Config:
        unique = ["code", "zone"]


class Boundaries(Model):
    """Polygons as JSON."""

    zone: str
    polygons: str

    class Config:
        unique = ["zone"]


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

    part: str
    product: str
    user: str
    value: float = finite()

    class Config:
        unique = ["part", "product", "user"]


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


class Ports(Model):
    """Two rows a crossing."""

    zone: str
    lon: float = finite()
    lat: float = finite()
    island: str
    km: float = finite(ge=0)
    shuttle: bool


class Distances(Model):
    """The user's own."""

    origin: str
    destination: str
    km: float = finite(ge=0)

    class Config:
        unique = ["origin", "destination"]


class Decay(Model):
    """The kernel that trade was estimated with."""

    form: str = Field(isin=("power", "exponential"))
    value: float = finite(ge=0)
    detour: float = finite(ge=0)
    method: str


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


class Commodities(Model):
    """Handling included."""

    product: str
    tonnes_per_value: float = finite(ge=0)
    distance_exponent: float = finite(ge=0)
    foreign_tonnes_per_value: float = finite(ge=0)
    perishable: bool

    class Config:
        unique = ["product"]


class Segments(Model):
    """Kinds of consignment."""

    perishable: bool
    container: bool
    rare: bool
    valuable: bool
    share: float = finite(ge=0)
    tonnes: float = finite(ge=0)


class Costs(Model):
    """The user's own."""

    origin: str
    destination: str
    mode: str = Field(isin=MODES)
    hours: float = finite(ge=0)
    euro: float = finite(ge=0)

    class Config:
        unique = ["origin", "destination", "mode"]


class Transit(Model):
    """Between gateways."""

    product: str
    origin: str
    destination: str
    tonnes: float = finite(ge=0)

    class Config:
        unique = ["product", "origin", "destination"]


class RoadTonnes(Model):
    """Loaded at an origin, or unloaded at a destination."""

    zone: str
    end: str = Field(isin=("origin", "destination"))
    tonnes: float = finite(ge=0)

    class Config:
        unique = ["zone", "end"]


class Nodes(Model):
    """Of the road network."""

    node: str
    lon: float = finite()
    lat: float = finite()

    class Config:
        unique = ["node"]


class Links(Model):
    """One row a direction."""

    link: str
    origin: str
    destination: str
    km: float = finite(ge=0)

    class Config:
        unique = ["link", "origin", "destination"]


class Counts(Model):
    """Lorries a year."""

    link: str
    screenline: str
    counted: float = finite(ge=0)

    class Config:
        unique = ["link"]


class Connectors(Model):
    """The node at which each zone and gateway joins the network."""

    zone: str
    node: str

    class Config:
        unique = ["zone"]


class Lifted(Model):
    """The tonnes that the money makes, before any split."""

    product: str
    scope: str = Field(isin=SCOPES)
    tonnes: float = finite(ge=0)

    class Config:
        unique = ["product", "scope"]


class Traffic(Model):
    """NaN where withheld."""

    origin: str
    destination: str
    group: str
    mode: str = Field(isin=TRAFFIC_MODES)
    tonnes: float = finite(nullable=True)

    class Config:
        unique = ["origin", "destination", "group", "mode"]


class Concordance(Model):
    """A product's weights add up to 1."""

    product: str
    group: str
    weight: float = finite(ge=0)

    class Config:
        unique = ["product", "group"]


class Extensions(Model):
    """National totals."""

    industry: str
    measure: str
    value: float = finite()

    class Config:
        unique = ["industry", "measure"]


class Closure(Model):
    """The settings of the multi-regional model."""

    imports: str
    exports: str
    pay_spent: float = finite(ge=0)


class Scores(Model):
    """What a ranking was made from."""

    alternative: str
    criterion: str
    score: float = finite()
    weight: float = finite(ge=0)
    minimised: bool

    class Config:
        unique = ["alternative", "criterion"]


class Outranking(Model):
    """Who outranks whom."""

    alternative: str
    outranks: str
    strength: str = Field(isin=("strong", "weak"))

    class Config:
        unique = ["alternative", "outranks"]
