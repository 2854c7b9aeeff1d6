"""The accounts add up."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from filiera.accounts.local import Accounts, by_use
from filiera.accounts.observed import branches, top_level_key
from filiera.core.arrays import Array, shares, to_array
from filiera.core.folder import Folder
from filiera.report.checks.measure import Check, same
from filiera_schemas.vocabulary import USES


def cells_of(accounts: Accounts) -> np.ndarray:
    return np.dstack([accounts.output, accounts.domestic, accounts.foreign])


def check_accounts(folder: Folder, accounts: dict[str, Accounts]) -> Iterator[Check]:
    zones, national, top = folder.zones, folder.national, accounts[folder.zones.top]
    industries = {}
    for level in zones.levels:
        axes = {"zone": zones.codes(level), "industry": national.industries.codes}
        table = folder[f"industries/{level}"].fillna({"pay": 0})
        industries[level] = np.dstack(
            [to_array(table, axes, c) for c in ("output", "value_added", "employment", "pay")]
        )
        made = industries[level][:, :, 0].sum(1)
        yield same(
            f"{level}: the industries make the products' output",
            made,
            accounts[level].output.sum(1),
        )
    for above, level in pairwise(zones.levels):
        summed = zones.add_up(cells_of(accounts[level]), above, level)
        yield same(f"{level}: accounts add up to the {above}", summed, cells_of(accounts[above]))
        summed = zones.add_up(industries[level], above, level)
        yield same(f"{level}: industries add up to the {above}", summed, industries[above])
    nation = np.column_stack(
        [national.make.sum(1), by_use(national.domestic), by_use(national.imported)]
    )
    yield same("accounts add up to the nation", cells_of(top).sum(0), nation)
    added = industries[zones.top][:, :, 1]
    yield same("value added adds up to the nation", added.sum(0), national.value_added)
    yield same("supply equals use", top.output.sum(0), top.domestic.sum((0, 2)))
    yield from _official_value_added(folder, industries[zones.finest][:, :, 1])
    arriving = to_array(folder["commuting"], {"destination": zones.codes(zones.finest)}, "workers")
    yield same(
        "commuters fill every zone's jobs", arriving, industries[zones.finest][:, :, 2].sum(1)
    )
    if len(visitors := folder["work/visitors"]):
        yield _visitors_within_households(folder, visitors, accounts[zones.finest])


def _official_value_added(folder: Folder, added: Array) -> Iterator[Check]:
    """`added` is by finest zone and industry."""
    zones, keys = folder.zones, folder["work/account_keys"]
    key = top_level_key({str(name): rows for name, rows in keys.groupby("series")})
    if key is not None:
        pairs = [
            (added[:, own].sum(1), official)
            for own, official in branches(key, zones, folder.national, added)
        ]
        ours, theirs = (
            shares(zones.add_up(np.column_stack(side), zones.top)) for side in zip(*pairs)
        )
        yield same("value added has its official shares", ours, theirs)


def _visitors_within_households(folder: Folder, visitors: pd.DataFrame, finest: Accounts) -> Check:
    spent = to_array(
        visitors, {"zone": folder.zones.codes(folder.zones.finest), "product": folder.products}
    )
    bought = (finest.domestic + finest.foreign)[:, :, USES.index("households")]
    return same(
        "visitors' spending lies within households'",
        np.minimum(spent, np.maximum(bought, 0)),
        spent,
    )
