"""The cheapest routes from some nodes to all others, kept as trees and never listed."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse.csgraph import dijkstra

from filiera.core.arrays import Array
from filiera.routes.network import Network

_AT_ONCE = 200  # trees; this bounds the memory


@dataclass(frozen=True, eq=False)
class Trees:
    """In each tree the nodes are ranked by their cost from the root, so that one pass outwards adds
    a figure up along every route, and one pass inwards loads them all."""

    above: Array  # by rank and tree: the rank of the node before; 0 for the root and the unreached
    link: Array  # likewise: the link that leads to it, or -1
    rank: Array  # by tree and destination
    link_count: int

    @classmethod
    def between(cls, network: Network, nodes: Array) -> Self:
        best, graph = network.cheapest
        link_of = graph.copy()
        link_of.data = best + 1.0  # both are in the order of their ends
        above, link = np.zeros((2, graph.shape[0], len(nodes)), np.int32)
        ranks = np.zeros((len(nodes), len(nodes)), np.int32)
        for start in range(0, len(nodes), _AT_ONCE):
            some = slice(start, start + _AT_ONCE)
            cost, before = dijkstra(graph, indices=nodes[some], return_predecessors=True)
            order = cost.argsort(1)
            rank = np.empty_like(order)
            np.put_along_axis(rank, order, np.arange(order.shape[1]), 1)
            before = np.take_along_axis(before, order, 1)
            reached = before >= 0
            above[:, some] = (np.take_along_axis(rank, before * reached, 1) * reached).T
            arrives_by = np.full(before.shape, -1)
            arrives_by[reached] = link_of[before[reached], order[reached]] - 1
            link[:, some], ranks[some] = arrives_by.T, rank[:, nodes]
        return cls(above, link, ranks, len(network.links))

    @property
    def found(self) -> Array:
        return (self.rank == 0) | (self._at_destinations(self.link) >= 0)

    def _at_destinations(self, by_rank: Array) -> Array:
        return np.take_along_axis(by_rank, self.rank.T, 0).T

    def along(self, by_link: Array) -> Array:
        """By origin and destination."""
        sums, tree = np.r_[by_link, 0][self.link], np.arange(len(self.rank))
        for rank in range(1, len(sums)):
            sums[rank] += sums[self.above[rank], tree]
        return self._at_destinations(sums)

    def load(self, trips: Array) -> Array:
        """By link, from trips by origin and destination."""
        passing, tree = np.zeros(self.link.shape), np.arange(len(self.rank))
        np.add.at(passing, (self.rank, tree[:, None]), trips)
        for rank in range(len(passing) - 1, 0, -1):
            passing[self.above[rank], tree] += passing[rank]
        return np.bincount(self.link.ravel() + 1, passing.ravel(), self.link_count + 1)[1:]
