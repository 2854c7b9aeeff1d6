"""The self-employed, the unemployed and residents in work, as figures for sets of zones."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from filiera.accounts.readers.figures import inside
from filiera.core import ledger
from filiera.core.build import Build
from filiera.core.classification import Classification
from filiera.core.errors import listed
from filiera.core.folder import Tables
from filiera.core.names import Gazetteer, joined, leaves_of
from filiera.places.observed_zones import zone_sets
from filiera.reading.absence import NoFigures, dated_label, unless_absent
from filiera.reading.every_fault import attempt
from filiera.reading.plausibility import CONFIRM
from filiera.reading.rows import Rows, read_rows
from filiera_schemas.study.labour import LabourSurvey
from filiera_schemas.study.table import Table

_STATUSES = ("employed", "employees", "self_employed")
# As shares of a table's people, wide enough to catch only a wrong unit (assumptions).
_FEWEST = {"unemployed": 0.001, "employed": 0.05, "jobs": 0.05}


def read_labour(build: Build) -> Tables:
    settings, places = build.study.labour, build.places
    keys: dict[str, Callable[[Table], pd.DataFrame]] = {
        "self_employed": partial(_self_employed, places, build.industry_list),
        "unemployed": partial(_persons, places, "unemployed"),
        "unemployment_rates": partial(_rates, places),
        "employed": partial(_persons, places, "employed"),
    }
    readings = [
        partial(_figures, table, partial(read, table), key, source)
        for key, read in keys.items()
        for source, table in enumerate(getattr(settings, key))
    ]
    if survey := settings.survey:
        readings.append(partial(_figures, survey.rates, partial(_survey, places, survey), "survey"))
    found = [figures for figures in attempt(readings) if figures is not None]
    yield "work/labour_figures", pd.concat(found) if found else pd.DataFrame()


def _figures(
    table: Table, read: Callable[[], pd.DataFrame], key: str, source: int = 0
) -> pd.DataFrame | None:
    found = unless_absent(table, read, f"it is left out of labour.{key}")
    return None if found is None else found.assign(source=source, file=table.label)


def _self_employed(places: Gazetteer, industries: Classification, table: Table) -> pd.DataFrame:
    """Their share of jobs, or their number if the table gives nothing to divide it by."""
    loose = ["zone", "status", *({"country"} & set(table.keep))]  # `country` only picks rows
    rows = read_rows(
        table, ["industry", *loose], ["value"], optional=loose, known=[places, industries]
    )
    rows = rows.unique("zone", "industry", "status").with_figures("value")
    zones = pd.Series(joined(places.zones.codes(places.zones.top)), rows.frame.index, dtype="str")
    if "zone" in rows:
        rows = rows.in_known_zones(places, "zone")
        zones = zone_sets(rows, "zone", places)
    items = rows.item_sets("industry", industries)
    cells = pd.DataFrame({"zones": zones, "items": items, "value": rows.numbers("value")})
    if "status" not in rows:
        rows.refuse(
            cells["value"] >= 1,
            "{value} is too much for the self-employed's share of jobs.",
            "Give a share below 1, or `scale: 0.01` for percentages. For persons, add a column "
            "`status` that says self_employed.",
        )
        shares = inside(cells, table.label).groupby(["zones", "items"], as_index=False).mean()
        return shares.assign(series="self_employed_share")
    cells["status"] = rows.choice("status", _STATUSES)
    if len(found := _from_persons(rows, cells)):
        return found
    if not table.otherwise:
        raise NoFigures(
            f"{table.label} does not tell the self-employed.\n"
            "Give rows whose status is self_employed, or both employed and employees."
        )
    ledger.state(
        f"{dated_label(table)} does not tell this country's self-employed, so other figures of "
        f"{dated_label(table.otherwise)} stand in",
        warning=True,
    )
    return _self_employed(places, industries, table.otherwise)


def _from_persons(rows: Rows, cells: pd.DataFrame) -> pd.DataFrame:
    keys = ["zones", "items"]
    persons = inside(cells, rows.table.label).groupby([*keys, "status"])["value"].sum()
    by_status = persons.unstack().reindex(columns=_STATUSES)
    employed, employees, own = (by_status[status] for status in _STATUSES)
    own, employed = own.fillna(employed - employees), employed.fillna(own + employees)
    faulty = by_status.index[(own < -1) | (own > employed + 1)]  # beyond rounding
    rows.refuse(
        pd.MultiIndex.from_frame(cells[keys]).isin(faulty),
        'in "{industry}", the employees or the self-employed outnumber all those employed.',
        "Correct the figures, or their `status`.",
    )
    value = (own / employed).clip(0, 1).where(employed.notna(), own)
    series = np.where(employed.notna(), "self_employed_share", "self_employed")
    return pd.DataFrame({"series": series, "value": value}).dropna().reset_index()


def _by_zone(places: Gazetteer, table: Table) -> tuple[Rows, pd.DataFrame]:
    rows = read_rows(table, ["zone"], ["value"], known=[places]).unique("zone")
    rows = rows.with_figures("value").in_known_zones(places, "zone")
    cells = {"zones": zone_sets(rows, "zone", places), "value": rows.numbers("value")}
    return rows, pd.DataFrame(cells).assign(items="all")


def _persons(places: Gazetteer, series: str, table: Table) -> pd.DataFrame:
    rows, cells = _by_zone(places, table)
    zones = places.zones
    people = np.array([zones.people[leaves_of(z, zones)].sum() if z else 0 for z in cells["zones"]])
    if not table.confirmed:
        cure = f"Give persons, or `scale: 1000` for thousands, {CONFIRM}"
        too_few = cells["value"].sum() < _FEWEST[series] * people.sum()
        rows.refuse(too_few & (people > 0), '{value} is too few for the people of "{zone}".', cure)
        too_many = (series != "jobs") & (people > 0) & (cells["value"] > people)
        rows.refuse(too_many, '{value} is more than the people of "{zone}".', cure)
    summed = inside(cells, table.label).groupby(["zones", "items"], as_index=False).sum()
    return summed.assign(series=series)


def _rates(places: Gazetteer, table: Table) -> pd.DataFrame:
    """Places that have since merged get the mean of their rates."""
    rows, cells = _by_zone(places, table)
    rows.refuse(
        cells["value"] >= 100,
        "{value} cannot be an unemployment rate.",
        "Give per cent. Persons go under labour.unemployed.",
    )
    if cells["value"].max() < 1 and not table.confirmed:
        rows.refuse(
            cells["value"] > 0,
            "every rate is below 1, like {value}.",
            f"Give per cent, or `scale: 100` for shares, {CONFIRM}",
        )
    means = inside(cells, table.label).groupby(["zones", "items"], as_index=False).mean()
    return means.assign(series="unemployment_rates")


def _survey(places: Gazetteer, survey: LabourSurvey) -> pd.DataFrame:
    """Its rates, and the residents in work in the study's year."""

    def by_zones(figures: pd.DataFrame) -> pd.Series:
        return figures.set_index("zones")["value"]

    rates = by_zones(_rates(places, survey.rates))
    unemployed = by_zones(_persons(places, "unemployed", survey.unemployed))
    employed = unemployed * (100 / rates[rates > 0] - 1)
    if survey.jobs and survey.jobs_now:
        then, now = (by_zones(_persons(places, "jobs", t)) for t in (survey.jobs, survey.jobs_now))
        employed = employed * now / then[then > 0]
    if employed.isna().all():
        labels = (table.label for _, table in survey if table)
        raise NoFigures(
            f"{listed(labels)} have no zone in common.\nGive labour.survey tables of one level."
        )
    both = {"survey_rates": rates, "survey_employed": employed.dropna()}
    return pd.concat(both, names=["series"]).reset_index().assign(items="all")
