"""Trade agrees with the accounts."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from filiera.accounts.local import Accounts
from filiera.core.arrays import ratio, to_array
from filiera.core.folder import Folder
from filiera.report.checks.accounts import cells_of
from filiera.report.checks.measure import Check, same
from filiera.trade import factored
from filiera.trade.build import trade_at
from filiera.trade.market import diagonals
from filiera.trade.partners import PartnerTrade
from filiera_schemas.vocabulary import USES


def check_trade(folder: Folder, accounts: dict[str, Accounts]) -> Iterator[Check]:
    zones, products, top = folder.zones, folder.products, accounts[folder.zones.top]
    flows = {level: folder.flows(level) for level in folder.listed_levels}
    for level, matrix in flows.items():
        margins = [accounts[level].supply.T, accounts[level].demand.T]
        yield same(f"{level}: trade meets its margins", [matrix.sum(2), matrix.sum(1)], margins)
    for above, level in pairwise(flows):
        summed = zones.add_up_flows(flows[level], above, level)
        yield same(f"{level}: trade adds up to the {above}", summed, flows[above])
    for level in zones.levels:
        if level not in flows and folder.names(f"trade/{level}/*"):
            trade, above = trade_at(folder, level), zones.above(level)
            assert isinstance(trade, factored.FactoredTrade)
            *sums, blocks = trade.sums()
            margins = [accounts[level].supply.T, accounts[level].demand.T]
            # If a product is all exported, its margins are only what subtraction left over.
            sizes = np.maximum(np.abs(margins).sum(2), 1e-6 * accounts[level].output.sum(0))
            miss = ratio(np.abs(np.subtract(sums, margins)).sum(2), sizes).max()
            yield f"{level}: trade meets its margins", float(miss), factored.TOLERANCE
            yield same(f"{level}: trade adds up to the {above}", blocks, flows[above])

    axes = {"zone": zones.codes(zones.top), "product": products}
    lines = {
        "source": ["local", "other_regions", "foreign"],
        "flow": ["output", *USES, "interregional_exports"],
    }
    local, others, foreign = np.moveaxis(to_array(folder["regional_accounts"], lines | axes), 1, 3)
    yield same("regional accounts balance", local[:, :, 0], local[:, :, 1:].sum(2))
    ours = np.dstack([(local + others)[:, :, :-1], foreign[:, :, 1:-1]])
    yield same("regional accounts agree with the accounts", ours, cells_of(top))
    yield same(
        "local use is trade with oneself", local[:, :, 1:-2].sum(2), diagonals(flows[zones.top]).T
    )
    abroad = to_array(folder["foreign_trade"], {"direction": ["export", "import"], **axes})
    yield same("foreign trade agrees with the accounts", abroad, [top.exports, top.imports])
    listed = PartnerTrade.of(folder, folder.listed_levels[-1])
    own = accounts[listed.level]
    yield same("partners add up to each zone", listed.values.sum(3), [own.exports, own.imports])
    if "wholesale" in folder:
        ends = dict.fromkeys(("origin", "destination"), axes["zone"])
        legs = to_array(
            folder["wholesale"], {"leg": ["PC", "PW", "WC"], "product": products, **ends}
        )
        sold = np.maximum(flows[zones.top], 0)
        ours = np.array([(legs[0] + legs[1]).sum(2), (legs[0] + legs[2]).sum(1), legs[1].sum(1)])
        yield same(
            "wholesale conserves the goods", ours, [sold.sum(2), sold.sum(1), legs[2].sum(2)]
        )
