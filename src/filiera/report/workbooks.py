"""The workbooks: the four of Zhang (2015, Appendix 3), and one for each later stage."""

from collections.abc import Callable
from pathlib import Path

import pandas as pd

from filiera.core.files import replacing
from filiera.report import principal
from filiera.report.brief.words import measure_name
from filiera.report.excel import Book
from filiera.report.view import BROAD, SPREAD, SYNTHETIC, View
from filiera_schemas.measures import FROM_PAY, MEASURES, Measure
from filiera_schemas.vocabulary import EFFECTS, USES

_FLOWS = ("output", *USES, "interregional_exports")
_SOURCES = ("domestic", "local", "other_regions", "foreign")
_DAILY = "A year, except lorries a day, which are loaded and empty ones on a working day."
_CHANGES = "Changes from the scenario's reference. Each figure has its own unit."
_SCENARIO_TABLES = {
    "appraisal": ("appraisal", "Present values in {}: benefits positive, costs negative."),
    "appraisal_zones": ("who gains", "Present values of users' savings, in {}."),
    "switching_values": ("break-even", "The change in one item, in per cent, that breaks even."),
    "disruption": ("losses", "Changes over the year, in {}."),
    "paths": ("paths", "The largest chains of purchases, and the last seller's value added in {}."),
    "link_loads": ("links", "Lorries a year, loaded and empty, on the links that change."),
}


def _money(view: View) -> str:
    return f"{view.unit.capitalize()}, basic prices of {view.about['price_year']}."


def _plain(view: View, frame: pd.DataFrame) -> pd.DataFrame:
    frame = view.named(frame) if "zones" in view else frame
    return frame.rename(columns=lambda name: str(name).replace("_", " ").capitalize())


def _account(view: View, cells: pd.DataFrame) -> pd.DataFrame:
    wide = cells.pivot(index=["zone", "product"], columns=["source", "flow"], values="value")
    order = [(s, f) for s in _SOURCES for f in _FLOWS if (s, f) in wide]
    headings = [flow if flow == "output" else f"{source}: {flow}" for source, flow in order]
    return wide[order].fillna(0).set_axis(headings, axis=1).reset_index()


def _marked(view: View, frame: pd.DataFrame, level: str) -> pd.DataFrame:
    return frame.assign(
        **{f"% of the zone's output with {SPREAD}": 100 * frame["zone"].map(view.spread(level))}
    )


def _matrix(view: View, flows: pd.DataFrame, value: str) -> pd.DataFrame:
    wide = flows.pivot_table(value, "origin", "destination", "sum", fill_value=0)
    labelled = wide.rename(columns=lambda code: f"{view.zone_names.get(code, code)} ({code})")
    return view.named(labelled.reset_index()).rename(
        columns={"origin": "From", "origin_name": "Name"}
    )


def local_accounts(book: Book, view: View) -> None:
    for level in view.zones.levels[1:] or [view.top]:
        cells = view[f"accounts/{level}"]
        table = _account(view, cells[cells["zone"].isin(view.within(view.focus, level))])
        title = f"Output and uses by {level} of {view.zone_names[view.focus]}"
        book.add(level, title, _money(view), _plain(view, _marked(view, table, level)), 4)
    for level in view.zones.levels:
        table = view[f"incomes/{level}"].pivot(index="zone", columns="measure", values="value")
        unit = (
            f"{view.unit.capitalize()}. Pay and taxes on products are by where they are paid; the "
            "rest is that pay by where its earners live. An empty cell is not known."
        )
        table = table.reindex(columns=table.columns.union(FROM_PAY))
        book.add(
            f"Incomes, {level}",
            f"Pay, income and taxes by {level}",
            unit,
            _plain(view, table.reset_index()),
            2,
        )


def regional_accounts(book: Book, view: View) -> None:
    for zone, table in _account(view, view["regional_accounts"]).groupby("zone"):
        name = view.zone_names[zone]
        title = f"{name}: output, and uses by where they come from"
        book.add(name, title, _money(view), _plain(view, table.drop(columns="zone")), 2)


def trade_flows(book: Book, view: View) -> None:
    trade, unit = view[f"trade/{view.top}"], f"{_money(view)} Rows sell to columns."
    book.add("All products", "Trade in all products", unit, _matrix(view, trade, "value"), 2)
    totals = _plain(view, view[f"trade_totals/{view.top}"])
    book.add(
        "Totals",
        "Totals with their 80 % intervals",
        f"{_money(view)} Self-sufficiency is a share.",
        totals,
        2,
    )
    for product, flows in trade.groupby("product"):
        book.add(str(product), view.product_names[product], unit, _matrix(view, flows, "value"), 2)


