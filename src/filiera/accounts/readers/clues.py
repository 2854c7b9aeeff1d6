"""Clues to each place's own industries, as figures by zone and industry."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from filiera.accounts.readers.figures import COLUMNS, inside, no_figures
from filiera.core import ledger
from filiera.core.arrays import Array, ratio
from filiera.core.classification import Classification, divisions
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer, joined, parted
from filiera.places.observed_zones import zone_sets
from filiera.places.points import zones_of_rows
from filiera.reading.absence import unless_absent
from filiera.reading.every_fault import attempt
from filiera.reading.rows import Rows, each, read_rows
from filiera_schemas.study.clues import Clues, Workplaces
from filiera_schemas.study.table import Table


def read_clues(
    settings: Clues, places: Gazetteer, industries: Classification, boundaries: pd.DataFrame | None
) -> pd.DataFrame:
    def of_each(tables: list[Table], read: Callable[..., pd.DataFrame]) -> list[pd.DataFrame]:
        return attempt(partial(_if_present, read, table, places, industries) for table in tables)

    firms, districts, sites, plants, workplaces, coast = attempt(
        partial(of_each, [table for table in tables if table], read)
        for tables, read in (
            ([settings.firms], partial(_firms, sizes=settings.firm_sizes)),
            (settings.districts, _districts),
            ([settings.site_sizes], _sites),
            (settings.plants, partial(_plants, boundaries=boundaries)),
            (settings.workplaces, _workplaces),
            ([settings.coast], _coast),
        )
    )
    _refuse_more_than_all(workplaces)
    found = pd.concat(
        [no_figures(), *firms, *districts, *sites, _one_list(plants), *workplaces, *coast]
    )
    by_cell = found.groupby(["series", "zones", "items"], as_index=False)
    return by_cell.agg({"file": "first", "value": "sum"})[COLUMNS].astype({"value": float})


def _if_present(read: Callable[..., pd.DataFrame], table: Table, *known: object) -> pd.DataFrame:
    found = unless_absent(table, partial(read, table, *known), "it gives no clue")
    return no_figures() if found is None else inside(found, table.label).assign(file=table.label)


def _touched(rows: Rows, industries: Classification) -> Array:
    """For each row, the codes of the industries that it means in whole or in part, `joined`."""
    own = [divisions(nace)[0] for nace in industries.table["nace"]]

    def codes(label: str) -> str:
        meant = divisions(label)[0]
        found = industries.find(label)[0] or [at for at, some in enumerate(own) if some & meant]
        return joined(industries.codes[at] for at in found)

    items = each(rows.item_labels("industry", industries), codes)
    rows.only(items == "").items("industry", industries, once=False)  # refuses them
    return items


def _by_industry(cells: pd.DataFrame) -> pd.DataFrame:
    """A row for several industries counts for each."""
    return cells.assign(items=each(cells["items"], parted)).explode("items", ignore_index=True)


def _firms(
    table: Table, places: Gazetteer, industries: Classification, sizes: Table | None
) -> pd.DataFrame:
    """In mean firms of the industry: one of a class of large firms counts as several."""
    rows = read_rows(table, ["zone", "industry"], ["value"], known=[places, industries])
    rows = rows.unique("zone", "industry").with_figures("value").in_known_zones(places, "zone")
    sections = rows.text("industry").str.fullmatch("[A-Ua-u]")
    ledger.record(f"{table.label}: whole sections, which tell nothing of their mix", sections)
    rows = rows.only(~sections)
    cells = pd.DataFrame(
        {
            "zones": zone_sets(rows, "zone", places),
            "items": _touched(rows, industries),
            "firms": rows.numbers("value"),
            "size": _firm_sizes(sizes, rows.item_labels("industry", industries)) if sizes else 1.0,
        }
    )
    cells = _by_industry(cells).assign(series="firms")
    sized = cells["firms"] * cells["size"].notna()
    jobs, firms = (
        column.groupby(cells["items"]).transform("sum") for column in (sized * cells["size"], sized)
    )
    ledger.record(f"{table.label}: firms of no known size, taken as mean", cells["firms"] - sized)
    return cells.assign(value=cells["firms"] * ratio(cells["size"] * firms, jobs, 1)).fillna(
        {"value": cells["firms"]}
    )


def _firm_sizes(table: Table, labels: pd.Series) -> Array:
    """For each label, the jobs a firm of the longest code that it begins with, or else NaN."""
    rows = read_rows(table, ["industry"], ["value"]).unique("industry")
    codes = each(rows.text("industry"), _digits)
    rows.refuse(codes == "", 'industry "{industry}" is no NACE code.', "Write one, such as 10.71.")
    sizes = dict(zip(codes, rows.numbers("value")))

    def size(label: str) -> float:
        code = _digits(label)
        return next((sizes[code[:n]] for n in range(len(code), 1, -1) if code[:n] in sizes), np.nan)

    return each(labels, size).astype(float)


def _digits(code: str) -> str:
    return re.sub(r"\D", "", code)


def _districts(table: Table, places: Gazetteer, industries: Classification) -> pd.DataFrame:
    rows = read_rows(table, ["zone", "industry"], known=[places, industries])
    cells = {"zones": zone_sets(rows, "zone", places), "items": _touched(rows, industries)}
    return pd.DataFrame(cells).assign(series="districts", value=1.0)


def _coast(table: Table, places: Gazetteer, _: Classification) -> pd.DataFrame:
    zones = zone_sets(read_rows(table, ["zone"], known=[places]), "zone", places)
    return pd.DataFrame({"zones": zones}).assign(series="coast", items="all", value=1.0)


def _sites(table: Table, places: Gazetteer, _: Classification) -> pd.DataFrame:
    rows = read_rows(table, ["zone"], ["jobs", "sites"], known=[places]).unique("zone")
    rows = rows.with_figures("jobs").with_figures("sites").in_known_zones(places, "zone")
    cells = pd.DataFrame({"zones": zone_sets(rows, "zone", places), "items": "all"})
    return pd.concat(cells.assign(series=s, value=rows.numbers(s)) for s in ("jobs", "sites"))


def _plants(
    table: Table, places: Gazetteer, industries: Classification, boundaries: pd.DataFrame | None
) -> pd.DataFrame:
    """In mean plants of the industry. Jobs grow with the square root of a plant's size."""
    keys, figures = ["industry", "zone", "geometry", "country"], ["size", "lon", "lat"]
    rows = read_rows(table, keys, figures, optional=[*keys[1:], *figures], known=[places])
    rows = rows.with_figures("size") if "size" in rows else rows
    cells = pd.DataFrame(
        {
            "zones": zones_of_rows(rows, places, boundaries),
            "items": _touched(rows, industries),
            "value": np.sqrt(rows.numbers("size")) if "size" in rows else 1.0,
        }
    )
    cells = _by_industry(cells[cells["value"] > 0])
    ledger.record(
        f"{table.label}: plants of size 0 passed over", rows.numbers("size", unknown=True) == 0
    )
    mean = cells.groupby("items")["value"].transform("mean")
    return cells.assign(series="plants", value=cells["value"] / mean, sized="size" in rows)


