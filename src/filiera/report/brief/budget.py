"""Who pays for a scenario's spending, and where its revenue goes."""

from collections.abc import Iterator

import pandas as pd

from filiera.core.words import moves
from filiera.report.brief.parts import Section, Table, column
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import SMALLEST, measure_name, number
from filiera.scenarios.shocks import demand
from filiera.scenarios.shocks.registry import changes_transport

_PUBLIC = ("government", "investment")
_TAXES = ("income_tax", "social_contributions", "product_taxes")
_SETTLED = {  # a surplus, and a deficit
    "debt": ("is saved", "is borrowed"),
    "households": ("is handed to households", "is paid by households"),
    "government": (
        "adds to the government's other spending",
        "is cut from the government's other spending",
    ),
}
_RULES = {
    "debt": "Public spending is borrowed and revenue is saved, so neither changes what anyone else "
    "spends.",
    "households": "Households pay for public spending and get the revenue from duties and charges, "
    "all by the same percentage of their incomes.",
    "government": "The government cuts its other spending to pay, and raises it with the revenue "
    "from duties and charges, all by the same percentage.",
}
_PAYING = {  # where nothing is levied
    "households": "Households pay for the spending, all by the same percentage of their incomes.",
    "government": "The government pays for the spending by cutting all its other spending alike.",
}


def _public_changes(result: ScenarioResult) -> list[float]:
    """In money or in per cent, so only their signs can be compared."""
    shocks = demand.KIND.among(result.scenario.shocks)
    return [shock.amount or shock.percent or 0 for shock in shocks if shock.flow in _PUBLIC]


def spends_public_money(result: ScenarioResult) -> bool:
    return bool(_public_changes(result))


def financing_caveat(result: ScenarioResult) -> list[str]:
    """Nothing if the scenario states a cut of its own, which may be what pays."""
    changes = _public_changes(result)
    if not changes or min(changes) < 0:
        return []
    if result.scenario.budget == "debt":
        return ["Nothing is cut elsewhere to pay for more public spending or investment."]
    return ["The whole country pays for the spending, and not only the place that receives it."]


def dividend_caveat(result: ScenarioResult) -> list[str]:
    """Why households can gain while the economy shrinks."""
    change = result.change
    gets_revenue = result.scenario.budget == "households" and change.get("handed_back", 0) > 0
    if not (gets_revenue and change["value_added"] < 0 < change.get("real_income", 0)):
        return []
    return [
        "Households gain although value added falls. They get all the revenue, while the "
        "government, investors and buyers abroad pay part of the higher prices."
    ]


def _receipts(result: ScenarioResult) -> dict[str, float]:
    """What the shocks raise in the study area. Tolls are what is left of public revenue."""
    change = result.change
    found = {name: change.get(name, 0) for name in ("duties", "carbon_charges")}
    tolls = 0.0
    if "public_revenue" in change:
        parts = [*found.values(), *(change[tax] for tax in _TAXES)]
        tolls = change["public_revenue"] - sum(parts)
        tolls *= abs(tolls) > 1e-6 * sum(map(abs, parts))  # else it is rounding
    named = {measure_name(name): value for name, value in found.items()}
    named["Tolls and charges on freight"] = tolls
    return {name: value for name, value in named.items() if abs(value) >= SMALLEST}


def who_pays(result: ScenarioResult) -> list[str]:
    """Nothing where no public money is at stake."""
    budget = result.scenario.budget
    at_stake = budget != "debt" or spends_public_money(result) or result.raises_charges
    levies = result.raises_charges or any(map(changes_transport, result.scenario.shocks))
    if budget in _PAYING and spends_public_money(result) and not levies:
        return [_PAYING[budget]]
    changes = _public_changes(result)
    if changes and min(changes) < 0 < max(changes) and not levies:
        return ["The cuts in spending pay for the rises, and any balance is borrowed or saved."]
    apart = " Each country settles its own account." * bool(result.tables.national.summed)
    return [_RULES[budget] + apart] * at_stake


def balance_in_brief(result: ScenarioResult) -> list[str]:
    raised, spent = sum(_receipts(result).values()), result.change.get("public_spending", 0)
    budget, unit = result.scenario.budget, result.unit("public_spending")
    balance = raised - spent if budget == "debt" else result.change["handed_back"]
    if not who_pays(result) or abs(balance) < SMALLEST:
        return []
    fate = moves(balance, *_SETTLED[budget])
    amount = f"{number(abs(balance))} {unit}"
    if abs(spent) < SMALLEST:
        return [f"Revenue from duties and charges {moves(balance)} by {amount}, which {fate}."]
    if number(abs(spent)) == number(abs(balance)):
        return [f"Spending {moves(spent)} by {amount}, which {fate}."]
    return [
        f"Spending {moves(spent)} by {number(abs(spent))} {unit}. After duties and charges, the "
        f"balance of {number(abs(balance))} {fate}."
    ]


def public_money(result: ScenarioResult) -> Iterator[Section]:
    if not (text := balance_in_brief(result)):
        return
    change, budget = result.change, result.scenario.budget
    rows = _receipts(result) | {"Spending on the shocks": -change["public_spending"]}
    if handed := change["handed_back"]:
        to, by = ("Handed to households", "Paid by households")
        if budget == "government":
            to, by = "Added to other spending", "Cut from other spending"
        rows[moves(handed, to, by)] = -handed
    rows |= {measure_name(tax): change[tax] for tax in _TAXES if tax in change}
    kept = pd.Series({name: value for name, value in rows.items() if abs(value) >= SMALLEST})
    if "public_revenue" in change:
        kept["Left with the treasury"] = kept.sum()
    table = Table(
        "budget",
        "What the treasury gets and pays",
        "Item",
        kept.index.tolist(),
        [column("Change", result.unit("public_spending"), kept)],
        "Receipts are positive. Taxes that follow incomes and spending stay with the treasury. "
        "Taxes on profits, and benefits for the unemployed, are not counted.",
        "bars",
    )
    yield Section("budget", "Who pays, and where the revenue goes", text, [table])
