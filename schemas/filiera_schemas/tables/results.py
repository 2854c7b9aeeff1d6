"""The published tables."""

from pandera.pandas import Field

from filiera_schemas.tables.base import Model, finite
from filiera_schemas.vocabulary import (
    EFFECTS,
    HOW,
    KINDS,
    MODES,
    PHASES,
    SCOPES,
    TRAFFIC_MODES,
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
    """`how` says how the employment was got."""

    zone: str
    industry: str
    employment: float = finite(ge=0)
    output: float = finite()
    value_added: float = finite()
    how: str = Field(isin=HOW)

    class Config:
        unique = ["zone", "industry"]


class RegionalAccounts(Model):
    """Table 2-9 of Zhang (2015)."""

    zone: str
    product: str
    flow: str = Field(isin=("output", *USES, "interregional_exports"))
    source: str = Field(isin=("local", "other_regions", "foreign"))
    value: float = finite()

    class Config:
        unique = ["zone", "product", "flow", "source"]


class Trade(Model):
    """With an 80 % interval."""

    product: str
    origin: str
    destination: str
    value: float = finite()
    low: float = finite()
    high: float = finite()

    class Config:
        unique = ["product", "origin", "destination"]


class TradeTotals(Model):
    """With an 80 % interval."""

    zone: str
    products: str = Field(isin=("goods", "all"))
    measure: str
    value: float = finite()
    low: float = finite()
    high: float = finite()

    class Config:
        unique = ["zone", "products", "measure"]


class TradeFactors(Model):
    """The scaling vectors of a factored level."""

    product: str
    zone: str
    origin_factor: float = finite(ge=0)
    destination_factor: float = finite(ge=0)
    own_weight: float = finite(ge=0)
    drawdown: float = finite(ge=0)

    class Config:
        unique = ["product", "zone"]


class TradeBlocks(Model):
    """Its factors for each pair of zones of the level above."""

    product: str
    origin: str
    destination: str
    factor: float = finite(ge=0)

    class Config:
        unique = ["product", "origin", "destination"]


class ForeignTrade(Model):
    """By zone of the top level."""

    product: str
    zone: str
    partner: str
    direction: str = Field(isin=("export", "import"))
    value: float = finite()

    class Config:
        unique = ["product", "zone", "partner", "direction"]


class Wholesale(Model):
    """Trade in the PWC form."""

    product: str
    origin: str
    destination: str
    leg: str = Field(isin=("PC", "PW", "WC"))
    value: float = finite(ge=0)

    class Config:
        unique = ["product", "origin", "destination", "leg"]


class Evidence(Model):
    """Each figure beside the estimate before and after the fit."""

    label: str
    measure: str
    target: float = finite(ge=0)
    weight: float = finite(nullable=True)
    before: float = finite()
    after: float = finite()

    class Config:
        unique = ["label", "measure"]


class Freight(Model):
    """A year's tonnes. An end is a zone or a gateway."""

    product: str
    origin: str
    destination: str
    scope: str = Field(isin=SCOPES)
    mode: str = Field(isin=MODES)
    tonnes: float = finite(ge=0)
    tonne_km: float = finite(ge=0)
    lorries: float = finite(ge=0)
    empty_lorries: float = finite(ge=0)
    co2_tonnes: float = finite(ge=0)

    class Config:
        unique = ["product", "origin", "destination", "scope", "mode"]


class FreightBands(Model):
    """Table 5 of Marzano and Papola (2004)."""

    scope: str = Field(isin=SCOPES)
    mode: str = Field(isin=MODES)
    band_km: str
    tonnes: float = finite(ge=0)
    tonne_km: float = finite(ge=0)
    lorries: float = finite(ge=0)
    empty_lorries: float = finite(ge=0)
    co2_tonnes: float = finite(ge=0)

    class Config:
        unique = ["scope", "mode", "band_km"]


class FreightTotals(Model):
    """Lorries are loaded and empty ones, on a working day."""

    zone: str
    movement: str
    tonnes: float = finite(ge=0)
    lorries_a_day: float = finite(nullable=True)

    class Config:
        unique = ["zone", "movement"]


class FreightParameters(Model):
    """What calibration has changed."""

    parameter: str
    value: float = finite()

    class Config:
        unique = ["parameter"]


class LinkLoads(Model):
    """A year's road freight, by direction."""

    link: str
    origin: str
    destination: str
    km: float = finite(ge=0)
    lorries: float = finite(ge=0)
    tonnes: float = finite(ge=0)
    origin_lon: float = finite()
    origin_lat: float = finite()
    destination_lon: float = finite()
    destination_lat: float = finite()

    class Config:
        unique = ["link", "origin", "destination"]


class LinkCounts(Model):
    """Lorries a year in both directions."""

    link: str
    screenline: str
    counted: float = finite(ge=0)
    modelled: float = finite(ge=0)

    class Config:
        unique = ["link"]


class TrafficLink(Model):
    """`trade_value` is the same for every mode of a group and pair."""

    origin: str
    destination: str
    group: str
    mode: str = Field(isin=TRAFFIC_MODES)
    trade_value: float = finite()
    observed_tonnes: float = finite(ge=0)
    tonnes_per_value: float = finite(nullable=True)
    covered: bool
    base_tonnes: float = finite(ge=0)
    marginal_tonnes_per_value: float = finite(ge=0)
    modelled_tonnes: float = finite(nullable=True)

    class Config:
        unique = ["origin", "destination", "group", "mode"]


class TrafficSkill(Model):
    """Errors against the observed traffic."""

    estimate: str
    wape: float = finite(ge=0)

    class Config:
        unique = ["estimate"]


class Multipliers(Model):
    """There are six columns for each measure."""

    zone: str
    product: str
    output_multiplier: float = finite()
    low: float = finite()
    high: float = finite()

    class Config:
        unique = ["zone", "product"]
        strict = False


class Rankings(Model):
    """ELECTRE I and II each add columns of their own."""

    alternative: str
    rank: int
    choice: str = Field(isin=("chosen", "tied", "no"))

    class Config:
        unique = ["alternative"]
        strict = False


class Impacts(Model):
    """Changes from the scenario's reference."""

    zone: str
    industry: str
    measure: str
    phase: str = Field(isin=PHASES)
    effect: str = Field(isin=EFFECTS)
    change: float = finite()

    class Config:
        unique = ["zone", "industry", "measure", "phase", "effect"]


class ScenarioSummary(Model):
    """National changes."""

    measure: str
    change: float = finite()
    title: str

    class Config:
        unique = ["measure"]


class ScenarioTrade(Model):
    """Between zones of the top level."""

    product: str
    origin: str
    destination: str
    change: float = finite()

    class Config:
        unique = ["product", "origin", "destination"]


class ScenarioFreight(Model):
    """By scope and mode, with no gateway."""

    scope: str = Field(isin=SCOPES)
    mode: str = Field(isin=MODES)
    measure: str
    base: float = finite(ge=0)
    change: float = finite()

    class Config:
        unique = ["scope", "mode", "measure"]


class ScenarioFreightTotals(Model):
    """Tonnes a year and lorries a day, by zone of the top level."""

    zone: str
    movement: str
    measure: str
    base: float = finite(ge=0)
    change: float = finite()

    class Config:
        unique = ["zone", "movement", "measure"]


class ScenarioGateways(Model):
    """Tonnes through each gateway."""

    gateway: str
    scope: str = Field(isin=SCOPES)
    base: float = finite(ge=0)
    change: float = finite()

    class Config:
        unique = ["gateway", "scope"]


class ScenarioTraffic(Model):
    """The forecast that pivots on observed traffic."""

    origin: str
    destination: str
    group: str
    mode: str = Field(isin=TRAFFIC_MODES)
    base_tonnes: float = finite(ge=0)
    tonnes: float = finite(ge=0)

    class Config:
        unique = ["origin", "destination", "group", "mode"]


class Checks(Model):
    """Misses are relative to the size of what is checked."""

    check: str
    worst: float = finite(ge=0)
    tolerance: float = finite(ge=0)
    passed: bool

    class Config:
        unique = ["check"]


class Adjustments(Model):
    """`amount` is the sum of the absolute changes, in their own unit."""

    stage: str
    adjustment: str
    cells: int
    amount: float = finite(ge=0)
    warning: bool

    class Config:
        unique = ["stage", "adjustment"]
