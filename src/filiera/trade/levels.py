"""The trade stage, level by level: from stored tables to stored tables."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from filiera.accounts.economy import Economy
from filiera.balancing.entropy import HARD
from filiera.core import ledger
from filiera.core.arrays import Array, to_array
from filiera.core.folder import flows_of
from filiera.core.names import Gazetteer
from filiera.core.national import National
from filiera.core.zones import Zones
from filiera.trade import consumption, intervals
from filiera.trade.evidence import BaseMatrix
from filiera.trade.factored import fit_factors, kernel_of
from filiera.trade.foreign import foreign_margins, foreign_table
from filiera.trade.gravity import blocks_above, nested_flows
from filiera.trade.market import Market
from filiera.trade.methods import estimate, market_of
from filiera.trade.parameters import fitted
from filiera.trade.regional_accounts import regional_accounts
from filiera.trade.surveys import merge_surveys
from filiera.transport.geography import distances
from filiera.transport.weights import tonnes_per_value
from filiera_schemas.study.trade import TradeSettings
from filiera_schemas.vocabulary import GOODS

Tables = Mapping[str, pd.DataFrame]


def top_level(
    places: Gazetteer,
    economy: Economy,
    tables: Tables,
    settings: TradeSettings,
    detour: float,
    demand_weight: float | None,
    observed: Array | None,
) -> dict[str, pd.DataFrame]:
    zones, products, figures = places.zones, economy.national.products.codes, tables["zone_figures"]
    km = distances(zones, zones.top, tables["ports"], detour, tables["distances"])
    market = market_of(economy)
    flows, decay = estimate(market, km, settings, fitted(), economy=economy, observed=observed)
    foreign = foreign_margins(economy, tables["partners"], zones.at(zones.top), decay)
    market = consumption.with_consumption(market, economy, figures)
    weights = _weights(tables, zones, zones.top, products, km)
    problem = BaseMatrix(
        places, zones.top, products, market, demand_weight or HARD, None, foreign, weights
    )
    flows, abroad, comparison = _with_evidence(problem, flows, tables)
    economy = consumption.reconciled(economy, flows)
    return _trade_tables(flows, market, settings.method, products, economy.zones) | {
        "evidence": comparison,
        "economy": economy.to_frame(),
        "regional_accounts": regional_accounts(economy, flows, settings),
        "foreign_trade": foreign_table(foreign, abroad, products, economy.zones),
        "wholesale": consumption.wholesale_legs(flows, figures, products, economy.zones),
        "decay": pd.DataFrame([{**decay._asdict(), "detour": detour, "method": settings.method}]),
    }


def finer_level(
    places: Gazetteer,
    national: National,
    level: str,
    margins: pd.DataFrame,
    above: pd.DataFrame,
    tables: Tables,
) -> dict[str, pd.DataFrame]:
    zones, products = places.zones, national.products.codes
    market, groups, parent_flows = _inside(zones, national, level, margins, above)
    kernel = kernel_of(zones, level, tables["ports"], tables["decay"])
    km = distances(zones, level, tables["ports"], kernel.geography.detour, tables["distances"])
    flows = nested_flows(market, km, kernel.decay, fitted(), groups, parent_flows)
    blocks, weights = (
        blocks_above(market, groups, parent_flows),
        _weights(tables, zones, level, products, km),
    )
    problem = BaseMatrix(places, level, products, market, HARD, blocks, None, weights)
    flows, _, comparison = _with_evidence(problem, flows, tables)
    method = tables["decay"]["method"].iloc[0]
    return _trade_tables(flows, market, method, products, zones.codes(level)) | {
        "evidence": comparison
    }


def factored_level(
    zones: Zones,
    national: National,
    level: str,
    margins: pd.DataFrame,
    above: pd.DataFrame,
    tables: Tables,
    part: slice,
    progress: Callable[[int], object],
) -> dict[str, pd.DataFrame]:
    products, frames = national.products.codes[part], (pd.DataFrame(), pd.DataFrame())
    if products:
        market, groups, parent_flows = _inside(zones, national, level, margins, above)
        kernel = kernel_of(zones, level, tables["ports"], tables["decay"])
        trade = fit_factors(
            market.part(part), kernel, fitted(), groups, parent_flows[part], progress
        )
        frames = trade.to_frames(products, zones.codes(level), zones.codes(zones.above(level)))
    return dict(zip(("trade_factors", "trade_blocks"), frames))


def _inside(
    zones: Zones, national: National, level: str, margins: pd.DataFrame, above: pd.DataFrame
) -> tuple[Market, Array, Array]:
    """A level's market, each zone's parent, and the parents' trade."""
    products, parents = national.products.codes, zones.above(level)
    axes = {"zone": zones.codes(level), "product": products}
    sides = (to_array(margins, axes, side) for side in ("supply", "demand"))
    market = Market.of(next(sides), next(sides), national.products.table["kind"])
    return market, zones.ancestors(parents, level), flows_of(above, products, zones.codes(parents))


def _weights(
    tables: Tables, zones: Zones, level: str, products: list[str], km: Array
) -> Array | None:
    if "commodities" not in tables:
        return None
    return tonnes_per_value(
        tables["commodities"], tables["unit_weights"], zones, level, products, km
    )


def _with_evidence(
    problem: BaseMatrix, flows: Array, tables: Tables
) -> tuple[Array, Array, pd.DataFrame]:
    cells, zones = tables["surveys"], problem.places.zones
    surveyed = merge_surveys(cells, zones, problem.products) if len(cells) else None
    flows, abroad, comparison = problem.fit(flows, tables["known_flows"], surveyed)
    ledger.record(
        "Stocks drawn down, taken off a zone's trade with itself", problem.market.drawdown
    )
    return problem.market.net(flows), abroad, comparison


def _trade_tables(
    flows: Array, market: Market, method: str, products: list[str], zones: list[str]
) -> dict[str, pd.DataFrame]:
    widths = fitted().intervals[method]
    return {
        "trade": intervals.trade_table(flows, widths, products, zones),
        "trade_totals": intervals.totals_table(flows, np.isin(market.kinds, GOODS), widths, zones),
    }
