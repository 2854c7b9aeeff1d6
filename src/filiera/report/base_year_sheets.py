"""The workbooks of the base year: the four of Zhang (2015, Appendix 3), and the later stages."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from filiera.report import principal
from filiera.report.brief.words import MODES, level_name, measure_name, plural
from filiera.report.excel import Sheet
from filiera.report.sheet_headings import (
    about_abroad,
    about_movements,
    about_scopes,
    by_name_of_link,
    headed,
    in_unit,
    money_of_the_study,
    readable,
)
from filiera.report.view import View, estimated_share
from filiera_schemas.measures import MEASURES, MONEY
from filiera_schemas.vocabulary import USES

_FLOWS = ("output", *USES, "interregional_exports")
_SOURCES = ("domestic", "local", "other_regions", "foreign")
_TONNES = "Tonnes a year, from rows to columns."
_INCOMES = [
    *("pay", "self_employed_earnings", "household_income"),
    *("income_tax", "social_contributions", "product_taxes"),
]
_REACHES = {"multiplier": "in the zone", "spillover": "elsewhere", "national": "in all"}
_SHARE = {"percent": "Share of the total (%)"}
_OF_LINKS = {
    "lorries": "Lorries a year, loaded and empty",
    "counted": "Counted (lorries a year)",
    "modelled": "Modelled (lorries a year)",
    "before": "Before calibration (lorries a year)",
    "delay_hours": "Delay (hours)",
}
_TRADE_TOTALS = {
    "interregional_exports": "Sales to the other zones",
    "interregional_imports": "Purchases from the other zones",
    "self_sufficiency": "Local share of domestic purchases",
}


def _account(cells: pd.DataFrame) -> pd.DataFrame:
    wide = cells.pivot(index=["zone", "product"], columns=["source", "flow"], values="value")
    order = [(s, f) for s in _SOURCES for f in _FLOWS if (s, f) in wide]
    headings = [flow if flow == "output" else f"{source}: {flow}" for source, flow in order]
    return wide[order].fillna(0).set_axis(headings, axis=1).reset_index()


def _with_estimated_share(view: View, table: pd.DataFrame, level: str) -> pd.DataFrame:
    heading = "% of the zone's output with jobs estimated, not counted"
    percent = 100 * table["zone"].map(estimated_share(view, level))
    return readable(view, table.assign(**{heading: percent}))


def _without_empty_intervals(table: pd.DataFrame) -> pd.DataFrame:
    """What comes from the countries' own tables has none, and equal ends would pass for one."""
    has_none = np.allclose(table["low"], table["high"])
    return table.drop(columns=["low", "high"]) if has_none else table


def _matrix(view: View, flows: pd.DataFrame, value: str) -> pd.DataFrame:
    """Zones come before ports and crossings. A pair with no row is zero."""
    names = view.zone_names
    wide = flows.groupby(["origin", "destination"])[value].sum(min_count=1).unstack(fill_value=0)
    for axis in ("index", "columns"):
        wide = wide.sort_index(axis=axis, key=lambda codes: ~codes.isin(names.index), kind="stable")
    wide = wide.rename(columns=lambda code: f"{names[code]} ({code})" if code in names else code)
    return view.named(wide.reset_index()).rename(columns={"origin": "From", "origin_name": "Name"})


def local_accounts(view: View) -> Iterator[Sheet]:
    note = (
        f"{money_of_the_study(view)} After its output come the zone's uses of each product, by "
        f"where it was made. Intermediate use is that of industries.{about_abroad(view)}"
    )
    for level in view.zones.levels[1:] or [view.top]:
        cells = view[f"accounts/{level}"]
        table = _account(cells[cells["zone"].isin(view.within(view.focus, level))])
        title = f"Output and uses by {level_name(level)} of {view.zone_names[view.focus]}"
        yield Sheet(level, title, note, _with_estimated_share(view, table, level), 4)
    note = (
        f"{money_of_the_study(view)} Labour cost, the earnings of the self-employed and taxes on "
        "products are counted where they are paid. The other columns divide those earnings by "
        "where their earners live. Income tax and contributions follow the study's rates, which "
        "may be assumed, and are not the sums collected. An empty cell is not known."
    )
    for level in view.zones.levels:
        table = view[f"incomes/{level}"].pivot(index="zone", columns="measure", values="value")
        table = table.reindex(columns=_INCOMES).rename(columns=measure_name)
        table = readable(view, table.reset_index())
        yield Sheet(
            f"Incomes, {level}", f"Pay, income and taxes by {level_name(level)}", note, table, 2
        )
    note = (
        "People are counted where they live, and jobs held are those of the residents, wherever "
        "they work. The last column says whether the unemployed are counted, fitted to a larger "
        "zone's, shared out from it, or assumed. A zone whose unemployed are not known has no row."
    )
    note += " A job held from another country counts where it is done." * view.of_countries
    for level in view.zones.levels:
        if len(table := view[f"labour/{level}"]):
            title = f"The labour force by {level_name(level)}"
            yield Sheet(f"Labour, {level}", title, note, readable(view, table), 2, basis="")


