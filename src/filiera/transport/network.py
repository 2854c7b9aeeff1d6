"""Shortest routes on a road network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from filiera.core.arrays import Array, positions, ratio
from filiera.transport.geography import nearest, on_sphere, straight_km


@dataclass(frozen=True)
class Routes:
    """Between every two points, each joined to its nearest node. Pairs run origin by origin."""

    nodes: pd.DataFrame  # node, lon, lat
    links: pd.DataFrame  # link, origin, destination, km; one row a direction
    points: pd.DataFrame

    @cached_property
    def ends(self) -> Array:
        return np.array(
            [positions(self.links[e], self.nodes["node"]) for e in ("origin", "destination")]
        )

    @cached_property
    def connectors(self) -> Array:
        """Each island's points join its main piece of network, and not a stray fragment."""
        graph = sparse.csr_array(
            (np.ones(len(self.links)), tuple(self.ends)), (len(self.nodes),) * 2
        )
        piece, islands = (
            connected_components(graph, directed=False)[1],
            self.points["island"].to_numpy(),
        )
        node_island, found = (
            islands[nearest(self.nodes, self.points)],
            nearest(self.points, self.nodes),
        )
        for island in np.unique(node_island):
            ashore = node_island == island
            main = np.flatnonzero(ashore & (piece == np.bincount(piece[ashore]).argmax()))
            found[islands == island] = main[
                nearest(self.points[islands == island], self.nodes.iloc[main])
            ]
        return found

    @cached_property
    def _searched(self) -> tuple[Array, Array, sparse.csr_array]:
        order = np.argsort(self.links["km"].to_numpy(), kind="stable")
        _, first = np.unique(self.ends[:, order], axis=1, return_index=True)
        best, shape = order[first], (len(self.nodes),) * 2  # the shortest of parallel links
        at = tuple(self.ends[:, best].astype(np.int32))
        graph = sparse.csr_array((self.links["km"].to_numpy()[best] + 1e-9, at), shape)
        km, before = dijkstra(graph, indices=self.connectors, return_predecessors=True)
        return km[:, self.connectors], before, sparse.csr_array((best + 1, at), shape)

    @property
    def km(self) -> Array:
        """Infinite where no route leads."""
        return self._searched[0]

    @cached_property
    def incidence(self) -> sparse.csr_array:
        """Which links each pair uses, traced back from all destinations at once."""
        _, before, link_number = self._searched
        count = len(self.points)
        pair, node = np.arange(count**2), np.tile(self.connectors, count)
        pairs, links = [pair[:0]], [pair[:0]]
        while (onward := before[pair // count, node] >= 0).any():
            pair, node = pair[onward], node[onward]
            previous = before[pair // count, node]
            pairs.append(pair)
            links.append(link_number[previous, node] - 1)
            node = previous
        at = np.concatenate(pairs), np.concatenate(links)
        return sparse.csr_array((np.ones(len(at[0])), at), (count**2, len(self.links)))

    def load(self, trips: Array) -> Array:
        return self.incidence.T @ trips.ravel()

    def share_on(self, links: Array) -> Array:
        """The share of each pair's route that lies on some links, given as weights from 0 to 1."""
        km = self.links["km"].to_numpy()
        return ratio(self.incidence @ (km * links), self.incidence @ km).reshape(self.km.shape)


def neighbour_network(points: pd.DataFrame, ports: pd.DataFrame, detour: float) -> Routes:
    """For want of a network: links between points with no other between them (a Gabriel graph)."""
    km = straight_km(on_sphere(points), on_sphere(points))
    island = points["island"].to_numpy()
    squared = np.where(island[:, None] == island, km**2, np.inf)
    linked = np.array(
        [row <= (row[:, None] + squared).min(0) * (1 + 1e-9) + 1e-6 for row in squared]
    )
    linked &= np.isfinite(squared) & ~np.eye(len(km), dtype=bool)
    shuttles = ports[ports["shuttle"]]
    apart = island[:, None] != shuttles["island"].to_numpy()
    quays = (straight_km(on_sphere(points), on_sphere(shuttles)) + 1e6 * apart).argmin(0)
    linked[quays, quays[np.arange(len(quays)) ^ 1]] = True
    codes, (start, end) = points["zone"].to_numpy(object), np.nonzero(linked | linked.T)
    links = pd.DataFrame({"origin": codes[start], "destination": codes[end]}, dtype="str")
    links = links.assign(
        link=links["origin"] + "-" + links["destination"], km=detour * km[start, end]
    )
    return Routes(points[["zone", "lon", "lat"]].rename(columns={"zone": "node"}), links, points)
