"""Trade, level by level."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from tqdm import tqdm

from filiera.accounts.economy import first_economy_of
from filiera.balancing.entropy import HARD, Totals
from filiera.core import ledger
from filiera.core.arrays import Array, shares, to_array
from filiera.core.build import Build
from filiera.core.errors import InputError, listed
from filiera.core.folder import Folder, Tables, flows_of
from filiera.places.geography import distances
from filiera.places.ways import Ways
from filiera.trade import consumption, intervals
from filiera.trade.anchor import anchor_of
from filiera.trade.estimation import Estimation
from filiera.trade.evidence import BaseMatrix, Fitted
from filiera.trade.factored import ListedTrade, Trade, fit_factors, kernel_of, stored_factors
from filiera.trade.foreign import foreign_margins, foreign_table
from filiera.trade.gravity import blocks_above, nested_flows
from filiera.trade.inputs import Evidence
from filiera.trade.known_below import known_below
from filiera.trade.market import Market
from filiera.trade.methods import estimate, market_of
from filiera.trade.parameters import fitted as fitted_parameters
from filiera.trade.parameters import situation
from filiera.trade.regional_accounts import local_shares, regional_accounts
from filiera.trade.surveys import merge_surveys
from filiera.trade.traffic import Traffic, traffic_at
from filiera.trade.weights import tonnes_per_value
from filiera_schemas.vocabulary import PARTS


def estimate_trade(build: Build) -> Tables:
    """Trade at the top level, and the accounts reconciled with it."""
    zones, products, economy = build.zones, build.products, first_economy_of(build)
    settings, evidence, top = build.study.trade, build.tables.load(Evidence), build.zones.top
    detour, known = build.study.transport.detour, evidence.observed_flows
    km, market = _km(build, top, detour), market_of(economy)
    weights = _weights(build, top, km)
    flows, decay = estimate(
        market,
        km,
        settings,
        fitted_parameters(),
        economy=economy,
        observed=flows_of(known, products, economy.zones) if len(known) else None,
        tonnes_per_value=weights,
        detour=detour,
    )
    estimation = Estimation(settings.method, decay, detour, settings.anchor or "")
    foreign = foreign_margins(economy, evidence.partners, zones.at(top), decay)
    market = consumption.with_consumption(market, economy, evidence.zone_figures)
    problem = replace(
        _base_matrix(build, top, market, weights),
        demand_weight=build.study.evidence.consumption_weight or HARD,
        foreign=foreign,
        anchor=anchor_of(settings, market, km, weights),
    )
    fitted = _with_evidence(build, problem, flows)
    economy = consumption.reconciled(economy, fitted.flows)
    yield from level_tables(build, top, fitted, market, estimation)
    yield "work/economy", economy.to_frame()
    yield "work/decay", estimation.to_frame()
    local = local_shares(economy, fitted.flows, settings) * economy.domestic[:, :, :-1]
    yield "regional_accounts", regional_accounts(economy, fitted.flows, local)
    yield "work/foreign_trade", foreign_table(foreign, fitted.abroad, products, economy.zones)
    if (evidence.zone_figures["series"] == "wholesale").any():
        legs = consumption.wholesale_legs(
            fitted.flows, evidence.zone_figures, products, economy.zones
        )
        yield "wholesale", legs


def nest_trade(build: Build, level: str) -> Tables:
    """Trade at a finer level, fitted inside the one above."""
    finer = FinerLevel.of(build, level)
    return finer.tables(finer.gravity_flows())


@dataclass(frozen=True)
class FinerLevel:
    """A listed level below the top, with what its trade must add up to."""

    build: Build
    level: str
    km: Array
    market: Market
    parents: Array  # of each zone
    parent_flows: Array

    @classmethod
    def of(cls, build: Build, level: str) -> "FinerLevel":
        km = _km(build, level, estimation_of(build).detour)
        return cls(build, level, km, *market_inside(build, level))

    @property
    def blocks(self) -> Array:
        return blocks_above(self.market, self.parents, self.parent_flows)

    def gravity_flows(self) -> Array:
        decay, parameters = estimation_of(self.build).decay, fitted_parameters()
        return nested_flows(
            self.market, self.km, decay, parameters, self.parents, self.parent_flows
        )

    def tables(self, flows: Array, totals: Totals | None = None) -> Tables:
        """From an estimate, once it has met the evidence and any further totals."""
        build, level, market = self.build, self.level, self.market
        problem = _base_matrix(build, level, market, _weights(build, level, self.km))
        fitted = _with_evidence(build, replace(problem, blocks=self.blocks, totals=totals), flows)
        return level_tables(build, level, fitted, market, estimation_of(build))


def factor_trade(build: Build, part: str) -> Tables:
    """One part of the products, at the level that is kept as factors."""
    zones, level = build.zones, build.study.trade.factored
    assert level
    chosen = slice(PARTS.index(part), None, len(PARTS))
    products, frames = build.products[chosen], (pd.DataFrame(), pd.DataFrame())
    with tqdm(desc=f"part {part}", unit=" rounds", delay=5, mininterval=5) as bar:

        def progress(left: int) -> None:
            bar.set_postfix_str(f"{left} products left", refresh=False)
            bar.update()

        if products:
            market, groups, parent_flows = market_inside(build, level)
            trade = fit_factors(
                market.part(chosen),
                kernel_of(build.tables, level),
                fitted_parameters(),
                groups,
                parent_flows[chosen],
                progress,
            )
            frames = trade.to_frames(products, zones.codes(level), zones.codes(zones.above(level)))
    yield f"trade/{level}/factors-{part}", frames[0]
    yield f"trade/{level}/blocks-{part}", frames[1]


def trade_at(tables: Folder, level: str) -> Trade:
    """A level's trade as it was built, listed or as factors."""
    if f"trade/{level}" in tables:
        return ListedTrade(tables.flows(level))
    if level not in tables.traded_levels:
        raise InputError(
            f'{tables.path} has no trade by "{level}", only by {listed(tables.traded_levels)}.\n'
            "Set trade.down_to or trade.factored in the study."
        )
    return stored_factors(tables, level)


