"""Trade in a study of several countries, in place of the steps of that name for one."""

import numpy as np
import pandas as pd
from scipy import sparse

from filiera.accounts.economy import first_economy_of
from filiera.balancing.entropy import HARD, Totals
from filiera.core.arrays import Array, to_array
from filiera.core.build import Build
from filiera.core.folder import Tables, flows_of
from filiera.countries.across_borders import regional_flows, with_own_pattern
from filiera.trade.build import FinerLevel, level_tables
from filiera.trade.estimation import Estimation
from filiera.trade.evidence import Fitted
from filiera.trade.foreign import foreign_margins, foreign_table
from filiera.trade.market import Deterrence, diagonals
from filiera.trade.methods import market_of
from filiera.trade.parameters import fitted as fitted_parameters
from filiera.trade.regional_accounts import regional_accounts


def estimate_trade(build: Build) -> Tables:
    """Trade between countries is given, and so has no interval."""
    zones, products, economy = build.zones, build.products, first_economy_of(build)
    flows = flows_of(build.tables["work/between_countries"], products, economy.zones)
    decay = Deterrence("power", fitted_parameters().finer_decay)
    estimation = Estimation("default", decay, build.study.transport.detour)
    foreign = foreign_margins(economy, build.tables["work/partners"], zones.at(zones.top), decay)
    given = Fitted(flows, foreign.prior, pd.DataFrame(), np.zeros(flows.shape), (flows, flows))
    yield from level_tables(build, zones.top, given, market_of(economy), estimation)
    yield "work/economy", economy.to_frame()
    yield "work/decay", estimation.to_frame()
    axes = {"zone": economy.zones, "product": products, "user": economy.national.users}
    local = to_array(build.tables["work/own_use"], axes)[:, :, :-1]
    yield "regional_accounts", regional_accounts(economy, flows, local)
    yield "work/foreign_trade", foreign_table(foreign, foreign.prior, products, economy.zones)


def nest_trade(build: Build, level: str, anchored: list[str]) -> Tables:
    """Trade inside each country follows its own estimate, at the levels where it has one.

    The `anchored` countries keep their `trade.local_share`.
    """
    finer, zones = FinerLevel.of(build, level), build.zones
    rows, codes = build.tables["work/inside_countries"], zones.codes(level)
    own = flows_of(rows[rows["origin"].isin(codes)], build.products, codes)
    if zones.above(level) != zones.top:
        return finer.tables(with_own_pattern(finer, finer.gravity_flows(), own))
    axes = {"product": build.products, "origin": codes, "destination": zones.codes(zones.top)}
    sales = to_array(build.tables["work/sales_abroad"], axes)
    flows = regional_flows(
        finer.market, finer.km, fitted_parameters(), finer.parents, finer.parent_flows, own, sales
    )
    return finer.tables(flows, _local_goods(finer, own, anchored) if anchored else None)


def _local_goods(finer: FinerLevel, own: Array, anchored: list[str]) -> Totals:
    """For each of these countries, the goods that its regions buy from themselves."""
    zones, market = finer.build.zones, finer.market
    country = np.array(zones.codes(zones.top))[finer.parents]
    local = np.arange(own.size).reshape(own.shape).diagonal(axis1=1, axis2=2)
    cells, targets = sparse.lil_array((len(anchored), own.size)), []
    for row, code in enumerate(anchored):
        counted = np.outer(market.goods, country == code)
        cells[row, local[counted]] = 1
        targets.append((diagonals(own) + market.drawdown)[counted].sum())
    names = [f"trade.local_share of {code}" for code in anchored]
    return Totals(names, cells.tocsr(), np.array(targets), np.full(len(anchored), HARD))
