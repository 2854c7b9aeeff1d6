"""What a scenario assumes, in plain words."""

from functools import partial

from filiera.core.words import given
from filiera.report.brief.network import links_in_words
from filiera.report.brief.result import ScenarioResult
from filiera.scenarios.shocks.kind import Names
from filiera.scenarios.shocks.registry import kind_of
from filiera_schemas.study.appraisal import Appraisal
from filiera_schemas.study.scenarios import (
    Shock,
)


def assumptions(result: ScenarioResult) -> list[str]:
    scenario, links = result.scenario, partial(links_in_words, result)
    names = Names(result.money, result.places, result.products, result.industries, links)

    def described(shock: Shock) -> str:
        return kind_of(shock).describe(shock, names)

    lines = [described(shock) for shock in scenario.shocks] or ["Nothing changes."]
    shared = [described(shock) for one in result.plan.references for shock in one.shocks]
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
        lines.append(_appraisal(scenario.appraisal, result))
    return lines


def _appraisal(settings: Appraisal, result: ScenarioResult) -> str:
    start = settings.opening_year or f"{settings.building_years} years after the base year"
    costs = "No costs are given."
    if settings.investment or settings.upkeep:
        costs = (
            f"The project costs {given(settings.investment)} {result.money} over "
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
