"""A scenario's result in a few sentences, and what must be said in the same breath."""

from collections.abc import Iterator

from filiera.core.words import capital, joined, moves
from filiera.report.brief.appraisal import verdict
from filiera.report.brief.budget import (
    balance_in_brief,
    dividend_caveat,
    financing_caveat,
    who_pays,
)
from filiera.report.brief.certainty import range_in_brief
from filiera.report.brief.closure import closure_cost
from filiera.report.brief.economy import ALL_YEARS, CO2, Effects
from filiera.report.brief.foreign import trade_in_brief
from filiera.report.brief.links import diversions
from filiera.report.brief.network import freight_in_brief, spending_and_revenue
from filiera.report.brief.parts import KeyFigure
from filiera.report.brief.prices import cost_of_living, windfall
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.towns import towns_in_brief
from filiera.report.brief.words import (
    SMALLEST,
    level_name,
    lower_first,
    measure_name,
    number,
    plural,
    signed,
    with_unit,
)
from filiera.report.brief.years import TimePath
from filiera.report.view import NOT_COUNTED
from filiera.scenarios.shocks import plant
from filiera.scenarios.shocks.registry import changes_transport, kind_of


def headline(result: ScenarioResult, operation: Effects, path: TimePath | None) -> Iterator[str]:
    if path and path.has_faded:
        yield path.at_its_peak()
        yield from path.jobs_at_its_peak()
        yield path.in_sum()
        yield from range_in_brief(result)
        yield Effects(result, ALL_YEARS).winners_and_losers(result.tables.zones.top)
        yield from who_pays(result)
        yield _economy(result) if result.moves_the_economy else f"{result.when} nothing is left."
        yield from _construction(result)
        return
    if "net_present_value" in result.change:
        yield verdict(result)
    if "closure_cost" in result.change:
        yield from closure_cost(result)
        yield from diversions(result)
    # At first a change in transport moves lorries much, and the economy little.
    freight_first = result.is_about_transport and not (result.scenario.long_run or path)
    if freight_first:
        yield from _freight(result)
    if result.moves_the_economy:
        yield _economy(result)
        yield from range_in_brief(result)
        yield from [*path.largest_year(), path.in_sum()] if path else []
        yield from trade_in_brief(result)
        yield operation.winners_and_losers(result.tables.zones.top)
        yield from towns_in_brief(result)
    if result.moves_prices:
        yield cost_of_living(result)
    yield from windfall(result)
    yield from balance_in_brief(result)
    yield from _construction(result)
    if result.prices_carbon:
        yield from operation.emissions()
    if not freight_first:
        yield from _freight(result)
    if not result.moves_the_economy:
        yield f"Output, jobs and {'real ' * result.moves_prices}incomes do not change."


def _construction(result: ScenarioResult) -> Iterator[str]:
    if built := result.change["construction_value_added"]:
        yield (
            f"Construction adds, once, {number(built)} {result.money} of value added and "
            f"{number(result.change['construction_jobs'])} job-years."
        )


def _freight(result: ScenarioResult) -> Iterator[str]:
    if "lorry_km" in result.change:
        yield freight_in_brief(result)
        if not ({"net_present_value", "closure_cost"} & set(result.change) or result.sets_prices):
            yield from spending_and_revenue(result)


def _economy(result: ScenarioResult) -> str:
    added, jobs = result.change["value_added"], result.change["jobs"]
    interval, unit = "", result.unit("value_added")
    if result.when not in ("", "In the long run"):  # the sentence names its year
        unit = result.money
    if (ends := result.interval("value_added")) and number(ends[0]) != number(ends[1]):
        interval = f" (80% interval {signed(ends[0])} to {signed(ends[1])})"
    percent = 100 * abs(added) / result.base_value_added(result.tables.zones.top).sum()
    if not (interval or result.horizon) and percent >= 0.01:
        interval = f" ({number(float(f'{percent:.2g}'))}%)"
    return capital(
        f"{f'{result.when}, ' * bool(result.when)}value added in the study area "
        f"{moves(added)} by {number(abs(added))} {unit}{interval}, and "
        f"employment {moves(jobs)} by {number(abs(jobs))} {result.unit('jobs') or 'jobs'}."
    )