def estimation_of(build: Build) -> Estimation:
    return Estimation.from_frame(build.tables["work/decay"])


def error_model_at(
    build: Build, level: str, estimation: Estimation | None = None
) -> intervals.ErrorModel:
    """A level's errors depend on the method, on any anchor, and on whether jobs were counted."""
    parameters, national = fitted_parameters(), build.national
    estimation = estimation or estimation_of(build)
    widths = parameters.intervals[situation(estimation.method, anchored=bool(estimation.anchor))]
    name = f"industries/{level}"
    jobs = (
        build.tables[name]
        if name in build.tables
        else build.tables["work/employment"].query("level == @level")
    )
    axes = {"industry": national.industries.codes, "zone": build.zones.codes(level)}
    of_jobs = to_array(jobs.assign(value=jobs["how"].map(parameters.jobs)), axes)
    output = np.hypot(parameters.output_from_jobs, of_jobs)
    return intervals.ErrorModel(widths, shares(national.make, 1) @ output)


def _km(build: Build, level: str, detour: float) -> Array:
    ways = build.tables.load(Ways)
    return distances(build.zones, level, ways.ports, detour, ways.deterring)


def market_inside(build: Build, level: str) -> tuple[Market, Array, Array]:
    """A level's market, each zone's parent, and the parents' trade."""
    parents = build.zones.above(level)
    supply, demand = build.margins(level, "supply", "demand")
    listing = build.national.products.table
    market = Market.of(supply, demand, listing["kind"], listing["nace"])
    return market, build.zones.ancestors(parents, level), build.tables.flows(parents)


def _weights(build: Build, level: str, km: Array) -> Array | None:
    """Tonnes for a unit of money, where evidence may be in tonnes."""
    commodities, by_pair = build.commodities, build.tables.load(Evidence).unit_weights
    if commodities is None:
        return None
    return tonnes_per_value(commodities, by_pair, build.zones, level, build.products, km)


def _base_matrix(build: Build, level: str, market: Market, weights: Array | None) -> BaseMatrix:
    return BaseMatrix(
        build.places,
        level,
        build.products,
        market,
        tonnes_per_value=weights,
        traffic=_traffic(build, level),
        correction=build.study.evidence.correction,
    )


def _traffic(build: Build, level: str) -> Traffic | None:
    """Traffic informs the level at which it was observed, and those above."""
    if not (weight := build.study.evidence.traffic_weight):
        return None
    settings, zones = build.study.traffic, build.zones
    assert settings
    observed_at = settings.level or zones.top
    if zones.levels.index(observed_at) < zones.levels.index(level):
        return None
    if settings.foreign:
        ledger.state("The traffic that informs trade includes foreign legs", warning=True)
    tables = build.tables["work/traffic"], build.tables["work/concordance"]
    return traffic_at(
        level, zones, observed_at, *tables, build.products, weight, settings.short_trips
    )


def _with_evidence(build: Build, problem: BaseMatrix, flows: Array) -> Fitted:
    evidence = build.tables.load(Evidence)
    cells = evidence.surveys
    surveyed = merge_surveys(cells, build.zones, build.products) if len(cells) else None
    fitted = problem.fit(flows, evidence.known_flows, surveyed)
    ledger.record(
        "Stocks drawn down, taken off a zone's trade with itself", problem.market.drawdown
    )
    return replace(fitted, flows=problem.market.net(fitted.flows))


def level_tables(
    build: Build, level: str, fitted: Fitted, market: Market, estimation: Estimation
) -> Tables:
    error_model = error_model_at(build, level, estimation)
    error_model = replace(
        error_model,
        variance_left=fitted.variance_left,
        limits=fitted.limits,
        known_below=known_below(
            build.tables.load(Evidence).known_flows, build.places, level, build.products
        ),
    )
    flows, goods, zones = fitted.flows, market.goods, build.zones.codes(level)
    bounds = intervals.flow_bounds(flows, goods, error_model)
    if level != build.zones.top:
        above = build.zones.above(level)
        table, parents = build.tables[f"trade/{above}"], build.zones.ancestors(above, level)
        ends = dict.fromkeys(("origin", "destination"), build.zones.codes(above))
        low, high = (
            to_array(table, {"product": build.products, **ends}, e) for e in ("low", "high")
        )
        bounds = intervals.nested_bounds(flows, error_model, bounds, (low, high), parents)
    yield f"trade/{level}", intervals.trade_table(flows, bounds, build.products, zones)
    yield f"trade_totals/{level}", intervals.totals_table(flows, goods, error_model, bounds, zones)
    yield f"evidence/{level}", fitted.comparison
