"""What happens to prices, and to households' incomes and work."""

from collections.abc import Iterator

import pandas as pd

from filiera.core.arrays import ratio
from filiera.core.words import capital, moves
from filiera.report.brief.parts import Section, Table, column, in_order
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import SMALLEST, level_name, lower_first, number, plural, signed
from filiera.scenarios.shocks import price
from filiera.scenarios.shocks.registry import changes_transport

_PRODUCTS = 12
_DECIMALS = 4  # of a rate
_RATES = {
    "real_income_percent": ("Real income", "%"),
    "consumer_prices_percent": ("Consumer prices", "%"),
    "wages_percent": ("Wages", "%"),
    "unemployment_points": ("Unemployment rate", "points"),
}


def cost_of_living(result: ScenarioResult) -> str:
    prices, income = result.change["consumer_prices_percent"], result.change.get("real_income", 0)
    text = f"Consumer prices {moves(prices, 'rise', 'fall')} by {number(abs(prices))}%"
    if abs(income) >= SMALLEST:
        text += (
            f", and households' real income {moves(income)} by {number(abs(income))} "
            f"{result.unit('real_income')}"
        )
    return f"{text}."


def windfall(result: ScenarioResult) -> list[str]:
    if abs(profits := result.change.get("windfall_profits", 0)) < SMALLEST:
        return []
    return [
        f"Producers {moves(profits, 'gain', 'lose')} {number(abs(profits))} "
        f"{result.unit('windfall_profits')} from the new prices. That is not part of "
        "value added, which is measured at constant prices, or of households' income."
    ]


def households(result: ScenarioResult, year: int | None = None) -> Section:
    """In one of the scenario's years; by default the last."""
    markets, yearly = result.table("labour_markets"), result.table("yearly")
    chosen = year or markets["year"].max()
    markets = markets[markets["year"] == chosen].set_index("zone")
    rates = markets[list(_RATES)].copy()
    has_pay = rates.index.isin(yearly["zone"][yearly["measure"] == "real_income"])
    rates["real_income_percent"] = rates["real_income_percent"].where(has_pay)
    tables = [_by_place(result, level, rates, year) for level in result.levels]
    title = "Real incomes, prices and unemployment" + f" in {year}" * bool(year)
    return Section("households", title, [_range_of(table) for table in tables], tables)


def _by_place(result: ScenarioResult, level: str, rates: pd.DataFrame, year: int | None) -> Table:
    zones, note = result.tables.zones, ""
    table = rates.reindex(zones.codes(result.level))
    if level != result.level:
        people = zones.at(result.level)["population"].to_numpy(float)
        totals = zones.add_up(people, level, result.level)[zones.ancestors(level, result.level)]
        weighted = table.to_numpy() * ratio(people, totals)[:, None]
        means = zones.add_up(weighted, level, result.level)
        table = pd.DataFrame(means, zones.codes(level), table.columns)
        note = f" These are means of the {plural(result.level)}, weighted by their population."
    if result.is_an_event:
        note += " Workers who stand idle count as unemployed."
    table = table.loc[:, (table.abs().max() >= SMALLEST) | (table.columns == "unemployment_points")]
    table = in_order(table, table.columns[0]).round(_DECIMALS)
    mapped = ["real_income_percent", *["consumer_prices_percent"] * result.moves_prices]
    return Table(
        f"households-{level}",
        f"Households by {level_name(level)}",
        capital(level_name(level)),
        result.row_names(level, table.index),
        [column(*_RATES[name], table[name]) for name in table],
        "Real income is what households' income buys at their local prices. Wages are counted "
        f"where people work, and the rest where they live.{note} The workbook has the labour "
        "force and migration.",
        "map",
        level,
        table.index.tolist(),
        period=str(year or ""),
        drawn=tuple(i for i, name in enumerate(table) if name in mapped) or (0,),
        listed=None if level == zones.top and result.moves_prices else 0,
    )


def _range_of(table: Table) -> str:
    """From the place with the lowest change to that with the highest."""
    sentences = []
    for one in table.columns:
        if one.unit in ("%", "points") and one.heading != "Wages":
            values = pd.Series(one.values, table.names, float)
            unit = one.unit if one.unit == "%" else f" {one.unit}"
            low, high = (f"{signed(value)}{unit}" for value in (values.min(), values.max()))
            ends = f"from {low} in {values.idxmin()} to {high} in {values.idxmax()}"
            size = f"is {low} everywhere" if low == high else f"ranges {ends}"
            name = "unemployment" if one.unit == "points" else one.heading.lower()
            sentences.append(f"The change in {name} {size}.")
    return " ".join([f"By {level_name(str(table.level))}:", lower_first(" ".join(sentences))])


def producers_prices(result: ScenarioResult) -> Iterator[Section]:
    """Where a shock pushes costs. Under any other, prices only follow wages."""
    products, table = result.tables.product_list, result.table("prices")
    named = [one.products for one in price.KIND.among(result.scenario.shocks)]
    if not (named or result.raises_charges or any(map(changes_transport, result.scenario.shocks))):
        return
    set_prices = {code for some in named for code in products.table["code"][products.select(some)]}
    following = table[~table["product"].isin(set_prices)]
    if following.empty:
        return
    spread = following.groupby("product")["percent"].agg(["median", "min", "max"])
    spread = in_order(spread.loc[spread["median"].abs().nlargest(_PRODUCTS).index], "median")
    level, text = level_name(result.level), windfall(result)
    headings = {"median": f"Median {level}", "min": f"Lowest {level}", "max": f"Highest {level}"}
    listing = Table(
        "prices",
        "The products whose prices move most",
        "Product",
        products.table.set_index("code")["name"][spread.index].tolist(),
        [column(heading, "%", spread[key]) for key, heading in headings.items()],
        f"The change in what producers charge, among the {plural(result.level)} that make it."
        + " Those whose price the scenario sets are left out." * bool(set_prices),
        "bars",
    )
    yield Section("prices", "Producers' prices", text, [listing])
