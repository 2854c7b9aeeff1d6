"""The user's own figures on jobs, from `employment.facts`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from filiera.accounts.readers.figures import (
    COLUMNS,
)
from filiera.core import ledger
from filiera.core.classification import Classification
from filiera.core.errors import InputError
from filiera.core.names import AmbiguousLabel, Gazetteer, UnknownLabel, joined
from filiera_schemas.study.economy import Fact


def read_facts(
    facts: Sequence[Fact], places: Gazetteer, industries: Classification
) -> pd.DataFrame:
    found: dict[tuple[str, str], float] = {}
    for number, fact in enumerate(facts, 1):
        where = f"The study's employment.facts, item {number}"
        try:
            zones, chosen = _zones_of(fact.zone, places), industries.select([fact.industry])
        except UnknownLabel as error:
            raise InputError(f"{where}: {error}") from None
        cell = joined(zones), joined(np.array(industries.codes)[chosen])
        if not zones:
            raise InputError(f'{where}: "{fact.zone}" lies outside every zone.\nName a zone.')
        if industries.find(fact.industry)[1]:
            raise InputError(
                f'{where}: "{fact.industry}" is only part of {cell[1]}.\nGive the whole.'
            )
        if cell in found:
            raise InputError(f"{where}: this zone and industry came before.\nRemove the repeat.")
        found[cell] = fact.jobs
    rows = [("facts", "employment.facts", *cell, jobs) for cell, jobs in found.items()]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"value": float})


def _zones_of(label: str, places: Gazetteer) -> tuple[str, ...]:
    try:
        return places.resolve([label])[label]
    except AmbiguousLabel:
        zones = places.resolve([label], places.zones.finest)[label]
        ledger.state(f'employment.facts: "{label}" is read as {places.zones.finest} {zones[0]}')
        return zones
