"""Counts of jobs, source by source."""

from functools import partial
from itertools import groupby

import numpy as np
import pandas as pd

from filiera.accounts.readers.figures import (
    COLUMNS,
    inside,
)
from filiera.accounts.readers.job_facts import read_facts
from filiera.core import ledger
from filiera.core.classification import Classification
from filiera.core.errors import InputError, listed
from filiera.core.names import Gazetteer, joined, parted
from filiera.places.observed_zones import zone_sets
from filiera.reading.absence import unless_absent
from filiera.reading.plausibility import check_jobs
from filiera.reading.rows import each, is_total, read_rows
from filiera_schemas.study.economy import EmploymentSettings, EmploymentSource
from filiera_schemas.vocabulary import JOIN

_NEVER_PUBLISHED = 0.1  # such a part's size beside the others: it has few firms; an assumption


def read_employment(
    settings: EmploymentSettings, places: Gazetteer, industries: Classification
) -> pd.DataFrame:
    """The sources' series are numbered in their order; the last is `facts`."""
    tables = [*settings.sources, *(settings.census.files() if settings.census else [])]
    parts: list[pd.DataFrame] = []
    last = None  # the source that sets the number of jobs
    for _, same in groupby(enumerate(tables), lambda pair: pair[1].part_of or pair[0]):
        files = [table for _, table in same]
        label, within = files[0].part_of or files[0].label, files[0].shares_within
        if within not in (None, "nation", *places.zones.levels):
            raise InputError(
                f'{label}: `shares_within` is "{within}".\n'
                f"Use nation, or one of {listed(places.zones.levels)}."
            )
        read = [
            unless_absent(file, partial(_counts, file, places, industries), "it is passed over")
            for file in files
        ]
        if found := [counts for counts in read if counts is not None]:
            counts = _completed(pd.concat(found, ignore_index=True), files[0], label, places)
            if not within:
                last = counts, files[-1]
            elif not parts:
                parts.append(_assumed(settings.jobs_a_head, places, industries))
            parts.append(counts.assign(series=f"{len(parts):03}", file=label, within=within or ""))
    parts = parts or [_assumed(settings.jobs_a_head, places, industries)]
    if industries.codes[1:] and all(
        (part["items"][part["value"] > 0] == joined(industries.codes)).all() for part in parts
    ):
        ledger.state("No source counts jobs by industry, so they are all estimated", warning=True)
    if last:
        check_jobs(*last, places, industries)
    every = pd.concat([*parts, read_facts(settings.facts, places, industries)])
    every = every.reindex(columns=[*COLUMNS, "published", "withheld", "within"])
    return every.assign(within=every["within"].astype("str").fillna(""))


def _assumed(jobs_a_head: float, places: Gazetteer, industries: Classification) -> pd.DataFrame:
    zones = places.zones
    jobs = jobs_a_head * zones.people.sum()
    ledger.record(
        f"No source counts jobs, so {jobs_a_head:g} a head are assumed", jobs, warning=True
    )
    cell = joined(zones.codes(zones.top)), joined(industries.codes)
    return pd.DataFrame([("000", "employment.jobs_a_head", *cell, jobs)], columns=COLUMNS)


def _counts(
    source: EmploymentSource, places: Gazetteer, industries: Classification
) -> pd.DataFrame:
    keys = ["zone", "industry"]
    top = places.zones.codes(places.zones.top)
    nation = source.country if source.country and not places.knows(source.country) else None
    if nation:  # rows under the country's own code are the nation's totals
        source = source.model_copy(update={"crosswalk": {nation: top} | source.crosswalk})
    rows = read_rows(source, keys, ["value"], totals=["industry"], known=[places, industries])
    if nation and len(top) == 1 and (rows.frame["zone"] == top[0]).any():
        rows = rows.only((rows.frame["zone"] != nation).to_numpy())
    rows = rows.unique(*keys).in_known_zones(places, "zone")
    labels, codes = rows.item_labels("industry", industries), np.array(industries.codes)

    def is_all(label: str) -> bool:
        return is_total(label) and not industries.knows(label)

    rows.only(~each(labels, is_all).astype(bool)).items("industry", industries, once=False)
    counted = ~industries.select(source.lacks) if source.lacks else np.ones(len(codes), bool)

    def covered(label: str) -> str:
        found = range(len(codes)) if is_all(label) else industries.find(label)[0]
        return joined(codes[i] for i in found if counted[i])

    counts = pd.DataFrame(
        {
            "zones": zone_sets(rows, "zone", places),
            "items": pd.Series(each(labels, covered), dtype="str"),
            "value": rows.numbers("value", unknown=True),
            "label": labels,
            "part": each(labels, lambda label: industries.find(label)[1]).astype(bool),
        }
    )
    needless = rows.beside_their_whole("industry", industries, labels)
    ledger.record(f"{source.label}: parts beside their sum", counts["value"][needless].fillna(0))
    return counts[~needless]


