"""Shocks to transport, as a changed freight model and the change in what goods cost to move."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, to_array
from filiera.core.errors import InputError, listed
from filiera.economy.prices import CostChange
from filiera.freight.model import FreightModel, Shocked
from filiera.freight.points import locate_points
from filiera.freight.summaries import cost_shares
from filiera.places.geography import locate_crossings
from filiera.routes.changes import Changes
from filiera.routes.layout import BORDER_REACH_KM
from filiera.routes.service import COMBINED, RAIL
from filiera.routes.supply import Supply
from filiera.scenarios.shocks.network import changed_networks
from filiera.scenarios.shocks.new_routes import refuse_impossible_route
from filiera_schemas.study.freight import Gateway
from filiera_schemas.study.scenarios import Shock
from filiera_schemas.study.transport_shocks import (
    GatewayShock,
    LinkShock,
    ServiceShock,
    TerminalShock,
    TransportShock,
)
from filiera_schemas.vocabulary import MODES

_NEARLY_CLOSED = -99  # per cent
KINDS = (GatewayShock, LinkShock, ServiceShock, TerminalShock, TransportShock)


def changed(model: FreightModel, shocks: Sequence[Shock]) -> FreightModel:
    """New gateways, services and links come first. Percentages are of the base year, and add up."""
    shocks = [shock for shock in shocks if isinstance(shock, KINDS)]
    if not shocks:
        return model
    gateways = gateways_after(model.gateways, shocks)
    before = _with_new_places(model, gateways, shocks)
    supply = replace(
        before,
        layout=replace(before.layout, points=locate_points(model.places, model.level, gateways)),
        networks=changed_networks(before, model.places, shocks),
        changes=_changes(model, before.points, shocks),
        before=before,
    )
    for shock in shocks:
        if isinstance(shock, LinkShock | ServiceShock):
            refuse_impossible_route(shock, model.supply.layout, model.places)
    abroad = model.abroad
    if abroad:
        usual = abroad if len(gateways) == len(model.gateways) else replace(abroad, supply=before)
        abroad = replace(abroad, supply=supply, before=usual)
    after = replace(
        model,
        settings=model.settings.model_copy(update={"gateways": gateways}),
        shocked=Shocked(model, supply, abroad),
    )
    _refuse_negative_costs(after)
    _refuse_stranded_goods(after)
    _refuse_dead_ends(after, len(model.gateways))
    return after


def gateways_after(usual: dict[str, Gateway], shocks: Sequence[Shock]) -> dict[str, Gateway]:
    known, now = dict(usual), dict(usual)
    for shock in (shock for shock in shocks if isinstance(shock, GatewayShock)):
        name = shock.gateway
        if shock.zone is not None and name not in known and usual:
            known[name] = now[name] = Gateway(zone=shock.zone, size=shock.size, border=shock.border)
        elif shock.zone is not None or name not in known:
            raise InputError(
                f'Gateway "{name}": the study has {listed(known, 40) or "none"}.\n'
                "Give `percent`, `hours` or `euro` for one of those, or `zone` for a new one.",
                field="gateway",
            )
        figures = {
            "size": _resized(now[name].size, known[name].size, shock.percent or 0),
            "hours": now[name].hours + shock.hours,
            "euro": now[name].euro + shock.euro,
        }
        now[name] = now[name].model_copy(update=figures)
    if shrunk := [name for name, gateway in now.items() if gateway.size < 0]:
        raise InputError(f"The shocks take more than all of {listed(shrunk)}.\nGive -100 to close.")
    if now and not any(gateway.size for gateway in now.values()):
        raise InputError("The shocks close every gateway.\nLeave one open.")
    return now


def _resized(size: float, usual: float, percent: float) -> float:
    """Percentages of the usual size add up. But -100 closes a gateway whatever came before, so
    the last point of a fall takes all that is left."""
    left = round(size / usual + max(percent, _NEARLY_CLOSED) / 100, 12)
    if percent < _NEARLY_CLOSED:
        # Steeply, since a logit leaves a gateway its captive users until its size is minute.
        left = max(left, 0) * ((100 + percent) / (100 + _NEARLY_CLOSED)) ** 6
    return left * usual


def _with_new_places(
    model: FreightModel, gateways: dict[str, Gateway], shocks: Sequence[Shock]
) -> Supply:
    """The base year's supply, with the new gateways and sea services."""
    supply = model.supply.free_flowing
    services = [shock for shock in shocks if isinstance(shock, ServiceShock) and not shock.shuttle]
    if not services and len(gateways) == len(model.gateways):
        return supply
    points = locate_points(model.places, model.level, gateways)
    quays = [supply.layout.quays, locate_crossings(services, model.places)]
    layout = replace(supply.layout, points=points, quays=pd.concat(quays, ignore_index=True))
    return replace(supply, layout=layout, changes=Changes.none(len(points)))