def _one_list(lists: list[pd.DataFrame]) -> pd.DataFrame:
    """Lists may name the same plants, so each industry gets the mean of those that have it.
    A list without sizes serves only the industries that the others lack."""
    if not (lists := [plants for plants in lists if len(plants)]):
        return no_figures()
    plants = pd.concat(one.assign(list=number) for number, one in enumerate(lists))
    plants = plants[plants["sized"] == plants.groupby("items")["sized"].transform("any")]
    count = plants.groupby("items")["list"].transform("nunique")
    return plants.assign(value=plants["value"] / count)


def _workplaces(table: Workplaces, places: Gazetteer, industries: Classification) -> pd.DataFrame:
    """As shares of all the industry's jobs."""
    rows = read_rows(table, ["zone", "industry"], ["value"], known=[places, industries])
    rows = rows.unique("zone", "industry").with_figures("value").in_known_zones(places, "zone")
    cells = {"zones": zone_sets(rows, "zone", places), "items": _touched(rows, industries)}
    jobs = inside(pd.DataFrame(cells).assign(value=rows.numbers("value")), table.label)
    jobs = _by_industry(jobs)
    total = jobs.groupby("items")["value"].transform("sum")
    return jobs.assign(series="workplaces", value=table.covers * ratio(jobs["value"], total))


def _refuse_more_than_all(workplaces: list[pd.DataFrame]) -> None:
    covered = pd.concat([no_figures(), *workplaces]).groupby("items")["value"].sum()
    if len(beyond := covered.index[covered > 1 + 1e-9]):
        raise InputError(
            f"employment.clues.workplaces: together they cover more than all of {listed(beyond)}.\n"
            "Lower their `covers`, until they add up to 1 at most."
        )