def _completed(
    frame: pd.DataFrame, source: EmploymentSource, label: str, places: Gazetteer
) -> pd.DataFrame:
    """One figure a cell, with zeros where the source lists none."""
    if source.total_between:
        _refuse_if_incomplete(frame, label, *source.total_between, places)
    frame = inside(frame, label)
    named = frame["zones"].unique().tolist()
    if source.total_between:  # in a complete count, a zone with no row has no jobs
        named = sorted({*named, *places.zones.codes(places.zones.finest)})
    lacked = frame["items"] == ""
    ledger.record(f"{label}: industries that it lacks", frame["value"][lacked].fillna(0))
    frame = frame[~lacked]
    # One withheld part leaves the sum unknown; a known whole makes its parts needless.
    summed = frame.groupby(["zones", "items", "part"])["value"].sum(skipna=False).reset_index()
    summed = summed.groupby(["zones", "items"])["value"].first().reset_index()
    ledger.record(f"{label}: withheld figures estimated", summed["value"].isna())
    summed = summed.merge(_partly_published(frame, summed), how="left")
    if source.missing == "unknown":
        return summed
    absent = _absent(summed, named, places)
    ledger.record(f"{label}: industries with no row read as zero", np.ones(len(absent)))
    return pd.concat([summed, absent])


def _partly_published(frame: pd.DataFrame, summed: pd.DataFrame) -> pd.DataFrame:
    """For industries of which some part is withheld: the sum of the `published` parts, and a first
    guess at the `withheld` ones from the size that each part has where it is published."""
    cell = ["zones", "items"]
    parts = frame[frame["part"]]
    usual = parts.groupby("label")["value"].transform("mean")
    usual = usual.fillna(_NEVER_PUBLISHED * usual.groupby(parts["items"]).transform("mean"))
    parts = parts.assign(
        shown=usual * parts["value"].notna(), hidden=(usual + 1) * parts["value"].isna()
    )
    sums = parts.groupby(cell, as_index=False)[["value", "shown", "hidden"]].sum()
    sums = sums[sums["value"] > 0].merge(summed.loc[summed["value"].isna(), cell])
    guess = sums["value"] * sums["hidden"] / sums["shown"]
    return sums[cell].assign(published=sums["value"], withheld=guess)


def _refuse_if_incomplete(
    counts: pd.DataFrame, label: str, least: float, most: float, places: Gazetteer
) -> None:
    zones, total = places.zones, counts["value"].sum()
    level = zones.levels[max(len(zones.levels) - 2, 0)]
    named = [zone for names in counts["zones"].unique() if names for zone in parted(names)]
    lacking = np.array(zones.codes(level))[zones.covered(places.leaves(named), level) == 0]
    if len(lacking) or not least <= total <= most:
        raise InputError(
            f"{label} counts {total:,.0f} jobs, where {least:,.0f} to {most:,.0f} were expected"
            + (f", and has none for {level} {listed(lacking)}" if len(lacking) else "")
            + ".\nCheck that the file is whole and that its layout is the declared one."
        )


def _absent(counts: pd.DataFrame, named: list[str], places: Gazetteer) -> pd.DataFrame:
    """The industries that a named zone does not list although others of its level do."""
    level = places.zones.table.set_index("zone")["level"]
    zones = pd.DataFrame({"zones": named}, dtype="str")
    zones["level"] = zones["zones"].map(lambda names: parted(names)[0]).map(level)
    cells = counts.assign(items=counts["items"].str.split(JOIN, regex=False)).explode("items")
    items = cells.merge(zones)[["level", "items"]].drop_duplicates()
    every = zones.merge(items).merge(cells[["zones", "items"]], how="left", indicator=True)
    return every.loc[every["_merge"] == "left_only", ["zones", "items"]].assign(value=0.0)