def regional_accounts(view: View) -> Iterator[Sheet]:
    others = plural(view.top)
    note = (
        f"{money_of_the_study(view)} The local columns add up to output. “Other regions” and "
        f"“interregional” refer to the study's other {others}.{about_abroad(view)}"
    )
    for zone, table in _account(view["regional_accounts"]).groupby("zone"):
        name = view.zone_names[zone]
        title = f"{name}: output, and uses by where they come from"
        yield Sheet(name, title, note, readable(view, table.drop(columns="zone")), 2)


def trade_flows(view: View) -> Iterator[Sheet]:
    trade, note = view[f"trade/{view.top}"], f"{money_of_the_study(view)} Rows sell to columns."
    yield Sheet("All products", "Trade in all products", note, _matrix(view, trade, "value"), 2)
    yield _trade_totals(view)
    for product, flows in trade.groupby("product"):
        table = _matrix(view, flows, "value")
        yield Sheet(str(product), view.product_names[product], note, table, 2)


def _trade_totals(view: View) -> Sheet:
    totals = view[f"trade_totals/{view.top}"]
    is_share = totals["measure"] == "self_sufficiency"
    units = is_share.map({True: "share, from 0 to 1", False: f"{view.unit} a year"})
    totals = totals.assign(measure=totals["measure"].replace(_TRADE_TOTALS), unit=units)
    totals = _without_empty_intervals(totals)
    title = f"Each {level_name(view.top)}'s trade with the others"
    return Sheet(
        "Totals", title, money_of_the_study(view) + about_abroad(view), readable(view, totals), 2
    )


def traffic(view: View) -> Iterator[Sheet]:
    link, year = view["traffic_link"], f" for {view.traffic_year}" * bool(view.traffic_year)
    kind, basis = "Observed", f"Observed{year}."
    if view.traffic_is_modelled:
        kind, basis = "Source", f"From another model{year}, and not from counts."
    is_known = link["covered"] | (link["observed_tonnes"] > 0)
    link = link.assign(observed_tonnes=link["observed_tonnes"].where(is_known))
    note = f"{_TONNES} The source does not cover the empty cells."
    for mode, flows in link.groupby("mode"):
        table, title = _matrix(view, flows, "observed_tonnes"), f"The traffic source: {mode}"
        yield Sheet(f"{kind}, {mode}", title, note, table, 2, basis=basis, decimals=0)
    headings = {
        "group": "Group of goods in the source",
        "observed_tonnes": "Tonnes in the source",
        "covered": "Covered by the source",
        "base_tonnes": "Tonnes with the source's gaps filled",
    }
    link = in_unit(link, view.unit, "trade_value").rename(columns=headings)
    link = link.rename(columns=lambda name: name.replace("per_value", f"per {view.unit}"))
    note = (
        f"All but the source's tonnes are modelled. Tonnes are a year's. {money_of_the_study(view)}"
    )
    yield Sheet("Link", "Trade beside traffic", note, readable(view, link), 4, basis="")
    note = "These are the errors of the regression of traffic on trade, not of the freight model."
    yield Sheet("Skill", "Errors between zones", note, readable(view, view["traffic_skill"]))


