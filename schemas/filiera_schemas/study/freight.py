"""The sections on transport, freight and observed traffic."""

from typing import Literal, Self

from pydantic import model_validator

from filiera_schemas.study.base import Name, NonNegative, Positive, Section, Share, Some
from filiera_schemas.study.table import Table

Mode = Literal["road", "rail", "combined", "sea"]


class Crossing(Section):
    """A way over the sea, in both directions."""

    between: tuple[str, str]
    """The zones, of any level, that hold its two ports."""
    km: Positive | None = None
    """By default the straight line."""
    shuttle: bool = False
    """A short ferry that carries lorries and trains as part of a land route."""


class TransportSettings(Section):
    """Distances."""

    detour: Positive = 1.25
    """Road distance over the straight line (an assumption)."""
    crossings: Some[Crossing] = []
    """Sea services and shuttles. Every island needs one."""
    distances: Table | None = None
    """`origin`, `destination`, `km`, in place of the estimates. It may be an OMX file."""


class Gateway(Section):
    """A port or a border crossing for foreign trade."""

    zone: str
    """Where it is, at any level."""
    size: Positive = 1
    """How much it attracts at equal cost."""
    tonnes: Positive | None = None
    """Its known throughput of the country's exports and imports."""


class Tariff(Section):
    """The time and cost of a mode for a full lorry load. What is left out keeps its default."""

    km_per_hour: Positive | None = None
    """Rests included."""
    fixed_hours: NonNegative | None = None
    """Loading, terminals and waiting."""
    euro_per_km: NonNegative | None = None
    """For the whole load."""
    fixed_euro: NonNegative | None = None
    """Likewise."""
    co2_grams_per_tonne_km: NonNegative | None = None
    """For road, empty running included."""


class NetworkSettings(Section):
    """A road network."""

    links: Table
    """GraphML, or a table of `link`, `origin`, `destination` and `km`."""
    nodes: Table
    """GraphML, or a table of `node`, `lon` and `lat`."""
    two_way: bool = False
    """Each row of `links` stands for both directions."""
    closed: Some[str] = []
    """Links that lorries cannot drive, such as sea routes."""
    counts: Table | None = None
    """`link`, `lorries` a year, and maybe `screenline`."""
    fit_to_screenlines: bool = False
    """Scale road flows until each screenline's count is met."""


class FreightSettings(Section):
    """From money to tonnes, modes and lorries, at the finest listed level of trade."""

    commodities: Table = Table(shipped="freight/commodities.csv")
    """`product`, `euro_per_tonne`; maybe `handling`, `distance_exponent`, `perishable`,
    `foreign_euro_per_tonne` and `foreign_handling`."""
    mode_choice: Literal["marzano-papola", "marzano-papola-survey", "comi-tardioli"] = (
        "marzano-papola"
    )
    """The first has the parameters corrected to aggregate flows, the second those of the survey."""
    segments: Table = Table(shipped="freight/segments.csv")
    """The shares of Marzano and Papola's 24 kinds of consignment (assumptions)."""
    tariffs: dict[Mode, Tariff] = {}
    """Changes to the default speeds and tariffs, by mode."""
    costs: Table | None = None
    """`origin`, `destination`, `mode`, `hours`, `euro` a full load, in place of the estimates."""
    mode_shares: dict[Mode, Positive] = {}
    """Observed shares of domestic tonnes, to which the constants are calibrated."""
    calibrate: Some[Literal["tonnes", "constants", "parameters"]] = []
    """What is fitted to the observed traffic."""
    loaded: Table | None = None
    """`zone`, `tonnes` loaded on lorries for the home market, to which tonnes are scaled."""
    unloaded: Table | None = None
    """Likewise, at the other end."""
    gateways: dict[Name, Gateway] = {}
    """By name. With none, foreign trade is left out of freight."""
    transit: Table | None = None
    """`product`, `origin`, `destination`, `tonnes`, between gateways."""
    network: NetworkSettings | None = None
    """With none, routes follow links between neighbouring zones."""
    tonnes_per_lorry: Positive = 13.6
    """The mean load (Speth and others 2022)."""
    empty_share: Share = 0.3
    """Empty trips for each loaded one (an assumption)."""
    working_days: Positive = 250
    """In a year (an assumption)."""


class TrafficSettings(Section):
    """Observed traffic."""

    table: Table
    """`origin`, `destination`, `tonnes`, and maybe `group`, `mode` and `unit`. Give its `year`."""
    nodes: Table | None = None
    """`node`, `lon`, `lat`, if the flows are between located nodes."""
    level: Name | None = None
    """The level of the link. By default the top one."""
    groups: Literal["product", "nstr", "nst2007"] = "product"
    """The classification of `group`."""
    concordance: Table | None = None
    """`product`, `group`, `weight`, in place of the shipped one."""
    mode: Mode | None = None
    """The one mode that it covers, if it has no column for that."""
    short_trips: bool = True
    """Whether it has the trips inside a zone. If not, those are not compared."""
    foreign: bool = False
    """Whether it includes the inland legs of exports, imports and transit."""
    shrink: bool = True
    """Shrink thin cells towards a structural model. The thesis does not."""

    @model_validator(mode="after")
    def _dated(self) -> Self:
        if self.table.year is None:
            raise ValueError("give the traffic's year, as in table: {file: ..., year: 2019}")
        return self
