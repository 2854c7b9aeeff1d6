"""Shocks to the links of the networks: new, closed, slowed, dearer or tolled."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.core.arrays import Array
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer, fold
from filiera.places.geography import locate_crossings, nearest, place_of
from filiera.routes.layout import Networks, new_links, price_links
from filiera.routes.network import Network
from filiera.routes.service import COMBINED, RAIL, ROAD
from filiera.routes.supply import Supply
from filiera_schemas.study.scenarios import Shock
from filiera_schemas.study.transport_shocks import LinkShock, ServiceShock, TransportShock
from filiera_schemas.vocabulary import MODES

_SAME_PLACE_KM = 0.001


def changed_networks(
    supply: Supply, places: Gazetteer, shocks: Sequence[Shock]
) -> dict[int, Networks]:
    """A network that no shock touches stays the same object, and keeps its routes."""
    networks = dict(supply.networks)
    for shock in shocks:
        if isinstance(shock, LinkShock) or (isinstance(shock, ServiceShock) and shock.shuttle):
            networks |= _with_link(supply, networks, places, shock)
    networks[ROAD] = _with_capacities(networks[ROAD], shocks)
    for shock in shocks:
        if isinstance(shock, TransportShock) and shock.links:
            networks |= _on_links(networks, shock)
        elif isinstance(shock, TransportShock) and shock.through:
            networks |= _through(networks, places, shock)
    return networks


def _with_link(
    supply: Supply,
    networks: dict[int, Networks],
    places: Gazetteer,
    shock: LinkShock | ServiceShock,
) -> dict[int, Networks]:
    """A shuttle carries lorries and trains. A road of the modes named may be a bridge.

    Its ends are the centres of the zones named. One that is off the network gets a node of its own,
    with an access link to the nearest node of the base year.
    """
    codes = [place_of(end, places, "A scenario's new link") for end in shock.between]
    sites, what = places.zones.table.set_index("zone").loc[codes], places.names_of(codes)
    if isinstance(shock, ServiceShock):
        modes, toll, ferry = [ROAD, RAIL, COMBINED], 0.0, True
        km = locate_crossings([shock], places)["km"].iloc[0]
    elif sites["island"].nunique() > 1 and not shock.bridge:
        raise InputError(
            f"The link {what} crosses the sea.\n"
            "Give `bridge: true` for a bridge or tunnel, or use a `service` for a ship.",
            field="bridge",
            in_form=f"The link {what} crosses the sea.\n"
            "Tick this for a bridge or tunnel, or choose a new sea service for a ship.",
        )
    else:
        modes, toll, ferry, km = [MODES.index(m) for m in shock.modes], shock.toll, False, shock.km
    found, layout = {}, supply.layout
    sites = sites.assign(node=[f"new: {code}" for code in codes], border=False, country="")
    sites = sites.assign(leaf=nearest(sites, layout.finest))
    for mode in modes:
        usual = supply.networks[mode].home if mode in networks else None
        nodes, away = usual.join(sites) if usual else (np.zeros(2, int), np.zeros(2))
        if not usual or nodes[0] == nodes[1] or np.isinf(away).any():
            raise InputError(
                f"The link {what} has both ends at one node of the {MODES[mode]} network, or "
                "one where there is none.\nChoose other ends, or other `modes`.",
                field="between",
            )
        home, ends, rates = networks[mode].home, [], layout.rates[MODES[mode]]
        for end, node in enumerate(usual.nodes["node"].iloc[nodes]):
            site, at_node = sites.iloc[[end]], away[end] < _SAME_PLACE_KM
            ends.append(node if at_node else site["node"].iloc[0])
            if not home.nodes["node"].eq(ends[-1]).any():
                way = _two_way(ends[-1], node, layout.detour * away[end]).assign(
                    link=f"access: {codes[end]}",
                    name=f"access: {site['name'].iloc[0]}",
                    ferry=False,
                )
                home = home.with_links(price_links(way, rates, layout.settings))
                site = site.filter(home.nodes.columns)
                home = replace(home, nodes=pd.concat([home.nodes, site], ignore_index=True))
        name = "new: " + " - ".join(sorted(sites["name"]))
        new = _two_way(ends[0], ends[1], km).assign(
            link=_unused("new: " + "-".join(codes), home), name=name, ferry=ferry
        )
        new = price_links(new, rates, layout.settings).assign(toll=toll)
        found[mode] = networks[mode]._replace(home=home.with_links(new))
    return found


def _two_way(start: str, end: str, km: float) -> pd.DataFrame:
    return new_links(np.array([start, end]), np.array([end, start]), km).assign(local=False)


def _unused(code: str, network: Network) -> str:
    """A second link between the same two places has a code of its own."""
    codes = network.links["link"]
    taken = codes[(codes == code) | codes.str.startswith(f"{code} (")].nunique()
    return f"{code} ({taken + 1})" if taken else code


def _with_capacities(roads: Networks, shocks: Sequence[Shock]) -> Networks:
    changes = [s for s in shocks if isinstance(s, TransportShock) and s.capacity_percent]
    if not changes:
        return roads
    links, factor = roads.home.links, np.ones(len(roads.home.links))
    capacity = links.reindex(columns=["capacity"])["capacity"].to_numpy(float)
    for shock in changes:
        named = roads.home.named(shock.links)[0] & ("road" in shock.modes)
        factor += named * shock.capacity_percent / 100
        left = (capacity * factor > 0)[named].all() and shock.capacity_percent > -100
        if not named.any() or not left:
            raise InputError(
                f"`capacity_percent` on {listed(shock.links)} needs roads that have a capacity, "
                "and must leave them some.\nGive it under freight.network.congestion, or close "
                "the link with `closed: true`."
            )
    links = links.assign(capacity=capacity * factor)
    return roads._replace(home=replace(roads.home, links=links))


def _on_links(networks: dict[int, Networks], shock: TransportShock) -> dict[int, Networks]:
    found, unknown = {}, {fold(label): label for label in shock.links}
    for mode in _modes(networks, shock):
        both = []
        for network in networks[mode][:2]:
            named, met = network.named(shock.links)
            unknown = {key: label for key, label in unknown.items() if key not in met}
            both.append(_changed(network, named, shock))
        found[mode] = networks[mode]._replace(home=both[0], abroad=both[1])
    if unknown:
        raise networks[ROAD].home.unknown_links(list(unknown.values()), listed(shock.modes))
    return found


def _through(
    networks: dict[int, Networks], places: Gazetteer, shock: TransportShock
) -> dict[int, Networks]:
    by_leaf, found = places.cover(shock.through, places.zones.finest), {}
    for mode in _modes(networks, shock):
        home = networks[mode].home
        share = by_leaf[home.nodes["leaf"].to_numpy(int)][home.ends].mean(0)
        found[mode] = networks[mode]._replace(home=_changed(home, share, shock))
    return found


def _modes(networks: dict[int, Networks], shock: TransportShock) -> list[int]:
    return [mode for mode in networks if MODES[mode] in shock.modes]


def _changed(network: Network, share: Array, shock: TransportShock) -> Network:
    """`share` is how much of each link the shock touches."""
    if not share.any():
        return network
    links = network.links
    return replace(
        network,
        links=links.assign(
            more_hours=links["more_hours"] + share * links["hours"] * shock.time_percent / 100,
            more_euro=links["more_euro"] + share * links["euro"] * shock.cost_percent / 100,
            toll=links["toll"] + share * shock.toll,
            closed=links["closed"] | ((share > 0) & shock.closed),
        ),
    )