def traffic(book: Book, view: View) -> None:
    link = view["traffic_link"]
    for mode, flows in link.groupby("mode"):
        table = _matrix(view, flows, "observed_tonnes")
        book.add(
            f"Observed, {mode}",
            f"The traffic source: {mode}",
            "Tonnes a year, from rows to columns.",
            table,
            2,
        )
    book.add(
        "Link", "Trade beside traffic", f"Tonnes a year. {_money(view)}", _plain(view, link), 4
    )
    book.add(
        "Skill",
        "Errors between zones",
        "The link's regression, not the freight model: absolute errors over the source's tonnes.",
        _plain(view, view["traffic_skill"]),
    )


def focus_region(book: Book, view: View) -> None:
    name, unit = view.zone_names[view.focus], f"{_money(view)} Goods only."
    book.add(
        "Products", f"Principal products of {name}", unit, _plain(view, principal.products(view))
    )
    for level in view.zones.levels[1:]:
        table = _plain(view, _marked(view, principal.places(view, level), level))
        book.add(f"Places, {level}", f"Principal places of {name}, by {level}", unit, table)
    book.add("Partners", f"Partners of {name}", unit, _plain(view, principal.partners(view)))
    if "freight" in view:
        table, title = _plain(view, principal.freight(view)), f"Freight of {name}"
        book.add("Freight", title, "A year. Lorries are loaded ones.", table, 2)


def multipliers(book: Book, view: View) -> None:
    unit = (
        f"For one {view.unit} more of the zone's product. Multiplier is inside the zone, spillover "
        "the rest; type2 adds households' spending. Low and high bound the output multiplier. "
        "An empty cell is not known."
    )
    for level in (name.partition("/")[2] for name in view.names("multipliers/*")):
        table, title = view[f"multipliers/{level}"], f"Multipliers by {level}"
        if len(table) > 10_000:
            table = table[table["zone"].isin(view.within(view.focus, level))]
            table = table[table["product"].isin(view.goods)].filter(regex="^(?!.*(type2|spill))")
            title += (
                f": goods of {view.zone_names[view.focus]}. All are in multipliers/{level}.parquet"
            )
        book.add(level, title, unit, _plain(view, _marked(view, table, level)), 4)


def freight(book: Book, view: View) -> None:
    unit = _DAILY
    for level in view.listed_levels:
        book.add(
            f"Totals, {level}",
            f"Freight by {level}",
            unit,
            _plain(view, view[f"freight_totals/{level}"]),
            2,
        )
    flows = view["freight"]
    book.add(
        "Distance bands",
        "Freight by mode and distance",
        unit,
        _plain(view, view["freight_bands"]),
        3,
    )
    summed = (
        flows.drop(columns=["origin", "destination"]).groupby(["product", "scope", "mode"]).sum()
    )
    book.add("Products", "Freight by product", unit, _plain(view, summed.reset_index()), 2)
    ends = {
        end: flows[end].map(view.top_of).fillna(flows[end]) for end in ("origin", "destination")
    }
    for mode, part in flows.assign(**ends).groupby("mode"):
        title = f"Tonnes by {mode}. Flows by product and finer zones are in freight.parquet"
        book.add(
            f"Matrix, {mode}",
            title,
            "Tonnes a year, from rows to columns.",
            _matrix(view, part, "tonnes"),
            2,
        )
    for name, title in (
        ("link_loads", "Road freight by link"),
        ("link_counts", "Lorries beside counts"),
    ):
        if name in view:
            book.add(
                title,
                title,
                "A year.",
                view[name].rename(columns=lambda n: n.replace("_", " ").capitalize()),
            )


def _unit(view: View, scenario: str, measure: str, phase: str = "operation") -> str:
    """Construction comes once, and so does a disruption."""
    declared = MEASURES.get(measure, Measure(measure, "in its own unit,"))
    if declared.unit == "jobs" and declared.period == "yearly" and phase == "operation":
        unit = "jobs"
    else:
        unit = declared.unit_in(view.unit, once=phase != "operation")
    losses = view.get(f"scenarios/{scenario}/disruption")
    if losses is not None and len(losses):
        return {"jobs": "job-years"}.get(unit, unit.replace("a year", "in the year of the event"))
    return unit


