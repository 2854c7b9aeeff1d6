"""Official and observed regional figures, imposed on the accounts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from filiera.accounts.economy import Economy
from filiera.balancing.margins import fit_margins
from filiera.balancing.ras import fit
from filiera.core import ledger
from filiera.core.arrays import Array, ratio, shares, to_array
from filiera.core.errors import InputError, NotConverged, listed
from filiera.core.national import National
from filiera.core.zones import Zones
from filiera_schemas.vocabulary import JOIN


def spread(rows: pd.DataFrame, zones: Zones, weights: Array) -> Array:
    """Shares by finest zone from figures at any mix of levels; a coarser one fills the gaps."""
    sets = [
        np.concatenate([zones.members[zone] for zone in names.split(JOIN)]).astype(int)
        for names in rows["zones"]
    ]
    values, known = np.zeros(len(weights)), np.zeros(len(weights), bool)
    for leaves, value in sorted(zip(sets, rows["value"]), key=lambda pair: len(pair[0])):
        open_ = leaves[~known[leaves]]
        gap = value - values[leaves].sum()
        if not len(open_) or gap < 0:
            differs = f"{rows['file'].iloc[0]}: a total that differs from its parts, passed over"
            ledger.record(differs, gap, warning=bool(abs(gap) > 0.01 * value))
        values[open_] = max(gap, 0) * shares(weights[open_] + 1e-300)
        known[leaves] = True
    if not known.all() or not values.any():
        lacking = np.array(zones.codes(zones.top))[np.unique(zones.ancestors(zones.top)[~known])]
        raise InputError(
            f"{rows['file'].iloc[0]} has no figure for all or part of "
            f"{listed(lacking) or 'any zone'}.\nThis key must cover the whole country."
        )
    return shares(values)


def production(
    national: National, zones: Zones, industry: Array, series: dict[str, pd.DataFrame]
) -> tuple[Array, Array]:
    """The top level's make tables, and each finest zone's share of every industry."""
    rate = np.maximum(ratio(national.value_added, national.output), 0)
    first = zones.add_up(industry, zones.top)[:, None, :] * national.make
    make, wanted = first, None
    if "value_added" in series:
        wanted = spread(series["value_added"], zones, industry @ (rate * national.output))
    if wanted is None and "output" not in series:
        return make, industry
    cells = np.full(make.shape[:2], np.nan)
    if "output" in series:
        cells = _cells(series["output"], zones.codes(zones.top), national, national.make.sum(1))
    seed = np.where((cells > 0)[:, :, None] & ~make.any(2, keepdims=True), national.make, make)
    make = _fitted_make(seed, national, cells, wanted, zones, series)
    ledger.record(
        "Output moved to meet official regional figures", np.maximum(make - first, 0).sum(1)
    )

    top_share, top = shares(make.sum(1)), zones.ancestors(zones.top)
    people = zones.people
    result = np.empty_like(industry)
    for zone, share in enumerate(top_share):
        inside = top == zone
        within = shares(np.where(industry[inside].any(0), industry[inside], people[inside, None]))
        added = share * rate * national.output
        if wanted is not None and added.any():
            try:
                fitted = fit(within * added, shares(wanted[inside]) * added.sum(), added)
            except InputError:
                raise _unreachable(series, f" inside {zones.codes(zones.top)[zone]}") from None
            within = np.where(added > 0, shares(fitted), within)
        result[inside] = within * share
    return make, np.where(result.any(0), result, industry)


def _fitted_make(
    make: Array,
    national: National,
    cells: Array,
    wanted: Array | None,
    zones: Zones,
    series: dict[str, pd.DataFrame],
) -> Array:
    """Alternate between observed output, shares of value added and the national cells."""
    rate = ratio(national.value_added, national.output)
    goal = None if wanted is None else zones.add_up(wanted, zones.top) * national.value_added.sum()
    for _ in range(20000):
        miss = np.nansum(np.abs(make.sum(2) - cells))
        make = make * np.where(np.isnan(cells), 1, ratio(cells, make.sum(2), 1))[:, :, None]
        if goal is not None:
            added = make.sum(1) @ rate
            miss += np.abs(added - goal).sum()
            make = make * ratio(goal, added, 1)[:, None, None]
        make = make * ratio(national.make, make.sum(0), 1)
        if miss + np.abs(make.sum(0) - national.make).sum() < 1e-13 * national.make.sum():
            return make
    raise _unreachable(series, "")


def _unreachable(series: dict[str, pd.DataFrame], place: str) -> InputError:
    files = [series[name]["file"].iloc[0] for name in ("value_added", "output") if name in series]
    return InputError(
        f"{listed(files)}: these figures cannot be met{place} with the industries that the zones "
        "have.\nCheck their units and zone codes against the employment and the national tables."
    )


def _cells(rows: pd.DataFrame, zones: list[str], national: National, totals: Array) -> Array:
    """Observed cells by zone and product, NaN elsewhere. A whole column is scaled to its total."""
    label = rows["file"].iloc[0]
    cells = to_array(rows, {"zones": zones, "items": national.products.codes}, absent=np.nan)
    whole = ~np.isnan(cells).any(0)
    scaled = np.where(whole, shares(np.nan_to_num(cells)) * totals, cells)
    ledger.record(f"{label}: scaled to the national total", np.nan_to_num(scaled - cells).round(9))
    summed = np.nansum(scaled, 0)
    if (wrong := (summed > totals * (1 + 1e-9)) | whole & (summed == 0) & (totals > 0)).any():
        raise InputError(
            f"{label}: the figures for {listed(np.array(national.products.codes)[wrong])} do not "
            "fit the national total.\nCheck their unit, or give the table a `scale`."
        )
    return scaled


def foreign_trade(economy: Economy, series: dict[str, pd.DataFrame]) -> Economy:
    national, domestic, imported = economy.national, economy.domestic.copy(), economy.imported
    if "exports" in series:
        total, output = national.domestic[:, -1], economy.make.sum(2)
        cells = _cells(series["exports"], economy.zones, national, total)
        rest = shares(output * np.isnan(cells)) * (total - np.nansum(cells, 0))
        exports = np.where(np.isnan(cells), rest, cells)
        if (over := (exports > output * (1 + 1e-9)) & ~np.isnan(cells).all(0)).any():
            zone, product = np.argwhere(over)[0]
            raise InputError(
                f"{series['exports']['file'].iloc[0]}: zone {economy.zones[zone]} would export "
                f"{exports[zone, product]:,.6g} of {national.products.codes[product]} but makes "
                f"{output[zone, product]:,.6g}.\nCorrect it, or give its output in accounts.output."
            )
        ledger.record(
            "Exports moved to meet observed ones",
            np.maximum(exports - domestic[..., -1], 0).round(9),
        )
        domestic[:, :, -1] = exports
    if "imports" in series:
        both = np.stack([domestic, imported])[..., :-1]
        cells = _cells(series["imports"], economy.zones, national, both[1].sum((0, 2)))
        observed = np.stack([np.full_like(cells, np.nan), cells])[..., None]
        try:
            fitted = fit_margins(
                both, [observed, both.sum(1, keepdims=True), both.sum(0, keepdims=True)]
            )
        except NotConverged:
            raise InputError(
                f"{series['imports']['file'].iloc[0]}: some zone would import more of a product "
                "than it uses.\nGive imports by the zone of use, not by the zone of entry."
            ) from None
        ledger.record(
            "Imports moved to meet observed ones", np.maximum(fitted[1] - both[1], 0).round(9)
        )
        domestic[..., :-1] = fitted[0]
        imported = np.concatenate([fitted[1], imported[..., -1:]], axis=2)
    return replace(economy, domestic=domestic, imported=imported)
