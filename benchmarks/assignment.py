"""Cheapest routes, and user equilibrium to a usual relative gap and to the product's."""

import os
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from filiera.routes.equilibrium import equilibrium
from filiera.routes.network import Routes

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))
from tntp import BEST_KNOWN, read_problem

GAPS, MOST_ITERATIONS = (1e-6, 1e-8), 1000
os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"  # drawing its bars would count in the peer's time


def ours(problem, gap):
    found = equilibrium(*problem, gap)
    return found.loads, found.gap


def peer(problem, gap, algorithm="bfw"):
    """Biconjugate Frank-Wolfe, which gives the links' loads but not the trips' routes."""
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.routing.network import Network
    from aequilibrae.traffic import TrafficAssignment, TrafficClass
    from aequilibrae.traffic.vdf import bpr

    roads, (zones, at) = problem.roads, np.unique(problem.ends, return_inverse=True)
    links = pd.DataFrame(
        {
            "link_id": np.arange(len(roads.capacity)) + 1,
            "a_node": roads.free.ends[0] + 1,
            "b_node": roads.free.ends[1] + 1,
            "direction": 1,
            "modes": "c",
            "time": np.maximum(roads.free_hours, 1e-9),  # it refuses a time of zero
            "capacity": roads.capacity,
            "euro": roads.free.links["euro"],
        }
    )
    demand, trips = AequilibraeMatrix(index=zones + 1), np.zeros((len(zones),) * 2)
    trips[tuple(at.reshape(2, -1))] = problem.trips
    demand["trips"] = trips
    options = {"block_centroid_flows": False}
    cars = TrafficClass(
        mode="c", cost="time", demand=demand, fixed_cost_field="euro", graph_options=options
    )
    assignment = TrafficAssignment(
        network=Network(links, centroids=zones + 1),
        classes=[cars],
        time_field="time",
        capacity_field="capacity",
        vdf=bpr,
        name_mapping={"alpha": roads.slowing_at_capacity, "beta": roads.power},
        algorithm=algorithm,
    )
    assignment.execute(max_iterations=MOST_ITERATIONS, rgap=gap, cores=1)
    return assignment.total_flow, assignment.assignment.rgap


def processor_seconds(label, work, name):
    """Without reading or importing."""
    if label == "AequilibraE":
        import aequilibrae.traffic  # noqa: F401
    problem, start = read_problem(name), time.process_time()
    found = work(problem)
    return time.process_time() - start, problem, found


def routed(label, load, _):
    seconds, problem, loads = processor_seconds(label, load, "ChicagoSketch")
    links = problem.roads.free.links
    return {"seconds": seconds, "note": f"cost {loads @ (links['hours'] + links['euro']):.1f}"}


def assigned(label, solver, name, wanted, _):
    seconds, problem, (loads, gap) = processor_seconds(label, partial(solver, gap=wanted), name)
    above = problem.objective(loads) / BEST_KNOWN[name] - 1
    return {"seconds": seconds, "note": f"gap {gap:.1e}; {above:.1e} above the best objective"}


ROUTERS = {
    "Filiera": lambda problem: Routes(problem.roads.free, *problem.ends).load(problem.trips),
    "AequilibraE": lambda problem: peer(problem, 1, "all-or-nothing")[0],
}
MEASUREMENTS = {
    f"{label}, ChicagoSketch, cheapest routes": partial(routed, label, load)
    for label, load in ROUTERS.items()
} | {
    f"{label}, {name}, {gap:g}": partial(assigned, label, solver, name, gap)
    for gap in GAPS
    for name in BEST_KNOWN
    for label, solver in (("Filiera", ours), ("AequilibraE", peer))
}
