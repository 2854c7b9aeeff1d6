"""Lorry trips by road, scaled to the counts across screenlines.

This moves no tonnes, and depends on the routes. So it is done whenever the base year's lorries are
put on the roads, and sets no parameter of the model.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse

from filiera.balancing import entropy
from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.errors import InputError
from filiera.freight.assignment import Assignment
from filiera.freight.calibration.observation import Figure, Observation
from filiera.freight.goods import Goods
from filiera.freight.model import FreightModel
from filiera.routes.service import ROAD


class Screenlines(Observation):
    """The rows of `freight.network.counts` that name a `screenline`."""

    def compare(self, model: FreightModel, goods: Goods) -> Iterator[Figure]:
        assignment = Assignment(model, model.on_points(model.legs(goods)))
        counted, links = _counts_and_links(assignment)
        with ledger.collecting():  # counted where the links are loaded
            factors = screenline_factors(assignment) if self.fitted else 1.0
        for name, seen, ours in zip(counted.index, counted, links @ assignment.lorries(factors)):
            yield Figure("lorries across a screenline", name, seen, ours, self.fitted)


def screenline_factors(assignment: Assignment) -> Array:
    """By pair: the factor on the lorry trips by road."""
    settings, (counted, links) = assignment.model.settings, _counts_and_links(assignment)
    if counted.empty:
        raise InputError("fit_to_screenlines needs counts with a `screenline`.\nAdd them.")
    trips = assignment.tonnes[ROAD] / settings.tonnes_per_lorry
    routes, count = assignment.model.supply.lines.road.routes, len(trips)
    crossing = np.array([routes.along(line)[:count, :count] for line in links])
    crossing = crossing + settings.empty_share * crossing.swapaxes(1, 2)
    totals = entropy.Totals(
        [f"screenline {name}" for name in counted.index],
        sparse.csr_array(crossing.reshape(len(links), -1)),
        counted.to_numpy() - links @ assignment.lorries(0),
        np.full(len(links), entropy.HARD),
    )
    fitted = entropy.solve(trips, [totals]).cells
    ledger.record("Lorry trips changed to meet the screenline counts", (fitted - trips).round(6))
    return ratio(fitted, trips, 1)


def _counts_and_links(assignment: Assignment) -> tuple[pd.Series, Array]:
    """By screenline: its lorries, and a 1 for each link of the network that crosses it."""
    counts, codes = assignment.model.inputs.counts, assignment.network.links["link"]
    lines = counts[counts["screenline"] != ""].groupby("screenline")
    return lines["counted"].sum(), np.array([codes.isin(rows["link"]) for _, rows in lines], float)
