"""What a scenario assumes, in plain words."""

from collections.abc import Iterable, Iterator

from filiera.core.words import capital, given, joined, moves
from filiera.report.brief.network import links_in_words
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import MODES
from filiera_schemas.study.appraisal import Appraisal
from filiera_schemas.study.scenarios import (
    DemandShock,
    DisruptionShock,
    GrowthShock,
    PlantShock,
    Shock,
)
from filiera_schemas.study.transport_shocks import (
    GatewayShock,
    LinkShock,
    ServiceShock,
    TerminalShock,
    TransportShock,
)

_DEMANDS = {
    "households": "Households' spending on {products} in {places}",
    "government": "Government's spending on {products} in {places}",
    "investment": "Spending by investors on {products} in {places}",
    "exports": "Foreign demand for {products} from {places}",
    "visitors": "Foreign visitors' spending on {products} in {places}",
}
_GROWING = {
    "gdp": "GDP",
    "employment": "Employment",
    "population": "Population",
    "population_abroad": "The population of the export markets",
}


def assumptions(case: ScenarioResult) -> list[str]:
    scenario = case.scenario
    lines = [described(shock, case) for shock in scenario.shocks] or ["Nothing changes."]
    shared = [described(shock, case) for one in case.plan.references for shock in one.shocks]
    lines.append(
        f"It is compared with a world in which this happens anyway: {' '.join(shared)}"
        if shared
        else "It is compared with the base year. All else stays as it was."
    )
    if response := scenario.long_run:
        trade = "fitted to the study's trade" if response.trade_logit else response.trade_elasticity
        lines.append(
            "In the long run buyers change suppliers, and imports and exports respond to prices. "
            f"The elasticities are {trade if isinstance(trade, str) else given(trade)} between "
            f"places, {given(response.import_elasticity)} for imports and "
            f"{given(response.export_elasticity)} for exports."
        )
    else:
        lines.append("This is the short run: buyers keep their suppliers when costs change.")
    if scenario.appraisal:
        lines.append(_appraisal(scenario.appraisal, case))
    return lines


def described(shock: Shock, case: ScenarioResult) -> str:
    match shock:
        case PlantShock():
            return " ".join(_plant(shock, case))
        case DemandShock():
            return _demand(shock, case)
        case DisruptionShock():
            return (
                f"For {given(shock.weeks)} week{'s' * (shock.weeks != 1)}, {given(shock.percent)}% "
                f"of the capacity of {case.industries(shock.industries)} in "
                f"{case.places(shock.zone)} is lost. Customers hold {given(shock.stock_weeks)} "
                f"weeks of stocks of goods, and import {shock.replaced:.0%} of the goods that are "
                "missing. Power, water and services are neither stocked nor imported."
            )
        case GrowthShock():
            return (
                f"{_GROWING[shock.of]} {moves(shock.percent_a_year, 'grows', 'shrinks')} by "
                f"{given(shock.percent_a_year)}% a year until {shock.until}, for "
                f"{case.places(shock.zones)}."
                + f" {shock.from_productivity:.0%} of that is productivity, and needs no more jobs."
                * (shock.of == "gdp")
            )
        case TransportShock():
            return _transport(shock, case)
        case GatewayShock():
            return _gateway(shock, case)
        case TerminalShock():
            return (
                f"A rail terminal in {case.places([shock.zone])} saves {given(shock.hours_saved)} "
                f"hours and {given(shock.euro_saved)} euro on each full load."
            )
        case ServiceShock():
            ship = "ferry for lorries and trains" if shock.shuttle else "sea service"
            length = f" of {given(shock.km)} km" if shock.km else ""
            return f"A new {ship}{length} joins {_ends(shock.between, case)}."
        case LinkShock():
            return (
                f"A new {'bridge or tunnel' if shock.bridge else 'link'} of {given(shock.km)} km "
                f"joins {_ends(shock.between, case)}, for {_modes(shock.modes)} freight."
                + f" A full load pays a toll of {given(shock.toll)} euro."
                * bool(shock.toll)
            )


def _ends(between: tuple[str, str], case: ScenarioResult) -> str:
    return " and ".join(case.places([end]) for end in between)


def _modes(modes: Iterable[str]) -> str:
    return joined("combined" if mode == "combined" else MODES[mode] for mode in modes)


def _amounts(amounts: dict[str, float], case: ScenarioResult) -> str:
    if len(amounts) == 1:
        return f"{given(*amounts.values())} {case.money}, spent on {case.products(amounts)}"
    parts = (f"{given(value)} on {case.products([label])}" for label, value in amounts.items())
    return f"{given(sum(amounts.values()))} {case.money} ({'; '.join(parts)})"


