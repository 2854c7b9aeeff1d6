"""A new road or railway: where it runs, how it joins the network, and what it carries."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from filiera.places.link_positions import POSITIONS
from filiera.report.brief.links import TONNES, Loads, drawn, railways_of, roads_of
from filiera.report.brief.parts import LinkMap, Section, Table, column
from filiera.report.brief.result import ScenarioResult
from filiera.report.brief.words import number, size_in_words
from filiera.scenarios.shocks import link

_LEAST_AROUND = 0.5  # degrees of the old network that are drawn on each side


def new_link(result: ScenarioResult) -> Iterator[Section]:
    if not link.KIND.among(result.scenario.shocks):
        return
    networks = {"road": roads_of(result), "railway": railways_of(result)}
    built = {kind: loads for kind, loads in networks.items() if len(_named(loads, "new"))}
    if built:
        text = [_in_words(kind, loads) for kind, loads in built.items()]
        tables = [_table(kind, loads) for kind, loads in built.items()]
        maps = [_map(kind, loads) for kind, loads in built.items()]
        yield Section("new-link", f"The new {' and '.join(built)}", text, tables, maps)


def _named(loads: Loads, prefix: str) -> pd.DataFrame:
    """The model names a new link "new: …", and a way from it to the network "access: …"."""
    return loads.stretches[loads.stretches["label"].str.startswith(f"{prefix}: ")]


def _in_words(kind: str, loads: Loads) -> str:
    new, access = _named(loads, "new"), _named(loads, "access")
    carried = (new["base"] + new["change"]).max()
    which = "The new" if len(new) == 1 else "The busiest new"
    load = f"{number(carried)} {loads.unit}"
    if loads.unit == TONNES:  # 1,240 thousand is hard to read
        load = f"{size_in_words(1e3 * carried)} tonnes a year"
    text = f"{which} {kind} carries {load}."
    if access.empty:
        return f"{text} Its ends lie on the network."
    return (
        f"{text} The model adds {number(access['km'].sum())} km to join it to the existing "
        f"{kind}s. Freight pays for that distance, but the cost of building it is not added."
    )


def _table(kind: str, loads: Loads) -> Table:
    rows = pd.concat([_named(loads, "new"), _named(loads, "access")])
    columns = [
        column("Length", "km", rows["km"], "amount"),
        column("Traffic", loads.unit, rows["base"] + rows["change"], "amount"),
    ]
    return Table(f"new-{kind}", f"The new {kind}", "Stretch", rows["name"].tolist(), columns)


def _map(kind: str, loads: Loads) -> LinkMap:
    new, access = _named(loads, "new"), _named(loads, "access")
    built = pd.concat([new, access])
    corners = built[POSITIONS].to_numpy(float).reshape(-1, 2)
    around = max(np.ptp(corners, axis=0).max(), _LEAST_AROUND)
    low, high = corners.min(0) - 2 * around, corners.max(0) + 2 * around
    old = loads.stretches.drop(built.index)
    ends = old[POSITIONS].to_numpy(float).reshape(-1, 2, 2)
    near = ((ends > low) & (ends < high)).all(2).any(1)
    return LinkMap(
        f"new-{kind}",
        f"The new {kind}, and its ways to the network",
        "",
        f"The new {kind} is yellow, its ways to the network are dashed, and the existing {kind}s "
        "are grey. Each is drawn as a straight line between its ends.",
        drawn(old[near], valued=False),
        drawn(new, valued=False),
        drawn(access, valued=False),
    )
