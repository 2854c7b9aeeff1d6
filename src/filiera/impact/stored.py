"""The models behind a finished study, rebuilt from its folder."""

from filiera.core.errors import InputError, listed
from filiera.core.folder import Folder
from filiera.impact.system import System
from filiera.trade.factored import ListedTrade, Trade, stored_factors


def trade_at(folder: Folder, level: str) -> Trade:
    if f"trade/{level}" in folder:
        return ListedTrade(folder.flows(level))
    parts = folder.names(f"trade/{level}/*")
    if not parts:
        raise InputError(
            f'{folder.path} has no trade by "{level}", only by {listed(traded_levels(folder))}.\n'
            "Set trade.down_to or trade.factored in the study."
        )
    tables = {
        name.rpartition("/")[2]: folder[name] for name in (*parts, "work/ports", "work/decay")
    }
    return stored_factors(tables, folder.zones, level, folder.products)


def traded_levels(folder: Folder) -> list[str]:
    return [
        level
        for level in folder.zones.levels
        if folder.names(f"trade/{level}") or folder.names(f"trade/{level}/*")
    ]


def system_at(folder: Folder, level: str) -> System:
    trade = trade_at(folder, level)
    tables = {name: folder[f"work/{name}"] for name in ("economy", "closure", "extensions")}
    tables |= {name: folder[f"{name}/{level}"] for name in ("accounts", "industries")}
    return System.of(folder.zones, level, folder.national, tables, trade)