def _changes(model: FreightModel, points: pd.DataFrame, shocks: Sequence[Shock]) -> Changes:
    changes = Changes.none(len(points))
    zone_of = model.places.zones.ancestors(model.level)[points["leaf"]]

    def cover(labels: list[str]) -> Array:
        """By point. A gateway counts as the zone that it lies in."""
        return model.places.cover(labels, model.level)[zone_of]

    def share_between(first: list[str], second: list[str]) -> Array:
        """By pair of points: the share of trips from one set to the other, or back."""
        zones, pairs = model.places.zones, np.outer(cover(first), cover(second))
        in_both = model.places.cover(first, zones.finest) * model.places.cover(second, zones.finest)
        both = zones.covered(np.flatnonzero(in_both), model.level)[zone_of]
        return pairs + pairs.T - np.outer(both, both)

    for shock in shocks:
        if isinstance(shock, TerminalShock):
            saved = np.outer([shock.hours_saved, shock.euro_saved], cover([shock.zone]))
            changes.saved[[RAIL, COMBINED]] += saved
        elif isinstance(shock, TransportShock) and not shock.links:
            percent = [shock.time_percent, shock.cost_percent]
            rise = np.outer(np.isin(MODES, shock.modes), percent) / 100
            if shock.between:
                changes.between[...] += np.multiply.outer(rise, share_between(*shock.between))
            elif shock.through:
                changes.around[...] += np.multiply.outer(rise, cover(shock.through))
            else:
                changes.everywhere[...] += rise
    return changes


def _refuse_negative_costs(model: FreightModel) -> None:
    service, handling = model.supply.journeys, model.supply.layout.rates["ship"]
    for name, gateway in model.gateways.items():
        if gateway.hours < -handling.fixed_hours or gateway.euro < -handling.fixed_euro:
            raise InputError(
                f"The shocks save more at {name} than a ship's handling takes: "
                f"{handling.fixed_hours:g} hours and {handling.fixed_euro:g} euro a load.\n"
                "Make them smaller."
            )
    negative = np.minimum(service.hours, service.euro) < -1e-6
    if negative.any():
        mode, *pair = np.argwhere(negative)[0]
        start, end = model.points["zone"].iloc[pair]
        raise InputError(
            f"The shocks save more than a trip takes, by {MODES[mode]} from {start} to {end}.\n"
            "Make them smaller: percentages add up, and cannot pass -100."
        )
    for mode, networks in model.supply.networks.items():
        for links in (networks.home.links, networks.abroad.links):
            left = (
                links[["hours", "euro"]].to_numpy() + links[["more_hours", "more_euro"]].to_numpy()
            )
            if (free := (left < -1e-6).any(1)).any():
                raise InputError(
                    f"The shocks save more than the link {links['name'][free].iloc[0]} takes, by "
                    f"{MODES[mode]}.\nMake them smaller: percentages add up, and cannot pass -100."
                )


def _refuse_stranded_goods(model: FreightModel) -> None:
    """A gateway may be cut off, unless transit uses it. A zone may not."""
    codes, count = model.points["zone"], len(model.zones)
    needed = to_array(model.inputs.transit, {"origin": codes, "destination": codes}, "tonnes") > 0
    needed[:count, :count] = True
    if (stranded := needed & ~model.service.offered.any(0)).any():
        start, end = codes.iloc[np.argwhere(stranded)[0]]
        problem = f"The shocks cut the network in two: no mode joins {start} and {end}.\n"
        raise InputError(
            f"{problem}Leave a way open, or slow the link with `time_percent` instead.",
            field="closed",
            in_form=f"{problem}Leave a way open, or change the road's time in place of closing it.",
        )


def _refuse_dead_ends(model: FreightModel, old: int) -> None:
    """A new gateway comes after the `old` ones, and must lead to some partner."""
    names = list(model.gateways)
    for new in range(old, len(names)):
        if model.abroad and not model.abroad.service.offered[:, new].any():
            raise InputError(
                f'No way leads abroad from the new gateway "{names[new]}".\nPut it where a road or '
                f"a railway of the study's network leaves the country, within {BORDER_REACH_KM} km."
            )


def cost_change(
    before: FreightModel, after: FreightModel, products: list[str], euro: float
) -> CostChange:
    """From the change in the logsums, for all products."""
    count, at = len(before.zones), [products.index(code) for code in before.products]
    trade = cost_shares(after, products, euro) - cost_shares(before, products, euro)
    foreign = np.zeros((2, len(products), count))
    after.refuse_unreached_partners()
    carried = before.foreign_weights * (1 - before.piped[..., None]) / euro
    for direction, (then, now) in enumerate(zip(before.foreign_choices, after.foreign_choices)):
        dearer = (now.ship_and_cost[1] - then.ship_and_cost[1]) * before.place_shares(direction)
        foreign[direction, at] = dearer.sum(2) * carried[direction]
    # Goods cannot be given away: a rise is passed on in full, and a saving up to a limit.
    least = -before.parameters.largest_saving
    ledger.record(
        f"Savings in transport beyond {-least:.0%} of the goods' value, not passed on to prices",
        np.minimum(np.r_[trade.ravel(), foreign.ravel()] - least, 0),
    )
    return CostChange(trade.clip(least), foreign[0].T.clip(least), foreign[1].T.clip(least))
