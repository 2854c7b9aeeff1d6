"""What a scenario assumes, in plain words."""

from collections.abc import Iterator, Mapping

import numpy as np

from filiera.core.words import given, moves
from filiera.economy.behaviour import elasticities_of
from filiera.report.brief.budget import who_pays
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.understood import Understood
from filiera.report.brief.words import number
from filiera.scenarios.cash_flow import carbon_prices
from filiera.scenarios.shocks import carbon, tariff
from filiera_schemas.study.appraisal import Appraisal


def assumptions(result: ScenarioResult) -> list[str]:
    scenario = result.scenario
    described = Understood(
        result.tables, result.years, result.in_money, result.working_days
    ).in_full
    lines = [described(shock) for shock in scenario.shocks] or ["Nothing changes."]
    if len(carbon.KIND.among(scenario.shocks)) > 1 or len(tariff.KIND.among(scenario.shocks)) > 1:
        lines.append("Where these changes overlap, they add up.")
    shared: list[str] = []
    for one in result.plan.references:
        shared += map(described, one.shocks)
        if one.shocks and (year := one.price_year or result.study_year) != result.price_year:
            shared.append(f"The changes in that world are given in the money of {year}.")
    lines.append(
        f"It is compared with a world in which this happens anyway: {' '.join(shared)}"
        if shared
        else "It is compared with the base year. All else stays as it was."
    )
    lines += [*who_pays(result), *_adjustment(result)]
    if result.horizon and "lorry_km" in result.change:
        lines.append(
            "Tonnes follow the economy's growth by assumed elasticities. Unless others are given, "
            "bulk goods grow least, and manufactures in foreign trade most."
        )
    if result.price_year != result.study_year:
        lines.append(
            f"Amounts are in the money of {result.price_year}, when prices are "
            f"{result.deflator:.3f} times those of {result.study_year}, the study's year."
        )
    if scenario.appraisal:
        lines.append(_project(scenario.appraisal, result))
    if inputs := result.appraisal_inputs:
        lines += [_growth(inputs), _carbon(inputs)]
    return lines


def _adjustment(result: ScenarioResult) -> Iterator[str]:
    """Which year the answer is for, and how the economy has responded by then."""
    scenario, responses, years = result.scenario, result.responses, result.years
    has_duty = any(tariff.KIND.among(one.shocks) for one in (scenario, *result.plan.references))
    if result.has_only_events and not result.plan.references:
        yield "A disruption is over before wages respond."
        return
    if not result.flexible:
        yield "Wages are held, and labour is unlimited."
        if not (scenario.long_run or has_duty):
            yield "Prices are fixed: buyers keep their suppliers when costs change."
            return
    first = f"{responses.first_year:.0%} of their response"
    if years:
        yield (
            f"The economy is followed from {years[0]} to {years[-1]}, and figures that name no "
            f"year are of {years[-1]}. Buyers make {first} in the year of a change, and "
            f"{responses.adjustment:.0%} of the rest in each later one."
        )
    elif scenario.long_run:
        yield "The answer is for the long run, when everything has adjusted."
    elif result.horizon:
        yield (
            f"The answer is for {result.horizon}. Growth brings its own workers. Any other change "
            f"is in its first year, in which buyers make {first}."
        )
    else:
        yield f"The answer is for the first year: buyers make {first}, and nobody moves house."
    full = elasticities_of(scenario)
    trade = "fitted to the study's trade" if full.trade_logit else given(full.trade_elasticity)
    yield (
        f"Buyers shift to cheaper suppliers. The long run's elasticities are {trade} between "
        f"places, {given(full.import_elasticity)} for imports and {given(full.export_elasticity)} "
        f"for exports{', more for some goods and less for others' * responses.by_product}."
    )
    if result.flexible:
        yield (
            "Prices follow costs, and wages follow each place's unemployment, with an elasticity "
            f"of {given(responses.wage_curve)}. Where workers run out, orders go elsewhere."
        )
    if result.prices_carbon:
        yield (
            f"In the long run each 10 euro on a tonne cuts an industry's CO2 by "
            f"{given(responses.abatement_percent)}% for a unit of output."
        )


def _project(settings: Appraisal, result: ScenarioResult) -> str:
    costs = "No costs are given."
    if settings.investment or settings.upkeep:
        costs = (
            f"The project costs {given(settings.investment)} {result.money} over "
            f"{settings.building_years} years, and {given(settings.upkeep)} {result.money} a year "
            f"to keep up. It lasts {given(settings.life)} years"
            + (", and is then built again." if settings.life < settings.years else ".")
        )
    if settings.renewals:
        renewals = f"{given(settings.renewals)} {result.money}"
        costs += f" Renewals cost {renewals} every {settings.renewal_years} years."
    return (
        f"{costs} The appraisal counts {settings.years} years from the opening, discounted at "
        f"{settings.discount_percent:g}%."
    )


def _growth(inputs: Mapping[str, float]) -> str:
    after = inputs["growth_percent"]
    before = inputs.get("growth_until_opening_percent", after)
    start = (
        f"The project opens in {inputs['opening_year']:.0f}. Traffic is modelled for "
        f"{inputs['traffic_year']:.0f}."
    )
    if before == after == 0:
        return f"{start} It does not grow."
    if before == after:
        return f"{start} It changes by {number(after)}% a year, before the opening and after it."
    start += f" It changes by {number(before)}% a year until the opening"
    return f"{start}, and then by {number(after)}%."


def _carbon(inputs: Mapping[str, float]) -> str:
    years = inputs["opening_year"] + np.array([0, inputs["years"] - 1])
    first, last = map(number, carbon_prices(inputs, years))
    text = f"A tonne of CO2 costs {first} euro"
    if first != last:
        text += f" in {years[0]:.0f}, and {last} in {years[1]:.0f}"
    if not (rate := inputs["lorry_co2_percent_a_year"]):
        return f"{text}. Lorries go on emitting what they did in {inputs['study_year']:.0f}."
    return f"{text}. Lorries' CO2 a km {moves(rate)} by {given(rate)}% a year."
