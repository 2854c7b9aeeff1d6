"""A finished study as people read it: with names, units and a focus."""

import json
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import pandas as pd

from filiera.core.errors import InputError, listed
from filiera.core.folder import Folder
from filiera.core.names import Gazetteer, UnknownLabel
from filiera.core.words import joined
from filiera_schemas.study import Study
from filiera_schemas.vocabulary import COUNTRY

SYNTHETIC = "SYNTHETIC DATA: this study rests on invented figures."
OF_AN_EVENT = "the year of the event"
NOT_COUNTED = ("modelled", "population")  # values of `how` in the table of industries
COUNTRY_STEP = "build_country "  # and the country's code: its stage among the adjustments


class View(Folder):
    """Keeps each table that it reads."""

    def __init__(
        self,
        tables: Folder,
        title: str,
        focus: str | None,
        scenarios: list[str],
        traffic_year: int | None = None,
        traffic_is_modelled: bool = False,
    ) -> None:
        vars(self).update(vars(tables.with_tables({})), keeps_large_tables=True)
        self.title, self._focus, self._scenarios = title, focus, scenarios
        self.traffic_year, self.traffic_is_modelled = traffic_year, traffic_is_modelled

    @classmethod
    def of(cls, tables: Folder, study: Study) -> Self:
        return cls(tables, study.title or study.name, study.focus, study.scenario_names)

    def of_scenario(self, name: str, tables: Mapping[str, pd.DataFrame]) -> Self:
        """With one scenario alone. Any `tables` stand for all that are stored under its name."""
        view = self.with_tables(tables, hiding=self.names(f"scenarios/{name}/*") if tables else ())
        view._scenarios = [name]
        return view

    @property
    def unit(self) -> str:
        return self.about.get("unit", "")

    @property
    def top(self) -> str:
        return self.zones.top

    @property
    def of_countries(self) -> bool:
        """Whether its top zones are countries."""
        return has_countries(self)

    @cached_property
    def focus(self) -> str:
        if self._focus:
            return focus_zone(self._focus, self.places)
        return self[f"industries/{self.top}"].groupby("zone")["output"].sum().idxmax()

    @cached_property
    def zone_names(self) -> pd.Series:
        return self.zones.table.set_index("zone")["name"]

    @cached_property
    def product_names(self) -> pd.Series:
        products = self["products"].set_index("product")
        marked = products["broad_sector"] & ~products["broad_sector"].all()
        return products["name"] + marked.map({True: " *", False: ""})

    @cached_property
    def goods(self) -> list[str]:
        goods = self.product_list.goods
        return self.product_list.table["code"][goods | ~goods.any()].tolist()

    @cached_property
    def top_of(self) -> dict[str, str]:
        """For every zone, the zone of the top level that holds it."""
        tops = self.zones.codes(self.top)
        return {
            code: tops[above]
            for level in self.zones.levels
            for code, above in zip(self.zones.codes(level), self.zones.ancestors(self.top, level))
        }

    @property
    def warnings(self) -> list[str]:
        """One that holds only in some countries begins with their names."""
        ledgers = self.names("adjustments") or self.names("work/adjustments/*")
        entries = pd.concat(self[name] for name in ledgers).query("warning")
        warnings = []
        for text, stages in entries.groupby("adjustment", sort=False)["stage"]:
            own = stages[stages.str.startswith(COUNTRY_STEP)].str.removeprefix(COUNTRY_STEP)
            if len(own) == len(stages) and own.nunique() < self.zones.sizes[self.top]:
                text = f"{joined(self.zone_names.get(code, code) for code in own.unique())}: {text}"
            warnings.append(str(text))
        return warnings

    def within(self, zone: str, level: str) -> list[str]:
        above = self.zones.ancestors(self.top, level) == self.zones.codes(self.top).index(zone)
        return self.zones.at(level)["zone"][above].tolist()

    def named(self, frame: pd.DataFrame) -> pd.DataFrame:
        """With a column of names after each column of codes."""
        industries = self.national.industries.table.set_index("code")["name"]
        names = dict.fromkeys(("zone", "origin", "destination"), self.zone_names)
        names |= {"product": self.product_names, "industry": industries}
        return with_names(frame, names)

    def brief(self, scenario: str) -> dict[str, Any]:
        """As it was stored with the scenario's document."""
        return json.loads((self.path / f"work/briefs/{scenario}.json").read_bytes())

    def scenarios(self) -> dict[str, pd.Series]:
        """Each one's national changes, in the study's order; the series is named by its title."""
        tables = {name: self[f"scenarios/{name}/summary"] for name in self._scenarios}
        return {
            name: table.set_index("measure")["change"].rename(table["title"].iloc[0] or name)
            for name, table in tables.items()
        }


def has_countries(tables: Folder) -> bool:
    return tables.zones.top == COUNTRY and tables.zones.sizes[COUNTRY] > 1


def banner_of(tables: Folder) -> str:
    return SYNTHETIC if tables.about.get("synthetic") else ""


def with_names(
    frame: pd.DataFrame, names: Mapping[str, pd.Series | Mapping[str, str]]
) -> pd.DataFrame:
    """`names` are by column of codes. A code that has no name stands for itself."""
    frame = frame.copy()
    for key, lookup in names.items():
        if key in frame:
            filled = frame[key].map(lookup).fillna(frame[key])
            frame.insert(list(frame.columns).index(key) + 1, f"{key}_name", filled)
    return frame


def period_of(tables: Folder, scenario: str) -> str:
    """What a scenario's summary is of, as its tables show."""
    yearly = tables[f"scenarios/{scenario}/yearly"]
    if yearly["year"].nunique() > 1:
        return f"the year {yearly['year'].max()}"
    measures = set(tables[f"scenarios/{scenario}/summary"]["measure"])
    if "customers_value_added" in measures:
        return OF_AN_EVENT
    if "value_added_at_half_elasticities" in measures:
        return "the long run"
    return "the first year" if "unemployed" in measures else "a year at fixed prices"


def estimated_share(tables: Folder, level: str) -> pd.Series:
    """By zone: the share of its output whose jobs were modelled or spread by population."""
    table = tables[f"industries/{level}"]
    estimated = (table["output"] * table["how"].isin(NOT_COUNTED)).groupby(table["zone"]).sum()
    return (estimated / table.groupby("zone")["output"].sum()).fillna(0)


def focus_zone(label: str, places: Gazetteer) -> str:
    zones = places.zones
    try:
        meant = places.resolve([label], zones.top)[label]
    except UnknownLabel:
        meant = ()
    if len(meant) != 1 or meant[0] not in zones.codes(zones.top):
        names = listed(zones.at(zones.top)["name"], 25)
        raise InputError(f'The study\'s focus, "{label}", is no {zones.top}.\nChoose from {names}.')
    return meant[0]
