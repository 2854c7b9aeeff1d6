"""Trade and multipliers from tables in memory, with no study file."""

from numbers import Real
from typing import NamedTuple, get_args

import pandas as pd

from filiera.accounts.pull import PULL
from filiera.core import ledger
from filiera.core.arrays import to_frame
from filiera.core.errors import InputError, listed
from filiera.core.python_warnings import warning_aloud
from filiera.economy.given_country import Country
from filiera.trade import intervals
from filiera.trade.methods import estimate
from filiera.trade.parameters import fitted, situation
from filiera_schemas.study.trade import Method, TradeSettings


class Regionalised(NamedTuple):
    trade: pd.DataFrame
    multipliers: pd.DataFrame


@warning_aloud()
def estimate_trade(
    margins: pd.DataFrame,
    zones: pd.DataFrame,
    products: pd.DataFrame,
    *,
    method: str = "default",
    local_share: float | None = None,
) -> pd.DataFrame:
    """Trade between zones from each one's supply and demand, with 80 % intervals.

    `margins`: product, zone, supply, demand. `zones`: zone, lon, lat, area_km2, population.
    `products`: product, kind, and maybe nace. `method` is `default`, `samgods` or `thesis`.
    `local_share` is the part of all goods, by value, that is bought inside the buyer's own zone.
    """
    settings, country = _settings(method, local_share), Country.of(zones, products)
    market = country.market(margins)
    with ledger.collecting():  # the caller is warned about its tables, not a method's usual repairs
        flows, _ = estimate(market, country.km, settings, fitted())
    errors = intervals.ErrorModel(
        fitted().intervals[situation(method, True, local_share is not None)]
    )
    return _relabelled(country.trade_table(flows, errors), zones, products)


@warning_aloud()
def regionalise(
    national: pd.DataFrame,
    activity: pd.DataFrame,
    zones: pd.DataFrame,
    products: pd.DataFrame,
    *,
    method: str = "default",
    local_share: float | None = None,
) -> Regionalised:
    """Trade and own-zone type I output multipliers from a national table and regional output.

    `national`: product, user, value, the uses of domestic output by industries and final uses.
    `activity`: zone, industry, output. The rest is as for `estimate_trade`.
    """
    settings, country = _settings(method, local_share), Country.of(zones, products)
    economy = country.economy(country.national(national), country.activity(activity), method, PULL)
    with ledger.collecting():
        flows, multipliers = country.regionalised(economy, settings, fitted())
    errors = intervals.ErrorModel(
        fitted().intervals[situation(method, False, local_share is not None)]
    )
    low, high = intervals.multiplier_bounds(multipliers, errors)
    axes = {"zone": country.zones, "product": country.products.codes}
    frames = (
        country.trade_table(flows, errors),
        to_frame(axes, output_multiplier=multipliers, low=low, high=high),
    )
    return Regionalised(*(_relabelled(frame, zones, products) for frame in frames))


def _settings(method: str, local_share: float | None) -> TradeSettings:
    if method not in get_args(Method):
        raise InputError(f'There is no method "{method}". Choose from {listed(get_args(Method))}.')
    if local_share is not None and not (isinstance(local_share, Real) and 0 < local_share <= 1):
        raise InputError(f"local_share is {local_share!r}.\nGive a share above 0 and up to 1.")
    if local_share is not None and method != "default":
        raise InputError("local_share is for the default method.\nLeave one of them out.")
    keys = {"method": method, "own_industry": True, "local_share": local_share}
    return TradeSettings.model_validate(keys)


def _relabelled(frame: pd.DataFrame, zones: pd.DataFrame, products: pd.DataFrame) -> pd.DataFrame:
    """Callers whose codes are numbers get numbers back."""
    for given, key, columns in (
        (zones, "zone", ("zone", "origin", "destination")),
        (products, "product", ("product",)),
    ):
        if key in given and pd.api.types.is_integer_dtype(given[key]):
            frame = frame.astype({c: given[key].dtype for c in columns if c in frame})
    return frame
