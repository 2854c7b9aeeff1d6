"""The section on the countries of a study that has several."""

from operator import attrgetter
from typing import TYPE_CHECKING, Any, Self

from pydantic import ModelWrapValidatorHandler, PrivateAttr, ValidationInfo, model_validator

from filiera_schemas.study.base import Section, Some
from filiera_schemas.study.economy import AccountSettings, EmploymentSettings
from filiera_schemas.study.freight import TransportSettings
from filiera_schemas.study.labour import LabourSettings
from filiera_schemas.study.national import NationalSettings
from filiera_schemas.study.scenarios import ModelSettings
from filiera_schemas.study.table import Table
from filiera_schemas.study.trade import Decay, EvidenceSettings, TradeSettings
from filiera_schemas.study.zones import ZoneSettings

if TYPE_CHECKING:
    from filiera_schemas.study import Study

_OF_THE_WHOLE = ("freight", "traffic", "scenarios", "futures", "rankings", "uncertainty")
# Joined countries keep one table each, so their regions cannot differ product by product.
_BY_PRODUCT = ("accounts.imports", "accounts.pull", "evidence.consumption")
_NOT_JOINED = (*_BY_PRODUCT, "evidence.consumption_weight", "evidence.wholesale")
_ONLY_BESIDE = ("evidence.partners", "evidence.traffic_weight")
_THE_SAME_FOR_ALL = ("transport.detour", "model.imports", "model.exports")


class Country(Section):
    """One of several countries. Give the path of its own study file, or `{study: PATH, name:
    NAME}`; or `{country: AT, year: 2014, source: wiod}` for the study that `filiera init` writes;
    or these keys themselves."""

    name: str = ""
    """For the report; by default its code."""
    synthetic: bool = False
    """Labels every result of the whole study as invented."""
    zones: ZoneSettings
    """Its places. All the countries need the same levels, and no code twice."""
    boundaries: dict[str, Some[Table]] = {}
    """As in a study of its own, like the rest."""
    national: NationalSettings
    """All the countries need the same year, unit, products and industries."""
    employment: EmploymentSettings
    """Its jobs."""
    accounts: AccountSettings = AccountSettings()
    """How its tables are shared out."""
    labour: LabourSettings = LabourSettings()
    """Its self-employed and its unemployed."""
    transport: TransportSettings = TransportSettings()
    """Its own crossings and distances."""
    trade: TradeSettings = TradeSettings()
    """The method, the decay and any `local_share`, for trade inside it."""
    evidence: EvidenceSettings = EvidenceSettings()
    """Known flows and surveys of the trade inside it."""
    model: ModelSettings = ModelSettings()
    """Its own rates, `extensions` and `coefficients`."""
    _left_aside: list[str] = PrivateAttr([])

    @property
    def left_aside(self) -> list[str]:
        """The sections of its study file that belong to the whole study."""
        return self._left_aside

    @property
    def shapes_its_trade(self) -> bool:
        """Whether its trade has a pattern of its own below its top zones too."""
        return bool(self.evidence.surveys or self.trade.anchor or self.trade.decay != Decay())

    def levels_to_build(self, listed: list[str]) -> list[str]:
        """Its top level, and those that the study lists if its own inputs bear on them."""
        return (
            listed
            if listed and (self.evidence.flows or self.shapes_its_trade)
            else self.zones.levels[:1]
        )

    @model_validator(mode="wrap")
    @classmethod
    def _from_its_study(
        cls, given: Any, validated: ModelWrapValidatorHandler[Self], info: ValidationInfo
    ) -> Self:
        open_study = (info.context or {}).get("country")
        if not open_study or isinstance(given, dict) and "national" in given:
            return validated(given)
        study, name = open_study(given)
        country = validated({key: getattr(study, key) for key in cls.model_fields} | {"name": name})
        if not (isinstance(given, dict) and "source" in given):  # the user wrote none of a template
            country._left_aside = [key for key in _OF_THE_WHOLE if getattr(study, key)]
        return country

    @model_validator(mode="after")
    def _anchored_by_value(self) -> Self:
        if self.trade.anchor not in (None, "local_share"):
            raise ValueError(f"trade.{self.trade.anchor} needs its own freight; give local_share")
        return self


def refuse_unlike(countries: dict[str, Country]) -> Country:
    """The first country, if the others can be added to it."""
    (code, first), *others = countries.items()
    if not others:
        raise ValueError("countries needs two or more; one country is a study by itself")
    for other, country in countries.items():
        if country.national.imports_by_user:
            raise ValueError(f"{other} needs imports by product, to trade with the others")
        for what, ours, theirs in (
            ("zones.levels", first.zones.levels, country.zones.levels),
            ("national.year", first.national.price_year, country.national.price_year),
            ("national.unit", first.national.unit, country.national.unit),
        ):
            if ours != theirs:
                raise ValueError(
                    f"{what} is {ours} in {code} and {theirs} in {other}; make them one"
                )
    return first


def refuse_what_cannot_hold(study: "Study") -> None:
    """A country's key holds as it does when the country runs alone, or it is refused here."""
    for code, country in study.countries.items():
        given = _given(country)
        for key in sorted(given.intersection(_NOT_JOINED)):
            if attrgetter(key)(country):
                raise ValueError(
                    f"{key} of {code} cannot hold in a study of several countries, where regions "
                    "share their country's table; take it out"
                )
        for key in sorted(given.intersection(_ONLY_BESIDE)):
            raise ValueError(f"{key} of {code} is for the whole study; move it beside `countries`")
        for key in sorted(given.intersection(_THE_SAME_FOR_ALL)):
            if (own := attrgetter(key)(country)) != attrgetter(key)(study):
                raise ValueError(
                    f"{key} is {own} in {code}, and must be the same for the whole study; give it "
                    f"beside `countries`, and no other value in any of them"
                )
        _refuse_unused_trade_keys(study, code, given)
    for key in sorted(_given(study).intersection(_NOT_JOINED)):
        raise ValueError(f"{key} is not for a study of several countries; take it out")


def _refuse_unused_trade_keys(study: "Study", code: str, given: set[str]) -> None:
    top, factored = study.levels[1], study.trade.factored
    of_trade = {key for key in given if key.startswith(("evidence.", "trade."))}
    for key in sorted(of_trade - {"trade.down_to", "trade.factored"}):
        if top not in study.listed_levels:
            raise ValueError(
                f"{key} of {code} is for trade by {top}, which the study does not list; set "
                f"trade.down_to to {top} beside `countries`"
            )
    if factored and "trade.decay" in given:
        raise ValueError(
            f"trade.decay of {code} cannot hold by {factored}, where all the countries share one "
            "decay; take out the study's trade.factored"
        )


def _given(settings: "Country | Study") -> set[str]:
    """Its keys that differ from their defaults, such as `trade.decay`."""
    return {
        f"{section}.{key}"
        for section in ("accounts", "transport", "trade", "evidence", "model")
        for key in getattr(settings, section).model_dump(exclude_defaults=True)
    }
