"""Where a change to the network lies, for the form's map."""

from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from filiera.app.session import Session
from filiera.core.names import fold
from filiera.places.geography import km_apart, nearest
from filiera.report.view import View
from filiera.scenarios.network.new_links import ends_of, joining_points
from filiera.scenarios.network.stretches import far_ends, length_km, road_numbers_of, stretch
from filiera.scenarios.shocks.tariff import own_countries
from filiera_schemas.study.freight import Mode
from filiera_schemas.study.transport_shocks import TransportShock
from filiera_schemas.vocabulary import MODES

_SHORTEST_WAY_KM = 0.05  # a shorter way to the network is not worth a mention
_SHORTEST_PART_KM = 20  # less of a road in a country is likely to lie just over its border


class _NewLink(BaseModel):
    between: tuple[str, str]
    modes: list[Mode]


def sketch_of(session: Session, asked: Any) -> dict[str, Any]:
    """`asked` is a shock to a numbered road, or the `between` and `modes` of a new link."""
    if isinstance(asked, dict) and "road" in asked:
        links = session.view["link_loads"]
        links = links[stretch(links, TransportShock.model_validate(asked), session.view.places)]
        return {"links": links["link"].unique().tolist(), "km": length_km(links)}
    return _new_link(session, _NewLink.model_validate(asked))


def _new_link(session: Session, link: _NewLink) -> dict[str, Any]:
    """The straight line, and the way from each end to the network of the first mode."""
    ends = ends_of(link.between, session.view.places)
    sketch = {"km": km_apart(ends[:1], ends[1:])[0], "ways": []}
    model = session.base_year.require_transport("A new link").model
    supply = model.supply.free_flowing
    if link.modes and (networks := supply.networks.get(MODES.index(link.modes[0]))):
        points = joining_points(networks, ends)
        sketch["ways"] = [
            {"end": end, "to": [lon, lat], "km": supply.layout.detour * km}
            for end, (lon, lat, km) in enumerate(points[["lon", "lat", "km"]].to_numpy())
            if _SHORTEST_WAY_KM < km < np.inf
        ]
    return sketch


def numbered_roads(view: View) -> list[dict[str, Any]]:
    """Each with its km. One that runs in several of the study's countries has `parts` too."""
    links = view["link_loads"]
    numbers = road_numbers_of(links)
    if view.of_countries:
        links = links.assign(country=_countries(links, view))
    towns = view.zones.at(view.zones.finest)
    towns = towns.assign(country=towns["zone"].map(view.top_of))
    roads = []
    for number, rows in numbers.groupby(numbers):
        road = links.iloc[rows.index.unique()]
        parts = _parts(road, towns) if view.of_countries else []
        roads.append({"road": number, "km": length_km(road), "parts": parts * (len(parts) > 1)})
    return roads


def _countries(links: pd.DataFrame, view: View) -> pd.Series:
    """Of the study's own: the one that has both ends of a link, if any. A node that names no
    country lies in that of the nearest zone."""
    nodes, finest = view["work/nodes"].query("mode == 'road'"), view.zones.at(view.zones.finest)
    named = nodes["country"].fillna("").map(fold)
    near = finest["zone"].map(view.top_of).to_numpy()[nearest(nodes, finest)]
    by_node = dict(zip(nodes["node"], named.map(own_countries(view)).where(named != "", near)))
    first, last = links["origin"].map(by_node), links["destination"].map(by_node)
    return first.where(first == last)


def _parts(road: pd.DataFrame, towns: pd.DataFrame) -> list[dict[str, Any]]:
    """One for each country. If the road leaves a country and comes back, each run there is a part,
    with the towns `near` its ends. A single stretch would take in the road abroad."""
    parts, joined_in = [], _runs(road)
    for country, links in road.groupby("country"):
        runs = [run for _, run in links.groupby(_runs(links)) if length_km(run) > _SHORTEST_PART_KM]
        joined_abroad = joined_in[[run.index[0] for run in runs]].duplicated().any()
        ends = far_ends(links)
        if joined_abroad or km_apart(ends[:1], ends[1:])[0] > length_km(links):
            own = towns[towns["country"] == country]
            for run in runs:
                near = own["name"].iloc[nearest(far_ends(run), own)]
                parts.append(_part(str(country), run, near.unique().tolist()))
        elif length_km(links) > _SHORTEST_PART_KM:
            parts.append(_part(str(country), links, []))
    return parts


def _part(country: str, links: pd.DataFrame, near: list[str]) -> dict[str, Any]:
    ends = far_ends(links).round(4).values.tolist()
    return {"country": country, "km": length_km(links), "ends": ends, "near": near}


def _runs(links: pd.DataFrame) -> pd.Series:
    """By link: a number that it shares with all those to which the links join it."""
    nodes = pd.factorize(pd.concat([links["origin"], links["destination"]]))[0].reshape(2, -1)
    graph = sparse.csr_array((np.ones(len(links)), tuple(nodes)), (nodes.max() + 1,) * 2)
    return pd.Series(connected_components(graph, directed=False)[1][nodes[0]], links.index)
