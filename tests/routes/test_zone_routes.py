"""Lorries routed between the finest zones."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from filiera.routes.network import Network, Routes
from filiera.routes.trees import Trees
from filiera.routes.zone_routes import LoadingPoints, ZoneRoutes


def network_of(origins, destinations, km, nodes):
    links = pd.DataFrame({"origin": origins, "destination": destinations, "km": km, "euro": km})
    links = links.assign(hours=0.0, more_hours=0.0, more_euro=0.0, toll=0.0, closed=False)
    return Network(pd.DataFrame({"node": range(nodes)}), links, 0)


@pytest.mark.parametrize("seed", range(4))
def test_trees_agree_with_routes_traced_one_by_one(seed):
    """The networks are one-way, with twin links and with nodes that cannot be reached."""
    rng = np.random.default_rng(seed)
    start = rng.integers(0, 40, 110)
    network = network_of(start, (start + rng.integers(1, 6, 110)) % 40, rng.random(110) + 0.1, 40)
    nodes, trips = rng.integers(0, 40, 12), rng.random((12, 12))
    trees = Trees.between(network, nodes[:, None], nodes)
    routes = Routes.between(network, nodes[:, None], nodes)
    assert (trees.found == routes.found).all()
    assert trees.along(network.links["km"].to_numpy()) == pytest.approx(routes.along("km"))
    assert trees.load(trips) == pytest.approx(routes.load(trips))


def test_a_trip_between_two_regions_is_the_mix_of_those_between_their_towns():
    """Towns 0 and 1 make one region and town 2 the other, on a road of 10 and then 30 km."""
    network = network_of([0, 1, 1, 2], [1, 0, 2, 1], [10.0, 10, 30, 30], 3)
    weight = np.array([[2.0, 1, 1], [1, 4, 3], [1, 1, 5]])
    centres = np.broadcast_arrays(np.array([[0], [2]]), np.array([0, 2]))
    points = LoadingPoints(np.arange(3), np.zeros(3), np.array([0, 0, 1]), weight)
    routes = ZoneRoutes(network, *centres, points)
    assert routes.along("km") == pytest.approx(np.array([[20 / 8, 32.5], [35, 0]]))
    trips = np.array([[80.0, 100], [10, 7]])
    assert routes.load(trips) == pytest.approx([10 + 25, 10 + 5, 100, 10])
    assert routes.off_the_network(trips) == pytest.approx(np.array([[60, 0], [0, 7]]))
    assert routes.at_nodes(trips) == pytest.approx(np.array([[55, 125, 17], [35, 55, 107]]))


def test_weights_are_summed_on_the_routes_between_the_first_stops_centres():
    """Stop i lies at node i of a line whose links count 1; stop 0 has a second point."""
    ahead = np.arange(49)
    network = network_of([*ahead, *(ahead + 1)], [*(ahead + 1), *ahead], np.ones(98), 50)
    nodes = np.r_[0, np.arange(50)]
    points = LoadingPoints(nodes, np.zeros(51), nodes, np.ones((51, 51)))
    routes = ZoneRoutes(network, *np.broadcast_arrays(nodes[1:, None], nodes[1:]), points)
    summed = routes.summed_among(45, sparse.csr_array(np.ones((98, 1)))).toarray()
    assert (summed.reshape(45, 45) == np.abs(np.subtract.outer(ahead[:45], ahead[:45]))).all()
