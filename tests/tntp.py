"""The test networks of Transportation Networks for Research, as Filiera's roads and trips."""

import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.routes.equilibrium import Roads
from filiera.routes.network import Network

DATA = os.environ.get("FILIERA_DATA") or Path(__file__).resolve().parents[2] / "shared/data"
FOLDER = Path(DATA) / "tntp-networks"
# Beckmann's objective at the collection's best known flows.
BEST_KNOWN = {
    "SiouxFalls": 4_231_335.287,
    "Anaheim": 1_286_032.171,
    "ChicagoSketch": 17_313_018.739,
}
COLUMNS = ["origin", "destination", "capacity", "km", "hours", "b", "power", "speed", "cents"]


class Problem(NamedTuple):
    roads: Roads
    ends: np.ndarray
    trips: np.ndarray

    def objective(self, loads):
        """Written out again, so that the solver does not mark its own work."""
        links = self.roads.free.links
        slowing = links["b"] * (loads / links["capacity"]) ** links["power"] / (links["power"] + 1)
        return float(loads @ (links["hours"] * (1 + slowing) + links["euro"]))


def read_problem(name):
    """Where no route may pass through a zone, its trips end at a second node of its own."""
    head, body = (FOLDER / f"{name}_net.tntp").read_text().split("<END OF METADATA>")
    count, first_through = (
        int(re.search(rf"<{key}>\s*(\d+)", head)[1])
        for key in ("NUMBER OF NODES", "FIRST THRU NODE")
    )
    rows = [line.split()[:9] for line in body.splitlines() if re.match(r"\s*\d", line)]
    links = pd.DataFrame(rows, columns=COLUMNS).astype(float)

    def arrival(node):
        return node + count * (node < first_through)

    links = links.assign(
        destination=arrival(links["destination"]),
        euro=(0.04 * links["km"] + 0.02 * links["cents"]) * (name == "ChicagoSketch"),
        **dict.fromkeys(("more_hours", "more_euro", "toll", "background"), 0.0),
        closed=False,
    )
    network = Network(pd.DataFrame({"node": np.arange(1.0, count + first_through)}), links, 1)
    origins, destinations, trips = read_trips(name)
    ends = np.array([origins, arrival(destinations)], int) - 1
    return Problem(Roads(network, links["b"].max(), links["power"].max()), ends, trips)


def read_trips(name):
    blocks = (FOLDER / f"{name}_trips.tntp").read_text().split("Origin")[1:]
    rows = np.array(
        [
            (block.split()[0], *pair)
            for block in blocks
            for pair in re.findall(r"(\d+)\s*:\s*([\d.]+)", block)
        ],
        float,
    )
    return rows[(rows[:, 2] > 0) & (rows[:, 0] != rows[:, 1])].T


def best_known_loads(name):
    return pd.read_csv(FOLDER / f"{name}_flow.tntp", sep=r"\s+")["Volume"].to_numpy()
