"""A project's costs and benefits, and what would turn the verdict."""

import pandas as pd

from filiera.core.words import capital, moves
from filiera.report.brief.parts import Section, Table, column, in_order
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import ITEMS, level_name, number, signed
from filiera.scenarios.cash_flow import PROJECT_COSTS
from filiera.scenarios.shocks.registry import changes_transport

_PLACES_LISTED = 10  # in a document


def verdict(result: ScenarioResult) -> str:
    value, ratio = result.change["net_present_value"], result.change.get("benefit_cost_ratio")
    worth = f"its net present value is {signed(value)} {result.money}"
    if ends := result.interval("net_present_value"):
        worth += f" (80% interval {signed(ends[0])} to {signed(ends[1])})"
    if ratio is None:
        return f"On freight alone, and with no costs given, {worth}."
    return (
        f"On freight alone the project {moves(value, 'pays', 'does not pay')}: {worth}, and its "
        f"benefit-cost ratio is {ratio:.2f}."
    )


def appraisal(result: ScenarioResult) -> Section:
    values = result.table("appraisal").set_index("item")["present_value"]
    text = [verdict(result)]
    if (rate := result.change.get("internal_rate_of_return")) is not None:
        text[0] += f" Its rate of return is {number(rate)}% a year."
    text += _senders(result)
    tables = [
        Table(
            "appraisal",
            "Benefits and costs",
            "Item",
            [*(ITEMS[item] for item in values.index), "Net present value"],
            [column("Present value", result.money, pd.Series([*values, values.sum()]))],
            "Benefits are positive and costs negative. Journeys outside the study area count too.",
            "bars",
        )
    ]
    if len(flows := result.table("cash_flow")):
        tables.append(_cash_flow(result, flows))
        text[0] += _discounting(result)
        text += _paying_back(tables[-1])
    switching = result.table("switching_values")
    if "benefit_cost_ratio" in result.change and len(switching):
        percent = switching.set_index("item")["percent"].sort_values(key=abs)
        text += _breaking_even(percent, result.change["net_present_value"])
        tables.append(
            Table(
                "switching",
                "Switching values: what would turn the verdict",
                "Item",
                [ITEMS[item] for item in percent.index],
                [column("Change that breaks even", "%", percent)],
                "Each item is changed alone. Below -100%, a benefit would have to become a cost, "
                "or a cost a benefit.",
            )
        )
    return Section(
        "appraisal", "Costs and benefits over its life", text, [*tables, _savings(result)]
    )


def _discounting(result: ScenarioResult) -> str:
    inputs = result.appraisal_inputs
    return (
        f" Amounts are in the money of {result.price_year}, and are discounted to "
        f"{inputs['discount_year']:.0f} at {inputs['discount_percent']:g}% a year."
    )


def _cash_flow(result: ScenarioResult, flows: pd.DataFrame) -> Table:
    is_cost = flows["item"].isin(PROJECT_COSTS)
    parts = {
        "Net benefit": flows["value"],
        "Benefits": flows["value"].mask(is_cost, 0),
        "Costs": flows["value"].where(is_cost, 0),
        "Present value": flows["present_value"],
    }
    by_year = pd.DataFrame(parts).groupby(flows["year"]).sum()
    by_year["Cumulative present value"] = by_year["Present value"].cumsum()
    return Table(
        "cash-flow",
        "The cash flow, year by year",
        "Year",
        [str(year) for year in by_year.index],
        [column(str(name), result.money, values) for name, values in by_year.items()],
        "The cumulative present value ends at the net present value. Costs are investment, upkeep "
        "and renewals, less the value that is left in the last year. The workbook has every item.",
        "cash-flow",
        drawn=(0, len(by_year.columns) - 1),
    )


def _paying_back(table: Table) -> list[str]:
    """The year from which the cumulative present value stays above zero."""
    so_far = pd.Series(table.columns[-1].values, table.names, float)
    if so_far.min() >= 0 or so_far.iloc[-1] < 0:
        return []
    last_in_debt = so_far.index[so_far < 0][-1]
    return [f"Its discounted benefits have paid back its costs by {int(last_in_debt) + 1}."]


def _senders(result: ScenarioResult) -> list[str]:
    """Ties a year's savings to the summary's spending on transport."""
    money, time, choice = (
        result.change[f"user_{part}_savings"] for part in ("cost", "time", "choice")
    )
    text = (
        f"In a year with the traffic of {result.horizon or result.study_year}, those who send "
        f"goods {moves(money + time + choice, 'gain', 'lose')} "
        f"{number(abs(money + time + choice))} {result.money}. They spend {number(abs(money))} "
        f"{result.money} {moves(money, 'less', 'more')} to move the same goods, and time worth "
        f"{number(abs(time))} {result.money} is {moves(time, 'saved', 'lost')}. The rest is "
        f"{signed(choice)} {result.money}. It is what their choices show that a mode, port or "
        "crossing is worth to them apart from money and time, for example for its reliability."
    )
    scenario = result.scenario
    if not all(map(changes_transport, scenario.shocks)):
        text += " The scenario's other changes apply both with the project and without it."
    if result.moves_the_economy or not all(map(changes_transport, scenario.shocks)):
        text += " Total spending on transport also changes because trade does."
    return [text]


def _breaking_even(percent: pd.Series, net_value: float) -> list[str]:
    ways = [
        f"{name} {moves(percent[item], 'rose', 'fell')} by {number(abs(percent[item]))}%"
        for item, name in (("all benefits", "its net benefits"), ("investment", "the investment"))
        if percent.get(item, -100) > -100
    ]
    if not ways:
        return []
    return [f"It would {moves(net_value, 'stop paying', 'break even')} if {', or if '.join(ways)}."]


def _savings(result: ScenarioResult) -> Table:
    zones, savings = result.tables.zones, result.table("appraisal_zones").set_index("zone")
    level = zones.level_of(savings.index[0])
    by_top = zones.add_up(savings["present_value"][zones.codes(level)].to_numpy(), zones.top, level)
    values = in_order(pd.DataFrame({"saved": by_top}, zones.codes(zones.top)), "saved")["saved"]
    return Table(
        "savings",
        f"Senders' savings by {level_name(zones.top)}",
        capital(level_name(zones.top)),
        result.zone_names[values.index].tolist(),
        [column("Present value", result.money, values)],
        "Savings are counted where the buyer is, and those on exports where the exporter is. Goods "
        "in transit belong to no place.",
        "map",
        zones.top,
        values.index.tolist(),
        listed=_PLACES_LISTED,
    )
