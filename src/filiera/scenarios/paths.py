"""The largest supply-chain paths behind an effect: structural path analysis, best first."""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.economy.baseline import Baseline

_MOST_BUYERS = 400  # that are followed up


class Buyer(NamedTuple):
    names: tuple[str, ...]  # the path that leads to it
    zone: int
    output: Array  # by industry


def largest_paths(baseline: Baseline, embodied: Array, output: Array, number: int) -> pd.DataFrame:
    """The chains of purchases, from some output by zone and industry, that end in the most value
    added. `embodied` is the type I value added of each zone's product, which bounds what lies
    further down a chain."""
    production, places = (
        baseline.production,
        baseline.places.zones.at(baseline.level)["name"].tolist(),
    )
    products = baseline.national.products.table["name"].tolist()
    own = production.makers_mean(production.rates["value_added"])
    order = count()
    waiting = [
        (-bound, next(order), buyer) for bound, buyer in _first_buyers(baseline, embodied, output)
    ]
    heapq.heapify(waiting)
    found: list[tuple[float, str, int, int, int]] = []
    for _ in range(_MOST_BUYERS):
        least = abs(found[number - 1][0]) if len(found) >= number else 0
        if not waiting or -waiting[0][0] <= least:
            break
        buyer = heapq.heappop(waiting)[2]
        bought = _purchases(baseline, buyer)
        reach = np.abs(bought * embodied)
        for cell in np.argsort(-reach, axis=None)[: 2 * number]:
            zone, product = divmod(int(cell), len(products))
            if reach[zone, product] <= least:
                break
            amount, names = (
                bought[zone, product],
                (*buyer.names, f"{products[product]} in {places[zone]}"),
            )
            found.append(
                (amount * own[zone, product], " → ".join(names), zone, product, len(names) - 1)
            )
            supplier = Buyer(names, zone, amount * _makers(baseline, zone, product))
            bound = abs(amount * (embodied[zone, product] - own[zone, product]))
            heapq.heappush(waiting, (-bound, next(order), supplier))
        found = sorted(found, key=lambda path: -abs(path[0]))[:number]
    else:
        ledger.state(
            f"Supply-chain paths were sought behind the {_MOST_BUYERS} largest buyers only"
        )
    table = pd.DataFrame(found, columns=["value_added", "path", "zone", "product", "steps"])
    return table.assign(
        rank=table.index + 1,
        zone=[baseline.zones[zone] for zone in table["zone"]],
        product=[baseline.national.products.codes[product] for product in table["product"]],
    )


def _first_buyers(
    baseline: Baseline, embodied: Array, output: Array
) -> Iterator[tuple[float, Buyer]]:
    production, places = baseline.production, baseline.places.zones.at(baseline.level)["name"]
    industries = baseline.national.industries.table["name"]
    bounds = np.abs(
        output
        * production.by_industry(production.home_inputs, baseline.markets.suppliers_mean(embodied))
    )
    for cell in np.argsort(-bounds, axis=None)[: min(np.count_nonzero(bounds), _MOST_BUYERS + 1)]:
        zone, industry = divmod(int(cell), len(industries))
        alone = output[zone] * (np.arange(len(industries)) == industry)
        yield (
            bounds[zone, industry],
            Buyer((f"{industries.iloc[industry]} in {places.iloc[zone]}",), zone, alone),
        )


def _purchases(baseline: Baseline, buyer: Buyer) -> Array:
    """By selling zone and product."""
    production = baseline.production
    inputs = production.home_inputs[production.top[buyer.zone]] @ buyer.output
    return baseline.markets.supplier_shares(buyer.zone) * inputs


def _makers(baseline: Baseline, zone: int, product: int) -> Array:
    """The industries' shares of a zone's product."""
    production = baseline.production
    made = production.mix[production.top[zone], product] * production.output[zone]
    return ratio(made, made.sum())