def focus_region(view: View) -> Iterator[Sheet]:
    name = view.zone_names[view.focus]
    note = f"{money_of_the_study(view)} Goods only.{about_abroad(view)}"
    table = readable(view, principal.products(view).rename(columns=_SHARE))
    yield Sheet("Products", f"Principal products of {name}", note, table)
    for level in view.zones.levels[1:]:
        table = _with_estimated_share(
            view, principal.places(view, level).rename(columns=_SHARE), level
        )
        yield Sheet(
            f"Places, {level}", f"Principal places of {name}, by {level_name(level)}", note, table
        )
    table = readable(view, principal.partners(view).rename(columns=_SHARE))
    yield Sheet("Partners", f"Partners of {name}", note, table)
    if "freight" in view:
        table = readable(view, principal.freight(view))
        yield Sheet("Freight", f"Freight of {name}", about_movements(view), table, 2)


def multipliers(view: View) -> Iterator[Sheet]:
    note = (
        f"The effects of one {view.unit} more of a zone's product, at the prices of "
        f"{view.about['price_year']}. Any interval is that of output in the zone. An empty cell is "
        "not known."
    )
    for level in (name.partition("/")[2] for name in view.names("multipliers/*")):
        table = _without_empty_intervals(view[f"multipliers/{level}"])
        title = f"Multipliers by {level_name(level)}"
        more = "Type II adds the effect of households' spending."
        if len(table) > 10_000:
            table = table[table["zone"].isin(view.within(view.focus, level))]
            table = table[table["product"].isin(view.goods)].filter(regex="^(?!.*(type2|spill))")
            title += f": goods of {view.zone_names[view.focus]}"
            more = f"Households' spending is left out. All are in multipliers/{level}.parquet."
        table = table.rename(columns=lambda column: _multiplier_heading(column, view.unit))
        yield Sheet(level, title, f"{note} {more}", _with_estimated_share(view, table, level), 4)


def _multiplier_heading(column: str, money: str) -> str:
    """`jobs_spillover_type2` becomes "Jobs elsewhere, type II"."""
    measure, _, reach = column.removesuffix("_type2").rpartition("_")
    if reach not in _REACHES:
        return column
    unit = MEASURES[measure].unit.replace(MONEY, money) if measure in MEASURES else "its own unit"
    kind = ", type II" if column.endswith("_type2") else ""
    heading = f"{measure_name(measure)} {_REACHES[reach]}{kind}"
    return heading if unit == measure else f"{heading} ({unit})"


def freight(view: View) -> Iterator[Sheet]:
    for level in view.listed_levels:
        table = readable(view, view[f"freight_totals/{level}"])
        title = f"Freight by {level_name(level)}"
        yield Sheet(f"Totals, {level}", title, about_movements(view), table, 2)
    table = readable(view, view["freight_bands"])
    yield Sheet("Distance bands", "Freight by mode and distance", about_scopes(view), table, 3)
    flows, ends = view["freight"], ["origin", "destination"]
    table = flows.drop(columns=ends).groupby(["product", "scope", "mode"], as_index=False).sum()
    yield Sheet("Products", "Freight by product", about_scopes(view), readable(view, table), 2)
    top_zones = {end: flows[end].map(view.top_of).fillna(flows[end]) for end in ends}
    note = (
        f"{_TONNES} After the zones come the ports and crossings by which goods enter or leave the "
        "study area. Flows by product and finer zones are in freight.parquet."
    )
    for mode, part in flows.assign(**top_zones).groupby("mode"):
        title, table = f"Tonnes by {MODES[str(mode)]}", _matrix(view, part, "tonnes")
        yield Sheet(f"Matrix, {mode}", title, note, table, 2, decimals=0)
    if "freight_territory" in view:
        title = f"Freight on the territory of each {view.top}, whoever carries it"
        note = "The zone “outside” is the sea, and the lands that are not in the study."
        yield Sheet("Territory", title, note, readable(view, view["freight_territory"]), 3)
    titles = {
        "link_loads": "Road freight by link",
        "rail_loads": "Rail freight by link",
        "link_counts": "Lorries beside counts",
    }
    for name, title in titles.items():
        if name in view:
            table = headed(by_name_of_link(view[name]).rename(columns=_OF_LINKS))
            if name == "link_counts":
                yield Sheet(title, title, "Both directions are together.", table, basis="")
            else:
                yield Sheet(title, title, "Each direction has its own row.", table)
