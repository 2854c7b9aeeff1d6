"""A project's costs and benefits, and what would turn the verdict."""

import pandas as pd

from filiera.core.words import capital, moves
from filiera.report.brief.case import Case
from filiera.report.brief.parts import Section, Table, column, in_order
from filiera.report.brief.words import level_name, number, signed
from filiera_schemas.study.transport_shocks import NetworkShock

_ITEMS = {
    "user_time": "Senders' time",
    "user_cost": "Senders' costs",
    "user_choice": "Senders' choice of mode and gateway",
    "tolls": "Tolls collected",
    "taxes": "Fuel duty",
    "co2": "CO2",
    "air_pollution": "Air pollution",
    "accidents": "Accidents",
    "noise": "Noise",
    "investment": "Investment",
    "upkeep": "Upkeep",
    "residual_value": "Value left at the end",
    "all benefits": "All benefits together",
}


def verdict(case: Case) -> str:
    value, ratio = case.change["net_present_value"], case.change.get("benefit_cost_ratio")
    worth = f"its net present value is {signed(value)} {case.money}"
    if ends := case.interval("net_present_value"):
        worth += f" (80% interval {signed(ends[0])} to {signed(ends[1])})"
    if ratio is None:
        return f"On freight alone, and with no costs given, {worth}."
    return (
        f"On freight alone the project {moves(value, 'pays', 'does not pay')}: {worth}, and its "
        f"benefit-cost ratio is {ratio:.2f}."
    )


def appraisal(case: Case) -> Section:
    values = case.table("appraisal").set_index("item")["present_value"]
    text = [verdict(case)]
    if (rate := case.change.get("internal_rate_of_return")) is not None:
        text[0] += f" Its rate of return is {number(rate)}% a year."
    text += _senders(case)
    tables = [
        Table(
            "appraisal",
            "Benefits and costs",
            "Item",
            [*(_ITEMS[item] for item in values.index), "Net present value"],
            [column("Present value", case.money, pd.Series([*values, values.sum()]))],
            "Benefits are positive and costs negative, over the whole way of the goods.",
            "bars",
        )
    ]
    switching = case.table("switching_values")
    if "benefit_cost_ratio" in case.change and len(switching):
        percent = switching.set_index("item")["percent"].sort_values(key=abs)
        text += _breaking_even(percent, case.change["net_present_value"])
        tables.append(
            Table(
                "switching",
                "Switching values: what would turn the verdict",
                "Item",
                [_ITEMS[item] for item in percent.index],
                [column("Change that breaks even", "%", percent)],
                "Each item alone. Below -100% it would have to change its sign.",
            )
        )
    return Section("appraisal", "Costs and benefits over its life", text, [*tables, _savings(case)])


def _senders(case: Case) -> list[str]:
    """Ties a year's savings to the summary's spending on transport."""
    if "user_choice_savings" not in case.change:  # results stored without the split
        return []
    money, time, choice = (
        case.change[f"user_{part}_savings"] for part in ("cost", "time", "choice")
    )
    text = (
        f"In a year, senders {moves(money + time + choice, 'gain', 'lose')} "
        f"{number(abs(money + time + choice))} {case.money}. They spend {number(abs(money))} "
        f"{moves(money, 'less', 'more')} to move the same goods, and time worth "
        f"{number(abs(time))} is {moves(time, 'saved', 'lost')}. The rest, {signed(choice)}, is "
        "what modes and gateways are worth to their users beyond money and time."
    )
    scenario = case.scenario
    if not all(isinstance(shock, NetworkShock) for shock in scenario.shocks):
        text += " The shocks that are not to transport apply with the project and without it."
    if scenario.long_run or not all(isinstance(s, NetworkShock) for s in scenario.shocks):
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


def _savings(case: Case) -> Table:
    zones, savings = case.tables.zones, case.table("appraisal_zones").set_index("zone")
    level = zones.level_of(savings.index[0])
    by_top = zones.add_up(savings["present_value"][zones.codes(level)].to_numpy(), zones.top, level)
    values = in_order(pd.DataFrame({"saved": by_top}, zones.codes(zones.top)), "saved")["saved"]
    return Table(
        "savings",
        f"Senders' savings in every {level_name(zones.top)}",
        capital(level_name(zones.top)),
        case.zone_names[values.index].tolist(),
        [column("Present value", case.money, values)],
        "In time and cost, by where the buyer is, or the exporter. Those of transit are in none.",
        "map",
        zones.top,
        values.index.tolist(),
    )