def caveats(result: ScenarioResult) -> Iterator[str]:
    shocks, change = result.scenario.shocks, result.change
    if "net_present_value" in change:
        yield (
            "The appraisal counts freight, and no passengers. Do not add the effects on value "
            "added to it. Check its values for time, CO2 and accidents before you quote it."
        )
    if "closure_cost" in change and "congestion_route_gap" not in change:
        yield (
            "Diverted lorries meet no queues in the model, however many a road has to take. "
            "Delays there would add to the cost."
        )
    if result.is_an_event and result.moves_the_economy:
        yield (
            "Job-years count the work that is not done, and need not mean dismissals. Rates, and "
            "lorries a day, are averages over the whole year."
        )
    if change["gross"]:
        yield "The effects are gross: rivals are assumed to lose and gain nothing."
    yield from financing_caveat(result)
    yield from dividend_caveat(result)
    yield from filter(None, dict.fromkeys(kind_of(shock).caveat(shock) for shock in shocks))
    yield from _responses(result)
    if result.moves_the_economy and "pay" not in change:
        yield (
            "Where the national tables give no pay, incomes and the taxes on them are not known. "
            "Every total also leaves out the effect of spending those incomes."
        )
    yield from _plants_in_smaller_places(result)
    if result.moves_the_economy:
        yield from _uncounted_jobs(result)
    if not result.interval("value_added"):
        yield "All these figures are modelled, and their margin of error has not been estimated."


def _responses(result: ScenarioResult) -> Iterator[str]:
    """What the model's prices and wages do, and what they leave out."""
    scenario = result.scenario
    of_transport = any(map(changes_transport, scenario.shocks))
    if not (result.flexible or scenario.long_run) and of_transport:
        yield (
            "With fixed prices a change in transport moves only routes, modes and ports. Its "
            "effect on jobs and output shows with flexible prices, or in the long run."
        )
    if not result.moves_the_economy or result.has_only_events:
        return
    if not result.flexible:
        yield "Workers and capacity are taken to be there when needed, and wages do not respond."
        return
    if not (scenario.long_run or result.years) and (of_transport or result.sets_prices):
        yield "This is the first year. Buyers and wages go on adjusting, so later years differ."
    yield (
        "The total is not a forecast of GDP. The model has no exchange rate or interest rate, "
        "firms are never short of capital, and investment does not follow profits."
    )


def _plants_in_smaller_places(result: ScenarioResult) -> Iterator[str]:
    zones = result.tables.zones
    sites = [shock.zone for shock in plant.KIND.among(result.scenario.shocks)]
    finer = zones.levels[zones.levels.index(result.level) + 1 :]
    if within := [zone for zone in result.zones_of(sites) if zones.level_of(zone) in finer]:
        yield (
            f"The model works with {plural(result.level)}, so a plant in "
            f"{joined(result.zone_names[within])} has the suppliers and workers of its whole "
            f"{level_name(result.level)}."
        )


def _uncounted_jobs(result: ScenarioResult) -> Iterator[str]:
    table = result.tables[f"industries/{result.level}"]
    jobs = table["employment"]
    if (share := jobs[table["how"].isin(NOT_COUNTED)].sum() / jobs.sum()) > 0.5:
        level = level_name(result.level)
        yield (
            f"Of the jobs by {level} and industry, {share:.0%} are estimated and not counted. "
            f"So the effects on one {level} are rough, above all those on suppliers."
        )


def _figure(result: ScenarioResult, measure: str, value: float, phase: str) -> KeyFigure:
    unit, name = result.unit(measure, phase), lower_first(measure_name(measure))
    label = (unit or name) if measure == "jobs" else with_unit(name, unit)
    label += ", inside the study area" * (measure == "co2_tonnes")
    return KeyFigure(measure, float(value), label)


def key_figures(effects: Effects) -> Iterator[KeyFigure]:
    result, phase = effects.result, effects.phase
    if phase != "operation":
        known = (m for m in ("value_added", "jobs", "household_income") if m in result.change)
        yield from (_figure(result, measure, effects.total[measure], phase) for measure in known)
        return
    income = "real_income" if result.moves_prices else "household_income"
    wanted = {
        **dict.fromkeys(("value_added", "jobs", income), result.moves_the_economy),
        "consumer_prices_percent": result.moves_prices,
        "closure_cost": True,
        CO2: not result.is_about_transport,
        "co2_tonnes": True,
        "lorry_km": result.is_about_transport,
    }
    for measure, shown in wanted.items():
        if shown and abs(result.change.get(measure, 0)) >= SMALLEST:
            yield _figure(result, measure, result.change[measure], phase)


def over_the_years(path: TimePath) -> Iterator[KeyFigure]:
    """At the peak, and in sum."""
    for measure in ("value_added", "jobs"):
        one = _figure(path.result, measure, path.totals[measure][path.peak], "operation")
        yield KeyFigure(f"{measure}_at_peak", one.value, f"{one.label}, at the peak in {path.peak}")
    for measure, total in path.totals.filter(["value_added", "jobs", "real_income"]).sum().items():
        yield _figure(path.result, str(measure), total, ALL_YEARS)