def _with_units(view: View, scenario: str, table: pd.DataFrame) -> pd.DataFrame:
    keys = [key for key in ("measure", "phase") if key in table]
    units = table[keys].drop_duplicates()
    units["unit"] = [_unit(view, scenario, *row) for row in units.to_numpy()]
    return table.merge(units, how="left", on=keys)


def _summaries(book: Book, view: View) -> None:
    """The scenarios side by side, and then each one's measures in words."""
    changes = pd.DataFrame(view.scenarios()).rename_axis("measure").reset_index()
    units = changes.assign(
        **{name: [_unit(view, name, m) for m in changes["measure"]] for name in view.scenarios()}
    )
    note = f"{_CHANGES} An empty cell is not known, or does not apply."
    book.add("Summary", "National changes", note, changes, units=units)
    rows = []
    for name, change in view.scenarios().items():
        for measure in dict.fromkeys([*change.index, *FROM_PAY]):
            unit = _unit(view, name, measure) if measure in change else "not known"
            rows.append((change.name, measure, measure_name(measure), change.get(measure), unit))
    table = pd.DataFrame(rows, columns=["Scenario", "Measure", "Meaning", "Change", "Unit"])
    book.add("Measures", "National changes, measure by measure", _CHANGES, table, 2)


def scenarios(book: Book, view: View) -> None:
    unit = f"{_CHANGES} What is not known is empty, or has no row."
    _summaries(book, view)
    for name, change in view.scenarios().items():
        impacts = view[f"scenarios/{name}/impacts"]
        impacts = impacts[impacts["measure"].isin(list(MEASURES)) & (impacts["measure"] != "pay")]
        by_top = impacts.assign(zone=impacts["zone"].map(view.top_of))
        cuts = {view.top: (by_top, "zone")} if len(view.zones.levels) > 1 else {}
        cuts |= {key: (impacts, key) for key in ("zone", "industry")}
        for by, (rows, key) in cuts.items():
            table = rows.pivot_table("change", ["phase", "measure", key], "effect", "sum")
            table = table.reindex(columns=list(EFFECTS)).assign(net=table.sum(axis=1))
            table = _with_units(view, name, table.reset_index())
            book.add(
                f"{name[:16]} by {by}", f"{change.name}, by {by}", unit, _plain(view, table), 4
            )
        if f"scenarios/{name}/freight" in view:
            table = _plain(view, _with_units(view, name, view[f"scenarios/{name}/freight"]))
            book.add(f"{name[:16]} freight", f"{change.name}: freight", _CHANGES, table, 3)
            table = _plain(view, view[f"scenarios/{name}/freight_totals"])
            title = f"{change.name}: freight by {view.top}"
            book.add(f"{name[:16]} lorries", title, _DAILY, table, 4)
        for table, (title, note) in _SCENARIO_TABLES.items():
            rows = view.get(f"scenarios/{name}/{table}")
            if rows is not None and len(rows):
                if table == "link_loads":  # its ends are nodes, which may share a zone's code
                    rows = rows[rows["change"].abs() >= 0.5].rename(
                        columns={"origin": "from node", "destination": "to node"}
                    )
                book.add(
                    f"{name[:16]} {title}",
                    f"{change.name}: {title}",
                    note.format(view.unit),
                    _plain(view, rows),
                )


def rankings(book: Book, view: View) -> None:
    for name in (name.partition("/")[2] for name in view.names("rankings/*")):
        scores = view[f"work/scores/{name}"].pivot(
            index="alternative", columns="criterion", values="score"
        )
        table = view[f"rankings/{name}"].join(scores.add_prefix("score: "), on="alternative")
        book.add(name, f"Ranking {name}", "Rank 1 is best; ties share a rank.", _plain(view, table))


WORKBOOKS: dict[str, Callable[[Book, View], None]] = {
    fill.__name__: fill
    for fill in (
        *(local_accounts, regional_accounts, trade_flows, traffic, focus_region),
        *(multipliers, freight, scenarios, rankings),
    )
}


def write_workbook(path: Path, name: str, view: View) -> None:
    notes = ["Estimated by Filiera. The report gives the sources and how far to trust the figures."]
    if "products" in view and view["products"]["broad_sector"].any():
        notes.append(f"* marks a product that is {BROAD}.")
    notes += [f"Warning: {text}." for text in view.warnings]
    with replacing(path) as partial:
        title = f"{view.title}: {name.replace('_', ' ')}"
        book = Book(partial, title, notes, SYNTHETIC if view.about.get("synthetic") else "")
        WORKBOOKS[name](book, view)
        book.close()