def _plant(shock: PlantShock, case: ScenarioResult) -> Iterator[str]:
    size = shock.jobs or shock.output or shock.percent or 0
    if shock.jobs is not None:
        what = f"{given(size)} jobs"
    elif shock.output is not None:
        what = f"{given(size)} {case.money} of yearly output"
    else:
        what = f"{given(size)}% of its output"
    yield (
        f"{case.places([shock.zone])} {moves(size, 'gains', 'loses')} {what} in "
        f"{case.industries(shock.industries)}."
    )
    if shock.from_rivals is not None:
        way = moves(size, "are taken from", "pass to")
        yield f"Of the plant's home sales, {shock.from_rivals:.0%} {way} rivals."
    if shock.export_share is not None:
        yield f"It exports {shock.export_share:.0%} of what it makes."
    if shock.inputs:
        yield f"Its purchases in a year are {_amounts(shock.inputs, case)}."
    if shock.pay is not None:
        yield f"Its labour costs {given(shock.pay)} {case.money} a year."
    if shock.construction:
        yield f"Building it costs {_amounts(shock.construction, case)}."


def _demand(shock: DemandShock, case: ScenarioResult) -> str:
    subject = _DEMANDS[shock.flow].format(
        products=case.products(shock.basket or shock.products), places=case.places(shock.zones)
    )
    size = shock.amount or shock.percent or 0
    unit = "%" if shock.amount is None else f" {case.money} a year"
    paid = shock.prices == "purchasers" or (shock.prices is None and shock.flow == "visitors")
    return (
        f"{subject} {moves(size)} by {given(size)}{unit}"
        + f", in {joined(shock.partners)}" * bool(shock.partners)
        + ", shops' margins and taxes included" * (paid and shock.amount is not None)
        + "."
    )


def _transport(shock: TransportShock, case: ScenarioResult) -> str:
    where = "everywhere"
    if shock.links:
        where = f"on {links_in_words(case, shock.links)}"
    elif shock.between:
        where = f"between {' and '.join(map(case.places, shock.between))}"
    elif shock.through:
        where = f"on its way through {case.places(shock.through)}"
    changes = [
        text.format(f"{given(value)}% {moves(value, 'more', 'less')}")
        for value, text in (
            (shock.time_percent, "takes {} time"),
            (shock.cost_percent, "costs {}"),
            (shock.capacity_percent, "has {} capacity"),
        )
        if value
    ]
    changes += [f"pays a toll of {given(shock.toll)} euro a full load"] * bool(shock.toll)
    changes = ["cannot pass"] if shock.closed else changes or ["stays as it is"]
    return f"{capital(_modes(shock.modes))} freight {joined(changes)} {where}."


def _gateway(shock: GatewayShock, case: ScenarioResult) -> str:
    changes = []
    if shock.zone:
        kind = "border crossing" if shock.border else "port"
        changes.append(f"opens as a new {kind} in {case.places([shock.zone])}")
    if shock.percent:
        more = f"becomes {given(shock.percent)}% {moves(shock.percent, 'more', 'less')} attractive"
        changes.append("closes" if shock.percent == -100 else more)
    if shock.hours:
        changes.append(f"takes {given(shock.hours)} hours {moves(shock.hours, 'more', 'less')}")
    if shock.euro:
        changes.append(
            f"charges {given(shock.euro)} euro {moves(shock.euro, 'more', 'less')} a full load"
        )
    return f"{shock.gateway.replace('-', ' ')} {joined(changes) or 'stays as it is'}."


def _appraisal(settings: Appraisal, case: ScenarioResult) -> str:
    start = settings.opening_year or f"{settings.building_years} years after the base year"
    costs = "No costs are given."
    if settings.investment or settings.upkeep:
        costs = (
            f"The project costs {given(settings.investment)} {case.money} over "
            f"{settings.building_years} years, and {given(settings.upkeep)} a year to keep up. It "
            f"lasts {given(settings.life)} years"
            + (", and is then built again." if settings.life < settings.years else ".")
        )
    return (
        f"{costs} The appraisal counts {settings.years} years from {start}. Benefits grow by "
        f"{settings.growth_percent:g}% a year, and are discounted at "
        f"{settings.discount_percent:g}%. A tonne of CO2 costs "
        f"{given(settings.co2_euro_per_tonne)} euro."
    )
