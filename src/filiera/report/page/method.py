"""What the page says of its own accuracy, assumptions and sources."""

from collections import Counter
from typing import Any

import pandas as pd

from filiera.accounts.allocation import KEYED_USES, RULES
from filiera.accounts.households import INCOME_SPENT
from filiera.core.files import resource
from filiera.report.page.provenance import countries_of
from filiera.report.view import View
from filiera_schemas.study import Study
from filiera_schemas.study.base import Section
from filiera_schemas.study.economy import AccountSettings

_ANCHORS = {
    "local_share": "the share of goods that are bought where they are made",
    "local_tonnes_share": "the share of road tonnes that stay where they are loaded",
    "tonnes_haul_km": "the mean length of a haul",
}
_TRADE = {
    "default": "Places buy more from large and near suppliers, and most of all from local ones. "
    "This gravity model is fitted to countries that survey the trade between their regions",
    "samgods": "Trade follows the Swedish Samgods model's rule of size and distance",
    "thesis": "Trade follows the method of Zhang (2015)",
}
_MODE_CHOICE = {
    "etisplus": "in the European freight matrices of ETISplus",
    "marzano-papola": "in Marzano and Papola (2004)",
    "marzano-papola-survey": "in the survey of Marzano and Papola (2004)",
    "comi-tardioli": "in the model of Comi and Tardioli",
}
_SCENARIOS = {
    "flexible": "Prices follow costs, buyers switch between suppliers at home and abroad, and "
    "wages respond to local unemployment. A large change therefore has less effect than the "
    "multipliers suggest. Capital is never short, and there is no exchange rate or interest rate. "
    "How strongly people respond (the elasticities) is assumed, or taken from published studies. "
    "Each scenario's page gives the main figures.",
    "fixed": "Wages do not change and workers are never short, as in the multipliers. Transport "
    "costs change prices and trade only in the long run.",
}
_KEYS = {
    "population": "population",
    "product_output": "where each product is made",
    "economy": "population and output",
    "public_employment": "public jobs",
    "industries": "the industries that invest",
}


def method(view: View, study: Study, sources: list[dict[str, str]]) -> dict[str, Any]:
    by_credit = pd.DataFrame(sources, columns=["credit", "year", "input"])
    record = {
        "checks": view["checks"],
        "adjustments": view["adjustments"],
        "sources": [
            {"credit": credit, "year": year, "inputs": rows["input"].tolist()}
            for (credit, year), rows in by_credit.groupby(["credit", "year"], sort=False)
        ],
    }
    if "zones" not in view:
        return record
    return record | {
        "accuracy": _accuracy(study),
        "anchor": _anchor(study),
        "unanchored": not study.trade.anchor,
        "assumptions": list(_assumptions(study).items()),
        "traffic": "modelled" if study.traffic and study.traffic.modelled else "observed",
        "traffic_skill": view.get("traffic_skill"),
    }


def _accuracy(study: Study) -> pd.DataFrame:
    """An anchor in tonnes is much weaker than the one that was scored."""
    scores = pd.read_csv(resource("accuracy.csv"))
    return scores[
        scores["method"] == ("anchored" if study.trade.local_share else study.trade.method)
    ]


def _anchor(study: Study) -> str:
    if key := study.trade.anchor:
        return f"How much places buy locally is fitted to a figure in the study: {_ANCHORS[key]}."
    if study.trade.method != "default":
        return ""
    return (
        "Countries differ widely in how much their regions buy locally. This study gives no figure "
        f"for it, so we assume the average. Giving {_ANCHORS['local_share']} (trade.local_share in "
        "the study file) would remove about a fifth of the error in goods."
    )


def _assumptions(study: Study) -> dict[str, str]:
    of_pay = study.model.pay_spent
    sections = [study.labour, *(country.labour for country in study.countries.values())]
    own = any(labour.self_employed for labour in sections)
    also = " and of the self-employed's earnings" * own
    spent = (
        f"{INCOME_SPENT:.0%} of pay{also} after tax"
        if of_pay is None
        else f"{of_pay:.0%} of labour cost{also}"
    )
    found = {
        "Technology": (
            "An industry uses the same mix of inputs everywhere in a country. We adjust the "
            "mix only so that each place's accounts add up."
        ),
        "Accounts": _accounts(study),
        "Trade": f"{_TRADE[study.trade.method]}. We assume that a trip by road is "
        f"{study.transport.detour:g} times as long as the straight line.",
        "Multipliers": "Prices stay the same, and firms can always make more. Imports "
        + ("follow demand" if study.model.imports == "endogenous" else "are fixed")
        + f", and households spend {spent} where they live.",
    }
    if freight := study.freight:
        tonnes, empty_share = freight.international_lorry
        found["Freight"] = (
            f"Values per tonne are from {freight.commodities.label}. Modes are chosen as "
            f"{_MODE_CHOICE[freight.mode_choice]}, at assumed speeds and tariffs. "
            + "Their shares are then fitted to the published modal split. "
            * bool(freight.modal_split)
            + "Large ports are fitted to their published tonnes. " * bool(freight.port_statistics)
            + "Lorries take the cheapest route, counting hours, km and tolls. A lorry carries "
            f"{freight.tonnes_per_lorry:g} tonnes, and makes {freight.empty_share:g} empty trips "
            f"for each loaded one. Across a border it carries {tonnes:g} tonnes, and makes "
            f"{empty_share:g} empty trips. A year has {freight.working_days:g} working days. "
            "Vans are not counted."
        )
    if study.scenario_names:
        found["Scenarios"] = _SCENARIOS[study.model.prices] + _given(study.model.responses)
    for name, scenario in study.scenarios.items():
        differs = _given(scenario.long_run, scenario.responses)
        if scenario.prices and scenario.prices != study.model.prices:
            differs = _SCENARIOS[scenario.prices] + differs
        if differs:
            found[f"Scenario: {scenario.title or name}"] = differs.strip()
    return found


def _given(*sections: Section | None) -> str:
    """The parameters that differ from the defaults."""
    keys = (one.model_dump(exclude_defaults=True) for one in sections if one)
    given = [f"{key.replace('_', ' ')} {value}" for some in keys for key, value in some.items()]
    return f" The study sets: {', '.join(given)}." * bool(given)


def _accounts(study: Study) -> str:
    """With several countries, what most of them do."""
    said = Counter(_accounts_of(one.accounts) for one in countries_of(study))
    (usual, _), *others = said.most_common()
    return usual + " That holds for most of the countries; some have other data." * bool(others)


def _accounts_of(settings: AccountSettings) -> str:
    keys = [
        getattr(settings, use) or usual for use, usual in zip(KEYED_USES, RULES[settings.method])
    ]
    households, government, investment = (
        _KEYS[key] if isinstance(key, str) else "the study's regional figures" for key in keys
    )
    official = settings.value_added or settings.value_added_by_industry
    return (
        "Each industry's national output is shared among places by its jobs"
        + (", and then scaled to the study's figures of value added by place" if official else "")
        + f". Households' spending is shared out by {households}, government's by {government}, "
        f"and investment by {investment}."
    )
