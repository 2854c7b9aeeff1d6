"""The workbook of scenarios."""

from collections.abc import Collection, Iterator
from itertools import chain

import pandas as pd

from filiera.report.brief.words import ITEMS, level_name, measure_name
from filiera.report.excel import Sheet
from filiera.report.sheet_headings import (
    about_movements,
    about_scopes,
    by_name_of_link,
    in_unit,
    readable,
)
from filiera.report.view import View, period_of, with_names
from filiera.scenarios.money import money_in
from filiera.scenarios.tables import TABLES
from filiera.trade.partners import named, partner_names
from filiera_schemas.measures import FROM_PAY, MEASURES, unit_in_a_table
from filiera_schemas.vocabulary import EFFECTS

_CHANGES = "These are the changes that a scenario makes, each with its own unit."
_EFFECTS = (
    "Direct is the change itself, indirect is at suppliers, and induced comes from households' "
    "spending. Displaced sales move between rivals, places or inputs. Any budget effect comes from "
    "paying for the change or handing its revenue back, and that of prices from changed wages."
)
_OVER_A_LIFE = ("appraisal", "appraisal_zones", "switching_values")  # and not of one year
_PLACE_OF = {measure: place for place, measure in enumerate(MEASURES)}
_LEAST_PERCENT = 0.001  # a smaller change in a price gets no row
_LEAST_LOAD = 0.5  # lorries or tonnes a year: a smaller change on a link gets no row
_FURTHER_SHEETS = {name: table.sheet for name, table in TABLES.items() if table.sheet}
_COMPARED_IN = {  # by table: the unit of its columns `base` and `change`
    "link_loads": "lorries a year",
    "rail_loads": "tonnes a year",
    "revenue": "euro a year",
}


def _prices(view: View, scenario: str) -> str:
    money = money_in(view[f"scenarios/{scenario}/summary"], view.about["price_year"])
    return f"Money is at the prices of {money.year}."


def _basis(view: View, scenario: str) -> str:
    return f"Changes are for {period_of(view, scenario)}. {_prices(view, scenario)}"


def _unit(view: View, scenario: str, measure: str, phase: str = "operation") -> str:
    losses = view.get(f"scenarios/{scenario}/disruption")
    of_event = losses is not None and len(losses) > 0
    return unit_in_a_table(measure, view.unit, phase != "operation", of_event)


def _in_order(table: pd.DataFrame) -> pd.DataFrame:
    """Value added and jobs come first, and a user's own measures last."""
    return table.sort_values("measure", key=lambda names: names.map(_PLACE_OF), kind="stable")


def _with_units(view: View, scenario: str, table: pd.DataFrame) -> pd.DataFrame:
    keys = [key for key in ("measure", "phase") if key in table]
    units = table[keys].drop_duplicates()
    units["unit"] = [_unit(view, scenario, *row) for row in units.to_numpy()]
    table = _in_order(table.merge(units, how="left", on=keys))
    return readable(view, table.assign(measure=table["measure"].map(measure_name)))


def described(view: View) -> dict[str, str]:
    """By scenario: its title, and what its figures are of."""
    return {name: f"{one.name}. {_basis(view, name)}" for name, one in view.scenarios().items()}


def _summaries(view: View) -> Iterator[Sheet]:
    """The scenarios side by side, and then one below the other with the measures' codes."""
    changes = _in_order(pd.DataFrame(view.scenarios()).rename_axis("measure").reset_index())
    units = changes.assign(
        **{name: [_unit(view, name, m) for m in changes["measure"]] for name in view.scenarios()}
    )
    bases, headings = {_basis(view, name) for name in view.scenarios()}, described(view)
    basis = bases.pop() if len(bases) == 1 else "The summary's headings give each one's years."
    changes["measure"] = changes["measure"].map(measure_name)
    changes.columns = pd.Index(["Measure", *headings.values()])
    note = f"{_CHANGES} An empty cell is not known, or does not apply. {basis}"
    yield Sheet("Summary", "Changes in the whole study area", note, changes, units=units)
    rows = []
    for name, change in view.scenarios().items():
        for measure in dict.fromkeys([*change.index, *FROM_PAY]):
            unit = _unit(view, name, measure) if measure in change else "not known"
            rows.append((change.name, measure, measure_name(measure), change.get(measure), unit))
    table = pd.DataFrame(rows, columns=["Scenario", "Measure", "Meaning", "Change", "Unit"])
    title = "Changes in the whole study area, as a list"
    yield Sheet("Measures", title, f"{_CHANGES} {basis}", table)


def scenarios(view: View) -> Iterator[Sheet]:
    yield from _summaries(view)
    for name, change in view.scenarios().items():
        of_one_year = chain(
            _impacts(view, name),
            _prices_and_trade(view, name),
            _freight(view, name),
            _further_results(view, name, _FURTHER_SHEETS.keys() - _OVER_A_LIFE),
        )
        for sheets, basis in (
            (_by_year(view, name), _prices),
            (of_one_year, _basis),
            (_further_results(view, name, _OVER_A_LIFE), _prices),
        ):
            for sheet in sheets:
                title, note = f"{change.name}{sheet.title}", f"{sheet.note} {basis(view, name)}"
                yield sheet._replace(name=f"{name[:16]} {sheet.name}", title=title, note=note)


