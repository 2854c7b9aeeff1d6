"""The results in a few plain sentences."""

import textwrap
from collections.abc import Iterator

from filiera.core.errors import listed
from filiera.core.words import capital, joined
from filiera.report.brief.words import number, with_article
from filiera.report.view import SYNTHETIC, View


def economy(view: View) -> list[str]:
    names = view.zone_names.map(with_article) if view.of_countries else view.zone_names
    zone, name, unit = view.focus, names[view.focus], view.unit
    accounts = view[f"accounts/{view.top}"].query("flow == 'output'")
    made = accounts[accounts["zone"] == zone].set_index("product")["value"]
    largest = made[view.goods][lambda value: value > 0].nlargest(3).index
    goods = view["products"].set_index("product").loc[largest]
    main = f"Its main goods are {joined(f'“{good}”' for good in goods['name'])}."
    if goods["broad_sector"].all() and not view.of_countries:  # a country's are in its own table
        main += " That is a guess, as only their broad sectors are counted by place."
    totals = view[f"trade_totals/{view.top}"].query("products == 'all' and zone == @zone")
    totals = totals.set_index("measure")
    own, sold = totals.loc["self_sufficiency"], totals.loc["interregional_exports"]
    whole, others = (
        ("the study's countries", "the study's other countries")
        if view.of_countries
        else ("the country", "the rest of the country")
    )
    lines = [
        f"{capital(name)} makes {number(made.sum())} {unit} of goods and services a year, "
        f"{made.sum() / accounts['value'].sum():.0%} of the output of {whole}. "
        + (main if len(goods) else "")
    ]
    trade = view[f"trade/{view.top}"].query(
        "origin == @zone and destination != @zone and value > 0"
    )
    if len(trade):
        buyers = names[trade.groupby("destination")["value"].sum().nlargest(3).index]
        # Trade between countries is given, and has no interval.
        bounds = [
            f" (80% interval {number(sold['low'])} to {number(sold['high'])})",
            f" ({own['low']:.0%} to {own['high']:.0%})",
        ]
        sales, share = ["", ""] if view.of_countries else bounds
        lines.append(
            f"It sells {number(sold['value'])} {unit} to {others}{sales}, most of all to "
            f"{joined(buyers)}. Of what it buys in {whole}, {own['value']:.0%} is local{share}."
        )
    if "freight" in view:
        moved = view[f"freight_totals/{view.top}"].query("zone == @zone").set_index("movement")
        modes = view["freight_bands"].query("scope == 'domestic'").groupby("mode")["tonnes"].sum()
        tonnes, lorries = moved["tonnes"] / 1e6, moved["lorries_a_day"]
        lines.append(
            f"It sends or receives {number(tonnes.drop('through').sum())} million tonnes a year, "
            f"in {number(lorries.drop('through').sum())} lorry trips a working day. "
            f"Another {number(lorries['through'])} lorries pass through. Freight within {whole} is "
            f"{number(modes.sum() / 1e6)} million tonnes, "
            f"{modes['road'] / modes.sum():.0%} by road."
        )
    return lines


def rankings(view: View) -> Iterator[str]:
    for name in view.names("rankings/*"):
        table, label = view[name], name.partition("/")[2]
        leaders = table[table["rank"] <= 3]
        first = listed((f"{row.rank}. {row.alternative}" for row in leaders.itertuples()), 6)
        place = "Second" if (table["rank"] == 1).sum() == 1 else "First"
        doubt = f" {place} place is not clear-cut." * bool((table["choice"] == "tied").any())
        yield f'In the ranking "{label}": {first}.{doubt}'


def summary(view: View) -> str:
    """What a run ends with."""
    built = []
    if "zones" in view:
        sizes = listed(f"{level} ({len(view.zones.at(level)):,})" for level in view.zones.levels)
        built.append(f"accounts of {len(view.products)} products by {sizes}; trade and multipliers")
    counts = {"freight": "freight" in view, "traffic link": "traffic_link" in view}
    built += [name for name, there in counts.items() if there]
    many = {"scenarios": len(view.scenarios()), "rankings": len(view.names("rankings/*"))}
    built += [f"{name} ({count})" for name, count in many.items() if count]
    warnings = view.warnings
    lines = [
        f"Built {view.title}: {'; '.join(built)}. All checks passed ({len(view['checks'])}).",
        *([SYNTHETIC] if view.about.get("synthetic") else []),
        *(economy(view) if "zones" in view else []),
        *list(rankings(view))[:2],
        *(f"Warning: {text.removesuffix('.')}." for text in warnings[:5]),
        *([f"{len(warnings) - 5} more warnings are in the report."] if len(warnings) > 5 else []),
    ]
    wrapped = [
        textwrap.fill(line, 100, subsequent_indent="  ", break_on_hyphens=False) for line in lines
    ]
    if many["scenarios"]:
        wrapped.append(f"Each scenario's document is in {view.path / 'exports/scenarios'}")
    return "\n".join([*wrapped, f"Open {view.path / 'report.html'}"]) + "\n"
