"""The cheapest routes from some nodes to all others, kept as trees and never listed."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from filiera.core.arrays import Array
from filiera.routes.network import Routes

_AT_ONCE = 200  # trees; this bounds the memory


class _Ranked(NamedTuple):
    above: Array  # by rank and tree: the rank of the node before; 0 for the root and the unreached
    link: Array  # likewise: the link that leads to it, or -1
    rank: Array  # by tree and destination


class Trees(Routes):
    """For the trips between every pair of some nodes.

    In each tree the nodes are ranked by their cost from the root, so that one pass outwards adds a
    figure up along every route, and one pass inwards loads them all.
    """

    @cached_property
    def _ranked(self) -> _Ranked:
        nodes, (best, graph) = self.destinations[0], self.network.cheapest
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
        return _Ranked(above, link, ranks)

    @cached_property
    def found(self) -> Array:
        return (self._ranked.rank == 0) | (self._at_destinations(self._ranked.link) >= 0)

    def _at_destinations(self, by_rank: Array) -> Array:
        return np.take_along_axis(by_rank, self._ranked.rank.T, 0).T

    def _added_along(self, by_link: Array) -> Array:
        above, link, ranks = self._ranked
        sums, tree = np.r_[by_link, 0][link], np.arange(len(ranks))
        for rank in range(1, len(sums)):
            sums[rank] += sums[above[rank], tree]
        return self._at_destinations(sums)

    def load(self, trips: Array) -> Array:
        above, link, ranks = self._ranked
        passing, tree = np.zeros(link.shape), np.arange(len(ranks))
        np.add.at(passing, (ranks, tree[:, None]), trips)
        for rank in range(len(passing) - 1, 0, -1):
            passing[above[rank], tree] += passing[rank]
        return np.bincount(link.ravel() + 1, passing.ravel(), len(self.network.links) + 1)[1:]
