"""From the zones or nodes of a traffic table to the study's zones."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from filiera.core import ledger
from filiera.core.arrays import Array, shares
from filiera.core.names import Gazetteer, fold, unpadded
from filiera.places.geography import nearest
from filiera.reading.rows import Rows, read_rows
from filiera.routes.readers.nodes import read_nodes
from filiera_schemas.study.table import Table
from filiera_schemas.study.traffic import TrafficSettings


@dataclass(frozen=True)
class TrafficZones:
    """A table's label gives a code, that gives newer codes, and each of those the study's zones."""

    settings: TrafficSettings
    places: Gazetteer
    level: str

    def coded(self, rows: Rows, *ends: str) -> Rows:
        """With the codes that the table's own zone numbers stand for."""
        if not (table := self.settings.zone_codes):
            return rows
        listing = read_rows(table, ["zone", "code"], optional=["code"]).unique("zone")
        listing = listing.only(listing.text("code") != "")
        code_of = dict(zip(listing.text("zone").map(fold).map(unpadded), listing.text("code")))
        codes = {}
        for end in ends:
            labels = rows.text(end)
            codes[end] = labels.map({x: code_of.get(unpadded(fold(x))) for x in labels.unique()})
            rows.refuse(
                codes[end].isna(),
                f'{end} "{{{end}}}" is not in {table.label}.',
                "Correct it, or give traffic.zone_codes the list of this table's zones.",
            )
        return _as_parts(rows, rows.frame.assign(**codes))

    def inside(self, rows: Rows, end: str) -> Array:
        return rows.text(end).str.fullmatch(self.settings.inside or ".*", case=False).to_numpy(bool)

    def known(self, rows: Rows, *ends: str) -> Rows:
        """Without the rows that the table's `unknown_zones` sets aside."""
        settings = self.settings
        if settings.nodes or settings.zone_codes or settings.conversion or settings.inside:
            return rows  # their tonnes are counted as outside every zone
        return rows.in_known_zones(self.places, *ends)

    def shares(self, rows: Rows, end: str) -> pd.DataFrame:
        """Each label's shares by `zone`. A code that covers several is shared by population."""
        if self.settings.nodes:
            return self._of_nodes(rows, end, self.settings.nodes)
        labels = rows.only(~rows.text(end).duplicated())
        parts = labels.frame.assign(label=labels.text(end), share=1.0)
        if self.settings.conversion:
            parts = _converted(labels, end, self.settings.conversion)
            rows = _as_parts(rows, parts)
        found = parts.merge(self._of_codes(rows, end), on=end)
        found["share"] *= found["part"]
        found = found.groupby(["label", "zone"], as_index=False)[["share"]].sum()
        ledger.record(
            f"Traffic zones shared among several, as {end}s", found["label"].value_counts() > 1
        )
        return found

    def _of_nodes(self, rows: Rows, end: str, table: Table) -> pd.DataFrame:
        zones, nodes = self.places.zones, read_nodes(table)
        above = zones.ancestors(self.level)[nearest(nodes, zones.at(zones.finest))]
        zone_of = dict(zip(nodes["node"], np.array(zones.codes(self.level))[above]))
        found = {"label": rows.text(end), "zone": rows.choice(end, list(zone_of)).map(zone_of)}
        return pd.DataFrame(found).drop_duplicates().assign(share=1.0)

    def _of_codes(self, rows: Rows, end: str) -> pd.DataFrame:
        zones = self.places.zones
        above, codes = zones.ancestors(self.level), zones.codes(self.level)
        meanings = dict(zip(rows.text(end), rows.zones(end, self.places)))
        taken = np.zeros(len(above), bool)
        parts: dict[tuple[str, ...], Array] = {}
        for code, meant in meanings.items():
            if meant in parts:
                continue
            leaves = self.places.leaves(meant)
            if taken[leaves].any():
                rows.refuse(
                    rows.text(end) == code,
                    f'{end} "{{{end}}}" overlaps an earlier one, so its tonnes might count twice.',
                    "Give the traffic at one level; the table's `keep` can leave the others out.",
                )
            taken[leaves] = True
            parts[meant] = shares(np.bincount(above[leaves], zones.people[leaves], len(codes)))
        found = [
            (code, codes[zone], parts[meant][zone])
            for code, meant in meanings.items()
            for zone in np.flatnonzero(parts[meant])
        ]
        return pd.DataFrame(found, columns=[end, "zone", "part"])


def _as_parts(rows: Rows, recoded: pd.DataFrame) -> Rows:
    """Rows that have come to share a code are parts of it, and no repeats."""
    return replace(rows, frame=recoded, table=rows.table.model_copy(update={"repeats": "add"}))


def _converted(labels: Rows, end: str, table: Table) -> pd.DataFrame:
    """A row for each new code of each label, with its share."""
    listing = read_rows(table, ["old", "new"], ["weight"])
    links = pd.DataFrame(
        {"label": listing.text("old"), end: listing.text("new"), "share": listing.numbers("weight")}
    ).query("share > 0")
    links["share"] /= links.groupby("label")["share"].transform("sum")
    labels.refuse(
        ~labels.text(end).isin(links["label"]),
        f'{end} "{{{end}}}" has no new code in {table.label}.',
        "Add it there, or say with traffic.inside which codes are in the country.",
    )
    return labels.frame.rename(columns={end: "label"}).merge(links, on="label")
