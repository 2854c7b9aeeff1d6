"""Whether a network can serve the study's zones. The margins are assumptions."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from filiera.core import ledger
from filiera.core.arrays import Array
from filiera.core.errors import InputError, listed
from filiera.places.geography import EARTH_KM, km_apart, nearest, on_sphere
from filiera.reading.plausibility import CONFIRM
from filiera.routes.network import Network, nearest_ashore
from filiera_schemas.study.freight import Graph, NetworkSettings
from filiera_schemas.study.table import Table

_NEAR_KM = 50


def _reach(zones: pd.DataFrame) -> Array:
    """How far from its centre a zone may be served: as far as its neighbour, and a little more."""
    points = on_sphere(zones)
    neighbour = KDTree(points).query(points, k=2)[0][:, 1] * EARTH_KM
    radius = np.sqrt(zones["area_km2"].to_numpy(float) / np.pi)
    return _NEAR_KM + np.fmax(np.where(np.isfinite(neighbour), neighbour, 0), radius)


def refuse_if_far(sites: pd.DataFrame, zones: pd.DataFrame, table: Table) -> None:
    """Nodes or terminals of which none is near any of the finest zones."""

    def beyond_reach(points: pd.DataFrame) -> Array:
        return km_apart(zones, points.iloc[nearest(zones, points)]) - _reach(zones)

    if table.confirmed or sites.empty or (beyond_reach(sites) <= 0).any():
        return
    km = km_apart(zones, sites.iloc[nearest(zones, sites)])
    swapped = (beyond_reach(sites.rename(columns={"lon": "lat", "lat": "lon"})) <= 0).any()
    cure = "Swap the two columns" if swapped else "Check their signs and their coordinate system"
    raise InputError(
        f"{table.label}, columns lon and lat: every position is far from every zone. The nearest "
        f"is {km.min():,.0f} km from {zones['zone'].iloc[km.argmin()]}.\n{cure}, {CONFIRM}"
    )


def check_coverage(
    nodes: pd.DataFrame, links: pd.DataFrame, zones: pd.DataFrame, settings: Graph, key: str
) -> None:
    """`nodes` and `links` are those inside the study's country, and `zones` are the finest."""
    refuse_if_far(nodes, zones, settings.nodes)
    if links.empty:
        return
    label = settings.links.label
    nodes = nodes.assign(island=zones["island"].to_numpy()[nearest(nodes, zones)])
    network = Network(nodes.reset_index(drop=True), links, 0)
    joined, with_a_way_back = (network.largest_pieces(how).sum() for how in ("weak", "strong"))
    if 2 * with_a_way_back < joined:
        first = links.iloc[0]
        raise InputError(
            f'{label}: most links, such as "{first["origin"]}" to "{first["destination"]}", have '
            f"no route back.\nSet {key}.two_way to true if each row is both directions, or add "
            "the missing links."
        )
    ledger.record(f"{label}: nodes off the main network, which no zone joins", ~network.main)
    if isinstance(settings, NetworkSettings) and not settings.local_roads:
        _refuse_unserved_zones(network, zones, settings, key)


def _refuse_unserved_zones(
    roads: Network, zones: pd.DataFrame, settings: NetworkSettings, key: str
) -> None:
    """A zone may lie halfway along a link. An island with no node is given roads of its own."""
    if settings.links.confirmed:
        return
    start, end = (roads.nodes.iloc[at] for at in roads.ends)
    on_land = roads.main[roads.ends].all(0) & (
        start["island"].to_numpy() == end["island"].to_numpy()
    )
    allowed = 2 * _reach(zones) + km_apart(start, end)[on_land].max(initial=0) / 2
    to_main, to_any = roads.join(zones)[1], nearest_ashore(zones, roads.nodes)[1]
    served = np.isfinite(to_main)
    cut_off = served & (to_main > to_any + _reach(zones))
    for unserved, problem in (
        (cut_off, "the roads near {} have no route to and from the rest"),
        (served & (to_main > allowed), "the roads do not come near {}"),
    ):
        if unserved.any():
            raise InputError(
                f"{settings.links.label}: {problem.format(listed(zones['zone'][unserved]))}, so "
                f"lorries would drive up to {to_main[unserved].max():,.0f} km to join the network."
                f"\nAdd the missing links, or set {key}.local_roads to true, {CONFIRM}"
            )
