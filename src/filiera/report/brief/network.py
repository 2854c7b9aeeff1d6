"""The change in freight: by mode, on the roads, at the gateways and in each zone."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from filiera.core.words import capital, moves
from filiera.report.brief.links import LORRIES, railways_of, roads_of
from filiera.report.brief.parts import Section, Table, column, in_order
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import MODES, WITHOUT, level_name, size_in_words
from filiera.scenarios.shocks.registry import changes_transport

_PLACES_LISTED = 10  # in a document on transport; others leave them to the page


def freight_in_brief(result: ScenarioResult) -> str:
    driven, emitted = result.change["lorry_km"], result.change["co2_tonnes"]
    if max(abs(driven), abs(emitted)) < 1:
        return "Freight does not change."
    whole = result.change["whole_co2_tonnes"]
    yearly = "" if result.is_an_event else " a year"
    carbon = f"CO2 from freight {moves(emitted)} by {size_in_words(emitted)} tonnes{yearly}"
    if abs(whole - emitted) > 0.1 * abs(emitted):
        carbon += " inside the study area. With the journeys outside it, CO2 "
        carbon += f"{moves(whole)} by {size_in_words(whole)} tonnes"
    return (
        f"Lorries drive {size_in_words(driven)} km {moves(driven, 'more', 'less')}{yearly}, "
        f"inside the study area and outside it. {carbon}."
    )


def spending_and_revenue(result: ScenarioResult) -> list[str]:
    """What a change in transport costs senders, and what it raises. Empty if it is neither."""
    if not any(map(changes_transport, result.scenario.shocks)):
        return []
    spent, raised = (result.change.get(measure, 0) for measure in ("transport_cost", "tolls"))
    yearly = " a year" * (not result.is_an_event)
    sentences = [
        f"Senders spend {size_in_words(spent)} euro {moves(spent, 'more', 'less')}{yearly} on "
        "transport, tolls included.",
        f"Revenue from tolls and charges, inside the study area and outside it, {moves(raised)} "
        f"by {size_in_words(raised)} euro{yearly}.",
    ]
    said = " ".join(text for text, euro in zip(sentences, (spent, raised)) if abs(euro) >= 1)
    return [said] if said else []


def network(result: ScenarioResult) -> Section:
    roads, railways = roads_of(result), railways_of(result)
    text = [freight_in_brief(result), *spending_and_revenue(result)]
    if "closure_cost" in result.change:
        text.append(
            "The cost of the closure also counts the goods' time, and what senders lose by using "
            "another mode or port. So it differs from the change in their spending."
        )
        if result.change["lorry_km"] <= -1:
            text.append(
                "Lorries can drive less despite the detours, because some goods change their "
                "mode, port or supplier."
            )
    if roads.changed.empty:
        text.append("No road's traffic changes.")
    tables = [*roads.tables(), _modes(result), *_gateways(result), _lorry_trips(result)]
    maps = [links.map() for links in (roads, railways) if len(links.changed)]
    return Section("network", "Freight on the roads and railways", text, tables, maps)


def _gateways(result: ScenarioResult) -> Iterator[Table]:
    if len(gateways := result.table("gateways")):
        tonnes = gateways.groupby("gateway")[["base", "change"]].sum() / 1e3
        tonnes.index = tonnes.index.str.replace("-", " ")
        title = "Exports and imports through ports and border crossings"
        table = _compared("gateways", title, "Port or crossing", tonnes, "thousand tonnes a year")
        yield replace(table, listed=_PLACES_LISTED if result.is_about_transport else 0)


def _lorry_trips(result: ScenarioResult) -> Table:
    totals, top = result.table("freight_totals"), level_name(result.tables.zones.top)
    daily = totals[totals["measure"] == "lorries_a_day"].groupby("zone")[["base", "change"]].sum()
    daily.index = result.zone_names[daily.index]
    table = _compared("lorries", f"Lorry trips by {top}", capital(top), daily, LORRIES)
    note = "Loaded and empty lorries are counted, and so are those that only pass through."
    return replace(table, note=note, listed=_PLACES_LISTED if result.is_about_transport else 0)


def _without_noise(change: pd.Series) -> pd.Series:
    """A ten-thousandth of the largest change is shown as none."""
    return change.mask(change.abs() < 1e-4 * change.abs().max(), 0)


def _modes(result: ScenarioResult) -> Table:
    sums = result.table("freight").groupby(["measure", "mode"])[["base", "change"]].sum()
    used = [mode for mode in MODES if sums.loc["tonnes"].reindex([mode]).fillna(0).any(axis=None)]
    tonnes, carried, emitted = (sums.loc[m].loc[used] for m in ("tonnes", "tonne_km", "co2_tonnes"))
    columns = [
        column("Change in freight", "million tonne-km a year", carried["change"] / 1e6),
        column(WITHOUT, "million tonne-km a year", carried["base"] / 1e6, "amount"),
        column("Change in goods carried", "thousand tonnes a year", tonnes["change"] / 1e3),
        column("Change in CO2", "tonnes a year", emitted["change"]),
    ]
    names = [capital(MODES[mode]) for mode in used]
    note = "Only the way inside the study area is counted, for exports, imports and transit too."
    return Table("modes", "Freight by mode", "Mode", names, columns, note, "bars")


def _compared(key: str, title: str, heading: str, rows: pd.DataFrame, unit: str) -> Table:
    rows = in_order(rows.assign(change=_without_noise(rows["change"])), "change")
    columns = [
        column("Change", unit, rows["change"]),
        column(WITHOUT, unit, rows["base"], "amount"),
    ]
    return Table(key, title, heading, rows.index.tolist(), columns)