def _by_year(view: View, scenario: str) -> Iterator[Sheet]:
    yearly = view[f"scenarios/{scenario}/yearly"]
    known, years = view.scenarios()[scenario].index, yearly["year"].nunique()
    if years > 1:
        whole = yearly[yearly["measure"].isin(known)]
        for name, rows, keys in (("years", whole, []), ("zone-year", yearly, ["zone"])):
            table = rows.pivot_table("change", ["measure", *keys], "year", "sum").reset_index()
            title = f", year by year{' in each zone' * bool(keys)}"
            yield Sheet(
                name, title, _CHANGES, _with_units(view, scenario, table), 1 + 2 * len(keys)
            )
    if "unemployed" in known:
        table = view[f"scenarios/{scenario}/labour_markets"].astype({"year": str})
        has_pay = table["zone"].isin(yearly["zone"][yearly["measure"] == "real_income"])
        table["real_income_percent"] = table["real_income_percent"].where(has_pay)
        table = table.drop(columns=["year"] * (years == 1))
        note = "Wages are counted where people work, and the other changes where they live."
        note += f" They are of {period_of(view, scenario)}." * (years == 1)
        title = ": prices, wages and unemployment"
        yield Sheet("labour", title, note, readable(view, table), 2 + (years > 1))


def _prices_and_trade(view: View, scenario: str) -> Iterator[Sheet]:
    prices = view[f"scenarios/{scenario}/prices"]
    if len(table := prices[prices["percent"].abs() >= _LEAST_PERCENT]):
        note = f"Only prices that change by at least {_LEAST_PERCENT}% are listed."
        table = readable(view, table.rename(columns={"percent": "change (%)"}))
        yield Sheet("prices", ": producers' prices", note, table, 4)
    if len(table := view[f"scenarios/{scenario}/foreign_trade"].query("change != 0")):
        unit = _unit(view, scenario, "exports")
        names = partner_names(view) or named(table["partner"].unique())
        table = in_unit(with_names(table, {"partner": names}), unit, "base", "change")
        note = "The trade that changes, with partners outside the study, at constant prices."
        yield Sheet("foreign", ": foreign trade", note, readable(view, table), 3)


def _impacts(view: View, scenario: str) -> Iterator[Sheet]:
    """Here and below, a sheet's name and title follow the scenario's."""
    note = f"{_CHANGES} {_EFFECTS} What is not known is empty, or has no row."
    impacts = view[f"scenarios/{scenario}/impacts"]
    impacts = impacts[impacts["measure"].isin(list(MEASURES)) & (impacts["measure"] != "pay")]
    by_top = impacts.assign(zone=impacts["zone"].map(view.top_of))
    breakdowns = {view.top: (by_top, "zone")} if len(view.zones.levels) > 1 else {}
    breakdowns |= {key: (impacts, key) for key in ("zone", "industry")}
    solved_by = view.zones.level_of(impacts["zone"].iloc[0]) if len(impacts) else "zone"
    for by, (rows, key) in breakdowns.items():
        table = rows.pivot_table("change", ["phase", "measure", key], "effect", "sum")
        effects = [*EFFECTS[:4], *(effect for effect in EFFECTS[4:] if effect in table)]
        table = table.reindex(columns=effects).assign(net=table.sum(axis=1)).reset_index()
        title = f", by {level_name(solved_by if by == 'zone' else by)}"
        yield Sheet(f"by {by}", title, note, _with_units(view, scenario, table), 4)


def _freight(view: View, scenario: str) -> Iterator[Sheet]:
    if (table := view.get(f"scenarios/{scenario}/freight")) is None:
        return
    note = f"{_CHANGES} {about_scopes(view)}"
    yield Sheet("freight", ": freight", note, _with_units(view, scenario, table), 3, decimals=0)
    table = view[f"scenarios/{scenario}/freight_totals"]
    is_tonnes = table["measure"] == "tonnes"
    table = table.assign(
        measure=is_tonnes.map({True: measure_name("tonnes"), False: "Lorries, loaded and empty"}),
        unit=is_tonnes.map({True: _unit(view, scenario, "tonnes"), False: "lorries a working day"}),
    )
    title = f": freight by {level_name(view.top)}"
    yield Sheet("lorries", title, about_movements(view), readable(view, table), 4, decimals=1)


def _further_results(view: View, scenario: str, wanted: Collection[str]) -> Iterator[Sheet]:
    for name, (label, note) in _FURTHER_SHEETS.items():
        table = view.get(f"scenarios/{scenario}/{name}") if name in wanted else None
        if table is not None and len(table):
            title = f", by {level_name(view.zones.finest)}" if name == "towns" else f": {label}"
            table = _further_table(view, scenario, name, table)
            yield Sheet(label, title, note.format(view.unit), table)


def _further_table(view: View, scenario: str, name: str, table: pd.DataFrame) -> pd.DataFrame:
    if "link" in table:
        table = table[table["change"].abs() >= _LEAST_LOAD]
        table = by_name_of_link(
            table.sort_values("change", key=abs, ascending=False, kind="stable")
        )
    if "item" in table:
        table = table.assign(item=table["item"].replace(ITEMS))
    if "collector" in table:
        names = named(table["collector"].unique()) | view.zone_names.to_dict()
        table = with_names(table, {"collector": names})
    if name == "towns":  # so that one province's towns can be picked out
        parents = view.zones.table.set_index("zone")["parent"]
        table = table.assign(part_of=table["zone"].map(parents).map(view.zone_names))
    if name in _COMPARED_IN:
        table = in_unit(table, _COMPARED_IN[name], "base", "change")
    for measure in table.columns.intersection(list(MEASURES)):
        table = in_unit(table, _unit(view, scenario, measure), measure)
    table = in_unit(table, view.unit, "present_value")
    return readable(view, table.rename(columns={"percent": "change (%)"}))
